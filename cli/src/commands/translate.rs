//! `inet translate`.

use crate::args::Translate;
use crate::files::input::Input;
use crate::files::output;
use crate::terminal::failure::{Failure, Outcome};
use crate::terminal::messages;

pub(super) fn translate(args: &Translate) -> Outcome {
    let Input { sources, syntax, reading, files } = Input::read(&args.files, &args.reading)?;
    let written = inet_workbench::translate_source(&sources, &files, reading, syntax, args.to)
        .map_err(|error| Failure::refused(&[error], &sources))?;
    output::write(&args.output, &written.text, &sources)?;
    messages::warn(&written.remarks, &sources);
    Ok(())
}

//! `inet translate`.

use crate::args::Translate;
use crate::files::input::Input;
use crate::files::output;
use crate::terminal::failure::{Failure, Outcome};
use crate::terminal::messages;

pub(super) fn translate(args: &Translate) -> Outcome {
    let Input { sources, syntax, reading } = Input::read(&args.files, &args.reading)?;
    let lost = reading.loss_note();
    let mut written = inet_core::translate(reading.program, syntax, args.to)
        .map_err(|error| Failure::refused(&[error], &sources))?;
    output::write(&args.output, &written.text, &sources)?;
    written.remarks.extend(lost);
    messages::warn(&written.remarks, &sources);
    Ok(())
}

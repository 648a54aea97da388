//! `inet translate`.

use std::collections::BTreeSet;

use inet_core::read::listed;
use inet_core::{Diagnostic, Loss};

use crate::args::Translate;
use crate::failure::{Failure, Outcome};
use crate::input::Input;
use crate::{console, output};

pub(super) fn translate(args: &Translate) -> Outcome {
    let Input { sources, syntax, reading } = Input::read(&args.files, args.reading)?;
    let mut written = inet_core::translate(reading.program, syntax, args.to)
        .map_err(|error| Failure::refused(&[error], &sources))?;
    output::write(&args.output, &written.text, &sources)?;
    written.remarks.extend(loss_note(&reading.losses));
    console::warn(&written.remarks, &sources);
    Ok(())
}

pub(crate) fn loss_note(losses: &BTreeSet<Loss>) -> Option<Diagnostic> {
    let lost = listed(losses.iter().map(Loss::to_string), "and");
    (!losses.is_empty()).then(|| Diagnostic::note("lost", format!("the translation drops {lost}")))
}

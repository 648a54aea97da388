//! `inet check`.

use inet_core::Severity;

use crate::args::Check;
use crate::files::input::Input;
use crate::files::loader::Files;
use crate::terminal::failure::{Failure, Outcome};

pub(super) fn check(args: &Check) -> Outcome {
    let mut input =
        Input::read_quietly(&args.files, args.reading, &Files::new(args.reading.offline))?;
    let warnings = &mut input.reading.warnings;
    if args.strict && !warnings.is_empty() {
        warnings.iter_mut().for_each(|warning| warning.severity = Severity::Error);
        return Err(Failure::refused(warnings, &input.sources));
    }
    input.warned();
    Ok(())
}

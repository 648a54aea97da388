//! `inet check`.

use inet_core::Severity;

use crate::args::Check;
use crate::failure::{Failure, Outcome};
use crate::input::Input;
use crate::loader::Files;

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

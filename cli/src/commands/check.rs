//! `inet check`.

use crate::args::Check;
use crate::files::input::Input;
use crate::files::loader::Files;
use crate::terminal::failure::{Failure, Outcome};

pub(super) fn check(args: &Check) -> Outcome {
    let Input { sources, syntax, reading, .. } =
        Input::read_quietly(&args.files, &args.reading, &Files::new(args.reading.network()))?;
    Failure::judge(
        [reading.warnings, inet_workbench::lint(syntax, &reading.program, None)].concat(),
        &sources,
        args.strict,
    )
}

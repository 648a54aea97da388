//! `inet equiv`.

use std::path::PathBuf;
use std::slice;

use inet_core::{Diagnostic, Naming, Program, Verdict, compare};

use crate::args::Equiv;
use crate::files::input::Input;
use crate::files::names::is_standard_stream;
use crate::process::status::Status;
use crate::running::evaluate::Evaluator;
use crate::terminal::failure::{Failure, Outcome};
use crate::terminal::{console, messages};

pub(super) fn equiv(args: &Equiv) -> Outcome {
    if is_standard_stream(&args.a) && is_standard_stream(&args.b) {
        return Err(Failure::usage("standard input holds only one program", "name a file"));
    }
    let read = |path: &PathBuf| Input::read(slice::from_ref(path), &args.reading)?.runnable();
    let inputs = [read(&args.a)?, read(&args.b)?];
    let (first, second) = (normal_form(&inputs[0], args)?, normal_form(&inputs[1], args)?);
    let naming = if args.up_to_names { Naming::Any } else { Naming::Same };

    match compare(&first, &second, naming).map_err(|error| inputs[0].refused(error))? {
        Verdict::Isomorphic(renaming) if renaming.is_empty() => {
            console::print("The normal forms are isomorphic.\n")
        }
        Verdict::Isomorphic(renaming) => {
            let lines: String =
                renaming.iter().map(|(from, to)| format!("  {from} = {to}\n")).collect();
            console::print(&format!(
                "The normal forms are isomorphic under this renaming:\n{lines}"
            ))
        }
        Verdict::Different(difference) => {
            let ([in_a, in_b], a, b) = (&difference.found, args.a.display(), args.b.display());
            let printed = console::print(&format!(
                "The normal forms differ {difference}:\n  {a} has {in_a}\n  {b} has {in_b}\n"
            ));
            Err(printed
                .err()
                .filter(|failure| failure.status != Status::ClosedPipe)
                .unwrap_or(Failure::silent(Status::Wrong)))
        }
    }
}

/// The program with its normal form for its net, as it was before any translation.
fn normal_form(input: &Input, args: &Equiv) -> Outcome<Program> {
    let program = &input.reading.program;
    if let Some(span) = program.random_place() {
        let error = Diagnostic::error("random", "`equiv` cannot judge a program that uses `rand`")
            .with_label(span, "this draws a random number")
            .with_help("its result depends on the seed and on the order of firing");
        return Err(input.refused(error));
    }
    let mut evaluator = Evaluator::new(program, &input.sources, args.reducing);
    let normal = evaluator.normal_form(program.net())?;
    messages::warn(&evaluator.stuck_pairs(input.syntax), &input.sources);
    Ok(program.with_net(normal).restored())
}

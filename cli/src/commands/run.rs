//! `inet run`.

use inet_core::{Diagnostic, Net, Program, Severity, Strategy, Syntax};

use crate::args::{EngineArg, Run};
use crate::files::input::Input;
use crate::running::evaluate::{Evaluator, lazy_strategy};
use crate::running::monitor::Trace;
use crate::running::profile::Profile;
use crate::terminal::failure::{Failure, Outcome};
use crate::terminal::{console, messages};
use inet_workbench::to_json;

pub(super) fn run(args: &Run) -> Outcome {
    check_flags(args)?;
    execute(Input::read(&args.files, &args.reading)?, args, None)
}

pub(super) fn check_flags(args: &Run) -> Outcome {
    if args.reducing.engine == EngineArg::Native
        && (args.trace || args.profile || args.laziness.demand().is_some())
    {
        let message = "`--trace`, `--profile`, `--lazy` and `--depth` need the reference reducer";
        return Err(Failure::usage(message, "leave out `--engine native`"));
    }
    Ok(())
}

pub(super) fn execute(input: Input, args: &Run, is_outdated: Option<&dyn Fn() -> bool>) -> Outcome {
    let mut input = input.runnable()?;
    let lazy = lazy_strategy(args.laziness, &mut input.reading.program);
    let (program, syntax) = (&input.reading.program, input.syntax);
    if !input.reading.builds_net {
        messages::warn(
            &[Diagnostic::note("no-net", "the program builds no net, so it has no result")],
            &input.sources,
        );
    }

    let mut evaluator = Evaluator::new(program, &input.sources, args.reducing);
    evaluator.options.strategy =
        lazy.unwrap_or(if args.trace || args.profile { Strategy::Rounds } else { Strategy::Full });
    evaluator.recorders.trace = args.trace.then(|| Trace::new(syntax.rule_lines(program)));
    evaluator.recorders.profile = args.profile.then(|| Profile::new(program));
    evaluator.recorders.is_outdated = is_outdated;

    let outcome = match args.json || args.print.is_some() {
        false => evaluator.show(&input.reading, syntax),
        true => evaluator.normal_form(program.net()).and_then(|normal| {
            console::print(&results(&input, args, normal, evaluator.interactions)?)
        }),
    };
    // The profile of a run that was stopped shows where it was going round.
    if let Some(profile) = &evaluator.recorders.profile {
        messages::tell(&profile.report(program));
    }
    outcome?;
    if args.timing {
        messages::tell(&evaluator.timing());
    }
    let mut doubts = evaluator.stuck_pairs(syntax);
    if args.strict {
        let written = inet_workbench::lint(syntax, program, None);
        doubts.retain(|left| written.iter().all(|warning| warning.message != left.message));
        doubts.extend(written);
    }
    Failure::judge(doubts, &input.sources, args.strict || syntax.refuses_stuck_pairs())?;
    let has_warned = input.reading.warnings.iter().any(|d| d.severity == Severity::Warning);
    if args.strict && has_warned {
        let error =
            Diagnostic::error("strict", "the program has warnings, which `--strict` forbids");
        return Err(input.refused(error));
    }
    Ok(())
}

fn results(input: &Input, args: &Run, normal: Net, interactions: u64) -> Outcome<String> {
    let program = &input.reading.program;
    if args.json {
        return Ok(to_json(&program.with_net(normal).restored(), interactions));
    }
    let Some(other) = args.print.filter(|other| other.name() != input.syntax.name()) else {
        return Ok(input.syntax.notation().print(program, &normal));
    };
    let adapted = adapted(other, program.with_net(normal.canonical(program)).restored())
        .map_err(|error| input.refused(error))?;
    Ok(other.notation().print(&adapted, adapted.net()))
}

/// With the rules, symbols get the names and directions that a translation would give them. If
/// the rules have no orientation, the result alone may still have one.
fn adapted(syntax: &dyn Syntax, program: Program) -> Result<Program, Diagnostic> {
    let mut without_rules = program.without_rules();
    without_rules.set_net(program.net().clone());
    syntax.adapt(program).or_else(|_| syntax.adapt(without_rules))
}

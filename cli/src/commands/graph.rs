//! `inet graph`.

use inet_core::read::with_suggestion;
use inet_core::{Diagnostic, Move, Net, Program, Rule, Stepper};

use crate::args::Graph;
use crate::files::input::Input;
use crate::files::names::is_standard_stream;
use crate::files::output;
use crate::process::memory;
use crate::process::status::Status;
use crate::running::evaluate::Evaluator;
use crate::terminal::failure::{Failure, Outcome};
use inet_workbench::Picture;

pub(super) fn graph(args: &Graph) -> Outcome {
    let extension = args.output.extension().map(|extension| extension.to_ascii_lowercase());
    let is_dot = match extension.as_ref().and_then(|extension| extension.to_str()) {
        Some("svg") => false,
        Some("dot" | "gv") => true,
        _ if is_standard_stream(&args.output) => false,
        _ => {
            return Err(Failure::usage(
                "cannot tell which format to draw in",
                "end the output's name in `.svg` or `.dot`",
            ));
        }
    };
    let input = Input::read(&args.files, &args.reading)?;
    let program = &input.reading.program;
    let picture = match args.rule.as_slice() {
        [a, b] => Picture::of_rule(
            program,
            &rule(program, a, b).map_err(|error| Failure::new(Status::Usage, error))?,
        ),
        _ => Picture::of_net(program, net(&input, args)?),
    };
    let picture = picture.map_err(|error| input.refused(error))?;
    output::write(&args.output, &if is_dot { picture.dot() } else { picture.svg() }, &input.sources)
}

fn net(input: &Input, args: &Graph) -> Outcome<Net> {
    let program = &input.reading.program;
    if let Some(error) = &input.reading.unrunnable {
        return Err(input.refused(error.clone()));
    }
    if args.normal {
        return Ok(Evaluator::new(program, &input.sources, args.reducing)
            .normal_form(program.net())?
            .canonical(program));
    }
    let mut stepper = Stepper::with_seed(
        program,
        memory::limit(args.reducing.max_memory.map(|size| size.0)),
        args.reducing.seed,
    );
    let wanted = args.after.unwrap_or(0);
    let fired = stepper
        .make(Move::Run(wanted.min(args.reducing.max_interactions.unwrap_or(u64::MAX))), |_| true);
    if let Some(error) = stepper.failure() {
        return Err(input.refused(error.clone()));
    }
    if fired < wanted && stepper.active_count() > 0 {
        let limit = if stepper.is_full() { "memory" } else { "interaction" };
        return Err(input.refused(Diagnostic::limit(format!(
            "the {limit} limit was reached after {fired} interactions"
        ))));
    }
    Picture::check_size(stepper.node_count(), 0).map_err(|error| input.refused(error))?;
    Ok(stepper.view().0)
}

/// The rule of two symbols, with the first on the left.
fn rule(program: &Program, a: &str, b: &str) -> Result<Rule, Diagnostic> {
    let symbol = |name: &str| {
        program.symbol_named(name).ok_or_else(|| {
            let error = Diagnostic::error("usage", format!("the program has no symbol `{name}`"));
            with_suggestion(
                error,
                name,
                program.symbols().map(|symbol| program[symbol].name.as_str()),
                0,
            )
        })
    };
    let rule = program.rule_for(symbol(a)?, symbol(b)?).map(|rule| &program[rule]);
    let rule =
        rule.ok_or_else(|| Diagnostic::error("usage", format!("`{a}` and `{b}` have no rule")))?;
    Ok(if rule.left == symbol(a)? { rule.clone() } else { rule.swapped(program) })
}

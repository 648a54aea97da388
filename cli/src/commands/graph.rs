//! `inet graph`.

use inet_core::read::with_suggestion;
use inet_core::{Diagnostic, Move, Program, Rule, Stepper};
use inet_workbench::{Picture, Style};

use crate::args::{self, Graph};
use crate::files::input::Input;
use crate::files::names::is_standard_stream;
use crate::files::output;
use crate::process::memory;
use crate::process::status::Status;
use crate::running::evaluate::{Evaluator, lazy_strategy};
use crate::terminal::failure::{Failure, Outcome};

pub(super) fn graph(args: &Graph) -> Outcome {
    let extension = args.output.extension().map(|extension| extension.to_ascii_lowercase());
    let write: fn(&Picture) -> String =
        match extension.as_ref().and_then(|extension| extension.to_str()) {
            Some("dot" | "gv") => |picture| picture.dot(),
            Some("tex") => |picture| picture.tikz(),
            other if other == Some("svg") || is_standard_stream(&args.output) => {
                |picture| picture.svg()
            }
            _ => {
                return Err(Failure::usage(
                    "cannot tell which format to draw in",
                    "end the output's name in `.svg`, `.dot` or `.tex`",
                ));
            }
        };
    let mut style = Style::default();
    (style.has_triangles, style.is_mono, style.is_unfolded) =
        (args.style == args::Style::Triangles, args.mono, args.no_fold);
    let mut input = Input::read(&args.files, &args.reading)?;
    if args.rule.is_empty() && !args.rules {
        input = input.runnable()?;
    }
    let lazy =
        args.normal.then(|| lazy_strategy(args.laziness, &mut input.reading.program)).flatten();
    let program = &input.reading.program;
    let picture = match args.rule.as_slice() {
        [a, b] => Picture::of_rules(
            program,
            [&rule(program, a, b).map_err(|error| Failure::new(Status::Usage, error))?],
            style,
        ),
        _ if args.rules => {
            Picture::of_rules(program, program.rules().filter(|rule| !rule.is_generic), style)
        }
        _ if args.normal => {
            let mut evaluator = Evaluator::new(program, &input.sources, args.reducing);
            evaluator.options.strategy = lazy.unwrap_or_default();
            Picture::of_steps(
                program,
                [evaluator.normal_form(program.net())?.canonical(program)],
                style,
            )
        }
        _ => steps(program, args, style),
    };
    output::write(
        &args.output,
        &write(&picture.map_err(|error| input.refused(error))?),
        &input.sources,
    )
}

fn steps<'a>(program: &'a Program, args: &Graph, style: Style) -> Result<Picture<'a>, Diagnostic> {
    /// A larger net is not even copied to be folded.
    const MOST_NODES: usize = 1_000_000;
    let memory = memory::limit(args.reducing.max_memory.map(|size| size.0));
    let mut stepper =
        Stepper::with_seed(program, memory, args.reducing.seed).lazy(args.laziness.demand());
    let most = args.reducing.max_interactions.unwrap_or(u64::MAX);
    let mut failure = None;
    let mut advance = |wanted: u64| {
        let fired = stepper.make(Move::Run(wanted.min(most - stepper.interactions())), |_| {
            Failure::check_signals().is_ok()
        });
        failure = stepper.failure().cloned().or_else(|| {
            let limit = if stepper.is_full() { "memory" } else { "interaction" };
            let message = format!(
                "the {limit} limit was reached after {} interactions",
                stepper.interactions()
            );
            (fired < wanted && stepper.active_count() > 0).then(|| Diagnostic::limit(message))
        });
        if stepper.node_count() > MOST_NODES {
            failure = failure.take().or(Picture::check_size(stepper.node_count(), 0).err());
        }
        failure.is_none().then(|| (stepper.view().0, stepper.active_count()))
    };
    let (mut moves, mut is_over) = (
        [args.after.unwrap_or(0)].into_iter().chain((0..args.steps.unwrap_or(0)).map(|_| 1)),
        false,
    );
    let nets = std::iter::from_fn(|| {
        let (net, active) = advance(moves.next().filter(|_| !is_over)?)?;
        is_over = active == 0;
        Some(net)
    });
    let picture = Picture::of_steps(program, nets, style);
    failure.map_or(picture, Err)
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

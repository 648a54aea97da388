//! Checks statements and lowers them to a program.

use std::collections::HashMap;

use inet_core::read::{Size, TermId, conclude, with_suggestion};
use inet_core::{Diagnostic, Loss, Net, ReadOptions, Reading, Rule, Sources, Span};

use crate::ast::{Ast, Equation, Head, MAIN, Statement, TermKind};
use crate::lowering::Lowering;
use crate::wiring::Wiring;

/// The older top-level forms of all files, which share their variables.
#[derive(Default)]
struct TopLevel {
    span: Option<Span>,
    results: Vec<TermId>,
    equations: Vec<Equation>,
}

pub(crate) fn lower(
    sources: &Sources,
    ast: &Ast,
    options: &ReadOptions,
) -> Result<Reading, Vec<Diagnostic>> {
    let (program, symbols, evidence, diagnostics) = Default::default();
    let size = Size::new(options.max_nodes);
    let mut lowering = Lowering { sources, ast, program, symbols, evidence, size, diagnostics };
    let (mut nets, mut top_level) = (HashMap::new(), TopLevel::default());
    // Other syntaxes declare symbols, and read best with the constructors before the reducers.
    for side in [0, 1] {
        for statement in ast.files.iter().flatten() {
            if let Head::Rule(pair) = statement.head
                && matches!(ast.terms[pair[side]].kind, TermKind::Symbol)
            {
                lowering.declare(pair[side]);
            }
        }
    }

    for (position, statements) in ast.files.iter().enumerate() {
        for Statement { span, head, equations } in statements {
            match head {
                Head::Rule(pair) => lowering.rule(*pair, equations, *span),
                _ if position < options.history => {}
                Head::Net(name, results) => {
                    lowering.net(&mut nets, sources.slice(*name), *name, results, equations)
                }
                Head::TopLevel(results) => {
                    top_level.span.get_or_insert(*span);
                    top_level.results.extend(results);
                    top_level.equations.extend(equations);
                }
            }
        }
    }
    if let Some(span) = top_level.span {
        lowering.net(&mut nets, MAIN, span, &top_level.results, &top_level.equations);
    }

    let mut reading = Reading::default();
    let main = nets.remove(MAIN);
    reading.builds_net = main.is_some();
    reading.losses.extend((!nets.is_empty()).then_some(Loss::OtherNets));
    match main {
        Some((_, net)) => lowering.program.set_net(net.unwrap_or_default()),
        None => {
            reading.unrunnable =
                nets.iter().min_by_key(|(_, net)| net.0).map(|(name, net)| no_main(name, net.0))
        }
    }
    let Lowering { mut program, evidence, mut diagnostics, .. } = lowering;
    let is_directed = evidence.infer(&mut program, &mut diagnostics);
    if options.derive {
        diagnostics.extend(
            options.foreign_symbols().and_then(|foreign| program.adopt_symbols(foreign).err()),
        );
        diagnostics.extend(crate::derive::derive(&mut program, is_directed).err());
    }
    reading.program = program;
    conclude(reading, &ast.comments, diagnostics)
}

fn no_main(name: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::error("no-main", "there is no net `Main` to run")
        .with_label(span, "this net is only checked");
    with_suggestion(error, name, [MAIN], 0)
}

impl<'a> Lowering<'a> {
    fn rule(&mut self, pair: Equation, equations: &[Equation], span: Span) {
        let mut wiring = Wiring::new(self);
        let symbols = wiring.head(pair);
        equations.iter().for_each(|&equation| wiring.equation(equation));
        if let (Some(body), [Some(left), Some(right)]) = (wiring.finish(), symbols) {
            self.diagnostics
                .extend(self.program.add_rule(Rule::new(left, right, body, Some(span))).err());
        }
    }

    fn net(
        &mut self,
        nets: &mut HashMap<&'a str, (Span, Option<Net>)>,
        name: &'a str,
        span: Span,
        results: &[TermId],
        equations: &[Equation],
    ) {
        let mut wiring = Wiring::new(self);
        results.iter().for_each(|&result| wiring.result(result));
        equations.iter().for_each(|&equation| wiring.equation(equation));
        if let Some((first, _)) = nets.insert(name, (span, wiring.finish())) {
            let error =
                Diagnostic::error("duplicate-name", format!("the net `{name}` is defined twice"));
            self.diagnostics.push(
                error.with_label(span, "one definition").with_label(first, "another definition"),
            );
        }
    }
}

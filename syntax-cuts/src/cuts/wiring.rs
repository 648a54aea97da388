//! Lowers the cuts of one rule or `let` to nodes and wires.

use std::collections::HashMap;

use inet_core::read::{Scope, TermId};
use inet_core::{Diagnostic, NetBuilder, Sources, Span, WireId};

use crate::cuts::ast::{Cut, SUCCESSOR, TermKind, ZERO};
use crate::cuts::lowering::Lowering;

pub(crate) struct Wiring<'w, 'a> {
    lowering: &'w mut Lowering<'a>,
    net: &'w mut NetBuilder,
    scope: Scope<'a>,
    earlier_diagnostics: usize,
}

impl<'w, 'a> Wiring<'w, 'a> {
    pub(crate) fn new(lowering: &'w mut Lowering<'a>, net: &'w mut NetBuilder) -> Self {
        let earlier_diagnostics = lowering.diagnostics.len();
        Self { lowering, net, scope: Scope::default(), earlier_diagnostics }
    }

    /// Adds a free port. All come before the cuts.
    pub(crate) fn expose(&mut self, span: Span) {
        let name = self.lowering.sources.slice(span);
        if let Some(first) = self.scope.first_use(name) {
            let error =
                Diagnostic::error("duplicate-name", format!("two ports are named `{name}`"));
            let error = error.with_label(span, "one of them").with_label(first, "one of them");
            return self.lowering.diagnostics.push(error);
        }
        if let Some(&symbol) = self.lowering.symbols.get(name) {
            let error = Diagnostic::error(
                "duplicate-name",
                format!("the port `{name}` has a constructor's name"),
            )
            .with_label(span, "no cut could refer to this")
            .with_label(self.lowering.program[symbol].span, "the constructor");
            return self.lowering.diagnostics.push(error);
        }
        let wire = self.net.wire();
        self.net.expose(wire, Some(name));
        self.scope.attach(self.net, wire, name, span, ());
    }

    pub(crate) fn cut(&mut self, terms: Cut) {
        let wire = self.net.wire();
        terms.into_iter().for_each(|term| self.term(term, wire));
    }

    /// `let name = term`.
    pub(crate) fn name_term(&mut self, name: Span, term: TermId) {
        let wire = self.net.wire();
        self.scope.attach(self.net, wire, self.lowering.sources.slice(name), name, ());
        self.term(term, wire);
    }

    /// Checks the wires, and tells whether the net is sound.
    pub(crate) fn finish(self) -> bool {
        let Lowering { sources, symbols, results, diagnostics, .. } = self.lowering;
        self.scope.mention(sources);
        let checked = diagnostics.len();
        self.scope.check("wire", symbols.keys().copied(), diagnostics);
        diagnostics[checked..]
            .iter_mut()
            .for_each(|error| explain_lone_name(sources, results, error));
        diagnostics.len() == self.earlier_diagnostics
    }

    fn term(&mut self, root: TermId, wire: WireId) {
        let (terms, mut pending) = (&self.lowering.ast.terms, vec![(root, wire)]);
        while let Some((term, wire)) = pending.pop() {
            let (span, arguments) = (terms[term].name, terms.arguments(term));
            let name = self.lowering.sources.slice(span);
            let wires: Vec<WireId> = arguments.iter().map(|_| self.net.wire()).collect();
            pending.extend(arguments.iter().copied().zip(wires.iter().copied()).rev());
            let built = match terms[term].kind {
                TermKind::Name if !self.lowering.symbols.contains_key(name) => {
                    self.scope.attach(self.net, wire, name, span, ());
                    Ok(())
                }
                TermKind::Numeral => self.numeral(span, wire),
                _ => self.lowering.constructor(term).and_then(|symbol| {
                    self.lowering.size.add(1, wires.len(), span)?;
                    self.net.node(symbol, std::iter::once(wire).chain(wires), Some(span));
                    Ok(())
                }),
            };
            self.lowering.report(built);
        }
    }

    fn numeral(&mut self, span: Span, mut wire: WireId) -> Result<(), Diagnostic> {
        let zero = self.lowering.required(ZERO, "cons Z", 0, span)?;
        let successor = self.lowering.required(SUCCESSOR, "cons S(n)", 1, span)?;
        let digits = self.lowering.sources.slice(span).trim_end_matches("'c");
        // Digits fail to parse only by being too many.
        let value: usize = digits.parse().unwrap_or(usize::MAX);
        self.lowering.size.add(value.saturating_add(1), 1, span)?;
        for _ in 0..value {
            let inner = self.net.wire();
            self.net.node(successor, [wire, inner], Some(span));
            wire = inner;
        }
        self.net.node(zero, [wire], Some(span));
        Ok(())
    }
}

/// A name with one use is often not meant as a wire at all.
fn explain_lone_name(sources: &Sources, results: &HashMap<&str, Span>, error: &mut Diagnostic) {
    let [(span, _)] = error.labels[..] else { return };
    let name = sources.slice(span);
    if let Some(&result) = results.get(name) {
        *error = Diagnostic::error("linearity", format!("`{name}` belongs to an earlier `let`"))
            .with_label(span, "this is another wire, with no second end")
            .with_label(result, "the result of that `let`")
            .with_help(format!("each `let` has its own wires; put the cuts of both in one `let`, and leave `{name}` out of its results"));
    } else if name.starts_with(char::is_uppercase) && error.fix.is_none() {
        *error = Diagnostic::error("unknown-name", format!("there is no constructor `{name}`"))
            .with_label(span, "not declared, so this is a wire with no second end")
            .with_help(format!("declare it with `cons {name}`"))
            .with_fix(Span::new(span.source(), 0..0), format!("cons {name}\n"))
            .unfinished();
    }
}

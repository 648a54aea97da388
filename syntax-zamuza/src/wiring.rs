//! Lowers one rule or net to nodes and wires, and checks its variables.

use inet_core::limits::SYMBOL_PORTS;
use inet_core::read::{Scope, TermId};
use inet_core::{Diagnostic, Direction, Net, NetBuilder, SymbolId, WireId};

use crate::ast::{Equation, TermKind};
use crate::directions::Place;
use crate::lowering::Lowering;

/// How a variable is written.
struct Use {
    sigil: Direction,
    is_in_head: bool,
}

pub(crate) struct Wiring<'w, 'a> {
    lowering: &'w mut Lowering<'a>,
    net: NetBuilder,
    scope: Scope<'a, Use>,
    earlier_diagnostics: usize,
    /// The other errors of such a rule would only follow from that.
    lacks_sigils: bool,
}

fn sigil(direction: Direction) -> char {
    if direction == Direction::Input { '#' } else { '@' }
}

impl<'w, 'a> Wiring<'w, 'a> {
    pub(crate) fn new(lowering: &'w mut Lowering<'a>) -> Self {
        let earlier_diagnostics = lowering.diagnostics.len();
        Self {
            lowering,
            net: NetBuilder::default(),
            scope: Scope::default(),
            earlier_diagnostics,
            lacks_sigils: false,
        }
    }

    fn report(&mut self, error: Diagnostic) {
        self.lowering.diagnostics.push(error);
    }

    /// A term's symbol, if the term has the right number of arguments.
    fn symbol(&mut self, term: TermId) -> Option<SymbolId> {
        let id = self.lowering.declare(term);
        let Lowering { ast, program, size, .. } = self.lowering;
        let (span, arity) = (ast.terms[term].name, ast.terms.arguments(term).len());
        let checked = (ast.terms.check_arity(term, &program[id], "used"))
            .and_then(|()| SYMBOL_PORTS.check(arity + 1, span))
            .and_then(|()| size.add(1, arity, span));
        checked.map(|()| id).map_err(|error| self.report(error)).ok()
    }

    /// Exposes the variables of a rule's head, and gives its constructor and reducer.
    pub(crate) fn head(&mut self, [constructor, reducer]: Equation) -> [Option<SymbolId>; 2] {
        [self.pattern(constructor, Direction::Output), self.pattern(reducer, Direction::Input)]
    }

    fn pattern(&mut self, term: TermId, principal: Direction) -> Option<SymbolId> {
        let terms = &self.lowering.ast.terms;
        if let TermKind::Variable(_, span) = terms[term].kind {
            let error = Diagnostic::error("pattern", "each side of a rule's head must be a symbol");
            self.report(error.with_label(span, "this is a variable"));
            self.expose(term, None);
            return None;
        }
        let symbol = self.symbol(term);
        self.lowering
            .evidence
            .in_heads
            .extend(symbol.map(|s| ((s, 0), principal, terms[term].name)));
        for (port, &argument) in (1..).zip(terms.arguments(term)) {
            self.expose(argument, symbol.map(|symbol| (symbol, port)));
        }
        symbol
    }

    fn expose(&mut self, term: TermId, port: Option<(SymbolId, usize)>) {
        let (node, wire) = (&self.lowering.ast.terms[term], self.net.wire());
        let TermKind::Variable(sigil, span) = node.kind else {
            let name = self.lowering.sources.slice(node.name);
            if name.starts_with(char::is_lowercase)
                && self.lowering.ast.terms.arguments(term).is_empty()
            {
                self.lacks_sigils = true;
                return self.report(
                    Diagnostic::error("sigil", format!("the variable `{name}` needs `#` or `@`"))
                        .with_label(node.name, "without one this is a symbol")
                        .with_help(format!("write `#{name}` where its value is read, and `@{name}` where it is written")),
                );
            }
            let error =
                Diagnostic::error("nested-pattern", "the terms of a rule's head do not nest")
                    .with_label(node.name, "expected a variable")
                    .with_help("match the inner symbol in a rule of a helper");
            self.report(error);
            return self.term(term, wire, Place::Anywhere);
        };
        let name = self.lowering.sources.slice(node.name);
        if let Some(first) = self.scope.first_use(name) {
            let error = Diagnostic::error(
                "duplicate-name",
                format!("the variable `{name}` is in the head twice"),
            );
            return self
                .report(error.with_label(span, "again here").with_label(first, "first here"));
        }
        self.lowering.evidence.in_heads.extend(port.map(|port| (port, sigil, span)));
        self.net.expose(wire, Some(name));
        self.scope.attach(&mut self.net, wire, name, span, Use { sigil, is_in_head: true });
    }

    pub(crate) fn result(&mut self, term: TermId) {
        let (node, wire) = (&self.lowering.ast.terms[term], self.net.wire());
        let is_variable = matches!(node.kind, TermKind::Variable(..));
        self.net.expose(wire, is_variable.then(|| self.lowering.sources.slice(node.name)));
        self.term(term, wire, Place::Anywhere);
    }

    pub(crate) fn equation(&mut self, [tail, head]: Equation) {
        let wire = self.net.wire();
        for (term, wanted, end) in
            [(tail, Direction::Input, "tail"), (head, Direction::Output, "head")]
        {
            let node = &self.lowering.ast.terms[term];
            if let TermKind::Variable(found, span) = node.kind
                && found != wanted
            {
                let name = self.lowering.sources.slice(node.name);
                let message =
                    format!("a variable at an arrow's {end} is written `{}{name}`", sigil(wanted));
                let error = Diagnostic::error("sigil", message)
                    .with_label(span, format!("at the {end} of an arrow"));
                self.report(error.with_help(
                    "values flow from `#` to `@`; should the arrow point the other way?",
                ));
            }
            self.term(term, wire, Place::Arrow(!wanted));
        }
    }

    fn term(&mut self, root: TermId, wire: WireId, place: Place) {
        let (terms, mut pending) = (&self.lowering.ast.terms, vec![(root, wire, place)]);
        while let Some((term, wire, place)) = pending.pop() {
            let span = terms[term].name;
            if let TermKind::Variable(sigil, whole) = terms[term].kind {
                self.lowering.evidence.variable(place, sigil, whole);
                let name = self.lowering.sources.slice(span);
                self.scope.attach(
                    &mut self.net,
                    wire,
                    name,
                    whole,
                    Use { sigil, is_in_head: false },
                );
                continue;
            }
            let (symbol, first) = (self.symbol(term), pending.len());
            for (index, &argument) in terms.arguments(term).iter().enumerate().rev() {
                let place =
                    symbol.map_or(Place::Anywhere, |symbol| Place::Argument((symbol, index + 1)));
                pending.push((argument, self.net.wire(), place));
            }
            if let Some(symbol) = symbol {
                self.lowering.evidence.symbol(place, symbol, span);
                let arguments = pending[first..].iter().rev().map(|&(_, wire, _)| wire);
                self.net.node(symbol, std::iter::once(wire).chain(arguments), Some(span));
            }
        }
    }

    /// The net, if it and its variables are sound.
    pub(crate) fn finish(self) -> Option<Net> {
        let diagnostics = &mut self.lowering.diagnostics;
        if self.lacks_sigils {
            return None;
        }
        self.scope.mention(self.lowering.sources);
        self.scope.check("variable", std::iter::empty(), diagnostics);
        for (name, [(first_span, first), (second_span, second)]) in self.scope.pairs() {
            if first.is_in_head == (first.sigil == second.sigil) {
                continue;
            }
            let (message, help) = match first.is_in_head {
                true => (
                    "has one sigil in the head and the other in the body",
                    "a variable of the head keeps its sigil",
                ),
                false if first.sigil == Direction::Input => {
                    ("is read twice and never written", "one use must have `@`")
                }
                false => ("is written twice and never read", "one use must have `#`"),
            };
            diagnostics.push(
                Diagnostic::error("sigil", format!("the variable `{name}` {message}"))
                    .with_label(*second_span, format!("`{}` here", sigil(second.sigil)))
                    .with_label(*first_span, format!("`{}` here", sigil(first.sigil)))
                    .with_help(help),
            );
        }
        (diagnostics.len() == self.earlier_diagnostics).then(|| self.net.finish())
    }
}

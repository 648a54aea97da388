//! Lowers the bindings and equations of one body to nodes and wires.

use inet_core::read::{Scope, TermId};
use inet_core::{Diagnostic, NetBuilder, Role, Span, WireId};

use crate::arithmetic::Variables;
use crate::ast::Kind;
use crate::lex::is_capital;
use crate::lowering::Lowering;
use crate::symbols::{CONS, NIL};

/// Where a name is written.
#[derive(Clone, Copy)]
pub(crate) enum Use<'a> {
    /// As a whole side of an equation, or in a rule's head.
    Whole,
    /// As an argument, with the other side of its equation if that is a name.
    Argument(Option<&'a str>),
}

pub(crate) struct Wiring<'w, 'a> {
    pub(crate) lowering: &'w mut Lowering<'a>,
    pub(crate) net: NetBuilder,
    pub(crate) scope: Scope<'a, Use<'a>>,
    pub(crate) variables: Variables<'a>,
    is_in_rule: bool,
}

impl<'w, 'a> Wiring<'w, 'a> {
    pub(crate) fn new(lowering: &'w mut Lowering<'a>, is_in_rule: bool) -> Self {
        let (net, scope, variables) = Default::default();
        Self { lowering, net, scope, variables, is_in_rule }
    }

    pub(crate) fn expose(&mut self, name: &'a str, span: Span) {
        let wire = self.net.wire();
        self.net.expose(wire, Some(name));
        self.scope.attach(&mut self.net, wire, name, span, Use::Whole);
    }

    /// Reports the names that are not written twice.
    pub(crate) fn check(&mut self) {
        let Lowering { sources, symbols, diagnostics, error_count, .. } = self.lowering;
        self.scope.mention(sources);
        let (before, known) = (diagnostics.len(), symbols.keys().map(String::as_str));
        self.scope.check("name", known, diagnostics);
        // No later statement can complete this one.
        diagnostics[before..].iter_mut().for_each(|error| error.fault = inet_core::Fault::Wrong);
        *error_count += diagnostics.len() - before;
    }

    pub(crate) fn body(&mut self, body: TermId) {
        let terms = &self.lowering.ast.terms;
        for &item in terms.arguments(body) {
            match (terms[item].kind, terms.arguments(item)) {
                (Kind::Binding, &[value]) => self.bind(item, value),
                (Kind::Equation, &[left, right]) => {
                    let wire = self.net.wire();
                    self.side(left, wire, right);
                    self.side(right, wire, left);
                }
                (_, [outputs @ .., call]) => self.abbreviation(outputs, *call),
                _ => {}
            }
        }
    }

    fn bind(&mut self, binding: TermId, value: TermId) {
        let name = self.lowering.name(binding);
        if is_capital(name) {
            let error = Diagnostic::error("syntax", format!("`{name}` cannot be bound"));
            let span = self.lowering.ast.terms[binding].name;
            self.lowering.refuse(error.with_label(span, "a variable starts with a small letter"));
        }
        let value = self.lowering.expression(value, &mut self.variables, self.net.expressions());
        let span = self.lowering.ast.terms[binding].name;
        self.lowering.sources.mention(span, Role::Value, span);
        self.variables.places.insert(name, span);
        self.variables.bound.insert(name, value);
    }

    /// `a, b << f(x, y, z)` is `f(a, b, x, y) ~ z`, but `Append` faces its first list.
    fn abbreviation(&mut self, outputs: &[TermId], call: TermId) {
        let (terms, call) = (&self.lowering.ast.terms, self.bare(call));
        let (name, span) = (self.lowering.name(call), terms[call].name);
        let (facing, others) = match (terms[call].kind, terms.arguments(call)) {
            (Kind::Call, [first, second]) if name == "Append" && outputs.len() == 1 => {
                (*first, std::slice::from_ref(second))
            }
            (Kind::Call, [others @ .., last]) => (*last, others),
            _ => {
                let error =
                    Diagnostic::error("syntax", "expected a call such as `f(x)` after `<<`");
                return self
                    .lowering
                    .refuse(error.with_label(span, "this has no argument to face"));
            }
        };
        let (wire, arguments) = (self.net.wire(), [outputs, others].concat());
        let checked = self.lowering.check_spelling(call);
        self.lowering.report(checked);
        let mut pending = Vec::new();
        self.node(name, span, wire, &arguments, &mut pending);
        self.terms(pending, Use::Argument(self.wire_name(facing)));
        self.side(facing, wire, call);
    }

    fn side(&mut self, term: TermId, wire: WireId, other: TermId) {
        let how = if self.wire_name(term).is_some() {
            Use::Whole
        } else {
            Use::Argument(self.wire_name(other))
        };
        self.terms(vec![(term, wire)], how);
    }

    fn wire_name(&self, term: TermId) -> Option<&'a str> {
        let term = self.lowering.ast.ungrouped(term);
        let is_name = self.lowering.ast.terms[term].kind == Kind::Name
            && !is_capital(self.lowering.name(term));
        (is_name && !self.lowering.is_expression(term, &self.variables))
            .then(|| self.lowering.name(term))
    }

    /// The term without brackets and reuse annotations, which change nothing.
    fn bare(&mut self, mut term: TermId) -> TermId {
        loop {
            term = self.lowering.ast.ungrouped(term);
            let own = &self.lowering.ast.terms[term];
            if own.kind != Kind::Reuse {
                return term;
            }
            if !self.is_in_rule || !matches!(self.lowering.name(term), "L" | "R") {
                let error = Diagnostic::error(
                    "syntax",
                    "only `(*L)` and `(*R)` reuse an agent, and only in a rule",
                );
                self.lowering.refuse(error.with_label(own.name, "there is no such agent here"));
            }
            term = self.lowering.ast.terms.arguments(term)[0];
        }
    }

    fn terms(&mut self, mut pending: Vec<(TermId, WireId)>, how: Use<'a>) {
        let terms = &self.lowering.ast.terms;
        while let Some((term, mut wire)) = pending.pop() {
            let term = self.bare(term);
            let (span, arguments) = (terms[term].name, terms.arguments(term));
            let checked = self.lowering.check_spelling(term);
            self.lowering.report(checked);
            if self.lowering.is_expression(term, &self.variables) {
                let value =
                    self.lowering.expression(term, &mut self.variables, self.net.expressions());
                let (symbol, counted) =
                    (self.lowering.number_symbol(span), self.lowering.size.add(1, 0, span));
                self.lowering.report(counted);
                self.net.number(symbol, wire, value, Some(span));
            } else if let Some(name) = self.wire_name(term) {
                self.scope.attach(&mut self.net, wire, name, span, how);
            } else if terms[term].kind == Kind::List {
                let first = pending.len();
                for &item in arguments {
                    let [head, tail] = [(); 2].map(|()| self.net.wire());
                    self.add(CONS, span, [wire, head, tail].into());
                    pending.push((item, head));
                    wire = tail;
                }
                pending[first..].reverse();
                self.add(NIL, span, vec![wire]);
            } else if let Some(name) = self.lowering.symbol_name(term) {
                self.lowering
                    .named_functions
                    .extend((terms[term].kind == Kind::Percent).then_some(span));
                self.node(&name, span, wire, arguments, &mut pending);
            } else {
                let error = Diagnostic::error("syntax", "`int` marks a port only in a rule's head");
                self.lowering.refuse(error.with_label(span, "write just the name here"));
            }
        }
    }

    fn node(
        &mut self,
        name: &str,
        span: Span,
        wire: WireId,
        arguments: &[TermId],
        pending: &mut Vec<(TermId, WireId)>,
    ) {
        let wires: Vec<WireId> =
            std::iter::once(wire).chain(arguments.iter().map(|_| self.net.wire())).collect();
        pending.extend(arguments.iter().copied().zip(wires[1..].iter().copied()).rev());
        self.add(name, span, wires);
    }

    fn add(&mut self, name: &str, span: Span, wires: Vec<WireId>) {
        let counted = self.lowering.size.add(1, wires.len() - 1, span);
        let symbol = counted.and_then(|()| self.lowering.symbol(name, wires.len() - 1, span));
        if let Some(symbol) = self.lowering.report(symbol) {
            self.net.node(symbol, wires, Some(span));
        }
    }
}

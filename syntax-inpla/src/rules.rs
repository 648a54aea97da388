//! Lowers a rule: its head, its guards, and a body for each branch.

use inet_core::read::TermId;
use inet_core::{
    Diagnostic, Expression, Hand, Net, NetBuilder, Operator, PairPort, Program, Role, Rule, Span,
    SymbolId,
};
use rustc_hash::FxHashMap;

use crate::arithmetic::Variables;
use crate::ast::Kind;
use crate::lex::is_capital;
use crate::lowering::Lowering;
use crate::wiring::Wiring;

/// A name in a rule's head.
#[derive(Clone, Copy)]
struct Port<'a> {
    name: &'a str,
    span: Span,
    at: PairPort,
    is_int: bool,
}

pub(crate) enum Lowered {
    Pair(Rule),
    /// A rule of its right symbol for any other agent, whose principal port is its first free port.
    Wildcard(Rule),
}

/// The rule that a wildcard rule has for one symbol.
pub(crate) fn instance(wildcard: &Rule, program: &Program, symbol: SymbolId) -> Rule {
    let expand = |body: &Net| {
        let mut net = NetBuilder::default();
        let own = net.append(body);
        let ports: Vec<_> = (0..program[symbol].arity()).map(|_| net.wire()).collect();
        ports.iter().for_each(|&wire| net.expose(wire, None));
        (1..own.len()).for_each(|free| net.expose(own[free], body.free_name(free)));
        net.node(symbol, std::iter::once(own[0]).chain(ports), wildcard.span);
        net.finish()
    };
    let mut rule = wildcard.clone();
    (rule.left, rule.body) = (symbol, expand(&wildcard.body));
    rule.branches.iter_mut().for_each(|(_, body)| *body = expand(body));
    rule
}

impl<'a> Lowering<'a> {
    pub(crate) fn rule(&mut self, head: [TermId; 2], span: Span, body: TermId) -> Option<Lowered> {
        let (errors, [first, second]) =
            (self.error_count, head.map(|side| self.ast.ungrouped(side)));
        // The function is written first, and a number or a wildcard is never one.
        let is_backwards = self.is_wildcard(first) || self.ast.terms[first].kind == Kind::Int;
        let (data, function) = if is_backwards { (first, second) } else { (second, first) };
        let (mut ports, is_wildcard) = (Vec::new(), self.is_wildcard(data));
        if self.is_wildcard(function) || (is_wildcard && self.ast.terms[function].kind == Kind::Int)
        {
            let error = Diagnostic::error("pattern", "one side of a rule must be a symbol");
            return self.report(Err(error.with_label(
                span,
                "neither is; a symbol with a small letter needs brackets, as in `f()`",
            )));
        }
        let right = self.pattern(function, Hand::Right, &mut ports);
        let left = if is_wildcard {
            ports.push(self.port(data, Hand::Left, 0));
            right.clone()
        } else {
            self.pattern(data, Hand::Left, &mut ports)
        };
        let (right, left) = (self.report(right)?, self.report(left)?);
        ports.sort_by_key(|port| port.at);
        let distinct = distinct(&ports);
        self.report(distinct)?;

        let implied = self.implied_values(&ports, body);
        let is_value = |port: &Port| port.is_int || implied.contains_key(port.name);
        let values: FxHashMap<_, _> =
            ports.iter().filter(|port| is_value(port)).map(|p| (p.name, p.at)).collect();
        if !values.is_empty() {
            self.number_symbol(span);
        }
        let mut rule = Rule::new(left, right, Net::default(), Some(span));
        rule.values =
            ports.iter().filter(|port| is_value(port)).map(|p| (p.at, p.name.to_owned())).collect();

        // A nested choice becomes branches under a conjunction, and ends in one under its own test.
        let places: FxHashMap<_, _> =
            ports.iter().filter(|port| is_value(port)).map(|p| (p.name, p.span)).collect();
        places.values().for_each(|&span| self.sources.mention(span, Role::Value, span));
        let mut in_guards =
            Variables { values: values.clone(), places: places.clone(), ..Variables::default() };
        let mut pending = vec![(body, None)];
        while let Some((term, condition)) = pending.pop() {
            if let (Kind::Choice, &[test, then, otherwise]) =
                (self.ast.terms[term].kind, self.ast.terms.arguments(term))
            {
                let test = self.expression(test, &mut in_guards, &mut rule.guards);
                let both = condition
                    .map(|outer| rule.guards.add(Expression::Binary(Operator::And, [outer, test])));
                pending.extend([(otherwise, condition), (then, both.or(Some(test)))]);
                continue;
            }
            let mut wiring = Wiring::new(self, true);
            wiring.variables.values.clone_from(&values);
            wiring.variables.places.clone_from(&places);
            ports
                .iter()
                .filter(|port| !is_value(port))
                .for_each(|port| wiring.expose(port.name, port.span));
            wiring.body(term);
            wiring.check();
            let Wiring { net, variables, .. } = wiring;
            self.check_implied(&implied, &variables, term);
            match condition {
                _ if self.error_count > errors => {}
                Some(guard) => rule.branches.push((guard, net.finish())),
                None => rule.body = net.finish(),
            }
        }
        (self.error_count == errors).then_some(if is_wildcard {
            Lowered::Wildcard(rule)
        } else {
            Lowered::Pair(rule)
        })
    }

    fn is_wildcard(&self, side: TermId) -> bool {
        self.ast.terms[side].kind == Kind::Name && !is_capital(self.name(side))
    }

    fn port(&self, term: TermId, hand: Hand, port: usize) -> Port<'a> {
        let own = &self.ast.terms[term];
        Port {
            name: self.name(term),
            span: own.name,
            at: PairPort { hand, port },
            is_int: own.kind == Kind::Int,
        }
    }

    fn pattern(
        &mut self,
        side: TermId,
        hand: Hand,
        ports: &mut Vec<Port<'a>>,
    ) -> Result<SymbolId, Diagnostic> {
        let (terms, span) = (&self.ast.terms, self.ast.terms[side].name);
        let nested = |term: TermId| {
            let help = match self.is_expression(term, &Variables::default()) {
                true => {
                    "take any number with `int n`, and test it in a guard: `| n == 0 => ... | _ => ...`"
                }
                false => "match the inner agent in a rule of a helper",
            };
            Diagnostic::error("nested-pattern", "a pattern is one agent, with a name for each port")
                .with_label(terms[term].name, "this cannot be matched here")
                .with_help(help)
        };
        self.check_spelling(side)?;
        let is_variable = |term| {
            matches!(terms[term].kind, Kind::Name | Kind::Int) && !is_capital(self.name(term))
        };
        if terms[side].kind == Kind::Int && is_variable(side) {
            ports.push(self.port(side, hand, 0));
            return Ok(self.number_symbol(span));
        }
        let is_plain = !self.is_expression(side, &Variables::default())
            && terms[side].kind != Kind::Percent
            && (terms[side].kind != Kind::List || terms.arguments(side).is_empty());
        let name = self.symbol_name(side).filter(|_| is_plain).ok_or_else(|| nested(side))?;
        for (port, argument) in
            (1..).zip(terms.arguments(side).iter().map(|&own| self.ast.ungrouped(own)))
        {
            if !is_variable(argument) {
                return Err(nested(argument));
            }
            ports.push(self.port(argument, hand, port));
        }
        self.symbol(&name, terms.arguments(side).len(), span)
    }

    /// The ports without `int` that an expression reads, which count as if they had it.
    fn implied_values(&mut self, ports: &[Port<'a>], body: TermId) -> FxHashMap<&'a str, Span> {
        let plain: FxHashMap<_, _> =
            ports.iter().filter(|p| !p.is_int && p.at.port > 0).map(|p| (p.name, p.span)).collect();
        let (terms, mut implied, mut pending) =
            (&self.ast.terms, FxHashMap::default(), vec![(body, false)]);
        while let Some((term, is_computed)) = pending.pop() {
            let (kind, name) = (terms[term].kind, self.name(term));
            if let Some(&span) =
                (kind == Kind::Name && is_computed).then(|| plain.get(name)).flatten()
                && implied.insert(name, span).is_none()
            {
                let warning = Diagnostic::warning(
                    "implied-int",
                    format!("`{name}` is used as a number, but is not declared as one"),
                )
                .with_label(terms[term].name, "used in an expression")
                .with_label(span, format!("write `int {name}` here"));
                self.diagnostics.push(warning);
            }
            let computes = |position| match kind {
                Kind::Choice => position == 0,
                Kind::Group => is_computed,
                _ => matches!(
                    kind,
                    Kind::Binding | Kind::Negate | Kind::Not | Kind::Random | Kind::Binary(_)
                ),
            };
            pending.extend(
                terms
                    .arguments(term)
                    .iter()
                    .enumerate()
                    .rev()
                    .map(|(at, &own)| (own, computes(at))),
            );
        }
        implied
    }

    /// Such a port is still a wire to Inpla, so each body must use it once.
    fn check_implied(
        &mut self,
        implied: &FxHashMap<&'a str, Span>,
        variables: &Variables,
        body: TermId,
    ) {
        for (name, &span) in implied {
            let count = variables.reads.get(name).map_or(0, Vec::len);
            if count != 1 {
                let error = Diagnostic::error(
                    "linearity",
                    format!("the name `{name}` is used {count} times in this branch"),
                )
                .with_label(self.ast.terms[body].name, "it must be used once here")
                .with_label(span, format!("as `int {name}` it could be used any number of times"));
                self.refuse(error);
            }
        }
    }
}

fn distinct(ports: &[Port]) -> Result<(), Diagnostic> {
    let mut seen = FxHashMap::default();
    ports.iter().try_for_each(|port| match seen.insert(port.name, port.span) {
        None => Ok(()),
        Some(first) => {
            Err(Diagnostic::error("duplicate-name", format!("two ports are named `{}`", port.name))
                .with_label(port.span, "one of them")
                .with_label(first, "one of them"))
        }
    })
}

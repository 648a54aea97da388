//! Lowers a rule: its guards, and a body for each branch.

use inet_core::read::{TermId, counted};
use inet_core::{Diagnostic, End, Hand, Net, NetBuilder, PairPort, Role, Rule, Span};

use super::ast::Clause;
use super::lowering::Lowering;
use super::patterns::{Header, Pattern};
use super::values::{Values, is_truth};
use super::wiring::{Wiring, unconnected};

impl Pattern {
    fn name(&self, end: End) -> Option<Span> {
        if let End::Free(free) = end { self.names[free] } else { None }
    }
}

impl<'a> Lowering<'a> {
    pub(crate) fn rule(
        &mut self,
        header: Option<Header>,
        clause: &Clause,
    ) -> Result<(), Diagnostic> {
        let mut pattern = self.pattern(header, clause)?;
        self.split(&mut pattern, clause.span)?;
        let pair = pattern.pair.each_ref().map(|side| side.symbol);
        self.check_new_pair(pair, clause.span)?;

        let (mut rule, mut values) =
            (Rule::new(pair[0], pair[1], Net::default(), Some(clause.span)), Values::default());
        for (side, hand) in pattern.pair.iter().zip([Hand::Left, Hand::Right]) {
            let Some(name) = side.value.map(|end| pattern.name(end)) else { continue };
            let port = PairPort { hand, port: side.wires.len() + 1 };
            rule.values.push((port, name.map_or("v", |span| self.sources.slice(span)).to_owned()));
            if let Some(span) = name {
                self.sources.mention(span, Role::Value, span);
                values.matched.insert(self.sources.slice(span), (port, span));
            }
        }
        let errors = self.diagnostics.len();
        for (guard, block) in &clause.branches {
            let test =
                guard.map(|guard| self.expression(guard, &values, &mut rule.guards)).transpose()?;
            if let Some((&guard, _)) =
                guard.as_ref().zip(test).filter(|(_, test)| !is_truth(rule.guards[*test]))
            {
                let error = Diagnostic::error("value", "a guard must be a truth value");
                return Err(error
                    .with_label(self.ast.terms[guard].name, "this is an int")
                    .with_help("compare it, as in `[i != 0]`"));
            }
            let body = self.body(&pattern, values.clone(), block, clause.span)?;
            match test {
                _ if self.diagnostics.len() > errors => {}
                Some(test) => rule.branches.push((test, body.finish())),
                None => rule.body = body.finish(),
            }
        }
        if self.diagnostics.len() > errors { Ok(()) } else { self.program.add_rule(rule) }
    }

    fn body(
        &mut self,
        pattern: &Pattern,
        values: Values<'a>,
        block: &[TermId],
        span: Span,
    ) -> Result<NetBuilder, Diagnostic> {
        let (sources, mut net) = (self.sources, NetBuilder::default());
        let mut wiring = Wiring::new(self, &mut net);
        wiring.values = values;
        let mut unnamed = Vec::new();
        for &end in pattern.pair.iter().flat_map(|side| &side.wires) {
            let name = pattern.name(end);
            let wire = match name {
                Some(name) => wiring.named(name)?,
                None => wiring.net.wire(),
            };
            wiring.net.expose(wire, name.map(|name| sources.slice(name)));
            unnamed.extend(name.is_none().then_some((end, wire)));
        }
        let (last, item) = wiring.block(block)?;
        let wanted = counted(pattern.results.len(), "result");
        match last.len() {
            0 => {}
            _ if pattern.results.iter().all(|end| end.principal().is_some()) => {
                return Err(unconnected(item));
            }
            count if count == pattern.results.len() => {
                for (wire, &end) in last.into_iter().zip(&pattern.results) {
                    match (pattern.name(end), unnamed.iter().position(|own| own.0 == end)) {
                        (Some(name), _) => wiring.scope.attach(
                            wiring.net,
                            wire,
                            sources.slice(name),
                            item.unwrap_or(span).start(),
                            (),
                        ),
                        (None, Some(position)) => {
                            wiring.net.join(wire, unnamed.swap_remove(position).1)
                        }
                        (None, None) => return Err(unconnected(item)),
                    }
                }
            }
            count => {
                return Err(Diagnostic::error(
                    "arity",
                    format!("the function has {wanted}, but the last item gives {count}"),
                )
                .with_label(item, format!("this stands for {}", counted(count, "wire")))
                .with_label(span, "in this rule"));
            }
        }
        if !unnamed.is_empty() {
            return Err(Diagnostic::error(
                "arity",
                format!("the function has {wanted}, but this rule gives none"),
            )
            .with_label(item.unwrap_or(span), "the last item must stand for them")
            .unfinished());
        }
        wiring.check();
        Ok(net)
    }
}

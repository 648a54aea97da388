//! The rules that a program has without writing them.

use inet_core::read::{annihilation, duplicating_rule, erasing_rule};
use inet_core::{Diagnostic, NetBuilder, Rule, SymbolId};

use crate::ast::Statement;
use crate::lowering::Lowering;
use crate::rules::Lowered;
use crate::symbols::{
    DUP, ERASER, NUMBER, function, is_function, is_sugar, named_function, tuple_name,
};

impl Lowering<'_> {
    /// The built-in rule for a pair in either order, if there is one.
    pub(crate) fn built_in(&mut self, [a, b]: [SymbolId; 2]) -> Result<Option<Rule>, Diagnostic> {
        let priority = |&[_, own]: &[SymbolId; 2]| {
            [ERASER, DUP].iter().position(|name| *name == self.program[own].name).unwrap_or(2)
        };
        let mut orders = [[a, b], [b, a]];
        orders.sort_by_key(priority);
        for [data, own] in orders {
            if let Some(rule) = self.built_in_of(data, own)? {
                let size = rule.bodies().map(|body| body.node_count()).sum();
                rule.span.map_or(Ok(()), |span| self.size.add(size, 2, span))?;
                return Ok(Some(rule));
            }
        }
        Ok(None)
    }

    fn built_in_of(&mut self, data: SymbolId, own: SymbolId) -> Result<Option<Rule>, Diagnostic> {
        let (symbol, facing) = (&self.program[own], &self.program[data]);
        let (span, name) =
            (symbol.span, if is_function(symbol) { symbol.name.as_str() } else { "" });
        if data == own && (is_sugar(symbol) || name == DUP) {
            let mut rule = Rule::new(data, own, annihilation(symbol.arity()), span);
            rule.is_derived = name == DUP;
            return Ok(Some(rule));
        }
        match name {
            _ if facing.is_number() => self.listed(NUMBER.to_owned(), own),
            ERASER if named_function(facing).is_some() => Ok(Some(self.erase_function(data, own))),
            ERASER => Ok(Some(erasing_rule(&self.program, data, own, span))),
            DUP => Ok(Some(duplicating_rule(&self.program, data, own, span))),
            _ if named_function(symbol).is_some()
                && is_sugar(facing)
                && facing.name == tuple_name(2) =>
            {
                self.apply(data, own).map(Some)
            }
            _ if is_sugar(facing) => self.listed(facing.name.clone(), own),
            _ => Ok(None),
        }
    }

    /// The rule in `built-in.in`. No constant of the program holds there.
    fn listed(&mut self, data: String, own: SymbolId) -> Result<Option<Rule>, Diagnostic> {
        let wanted = [self.program[own].name.clone(), data];
        let name =
            |side| self.symbol_name(self.ast.ungrouped(side)).unwrap_or_else(|| NUMBER.to_owned());
        let is_wanted = |own: &&Statement| matches!(own, Statement::Rule { head, .. } if head.map(name) == wanted);
        let found =
            self.ast.built_in.iter().find(is_wanted).filter(|_| is_function(&self.program[own]));
        let Some(&Statement::Rule { head, span, body }) = found else { return Ok(None) };
        self.constants.clear();
        match self.rule(head, span, body) {
            Some(Lowered::Pair(rule)) => Ok(Some(rule)),
            _ => self.diagnostics.pop().map_or(Ok(None), Err),
        }
    }

    /// In Inpla `%f` holds a number, which takes an interaction of its own to erase.
    fn erase_function(&self, named: SymbolId, eraser: SymbolId) -> Rule {
        let (mut body, span) = (NetBuilder::default(), self.program[named].span);
        let wire = body.wire();
        (0..2).for_each(|_| _ = body.node(eraser, [wire], span));
        Rule::new(named, eraser, body.finish(), span)
    }

    /// `%f ~ (p, q)` is `f(p) ~ q`. If `f` has more ports, `p` is their tuple.
    fn apply(&mut self, pair: SymbolId, named: SymbolId) -> Result<Rule, Diagnostic> {
        let (symbol, mut body) = (self.function_of(named)?, NetBuilder::default());
        let (wires, span) = (body.exposed(2), self.program[named].span);
        let mut ports = vec![wires[0]];
        if let (arity @ 2.., Some(span)) = (self.program[symbol].arity(), span) {
            ports = (0..arity).map(|_| body.wire()).collect();
            body.node(
                self.symbol(&tuple_name(arity), arity, span)?,
                [&wires[..1], &ports].concat(),
                Some(span),
            );
        }
        body.node(symbol, [&wires[1..], &ports].concat(), span);
        Ok(Rule::new(pair, named, body.finish(), span))
    }

    /// The `f` of `%f`, which needs a port for its result.
    pub(crate) fn function_of(&mut self, named: SymbolId) -> Result<SymbolId, Diagnostic> {
        let (name, span) = (self.program[named].name[1..].to_owned(), self.program[named].span);
        let known = match (self.symbols.get(&name), function(&name).zip(span)) {
            (None, Some(((arity, _), span))) => Some(self.symbol(&name, arity, span)?),
            (known, _) => known.copied(),
        };
        known.filter(|&symbol| self.program[symbol].arity() > 0).ok_or_else(|| {
            let cause = if known.is_some() {
                "it has no port for a result"
            } else {
                "no rule or net uses that symbol"
            };
            Diagnostic::error("unknown-name", format!("`%{name}` needs a function `{name}`"))
                .with_label(span, cause)
        })
    }
}

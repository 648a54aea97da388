//! Lowers a rule's pattern to a small net, and splits off its nested parts.

use inet_core::read::TermId;
use inet_core::{
    Diagnostic, Direction, End, Hand, Net, NetBuilder, NodeId, PairPort, Rule, Span, Symbol,
    SymbolId, WireId,
};

use super::ast::{Clause, Head};
use super::lowering::Lowering;
use super::wiring::{Wiring, one_wire};

/// What a `def` tells its clauses.
#[derive(Clone, Copy)]
pub(crate) struct Header<'h> {
    pub(crate) symbol: SymbolId,
    pub(crate) head: &'h Head,
    pub(crate) results: &'h [Span],
}

/// One node of a pair.
pub(crate) struct Side {
    pub(crate) symbol: SymbolId,
    /// What each auxiliary port that is a wire leads to in the pattern.
    pub(crate) wires: Vec<End>,
    /// The same for its value.
    pub(crate) value: Option<End>,
}

pub(crate) struct Pattern {
    net: Net,
    /// The name of each free port. The results of `match f(Z)` have none, nor has a value that is left out.
    pub(crate) names: Vec<Option<Span>>,
    /// What the results of the outer function lead to.
    pub(crate) results: Vec<End>,
    /// The data, and the function that faces it.
    pub(crate) pair: [Side; 2],
}

impl Wiring<'_, '_> {
    /// `| P, Q` after `def f(a, b, c) = r` is `f(P, Q, c) = r`.
    fn clause(
        &mut self,
        Header { symbol, head, results }: Header,
        clause: &Clause,
    ) -> Result<(), Diagnostic> {
        let terms = &self.lowering.ast.terms;
        if let Some(&surplus) = clause.patterns.get(head.parameters.len()) {
            return Err(Diagnostic::error(
                "arity",
                "this clause has more patterns than its function has parameters",
            )
            .with_label(terms[surplus].name, "one too many")
            .with_label(head.name, "the function"));
        }
        let mut arguments = Vec::new();
        for (position, &parameter) in head.parameters.iter().enumerate() {
            arguments.push(match clause.patterns.get(position) {
                Some(&pattern) => one_wire((&self.wires(pattern)?, terms[pattern].name))?,
                None if self.lowering.sources.slice(parameter) == "_" => {
                    return Err(Diagnostic::error(
                        "pattern",
                        "this clause leaves a parameter without a name",
                    )
                    .with_label(clause.span, "it needs a further pattern")
                    .with_label(parameter, "for this parameter"));
                }
                None => self.named(parameter)?,
            });
        }
        for (wire, &name) in
            self.call(symbol, clause.span, &arguments, None)?.into_iter().zip(results)
        {
            let named = self.named(name)?;
            self.net.join(wire, named);
        }
        if let Some(((_, name), (_, own))) =
            head.value.zip(self.value_ports.as_mut().and_then(|ports| ports.last_mut()))
        {
            *own = name;
        }
        Ok(())
    }

    fn whole_pattern(&mut self, patterns: &[TermId]) -> Result<Vec<WireId>, Diagnostic> {
        match *patterns {
            [_, second, ..] => Err(Diagnostic::error("pattern", "`match` takes one pattern")
                .with_label(self.lowering.ast.terms[second].name, "a second one")),
            _ => self.wires(patterns[0]),
        }
    }
}

impl Lowering<'_> {
    pub(crate) fn pattern(
        &mut self,
        header: Option<Header>,
        clause: &Clause,
    ) -> Result<Pattern, Diagnostic> {
        let (sources, mut net) = (self.sources, NetBuilder::default());
        let mut wiring = Wiring::new(self, &mut net);
        wiring.value_ports = Some(Vec::new());
        let unnamed = match header {
            Some(header) => wiring.clause(header, clause).map(|()| Vec::new())?,
            None => wiring.whole_pattern(&clause.patterns)?,
        };
        let Wiring { mut scope, value_ports, outer, .. } = wiring;
        let mut frees: Vec<(WireId, Option<Span>)> = value_ports.unwrap_or_default();
        for &(wire, span) in &frees {
            span.into_iter()
                .for_each(|span| scope.attach(&mut net, wire, sources.slice(span), span, ()));
        }
        if let Some((name, [first, second])) = scope.repeated() {
            return Err(Diagnostic::error(
                "duplicate-name",
                format!("`{name}` names two ports of this pattern"),
            )
            .with_label(second, "one of them")
            .with_label(first, "one of them"));
        }
        frees.retain(|(_, name)| name.is_none());
        frees.extend(unnamed.into_iter().map(|wire| (wire, None)));
        for (name, span) in
            scope.singles().map(|(name, &(span, ()))| (name, span)).collect::<Vec<_>>()
        {
            frees.push((net.wire(), Some(span)));
            scope.attach(&mut net, frees[frees.len() - 1].0, name, span, ());
        }
        frees.iter().for_each(|&(wire, _)| net.expose(wire, None));
        let net = net.finish();

        let mut pair = only_pair(&net, clause.span)?;
        // As in `match A(x) = B`, what is written first counts as the function.
        pair.sort_by_key(|&node| {
            (
                Some(node) == outer,
                self.program[net.symbol(node)].is_consumer(),
                std::cmp::Reverse(node),
            )
        });
        let across = |node: NodeId| {
            let ports = self.shapes[net.symbol(node).index()].results.iter();
            ports.map(|&port| net.across(End::Port(node, port))).collect::<Vec<_>>()
        };
        Ok(Pattern {
            results: outer.map(across).unwrap_or_default(),
            pair: pair.map(|node| self.side(&net, node)),
            names: frees.into_iter().map(|(_, name)| name).collect(),
            net,
        })
    }

    fn side(&self, net: &Net, node: NodeId) -> Side {
        let symbol = net.symbol(node);
        let mut wires: Vec<End> =
            (1..net.ports(node).len()).map(|port| net.across(End::Port(node, port))).collect();
        Side { symbol, value: wires.pop_if(|_| self.shapes[symbol.index()].value.is_some()), wires }
    }

    /// Makes helpers and their rules, until the pattern's pair has only names at its ports.
    pub(crate) fn split(&mut self, pattern: &mut Pattern, span: Span) -> Result<(), Diagnostic> {
        loop {
            let [in_data, in_function] = [0, 1].map(|hand| {
                let wires = pattern.pair[hand].wires.iter().enumerate();
                wires
                    .filter_map(|(position, end)| Some(([hand, position], end.principal()?)))
                    .collect::<Vec<_>>()
            });
            if let Some(&(_, second)) = in_function.get(1).or(in_data.get(1)) {
                return Err(Diagnostic::error(
                    "nested-pattern",
                    "a symbol may have only one nested pattern",
                )
                .with_label(pattern.net.node_span(second), "this is a second one")
                .with_label(span, "in this pattern")
                .with_help("match the other in a function of its own"));
            }
            let Some(&(examined @ [hand, position], node)) =
                in_function.first().or(in_data.first())
            else {
                return Ok(());
            };
            let value = match pattern.pair.each_ref().map(|side| side.value) {
                [Some(_), Some(_)] => {
                    return Err(Diagnostic::error(
                        "nested-pattern",
                        "a pattern cannot nest where both symbols of a pair hold values",
                    )
                    .with_label(pattern.net.node_span(node), "this is nested")
                    .with_label(span, "in this pattern")
                    .with_help("match it in a function of its own"));
                }
                [first, second] => first.or(second),
            };
            let symbol = self.helper(&pattern.pair, examined, span)?;
            pattern.pair[hand].wires.remove(position);
            let wires = [&pattern.pair[1 - hand].wires[..], &pattern.pair[hand].wires].concat();
            pattern.pair = [self.side(&pattern.net, node), Side { symbol, wires, value }];
        }
    }

    /// The helper that examines a port of the pair. All the pair's clauses share it.
    fn helper(
        &mut self,
        pair: &[Side; 2],
        examined @ [hand, position]: [usize; 2],
        span: Span,
    ) -> Result<SymbolId, Diagnostic> {
        let symbols @ [data, function] = pair.each_ref().map(|side| side.symbol);
        match self.splits.get(&symbols) {
            Some(&(helper, port)) if port == examined => return Ok(helper),
            _ => self.check_new_pair(symbols, span)?,
        }
        let ports_of =
            |hand: usize| (0..pair[hand].wires.len()).map(move |position| [hand, position]);
        let mut ports: Vec<[usize; 2]> = [examined]
            .into_iter()
            .chain(ports_of(1 - hand))
            .chain(ports_of(hand).filter(|own| own[1] != position))
            .collect();
        let holder = (0..2).find(|&hand| pair[hand].value.is_some());
        ports.extend(holder.map(|hand| [hand, pair[hand].wires.len()]));

        let infix = if hand == 1 { "ac" } else { "nc" };
        let name = format!("{}${infix}${}", self.program[function].name, self.program[data].name);
        // The names of a long chain of helpers grow with the square of its length.
        self.size.add(name.len(), 0, span)?;
        let mut symbol = Symbol::new(name, ports.len() - 1);
        symbol.span = Some(span);
        for (port, &[hand, position]) in symbol.ports_mut().iter_mut().zip(&ports) {
            *port = self.program[symbols[hand]].ports()[position + 1].clone();
        }
        symbol.ports_mut()[0].direction = Some(Direction::Input);
        let helper =
            self.add(symbol, holder.and_then(|hand| self.shapes[symbols[hand].index()].value));
        self.splits.insert(symbols, (helper, examined));

        let mut body = NetBuilder::default();
        let mut wires: [Vec<WireId>; 2] =
            [0, 1].map(|hand| ports_of(hand).map(|_| body.wire()).collect());
        wires.iter().flatten().for_each(|&wire| body.expose(wire, None));
        let value = holder.map(|hand| PairPort {
            hand: [Hand::Left, Hand::Right][hand],
            port: pair[hand].wires.len() + 1,
        });
        if let Some(port) = value {
            let (wire, value) = (body.wire(), body.expression(inet_core::Expression::Value(port)));
            body.number(self.number_symbol(), wire, value, Some(span));
            wires[port.hand as usize].push(wire);
        }
        body.node(helper, ports.iter().map(|&[hand, position]| wires[hand][position]), Some(span));
        let mut rule = Rule::new(data, function, body.finish(), Some(span));
        rule.values.extend(value.map(|port| (port, "v".to_owned())));
        self.program.add_rule(rule).map(|()| helper)
    }

    /// Fails if a pair has a rule already, in words that need no helper's name.
    pub(crate) fn check_new_pair(
        &self,
        pair @ [data, function]: [SymbolId; 2],
        span: Span,
    ) -> Result<(), Diagnostic> {
        let Some(first) = self.program.rule_for(data, function) else { return Ok(()) };
        let is_split =
            self.splits.contains_key(&pair) || self.splits.contains_key(&[function, data]);
        let help = match is_split {
            true => {
                "nothing falls through: the clauses for one pair must nest a pattern at the same port, and differ there"
            }
            false => {
                "a pair of symbols has one rule, and nothing falls through; guards can tell values apart"
            }
        };
        let [data, function] =
            pair.map(|id| self.program[id].name.split('$').next().unwrap_or_default());
        Err(Diagnostic::error(
            "duplicate-rule",
            format!("`{function}` already has a rule for this `{data}`"),
        )
        .with_label(span, "a second rule")
        .with_label(self.program[first].span, "the first rule")
        .with_help(help))
    }
}

/// The pattern's active pair, from whose auxiliary ports all its other nodes must hang.
fn only_pair(net: &Net, span: Span) -> Result<[NodeId; 2], Diagnostic> {
    let error = |label| {
        Diagnostic::error("pattern", "a pattern must be one active pair").with_label(span, label)
    };
    let Some(pair) = net.active_pairs().next() else {
        let help = "a function's first argument must be a symbol, as in `f(S(x))`; nothing matches every symbol";
        return Err(error("no two principal ports meet here").with_help(help));
    };
    let (mut pending, mut count) = (pair.to_vec(), 0);
    while let Some(node) = pending.pop() {
        count += 1;
        for port in 1..net.ports(node).len() {
            match net.across(End::Port(node, port)) {
                End::Free(_) => {}
                End::Port(child, 0) => pending.push(child),
                End::Port(other, _) => {
                    let error = error("in this pattern").with_label(
                        net.node_span(other),
                        "this does not face the port that it is at",
                    );
                    return Err(error.with_help(
                        "mark a function's principal port with `_`, as in `f(g(_, x) = y)`",
                    ));
                }
            }
        }
    }
    let has_bare_wire =
        net.wires().any(|wire| matches!(net.ends(wire), [End::Free(_), End::Free(_)]));
    if count < net.node_count() || has_bare_wire {
        Err(error("this holds more than that"))
    } else {
        Ok(pair)
    }
}

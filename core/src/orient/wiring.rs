//! A rule or a net as a graph of constraints on directions.

use crate::{End, Net, Program, Rule, SymbolId, WireId};

/// Numbers every port of every symbol.
pub(super) struct Slots {
    first: Vec<usize>,
    pub(super) count: usize,
}

impl Slots {
    pub(super) fn new(program: &Program) -> Self {
        let (mut first, mut count) = (Vec::new(), 0);
        for symbol in &program.symbols {
            first.push(count);
            count += symbol.ports.len();
        }
        Self { first, count }
    }

    pub(super) fn of(&self, symbol: SymbolId, port: usize) -> usize {
        self.first[symbol.index()] + port
    }
}

/// A wire's demand on the two slots that it joins, if neither vertex is a dual.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) vertices: [usize; 2],
    pub(super) slots: [usize; 2],
    pub(super) differ: bool,
    /// Nothing for the wire between a rule's two principal ports.
    pub(super) wire: Option<WireId>,
}

/// The vertices are a net's nodes, followed in a rule by its left and right symbols.
pub(super) struct Wiring<'a> {
    pub(super) net: &'a Net,
    pub(super) rule: Option<&'a Rule>,
    pub(super) edges: Vec<Edge>,
}

/// A spanning forest of a wiring.
pub(super) struct Spanning {
    /// The vertices, each after its parent and each component together. A rule's left symbol is
    /// the first.
    pub(super) order: Vec<usize>,
    /// Each vertex's parent and the edge to it.
    pub(super) parents: Vec<Option<(usize, usize)>>,
}

impl<'a> Wiring<'a> {
    pub(super) fn of_rule(program: &Program, slots: &Slots, rule: &'a Rule) -> Self {
        Self::new(program, slots, &rule.body, Some(rule))
    }

    /// The rules as written, the net, and last the derived rules: those set erasers and
    /// duplicators against functions too, so they say least about what flows which way.
    pub(super) fn all(program: &'a Program, slots: &Slots) -> Vec<Self> {
        let rules = |derived| program.rules().filter(move |rule| rule.is_derived == derived);
        let wiring = |rule| Self::of_rule(program, slots, rule);
        let net = Self::new(program, slots, program.net(), None);
        rules(false).map(wiring).chain([net]).chain(rules(true).map(wiring)).collect()
    }

    pub(super) fn new(
        program: &Program,
        slots: &Slots,
        net: &'a Net,
        rule: Option<&'a Rule>,
    ) -> Self {
        let left = net.node_count();
        let mut edges = Vec::from_iter(rule.map(|rule| Edge {
            vertices: [left, left + 1],
            slots: [slots.of(rule.left, 0), slots.of(rule.right, 0)],
            differ: true,
            wire: None,
        }));
        // Seen from inside the body, an exposed port points the other way.
        let place = |end| match end {
            End::Port(node, port) => Some((node.index(), slots.of(net.symbol(node), port), false)),
            End::Free(free) => rule.map(|rule| {
                let (symbol, port) = rule.exposed(program, free);
                (
                    left + usize::from(free >= program[rule.left].arity()),
                    slots.of(symbol, port),
                    true,
                )
            }),
        };
        for wire in net.wires() {
            if let [Some(a), Some(b)] = net.ends(wire).map(place) {
                let (vertices, slots) = ([a.0, b.0], [a.1, b.1]);
                edges.push(Edge { vertices, slots, differ: a.2 == b.2, wire: Some(wire) });
            }
        }
        Self { net, rule, edges }
    }

    pub(super) fn spanning(&self) -> Spanning {
        let nodes = self.net.node_count();
        let count = nodes + if self.rule.is_some() { 2 } else { 0 };
        let mut neighbours = vec![Vec::new(); count];
        for (index, Edge { vertices: [a, b], .. }) in self.edges.iter().enumerate() {
            neighbours[*a].push((*b, index));
            neighbours[*b].push((*a, index));
        }
        let (mut order, mut parents) = (Vec::new(), vec![None; count]);
        let mut is_seen = vec![false; count];
        for root in (nodes..count).chain(0..nodes) {
            if std::mem::replace(&mut is_seen[root], true) {
                continue;
            }
            let mut next = order.len();
            order.push(root);
            while let Some(&vertex) = order.get(next) {
                for &(neighbour, edge) in &neighbours[vertex] {
                    if !std::mem::replace(&mut is_seen[neighbour], true) {
                        parents[neighbour] = Some((vertex, edge));
                        order.push(neighbour);
                    }
                }
                next += 1;
            }
        }
        Spanning { order, parents }
    }
}

//! A rule or a net as a graph of constraints on directions.

use crate::{End, Net, PairPort, Program, Rule, SymbolId, WireId};

/// Numbers every port of every symbol.
pub(super) struct Slots {
    first: Vec<usize>,
    pub(super) count: usize,
    /// The port of a number.
    number: Option<usize>,
}

impl Slots {
    pub(super) fn new(program: &Program) -> Self {
        let (mut first, mut count) = (Vec::new(), 0);
        for symbol in &program.symbols {
            first.push(count);
            count += symbol.ports.len();
        }
        Self { number: program.number_symbol().map(|symbol| first[symbol.index()]), first, count }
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
    /// Nothing for a wire of a rule's pair.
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

    /// The rules as written, the net, and last the rules that were supplied: those set erasers and
    /// duplicators against functions too, so they say least about what flows which way.
    pub(super) fn all(program: &'a Program, slots: &Slots) -> Vec<Self> {
        let mut bodies: Vec<_> = (program.rules())
            .flat_map(|rule| rule.bodies().map(move |body| (body, Some(rule))))
            .chain([(program.net(), None)])
            .collect();
        bodies.sort_by_key(|(_, rule)| rule.map_or([false; 2], |r| [r.is_derived, r.is_generic]));
        bodies.into_iter().map(|(net, rule)| Self::new(program, slots, net, rule)).collect()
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
                let PairPort { hand, port } = rule.pair_port(program, free);
                (left + hand as usize, slots.of(rule.symbol(hand), port), true)
            }),
        };
        // A value port faces a number.
        for (rule, value) in rule.iter().flat_map(|rule| rule.value_ports().map(move |v| (rule, v)))
        {
            let own = slots.of(rule.symbol(value.hand), value.port);
            edges.extend(slots.number.map(|number| Edge {
                vertices: [left + value.hand as usize; 2],
                slots: [own, number],
                differ: true,
                wire: None,
            }));
        }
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

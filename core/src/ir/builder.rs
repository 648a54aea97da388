//! Builds a net from nodes and pieces of wire.

use super::net::{Node, PackedEnd};
use crate::{End, Expression, ExpressionId, Expressions, Net, NodeId, Span, SymbolId, WireId};

/// A net under construction.
///
/// Pieces of wire can be joined end to end. In the finished net each joined wire must have two
/// ends, on ports or in the interface, or none: a closed loop of bare wire vanishes.
#[derive(Clone, Debug, Default)]
pub struct NetBuilder {
    net: Net,
    /// A union-find forest over the pieces of wire.
    joined_to: Vec<WireId>,
    labels: Vec<(WireId, String, Option<Span>)>,
}

impl NetBuilder {
    /// Starts with the wires and expressions of another net, so that their numbers hold here.
    pub(crate) fn with_wires_of(other: &Net) -> Self {
        Self { joined_to: other.wires().collect(), ..Self::with_expressions(&other.expressions) }
    }

    pub(crate) fn with_expressions(expressions: &Expressions) -> Self {
        Self { net: Net { expressions: expressions.clone(), ..Net::default() }, ..Self::default() }
    }

    /// A new piece of wire.
    pub fn wire(&mut self) -> WireId {
        let wire = WireId::new(self.joined_to.len());
        self.joined_to.push(wire);
        wire
    }

    /// Adds a node with the given wires on its ports, the principal one first.
    pub fn node(
        &mut self,
        symbol: SymbolId,
        wires: impl IntoIterator<Item = WireId>,
        span: Option<Span>,
    ) -> NodeId {
        let offset = |net: &Net| u32::try_from(net.ports.len()).expect("ports fit in 32 bits");
        let start = offset(&self.net);
        self.net.ports.extend(wires);
        self.net.nodes.push(Node { symbol, ports: start..offset(&self.net), span });
        NodeId::new(self.net.nodes.len() - 1)
    }

    /// The expressions that this net's numbers can be computed by.
    pub fn expressions(&mut self) -> &mut Expressions {
        &mut self.net.expressions
    }

    /// Adds one of those.
    pub fn expression(&mut self, expression: Expression) -> ExpressionId {
        self.net.expressions.add(expression)
    }

    /// Adds a number on a wire. `symbol` is the program's [`Symbol::number`](crate::Symbol::number).
    pub fn number(
        &mut self,
        symbol: SymbolId,
        wire: WireId,
        value: ExpressionId,
        span: Option<Span>,
    ) -> NodeId {
        let node = self.node(symbol, [wire], span);
        self.set_expression(node, Some(value));
        node
    }

    /// Gives the newest node its value, if it is a number.
    pub(crate) fn set_expression(&mut self, node: NodeId, value: Option<ExpressionId>) {
        if value.is_some() {
            self.net.numbers.resize(node.index(), None);
            self.net.numbers.push(value);
        }
    }

    /// Adds all the nodes of another net, and gives the wires at its free ports.
    pub fn append(&mut self, other: &Net) -> Vec<WireId> {
        let wires: Vec<WireId> = other.wires().map(|_| self.wire()).collect();
        let moved = self.net.expressions.append(&other.expressions);
        for node in other.nodes() {
            let ports = other.ports(node).iter().map(|wire| wires[wire.index()]);
            let copy = self.node(other.symbol(node), ports, other.node_span(node));
            self.set_expression(copy, other.expression(node).map(&moved));
        }
        for (wire, (name, span)) in &other.labels {
            self.name(wires[wire.index()], name, *span);
        }
        (0..other.free_count()).map(|free| wires[other.wire(End::Free(free)).index()]).collect()
    }

    /// Appends a free port to the interface.
    pub fn expose(&mut self, wire: WireId, name: Option<&str>) {
        self.net.interface.push((wire, name.map(str::to_owned)));
    }

    /// Appends free ports without names, and gives their new wires.
    pub fn exposed(&mut self, count: usize) -> Vec<WireId> {
        let wires: Vec<WireId> = (0..count).map(|_| self.wire()).collect();
        wires.iter().for_each(|&wire| self.expose(wire, None));
        wires
    }

    /// Makes two pieces one wire.
    pub fn join(&mut self, a: WireId, b: WireId) {
        let (a, b) = (self.whole(a), self.whole(b));
        self.joined_to[a.max(b).index()] = a.min(b);
    }

    /// Records the source's name for a wire. Of several, the first is kept.
    pub fn name(&mut self, wire: WireId, name: &str, span: impl Into<Option<Span>>) {
        self.labels.push((wire, name.to_owned(), span.into()));
    }

    fn whole(&mut self, mut wire: WireId) -> WireId {
        while self.joined_to[wire.index()] != wire {
            let grandparent = self.joined_to[self.joined_to[wire.index()].index()];
            self.joined_to[wire.index()] = grandparent;
            wire = grandparent;
        }
        wire
    }

    /// The finished net.
    ///
    /// # Panics
    ///
    /// If a wire has one end or more than two. Readers report that to the user before they finish.
    pub fn finish(mut self) -> Net {
        let mut net = std::mem::take(&mut self.net);
        let mut numbers: Vec<Option<WireId>> = vec![None; self.joined_to.len()];
        let mut is_closed = Vec::new();
        let mut attach = |piece: &mut WireId, end: PackedEnd| {
            let number = &mut numbers[self.whole(*piece).index()];
            *piece = match *number {
                None => {
                    net.ends.push([end; 2]);
                    is_closed.push(false);
                    *number.insert(WireId::new(net.ends.len() - 1))
                }
                Some(wire) => {
                    assert!(!is_closed[wire.index()], "a wire has more than two ends");
                    is_closed[wire.index()] = true;
                    net.ends[wire.index()][1] = end;
                    wire
                }
            };
        };
        for (port, (wire, _)) in (0..).zip(&mut net.interface) {
            attach(wire, PackedEnd { node: PackedEnd::FREE, port });
        }
        for (node, Node { ports, .. }) in (0..).zip(&net.nodes) {
            for (port, offset) in (0..).zip(ports.clone()) {
                attach(&mut net.ports[offset as usize], PackedEnd { node, port });
            }
        }
        assert!(is_closed.into_iter().all(|closed| closed), "a wire has only one end");

        for (piece, name, span) in std::mem::take(&mut self.labels) {
            if let Some(wire) = numbers[self.whole(piece).index()] {
                net.labels.entry(wire).or_insert((name, span));
            }
        }
        net
    }
}

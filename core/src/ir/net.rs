//! Nets: nodes, the wires between their ports, and an interface.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::number::Generator;
use crate::index::index;
use crate::{
    Diagnostic, Expression, ExpressionId, Expressions, NetBuilder, Number, PairPort, Span, SymbolId,
};

index! {
    /// A node of a [`Net`].
    pub NodeId
}

index! {
    /// A wire of a [`Net`].
    pub WireId
}

/// One end of a wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum End {
    /// A position in the interface.
    Free(usize),
    /// A port of a node; 0 is the principal port.
    Port(NodeId, usize),
}

impl End {
    /// The node whose principal port this is.
    pub fn principal(self) -> Option<NodeId> {
        match self {
            End::Port(node, 0) => Some(node),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) symbol: SymbolId,
    pub(super) ports: Range<u32>,
    pub(super) span: Option<Span>,
}

/// An [`End`] in half the space, because nets run to millions of wires.
#[derive(Clone, Copy, Debug)]
pub(super) struct PackedEnd {
    pub(super) node: u32,
    pub(super) port: u32,
}

impl PackedEnd {
    pub(super) const FREE: u32 = u32::MAX;

    fn unpacked(self) -> End {
        match self.node {
            Self::FREE => End::Free(self.port as usize),
            node => End::Port(NodeId::new(node as usize), self.port as usize),
        }
    }
}

/// A graph in which every wire has exactly two ends. [`NetBuilder`] makes one.
#[derive(Clone, Debug, Default)]
pub struct Net {
    pub(super) interface: Vec<(WireId, Option<String>)>,
    pub(super) nodes: Vec<Node>,
    pub(super) ports: Vec<WireId>,
    pub(super) ends: Vec<[PackedEnd; 2]>,
    pub(super) labels: FxHashMap<WireId, (String, Option<Span>)>,
    pub(crate) expressions: Expressions,
    /// By node, as far as the last that is a number.
    pub(super) numbers: Vec<Option<ExpressionId>>,
}

impl Net {
    /// The number of free ports: a program's results, or the ports that a rule exposes.
    pub fn free_count(&self) -> usize {
        self.interface.len()
    }

    /// The name of a free port.
    pub fn free_name(&self, free: usize) -> Option<&str> {
        self.interface[free].1.as_deref()
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The number of wires.
    pub fn wire_count(&self) -> usize {
        self.ends.len()
    }

    /// Whether the net has neither nodes nor an interface.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// All nodes.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + Clone + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    /// All wires, numbered as they first occur in the interface and then on the nodes.
    pub fn wires(&self) -> impl Iterator<Item = WireId> + use<> {
        (0..self.ends.len()).map(WireId::new)
    }

    /// A node's symbol.
    pub fn symbol(&self, node: NodeId) -> SymbolId {
        self.nodes[node.index()].symbol
    }

    /// The symbol of each node.
    pub fn symbols(&self) -> impl Iterator<Item = SymbolId> {
        self.nodes.iter().map(|node| node.symbol)
    }

    /// What the net's numbers are computed by.
    pub fn expressions(&self) -> &Expressions {
        &self.expressions
    }

    /// What a node's value is computed by, if it is a number.
    pub fn expression(&self, node: NodeId) -> Option<ExpressionId> {
        *self.numbers.get(node.index())?
    }

    /// A node's value, if it is a number that needs no computing, as all do in a normal form.
    pub fn number(&self, node: NodeId) -> Option<Number> {
        match self.expressions[self.expression(node)?] {
            Expression::Literal(number) => Some(number),
            _ => None,
        }
    }

    /// Leaves each expression's value in `results`, or gives a node whose value divides by zero.
    pub(crate) fn evaluate(
        &self,
        value: impl Fn(PairPort) -> Number,
        generator: &mut Generator,
        results: &mut Vec<Option<Number>>,
    ) -> Result<(), NodeId> {
        self.expressions.evaluate(value, generator, results);
        let fails =
            |own: &Option<ExpressionId>| own.is_some_and(|id| results[id.index()].is_none());
        self.numbers.iter().position(fails).map_or(Ok(()), |node| Err(NodeId::new(node)))
    }

    /// A program's net with all its numbers computed.
    pub(crate) fn evaluated(&self, generator: &mut Generator) -> Result<Cow<'_, Net>, Diagnostic> {
        if self.expressions.iter().all(|(_, own)| matches!(own, Expression::Literal(_))) {
            return Ok(Cow::Borrowed(self));
        }
        let mut results = Vec::new();
        self.evaluate(|_| Number::default(), generator, &mut results).map_err(|node| {
            Diagnostic::error("division-by-zero", "division by zero")
                .with_label(self.node_span(node), "in this number")
        })?;
        let mut expressions = Expressions::default();
        for result in results {
            expressions.add(Expression::Literal(result.unwrap_or_default()));
        }
        Ok(Cow::Owned(Net { expressions, ..self.clone() }))
    }

    /// The wires on a node's ports, the principal one first.
    pub fn ports(&self, node: NodeId) -> &[WireId] {
        let ports = &self.nodes[node.index()].ports;
        &self.ports[ports.start as usize..ports.end as usize]
    }

    /// The wire that has this end.
    pub fn wire(&self, end: End) -> WireId {
        match end {
            End::Free(free) => self.interface[free].0,
            End::Port(node, port) => self.ports(node)[port],
        }
    }

    /// A wire's ends, the lesser first.
    pub fn ends(&self, wire: WireId) -> [End; 2] {
        self.ends[wire.index()].map(PackedEnd::unpacked)
    }

    /// The other end of the same wire.
    pub fn across(&self, end: End) -> End {
        let [first, second] = self.ends(self.wire(end));
        if first == end { second } else { first }
    }

    /// The name that the source gave to a wire.
    pub fn wire_name(&self, wire: WireId) -> Option<&str> {
        self.labels.get(&wire).map(|(name, _)| name.as_str())
    }

    /// The pairs of nodes whose principal ports meet.
    pub fn active_pairs(&self) -> impl Iterator<Item = [NodeId; 2]> {
        self.wires().filter_map(|wire| {
            let [first, second] = self.ends(wire);
            Some([first.principal()?, second.principal()?])
        })
    }

    /// Where a node is written.
    pub fn node_span(&self, node: NodeId) -> Option<Span> {
        self.nodes[node.index()].span
    }

    /// Where a wire is written: at its name, or else at a node that it joins.
    pub(crate) fn wire_span(&self, wire: WireId) -> Option<Span> {
        let at_node = |end| match end {
            End::Port(node, _) => self.nodes[node.index()].span,
            End::Free(_) => None,
        };
        let named = self.labels.get(&wire).and_then(|(_, span)| *span);
        named.or_else(|| self.ends(wire).into_iter().find_map(at_node))
    }

    pub(crate) fn name_wires_alike(&mut self, node: NodeId) {
        for offset in self.nodes[node.index()].ports.clone() {
            self.labels.insert(self.ports[offset as usize], ("x".to_owned(), None));
        }
    }

    pub(crate) fn set_free_name(&mut self, free: usize, name: Option<String>) {
        self.interface[free].1 = name;
    }

    /// A copy with the given free ports and nodes in the given order. Each node comes with its
    /// new symbol and, if they move, the old numbers of its ports in their new order.
    pub(crate) fn rearranged<'a>(
        &self,
        interface: impl IntoIterator<Item = usize>,
        nodes: impl IntoIterator<Item = (NodeId, SymbolId, Option<&'a [usize]>)>,
    ) -> Net {
        let mut builder = NetBuilder::with_wires_of(self);
        for free in interface {
            builder.expose(self.interface[free].0, self.free_name(free));
        }
        for (node, symbol, order) in nodes {
            let (wires, span) = (self.ports(node), self.nodes[node.index()].span);
            let moved = (0..wires.len()).map(|port| wires[order.map_or(port, |old| old[port])]);
            let copy = builder.node(symbol, moved, span);
            builder.set_expression(copy, self.expression(node));
        }
        for (wire, (name, span)) in &self.labels {
            builder.name(*wire, name, *span);
        }
        builder.finish()
    }

    /// A copy in which each node has the symbol that `symbol` gives it.
    pub(crate) fn relabelled(&self, symbol: impl Fn(NodeId) -> SymbolId) -> Net {
        let mut net = self.clone();
        for node in self.nodes() {
            net.nodes[node.index()].symbol = symbol(node);
        }
        net
    }
}

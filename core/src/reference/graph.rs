//! A net that can be rewritten in place.

use rustc_hash::FxHashMap;

use crate::index::index;
use crate::ir::Generator;
use crate::{
    Diagnostic, End, Expression, ExpressionId, Net, NetBuilder, NodeId, Number, PairPort, Program,
    RuleId, Span, SymbolId,
};

index! {
    /// A node or a free port of a [`Graph`]. Its number is used again after it is removed.
    pub(crate) Vertex
}

/// A port of a vertex. A free port is port 0 of a vertex of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Socket {
    pub(crate) vertex: Vertex,
    pub(crate) port: u32,
}

impl Vertex {
    pub(crate) fn socket(self, port: usize) -> Socket {
        Socket { vertex: self, port: port as u32 }
    }
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    /// Nothing for a free port.
    symbol: Option<SymbolId>,
    is_live: bool,
    /// Whether it is in a pair that waits for a number.
    is_waiting: bool,
    first_socket: usize,
}

/// An active pair that has a rule, with the node of the rule's left symbol first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Redex {
    pub(crate) vertices: [Vertex; 2],
    pub(crate) rule: RuleId,
}

impl Redex {
    pub(crate) fn socket(self, at: PairPort) -> Socket {
        self.vertices[at.hand as usize].socket(at.port)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Graph<'a> {
    pub(crate) program: &'a Program,
    /// The pairs that have formed and that no caller has taken yet, oldest first.
    pub(crate) redexes: Vec<Redex>,
    slots: Vec<Slot>,
    /// What each socket is wired to.
    across: Vec<Socket>,
    /// Removed vertices, by their number of auxiliary ports.
    spare: Vec<Vec<Vertex>>,
    new_nodes: Vec<Vertex>,
    /// By vertex, as far as the last that has been a number.
    numbers: Vec<Number>,
    /// The pairs whose value ports are looked at once a net is whole again.
    unexamined: Vec<Redex>,
    results: Vec<Option<Number>>,
    /// By vertex, if they are kept at all.
    pub(crate) spans: Option<Vec<Option<Span>>>,
}

/// Grows a large list by a small part of itself, so that it never takes a run far past its limit.
fn make_room<T>(list: &mut Vec<T>, more: usize) {
    if list.capacity() - list.len() < more {
        list.reserve_exact(more + list.len() / 16 + list.len().min(1 << 12));
    }
}

impl<'a> Graph<'a> {
    /// The graph of a net whose numbers are computed, with its free ports.
    pub(crate) fn new(program: &'a Program, net: &Net) -> (Self, Vec<Vertex>) {
        Self::with_numbers(program, net, |node| net.number(node))
    }

    pub(crate) fn with_numbers(
        program: &'a Program,
        net: &Net,
        number: impl Fn(NodeId) -> Option<Number>,
    ) -> (Self, Vec<Vertex>) {
        let (redexes, slots, across, spare, new_nodes) = Default::default();
        let (numbers, unexamined, results) = Default::default();
        let mut graph = Self {
            program,
            redexes,
            slots,
            across,
            spare,
            new_nodes,
            numbers,
            unexamined,
            results,
            spans: None,
        };
        let interface: Vec<Vertex> = (0..net.free_count()).map(|_| graph.add(None)).collect();
        graph.insert(net, number, |_, free| interface[free].socket(0));
        (graph, interface)
    }

    /// Starts to keep where each node is written. The graph must still be the `net` it was made from.
    pub(crate) fn keep_spans(&mut self, net: &Net) {
        self.spans = Some(
            (0..net.free_count())
                .map(|_| None)
                .chain(net.nodes().map(|node| net.node_span(node)))
                .collect(),
        );
    }

    pub(crate) fn symbol(&self, vertex: Vertex) -> Option<SymbolId> {
        self.slots[vertex.index()].symbol
    }

    fn arity(&self, symbol: Option<SymbolId>) -> usize {
        symbol.map_or(0, |symbol| self.program[symbol].arity())
    }

    pub(crate) fn sockets(&self, vertex: Vertex) -> impl Iterator<Item = Socket> + use<> {
        (0..=self.arity(self.symbol(vertex))).map(move |port| vertex.socket(port))
    }

    fn offset(&self, socket: Socket) -> usize {
        self.slots[socket.vertex.index()].first_socket + socket.port as usize
    }

    pub(crate) fn across(&self, socket: Socket) -> Socket {
        self.across[self.offset(socket)]
    }

    /// A new node, or a free port, whose sockets are still to be connected.
    pub(crate) fn add(&mut self, symbol: Option<SymbolId>) -> Vertex {
        let arity = self.arity(symbol);
        if self.spare.len() <= arity {
            self.spare.resize(arity + 1, Vec::new());
        }
        let vertex = self.spare[arity].pop().unwrap_or_else(|| {
            let vertex = Vertex::new(self.slots.len());
            make_room(&mut self.slots, 1);
            make_room(&mut self.across, arity + 1);
            self.slots.push(Slot {
                symbol,
                is_live: true,
                is_waiting: false,
                first_socket: self.across.len(),
            });
            self.across.extend((0..=arity).map(|port| vertex.socket(port)));
            vertex
        });
        let slot = &mut self.slots[vertex.index()];
        (slot.symbol, slot.is_live, slot.is_waiting) = (symbol, true, false);
        vertex
    }

    pub(crate) fn remove(&mut self, vertex: Vertex) {
        let arity = self.arity(self.symbol(vertex));
        self.slots[vertex.index()].is_live = false;
        make_room(&mut self.spare[arity], 1);
        self.spare[arity].push(vertex);
    }

    pub(crate) fn connect(&mut self, a: Socket, b: Socket) {
        let offsets = (self.offset(a), self.offset(b));
        (self.across[offsets.0], self.across[offsets.1]) = (b, a);
        let redex = match (a, b) {
            (Socket { port: 0, .. }, Socket { port: 0, .. }) => self.redex(a.vertex, b.vertex),
            (Socket { port: 0, .. }, other) | (other, Socket { port: 0, .. }) => {
                self.woken(other.vertex)
            }
            _ => None,
        };
        if let Some(redex) = redex {
            let is_plain = self.program[redex.rule].values.is_empty();
            let list = if is_plain { &mut self.redexes } else { &mut self.unexamined };
            make_room(list, 1);
            list.push(redex);
        }
    }

    fn woken(&mut self, vertex: Vertex) -> Option<Redex> {
        if !self.slots[vertex.index()].is_waiting {
            return None;
        }
        let partner = self.across(vertex.socket(0)).vertex;
        [vertex, partner].into_iter().for_each(|own| self.slots[own.index()].is_waiting = false);
        self.redex(vertex, partner)
    }

    /// The value ports of a pair, each with the node whose principal port it faces, if any.
    pub(crate) fn values(&self, redex: Redex) -> impl Iterator<Item = (PairPort, Option<Vertex>)> {
        self.program[redex.rule].value_ports().map(move |value| {
            let far = self.across(redex.socket(value));
            (value, (far.port == 0 && self.symbol(far.vertex).is_some()).then_some(far.vertex))
        })
    }

    /// The error for a value port that faces another node than a number.
    pub(crate) fn mismatch(&self, redex: Redex) -> Option<Diagnostic> {
        self.values(redex).find_map(|(port, node)| {
            let found = self.symbol(node?).filter(|&found| !self.program[found].is_number)?;
            Some(self.program[redex.rule].mismatch(self.program, port, found))
        })
    }

    /// Whether a pair can neither fire nor fail yet.
    pub(crate) fn waits(&self, redex: Redex) -> bool {
        self.values(redex).any(|(_, node)| node.is_none()) && self.mismatch(redex).is_none()
    }

    fn examine(&mut self) {
        let mut unexamined = std::mem::take(&mut self.unexamined);
        for redex in unexamined.drain(..) {
            if self.waits(redex) {
                redex.vertices.iter().for_each(|own| self.slots[own.index()].is_waiting = true);
            } else {
                make_room(&mut self.redexes, 1);
                self.redexes.push(redex);
            }
        }
        self.unexamined = unexamined;
    }

    /// The rule for two vertices whose principal ports meet, if they have one.
    pub(crate) fn redex(&self, a: Vertex, b: Vertex) -> Option<Redex> {
        let symbol = self.symbol(a)?;
        let rule = self.program.rule_for(symbol, self.symbol(b)?)?;
        Some(Redex {
            vertices: if self.program[rule].left == symbol { [a, b] } else { [b, a] },
            rule,
        })
    }

    /// Copies a net in, and connects each of its free ports to the socket that `outside` gives.
    pub(crate) fn insert(
        &mut self,
        net: &Net,
        number: impl Fn(NodeId) -> Option<Number>,
        outside: impl Fn(&Self, usize) -> Socket,
    ) {
        let mut nodes = std::mem::take(&mut self.new_nodes);
        for node in net.nodes() {
            let vertex = self.add(Some(net.symbol(node)));
            if let Some(number) = number(node) {
                let missing = self.slots.len() - self.numbers.len();
                make_room(&mut self.numbers, missing);
                self.numbers.resize(self.slots.len(), number);
                self.numbers[vertex.index()] = number;
            }
            if let Some(spans) = &mut self.spans {
                spans.resize(self.slots.len(), None);
                spans[vertex.index()] = net.node_span(node);
            }
            nodes.push(vertex);
        }
        for wire in net.wires() {
            let [a, b] = net.ends(wire).map(|end| match end {
                End::Free(free) => outside(self, free),
                End::Port(node, port) => nodes[node.index()].socket(port),
            });
            self.connect(a, b);
        }
        nodes.clear();
        self.new_nodes = nodes;
        self.examine();
    }

    /// Replaces an active pair by its rule's body, and gives that. A failure changes nothing.
    ///
    /// The pair stays until the end and each exposed port is looked up only when its turn comes,
    /// so a wire from the pair back to itself needs no special case.
    pub(crate) fn fire(
        &mut self,
        redex: Redex,
        generator: &mut Generator,
    ) -> Result<&'a Net, Diagnostic> {
        self.mismatch(redex).map_or(Ok(()), Err)?;
        let (program, mut results) = (self.program, std::mem::take(&mut self.results));
        let (rule, value) = (&program[redex.rule], |port| self.number_at(redex.socket(port)));
        let chosen = rule.choose(program, value, generator, &mut results)?;
        let body = rule.branches.get(chosen).map_or(&rule.body, |(_, body)| body);
        for port in rule.value_ports() {
            self.remove(self.across(redex.socket(port)).vertex);
        }
        self.insert(
            body,
            |node| results[body.expression(node)?.index()],
            |graph, free| graph.across(redex.socket(rule.pair_port(program, free))),
        );
        redex.vertices.into_iter().for_each(|vertex| self.remove(vertex));
        self.results = results;
        Ok(body)
    }

    /// The number that a socket belongs to or faces.
    fn number_at(&self, socket: Socket) -> Number {
        self.numbers[if socket.port == 0 { socket } else { self.across(socket) }.vertex.index()]
    }

    /// All nodes and free ports.
    pub(crate) fn vertices(&self) -> impl Iterator<Item = Vertex> {
        (0..self.slots.len()).filter(|&index| self.slots[index].is_live).map(Vertex::new)
    }

    /// The nodes among some vertices as a net, in the same order. They must be wired only to each
    /// other and to `interface`, whose ports take their names from `named`.
    pub(crate) fn to_net(
        &self,
        interface: &[Vertex],
        named: Option<&Net>,
        vertices: impl IntoIterator<Item = Vertex>,
    ) -> Net {
        let literal = |net: &mut NetBuilder, number| net.expression(Expression::Literal(number));
        self.build(NetBuilder::default(), interface, named, vertices, literal)
    }

    /// The same in a net that is begun, where `expression` gives each number's.
    pub(crate) fn build(
        &self,
        mut net: NetBuilder,
        interface: &[Vertex],
        named: Option<&Net>,
        vertices: impl IntoIterator<Item = Vertex>,
        expression: impl Fn(&mut NetBuilder, Number) -> ExpressionId,
    ) -> Net {
        let mut open = FxHashMap::default();
        let mut wire = |net: &mut NetBuilder, socket| {
            open.remove(&socket)
                .unwrap_or_else(|| *open.entry(self.across(socket)).or_insert(net.wire()))
        };
        for (free, vertex) in interface.iter().enumerate() {
            let wire = wire(&mut net, vertex.socket(0));
            net.expose(wire, named.and_then(|named| named.free_name(free)));
        }
        for vertex in vertices {
            if let Some(symbol) = self.symbol(vertex) {
                let wires: Vec<_> =
                    self.sockets(vertex).map(|socket| wire(&mut net, socket)).collect();
                let node = net.node(symbol, wires, None);
                let number = self.program[symbol].is_number.then(|| self.numbers[vertex.index()]);
                let value = number.map(|number| expression(&mut net, number));
                net.set_expression(node, value);
            }
        }
        net.finish()
    }

    /// What a vertex takes in a result.
    pub(crate) fn result_bytes(&self, vertex: Vertex) -> u64 {
        self.symbol(vertex).map_or(0, |symbol| self.program[symbol].result_bytes())
    }

    pub(crate) fn node_count(&self) -> usize {
        self.slots.len() - self.spare.iter().map(Vec::len).sum::<usize>()
    }

    /// The memory held, which never shrinks.
    pub(crate) fn bytes(&self) -> u64 {
        let sockets = self.across.capacity() * size_of::<Socket>();
        let redexes = self.redexes.capacity() * size_of::<Redex>();
        let numbers = self.numbers.capacity() * size_of::<Number>();
        let spare = self.spare.iter().map(Vec::capacity).sum::<usize>() * size_of::<Vertex>();
        (self.slots.capacity() * size_of::<Slot>() + sockets + redexes + spare + numbers) as u64
    }
}

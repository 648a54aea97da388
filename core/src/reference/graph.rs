//! A net that can be rewritten in place.

use rustc_hash::FxHashMap;

use crate::index::index;
use crate::{End, Net, NetBuilder, Program, RuleId, SymbolId};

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
    first_socket: usize,
}

/// An active pair that has a rule, with the node of the rule's left symbol first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Redex {
    pub(crate) vertices: [Vertex; 2],
    pub(crate) rule: RuleId,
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
}

/// Grows a large list by a small part of itself, so that it never takes a run far past its limit.
fn make_room<T>(list: &mut Vec<T>, more: usize) {
    if list.capacity() - list.len() < more {
        list.reserve_exact(more + list.len() / 16 + list.len().min(1 << 12));
    }
}

impl<'a> Graph<'a> {
    /// The graph of a net, with its free ports.
    pub(crate) fn new(program: &'a Program, net: &Net) -> (Self, Vec<Vertex>) {
        let (redexes, slots, across, spare, new_nodes) = Default::default();
        let mut graph = Self { program, redexes, slots, across, spare, new_nodes };
        let interface: Vec<Vertex> = (0..net.free_count()).map(|_| graph.add(None)).collect();
        graph.insert(net, |_, free| interface[free].socket(0));
        (graph, interface)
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
            self.slots.push(Slot { symbol, is_live: true, first_socket: self.across.len() });
            self.across.extend((0..=arity).map(|port| vertex.socket(port)));
            vertex
        });
        let slot = &mut self.slots[vertex.index()];
        (slot.symbol, slot.is_live) = (symbol, true);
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
        if a.port == 0 && b.port == 0 {
            make_room(&mut self.redexes, 1);
            self.redexes.extend(self.redex(a.vertex, b.vertex));
        }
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
    pub(crate) fn insert(&mut self, net: &Net, outside: impl Fn(&Self, usize) -> Socket) {
        let mut nodes = std::mem::take(&mut self.new_nodes);
        nodes.extend(net.nodes().map(|node| self.add(Some(net.symbol(node)))));
        for wire in net.wires() {
            let [a, b] = net.ends(wire).map(|end| match end {
                End::Free(free) => outside(self, free),
                End::Port(node, port) => nodes[node.index()].socket(port),
            });
            self.connect(a, b);
        }
        nodes.clear();
        self.new_nodes = nodes;
    }

    /// Replaces an active pair by its rule's body.
    ///
    /// The pair stays until the end and each exposed port is looked up only when its turn comes,
    /// so a wire from the pair back to itself needs no special case.
    pub(crate) fn fire(&mut self, Redex { vertices: [left, right], rule }: Redex) {
        let middle = self.arity(self.symbol(left));
        self.insert(&self.program[rule].body, |graph, free| match free.checked_sub(middle) {
            None => graph.across(left.socket(free + 1)),
            Some(offset) => graph.across(right.socket(offset + 1)),
        });
        self.remove(left);
        self.remove(right);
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
        let (mut net, mut open) = (NetBuilder::default(), FxHashMap::default());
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
                net.node(symbol, wires, None);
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
        let spare = self.spare.iter().map(Vec::capacity).sum::<usize>() * size_of::<Vertex>();
        (self.slots.capacity() * size_of::<Slot>() + sockets + redexes + spare) as u64
    }
}

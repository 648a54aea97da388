//! A net as trees and the cuts between them, in a tenth of a [`Net`]'s memory.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Start, nested_nodes};
use crate::index::index;
use crate::{End, Expression, Net, NetBuilder, Number, Program, SymbolId, WireId};

index! {
    /// A tree of a [`Forest`]. The first ones hang from the free ports, in their order.
    pub(crate) TreeId
}

impl TreeId {
    /// The tree on an auxiliary port of the node whose first child this is.
    pub(crate) fn at_port(self, port: usize) -> TreeId {
        TreeId::new(self.index() + port - 1)
    }
}

/// What is at the top of a tree.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Top {
    /// A node and its first child, which the others follow.
    Node(SymbolId, TreeId),
    Number(SymbolId, Number),
    /// One of the two ends of a wire.
    Wire(WireId),
}

/// A packed [`Top`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    symbol: u32,
    index: u32,
}

const WIRE: u32 = u32::MAX;
const NUMBER: u32 = u32::MAX - 1;
/// A number that fits in place of an index.
const SMALL_NUMBER: u32 = u32::MAX - 2;

impl Item {
    /// With the position of its first child, which must fit a [`TreeId`].
    #[inline]
    pub(crate) fn node(symbol: SymbolId, first: usize) -> Self {
        Self { symbol: symbol.index() as u32, index: first as u32 }
    }

    /// Nothing for one that needs a place of its own.
    #[inline]
    pub(crate) fn number(number: Number) -> Option<Self> {
        Some(Self {
            symbol: SMALL_NUMBER,
            index: i32::try_from(number.get()).ok()?.cast_unsigned(),
        })
    }

    /// The symbol's index and the first child's position, or else an index that no symbol has.
    #[inline]
    pub(crate) fn as_node(self) -> (usize, usize) {
        (self.symbol as usize, self.index as usize)
    }

    /// A number that is small and not negative.
    #[inline]
    pub(crate) fn as_natural(self, below: u32) -> Option<u32> {
        (self.symbol == SMALL_NUMBER && self.index < below).then_some(self.index)
    }
}

/// A normal form as an engine hands it over. A large result is printed straight from this.
#[derive(Clone, Debug, Default)]
pub struct Forest {
    /// By tree.
    pub(crate) items: Vec<Item>,
    numbers: Vec<Number>,
    pub(crate) number_symbol: Option<SymbolId>,
    pub(crate) wire_count: usize,
    pub(crate) names: Vec<Option<String>>,
    /// The first of each two trees that are joined at their tops.
    pub(crate) cuts: Vec<TreeId>,
}

impl Forest {
    /// A forest with the interface of `start`, whose trees are still to be set.
    pub(crate) fn with_interface_of(start: Start) -> Self {
        let names =
            (0..start.free_count()).map(|free| start.net.free_name(free).map(str::to_owned));
        let mut forest = Self { names: names.collect(), ..Self::default() };
        forest.add(start.free_count());
        forest
    }

    /// Adds trees that are still to be set, and gives the first.
    pub(crate) fn add(&mut self, trees: usize) -> TreeId {
        let [first, end] = [0, trees].map(|added| TreeId::new(self.items.len() + added));
        self.items.resize(end.index(), Item { symbol: 0, index: 0 });
        first
    }

    /// Adds two that are joined at their tops.
    fn add_cut(&mut self) -> [TreeId; 2] {
        let first = self.add(2);
        self.cuts.push(first);
        [first, first.at_port(2)]
    }

    pub(crate) fn set(&mut self, tree: TreeId, top: Top) {
        self.items[tree.index()] = match top {
            Top::Node(symbol, first) => Item::node(symbol, first.index()),
            Top::Wire(wire) => Item { symbol: WIRE, index: wire.index() as u32 },
            Top::Number(symbol, number) => {
                self.number_symbol = Some(symbol);
                Item::number(number).unwrap_or_else(|| {
                    self.numbers.push(number);
                    Item { symbol: NUMBER, index: self.numbers.len() as u32 - 1 }
                })
            }
        };
    }

    /// How many nodes of one symbol with one auxiliary port hang from each other here, and from
    /// which tree on the last.
    #[inline]
    pub(crate) fn chain(&self, mut tree: TreeId, symbol: SymbolId) -> (usize, TreeId) {
        let mut count = 0;
        while let Item { symbol: own, index } = self.items[tree.index()]
            && own as usize == symbol.index()
        {
            // Where a chain's nodes are adjacent, no load waits for another.
            let rest = self.items[index as usize..].iter().zip(index + 1..);
            let adjacent =
                rest.take_while(|(item, next)| (item.symbol, item.index) == (own, *next)).count();
            (count, tree) = (count + 1 + adjacent, TreeId::new(index as usize + adjacent));
        }
        (count, tree)
    }

    pub(crate) fn new_wire(&mut self) -> WireId {
        self.wire_count += 1;
        WireId::new(self.wire_count - 1)
    }

    #[inline]
    pub(crate) fn top(&self, tree: TreeId) -> Top {
        let Item { symbol, index } = self.items[tree.index()];
        match (symbol, self.number_symbol) {
            (..SMALL_NUMBER, _) => {
                Top::Node(SymbolId::new(symbol as usize), TreeId::new(index as usize))
            }
            (SMALL_NUMBER, Some(symbol)) => {
                Top::Number(symbol, Number::wrapping(index.cast_signed().into()))
            }
            (NUMBER, Some(symbol)) => Top::Number(symbol, self.numbers[index as usize]),
            _ => Top::Wire(WireId::new(index as usize)),
        }
    }

    /// Whether it is nothing but one tree for each result.
    pub(crate) fn is_plain(&self) -> bool {
        self.wire_count == 0 && self.cuts.is_empty()
    }

    pub(crate) fn symbol(&self, tree: TreeId) -> Option<SymbolId> {
        match self.top(tree) {
            Top::Node(symbol, _) | Top::Number(symbol, _) => Some(symbol),
            Top::Wire(_) => None,
        }
    }

    /// Each comes before those that hang from it.
    pub(crate) fn trees(
        &self,
    ) -> impl DoubleEndedIterator<Item = TreeId> + ExactSizeIterator + use<> {
        (0..self.items.len()).map(TreeId::new)
    }

    /// The symbols of the nodes whose principal ports meet.
    pub fn active_pairs(&self) -> impl Iterator<Item = [SymbolId; 2]> {
        self.cuts.iter().filter_map(|&cut| Some([self.symbol(cut)?, self.symbol(cut.at_port(2))?]))
    }

    /// The forest of a net whose numbers are all literals.
    pub(crate) fn of(net: &Net) -> Self {
        let (mut forest, is_nested) =
            (Self::with_interface_of(net.into()), nested_nodes(net, |_| true));
        let hangs = |end: End| match (end.principal(), net.across(end)) {
            (Some(node), End::Port(_, 1..)) => is_nested[node.index()],
            (node, _) => node.is_some(),
        };
        // Each tree has an end, and tells whether it hangs from it rather than a wire leads to it.
        let mut pending: VecDeque<(TreeId, (End, bool))> = (0..net.free_count())
            .map(|free| (TreeId::new(free), net.across(End::Free(free))))
            .map(|(tree, end)| (tree, (end, hangs(end))))
            .collect();
        for node in net.nodes().filter(|node| !is_nested[node.index()]) {
            let own = End::Port(node, 0);
            let other = match net.across(own) {
                End::Port(other, 0) if node < other => (End::Port(other, 0), true),
                End::Port(_, 1..) => (own, false),
                _ => continue,
            };
            pending.extend(forest.add_cut().into_iter().zip([(own, true), other]));
        }
        let mut wires = FxHashMap::default();
        while let Some((tree, (end, is_tree))) = pending.pop_front() {
            let top = match end.principal().filter(|_| is_tree) {
                None => Top::Wire(*wires.entry(net.wire(end)).or_insert_with(|| forest.new_wire())),
                Some(node) if let Some(number) = net.number(node) => {
                    Top::Number(net.symbol(node), number)
                }
                Some(node) => {
                    let first = forest.add(net.ports(node).len() - 1);
                    for port in 1..net.ports(node).len() {
                        let end = net.across(End::Port(node, port));
                        pending.push_back((first.at_port(port), (end, hangs(end))));
                    }
                    Top::Node(net.symbol(node), first)
                }
            };
            forest.set(tree, top);
        }
        forest
    }

    /// Adds its nodes to a net, and gives the wires at its free ports.
    pub(crate) fn add_to(&self, program: &Program, net: &mut NetBuilder) -> Vec<WireId> {
        let above: Vec<WireId> = self.trees().map(|_| net.wire()).collect();
        let mut first_ends = vec![None; self.wire_count];
        for (tree, &wire) in self.trees().zip(&above) {
            match self.top(tree) {
                Top::Wire(own) => net.join(wire, *first_ends[own.index()].get_or_insert(wire)),
                Top::Number(symbol, number) => {
                    let literal = net.expression(Expression::Literal(number));
                    net.number(symbol, wire, literal, None);
                }
                Top::Node(symbol, first) => {
                    let below = &above[first.index()..][..program[symbol].arity()];
                    net.node(symbol, std::iter::once(wire).chain(below.iter().copied()), None);
                }
            }
        }
        self.cuts.iter().for_each(|cut| net.join(above[cut.index()], above[cut.index() + 1]));
        above[..self.names.len()].to_vec()
    }

    /// The same net, over the symbols of `program`.
    pub fn to_net(&self, program: &Program) -> Net {
        let mut net = NetBuilder::default();
        for (wire, name) in self.add_to(program, &mut net).into_iter().zip(&self.names) {
            net.expose(wire, name.as_deref());
        }
        net.finish()
    }
}

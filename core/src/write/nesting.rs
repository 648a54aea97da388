//! Sees a net as terms.

use super::speller::{Speller, Trees};
use crate::ir::nested_by_stems;
use crate::{Direction, End, Net, NodeId, Program, Rule, Symbol, SymbolId, WireId};

pub(super) struct Nesting<'a> {
    pub(super) program: &'a Program,
    pub(super) net: &'a Net,
    /// The rule whose body the net is.
    rule: Option<&'a Rule>,
    speller: &'a Speller<'a>,
    pub(super) is_nested: Vec<bool>,
}

#[derive(Clone, Copy)]
pub(super) enum Place {
    Node(NodeId),
    /// The name of a wire, which stands for this end.
    Name(End),
}

impl Trees for Nesting<'_> {
    type Place = Place;

    fn symbol(&self, place: Place) -> Option<SymbolId> {
        match place {
            Place::Node(node) if self.net.expression(node).is_none() => Some(self.net.symbol(node)),
            _ => None,
        }
    }

    fn argument(&self, place: Place, port: usize) -> Place {
        let Place::Node(node) = place else { return place };
        let far = self.net.across(End::Port(node, port));
        self.nested_at(far).map_or(Place::Name(far), Place::Node)
    }
}

impl<'a> Nesting<'a> {
    pub(super) fn new(
        program: &'a Program,
        net: &'a Net,
        rule: Option<&'a Rule>,
        speller: &'a Speller<'a>,
        may_nest: impl Fn(NodeId) -> bool,
    ) -> Self {
        let is_nested = nested_by_stems(net, |node| program[net.symbol(node)].stem(), may_nest);
        Self { program, net, rule, speller, is_nested }
    }

    pub(super) fn symbol_of(&self, node: NodeId) -> &Symbol {
        &self.program[self.net.symbol(node)]
    }

    /// The node whose stem this is.
    pub(super) fn node_at(&self, end: End) -> Option<NodeId> {
        let End::Port(node, port) = end else { return None };
        (self.symbol_of(node).stem() == Some(port)).then_some(node)
    }

    /// The node whose stem this is, if it is written in place of an argument.
    pub(super) fn nested_at(&self, end: End) -> Option<NodeId> {
        self.node_at(end).filter(|node| self.is_nested[node.index()])
    }

    /// The term of a stem, or else the name that stands for the end.
    pub(super) fn place(&self, end: End) -> Place {
        self.node_at(end).map_or(Place::Name(end), Place::Node)
    }

    /// A wire's ends, with the one that values come from first.
    pub(super) fn flow(&self, wire: WireId) -> [End; 2] {
        let direction = |end| match (end, self.rule) {
            (End::Port(node, port), _) => self.symbol_of(node).ports[port].direction,
            (End::Free(free), Some(rule)) => {
                let (symbol, port) = rule.exposed(self.program, free);
                self.program[symbol].ports[port].direction.map(|direction| !direction)
            }
            (End::Free(_), None) => None,
        };
        let [first, second] = self.net.ends(wire);
        match (direction(first), direction(second)) {
            (Some(Direction::Input), None)
            | (Some(Direction::Input) | None, Some(Direction::Output)) => [second, first],
            _ => [first, second],
        }
    }

    /// The sigil of a name that stands for `end`.
    pub(super) fn sigil(&self, end: End) -> &'static str {
        self.speller.notation.sigils[usize::from(self.flow(self.net.wire(end))[0] != end)]
    }

    /// Writes a term, and has `leaf` write its names and numbers.
    pub(super) fn write(
        &self,
        root: Place,
        out: &mut String,
        leaf: &mut impl FnMut(Place, &mut String),
    ) {
        self.speller.write(self, root, out, leaf);
    }
}

//! Numbers a net's nodes in a way that depends only on its shape and its symbols' names.

use super::closed;
use crate::{End, Net, NodeId, Program};

/// A breadth-first walk that takes each node's ports in order.
pub(super) struct Walk<'a> {
    pub(super) net: &'a Net,
    pub(super) order: Vec<NodeId>,
    numbers: Vec<Option<u32>>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(net: &'a Net) -> Self {
        Self { net, order: Vec::new(), numbers: vec![None; net.node_count()] }
    }

    /// A walk over all that hangs from the interface.
    pub(super) fn from_interface(net: &'a Net) -> Self {
        let mut walk = Self::new(net);
        for free in 0..net.free_count() {
            if let End::Port(node, _) = net.across(End::Free(free)) {
                walk.visit(node);
            }
        }
        walk.spread_from(0);
        walk
    }

    /// The node's number, which it gets at its first visit.
    pub(super) fn visit(&mut self, node: NodeId) -> u32 {
        *self.numbers[node.index()].get_or_insert_with(|| {
            self.order.push(node);
            self.order.len() as u32 - 1
        })
    }

    pub(super) fn has_visited(&self, node: NodeId) -> bool {
        self.numbers[node.index()].is_some()
    }

    /// Visits all that is connected to the nodes from number `next` on.
    pub(super) fn spread_from(&mut self, mut next: usize) {
        while let Some(&node) = self.order.get(next) {
            for port in 0..self.net.ports(node).len() {
                if let End::Port(neighbour, _) = self.net.across(End::Port(node, port)) {
                    self.visit(neighbour);
                }
            }
            next += 1;
        }
    }

    pub(super) fn restart(&mut self) {
        for node in self.order.drain(..) {
            self.numbers[node.index()] = None;
        }
    }
}

impl Net {
    /// The net numbered by a walk from the interface, then its closed parts in a fixed order.
    /// Isomorphic nets come out equal, so the order of reduction never shows.
    pub fn canonical(&self, program: &Program) -> Net {
        let walk = Walk::from_interface(self);
        let closed = closed::parts(&walk, program);
        let nodes = walk.order.iter().chain(closed.iter().flat_map(|part| &part.nodes));
        let mut net = self
            .rearranged(0..self.free_count(), nodes.map(|&node| (node, self.symbol(node), None)));
        // The source's names would show which of its equal starts a symmetric part was given.
        let mut first = walk.order.len();
        for part in closed {
            if part.is_symmetric {
                (first..first + part.nodes.len())
                    .for_each(|node| net.name_wires_alike(NodeId::new(node)));
            }
            first += part.nodes.len();
        }
        net
    }

    pub(crate) fn is_isomorphic_to(&self, other: &Net, program: &Program) -> bool {
        if (self.free_count(), self.node_count()) != (other.free_count(), other.node_count()) {
            return false;
        }
        let (a, b) = (self.canonical(program), other.canonical(program));
        (0..a.free_count()).all(|free| a.wire(End::Free(free)) == b.wire(End::Free(free)))
            && a.nodes().all(|n| a.symbol(n) == b.symbol(n) && a.ports(n) == b.ports(n))
    }
}

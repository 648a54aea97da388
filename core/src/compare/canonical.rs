//! Numbers a net's nodes in a way that depends only on its shape and its symbols' names.

use super::closed;
use super::walk::Walk;
use crate::{End, Net, NodeId, Program};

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

    /// For each node a key of its value, or zero. A label's value is arbitrary, so it has none.
    pub(super) fn number_keys(&self, program: &Program) -> Vec<u64> {
        let keys = self.expressions().fingerprints();
        let key = |node| self.expression(node).filter(|_| !self.is_label(program, node));
        self.nodes().map(|node| key(node).map_or(0, |id| keys[id.index()])).collect()
    }

    /// Whether a number is on a port that its neighbour's spelling leaves out.
    pub fn is_label(&self, program: &Program, number: NodeId) -> bool {
        let End::Port(node, port) = self.across(End::Port(number, 0)) else { return false };
        program[self.symbol(node)].spelling.as_ref().is_some_and(|spelling| spelling.hides(port))
    }

    pub(crate) fn is_isomorphic_to(&self, other: &Net, program: &Program) -> bool {
        if (self.free_count(), self.node_count()) != (other.free_count(), other.node_count()) {
            return false;
        }
        let (a, b) = (self.canonical(program), other.canonical(program));
        a.number_keys(program) == b.number_keys(program)
            && (0..a.free_count()).all(|free| a.wire(End::Free(free)) == b.wire(End::Free(free)))
            && a.nodes().all(|n| a.symbol(n) == b.symbol(n) && a.ports(n) == b.ports(n))
    }
}

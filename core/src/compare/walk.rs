//! Numbers nodes in the order that a walk meets them.

use crate::{End, Net, NodeId};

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

//! Call by need: fires only the pairs that the results depend on.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::graph::{Socket, Vertex};
use super::run::Run;
use crate::reduction::Cutoff;
use crate::{Net, Stopped};

type Vertices = IndexSet<Vertex, FxBuildHasher>;

impl Run<'_> {
    /// Reduces what the results need, nearest first, and gives just that part of the net.
    pub(crate) fn by_need(&mut self, cutoff: Option<Cutoff>) -> Result<Net, Stopped> {
        // A settled node can never interact, so it is part of the answer.
        let mut settled: Vertices = self.interface.iter().copied().collect();
        let mut demands: VecDeque<_> = settled.iter().map(|free| (free.socket(0), 0)).collect();
        let (mut too_deep, mut bytes) = (Vec::new(), 0);
        while let Some((socket, depth)) = demands.pop_front() {
            if cutoff.is_some_and(|cutoff| depth >= cutoff.depth) {
                too_deep.push(socket);
                continue;
            }
            for node in self.force(socket, &settled)? {
                settled.insert(node);
                bytes += self.graph.result_bytes(node);
                self.check_result_size(bytes)?;
                demands.extend(self.graph.sockets(node).skip(1).map(|socket| (socket, depth + 1)));
            }
        }
        for socket in too_deep {
            if !settled.contains(&self.graph.across(socket).vertex) {
                let ellipsis = self.graph.add(cutoff.map(|cutoff| cutoff.ellipsis));
                self.graph.connect(socket, ellipsis.socket(0));
                settled.insert(ellipsis);
            }
        }
        Ok(self.graph.to_net(&self.interface, Some(self.start), settled))
    }

    /// Fires until what faces `socket` can no longer change, and gives the nodes that this settles.
    ///
    /// A node that is reached at an auxiliary port waits for whatever faces its principal port, and a
    /// pair for its values. Following those leads to a pair that can fire, or to a value, a stuck
    /// pair or a vicious circle.
    fn force(&mut self, socket: Socket, settled: &Vertices) -> Result<Vertices, Stopped> {
        let mut waiting = Vertices::default();
        loop {
            let last = waiting.last().copied();
            let mut far = self.graph.across(last.map_or(socket, |node| node.socket(0)));
            let facing = last.filter(|_| far.port == 0);
            if let Some(redex) = facing.and_then(|node| self.graph.redex(node, far.vertex)) {
                let missing = self.graph.values(redex).find(|(_, node)| node.is_none());
                let Some((port, _)) = missing.filter(|_| self.graph.waits(redex)) else {
                    while waiting.pop_if(|node| redex.vertices.contains(node)).is_some() {}
                    self.fire(redex)?;
                    self.graph.redexes.clear();
                    continue;
                };
                waiting.insert(far.vertex);
                far = self.graph.across(redex.socket(port));
            }
            if settled.contains(&far.vertex) || !waiting.insert(far.vertex) {
                return Ok(waiting);
            }
            self.check_result_size(waiting.len() as u64 * self.graph.result_bytes(far.vertex))?;
            if far.port == 0 {
                return Ok(waiting);
            }
        }
    }
}

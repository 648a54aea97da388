//! Finds, without firing any, the active pairs that a net's results depend on.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::graph::{Graph, Vertex};

/// The nodes that the results need now, down to a depth. Those of an active pair hide what lies
/// behind them.
pub(super) fn needed(graph: &Graph, interface: &[Vertex], most_depth: usize) -> FxHashSet<Vertex> {
    let mut seen: FxHashSet<Vertex> = interface.iter().copied().collect();
    let mut blocked = FxHashSet::default();
    let mut demands: VecDeque<_> = interface.iter().map(|free| (free.socket(0), 0)).collect();
    while let Some((socket, depth)) = demands.pop_front().filter(|&(_, depth)| depth < most_depth) {
        let (mut far, mut chain) = (graph.across(socket), Vec::new());
        // A node that is reached at an auxiliary port waits for what faces its principal port.
        let mut can_change = false;
        while seen.insert(far.vertex) {
            chain.push(far.vertex);
            if far.port == 0 {
                break;
            }
            let node = far.vertex;
            far = graph.across(node.socket(0));
            if let Some(redex) = (far.port == 0).then(|| graph.redex(node, far.vertex)).flatten() {
                chain.extend(seen.insert(far.vertex).then_some(far.vertex));
                let missing = graph
                    .values(redex)
                    .find(|(_, value)| value.is_none())
                    .filter(|_| graph.waits(redex));
                match missing {
                    Some((port, _)) => far = graph.across(redex.socket(port)),
                    None => can_change = true,
                }
            }
        }
        if can_change || blocked.contains(&far.vertex) {
            blocked.extend(chain);
        } else {
            demands.extend(
                chain
                    .into_iter()
                    .flat_map(|node| graph.sockets(node).skip(1))
                    .map(|own| (own, depth + 1)),
            );
        }
    }
    seen
}

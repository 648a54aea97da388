//! Orders the nodes of a net so that each comes after those that compute its inputs.

use super::Plans;
use crate::{End, Net, NodeId};

/// For each node, its place in that order. A cycle is cut wherever it is entered.
pub(super) fn ranks(net: &Net, plans: &Plans) -> Vec<u32> {
    let source = |node: NodeId, port: usize| {
        let kind = plans.kind(plans.tag(net.symbol(node)));
        let is_input = port.checked_sub(1).map_or(kind.is_consumer, |own| !kind.is_output[own]);
        match net.across(End::Port(node, port)) {
            End::Port(other, _) if is_input => Some(other),
            _ => None,
        }
    };
    let (mut ranks, mut is_seen) = (vec![0; net.node_count()], vec![false; net.node_count()]);
    let (mut pending, mut rank) = (Vec::new(), 0);
    for root in net.nodes() {
        pending.push((root, false));
        while let Some((node, has_inputs)) = pending.pop() {
            if has_inputs {
                (ranks[node.index()], rank) = (rank, rank + 1);
            } else if !std::mem::replace(&mut is_seen[node.index()], true) {
                pending.push((node, true));
                let sources =
                    (0..net.ports(node).len()).rev().filter_map(|port| source(node, port));
                pending.extend(sources.map(|other| (other, false)));
            }
        }
    }
    ranks
}

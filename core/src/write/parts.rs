//! Splits a net into parts that can be written one after another.

use rustc_hash::FxHashMap;

use crate::{End, Net, NetBuilder, NodeId};

/// Consecutive runs of results that share nothing with other runs, each with all that hangs from
/// it. The closed parts go with the last run.
pub fn independent_parts(net: &Net) -> Vec<Net> {
    let mut is_taken = vec![false; net.node_count()];
    let (mut parts, mut nodes, mut first, mut last) = (Vec::new(), Vec::new(), 0, 0);
    for free in 0..net.free_count() {
        let mut pending = vec![End::Free(free)];
        while let Some(end) = pending.pop() {
            match net.across(end) {
                End::Free(other) => last = last.max(other),
                End::Port(node, _) if !std::mem::replace(&mut is_taken[node.index()], true) => {
                    nodes.push(node);
                    pending.extend((0..net.ports(node).len()).map(|port| End::Port(node, port)));
                }
                End::Port(..) => {}
            }
        }
        if last <= free && free + 1 < net.free_count() {
            parts.push(part(net, first..free + 1, nodes.drain(..)));
            first = free + 1;
        }
    }
    nodes.extend(net.nodes().filter(|node| !is_taken[node.index()]));
    parts.extend((!net.is_empty()).then(|| part(net, first..net.free_count(), nodes)));
    parts
}

fn part(net: &Net, frees: std::ops::Range<usize>, nodes: impl IntoIterator<Item = NodeId>) -> Net {
    let (mut part, mut pieces) = (NetBuilder::default(), FxHashMap::default());
    let mut piece = |part: &mut NetBuilder, wire| {
        *pieces.entry(wire).or_insert_with(|| {
            let piece = part.wire();
            if let Some(name) = net.wire_name(wire) {
                part.name(piece, name, None);
            }
            piece
        })
    };
    for free in frees {
        let wire = piece(&mut part, net.wire(End::Free(free)));
        part.expose(wire, net.free_name(free));
    }
    for node in nodes {
        let wires: Vec<_> = net.ports(node).iter().map(|&wire| piece(&mut part, wire)).collect();
        part.node(net.symbol(node), wires, None);
    }
    part.finish()
}

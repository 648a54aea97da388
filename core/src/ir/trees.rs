//! Sees a net as a forest.

use crate::{End, Net, NodeId};

/// For each node, whether it hangs by its principal port from an auxiliary port of a parent.
///
/// Only nodes that `may_nest` do, and each vicious circle is cut open at the first node that is
/// met twice on the way up, so every nested node has a root.
pub fn nested_nodes(net: &Net, may_nest: impl Fn(NodeId) -> bool) -> Vec<bool> {
    nested_by_stems(net, |_| Some(0), may_nest)
}

/// The same for nodes that hang by their stem, from any port of a parent but its stem.
pub(crate) fn nested_by_stems(
    net: &Net,
    stem: impl Fn(NodeId) -> Option<usize>,
    may_nest: impl Fn(NodeId) -> bool,
) -> Vec<bool> {
    let parent = |node| match net.across(End::Port(node, stem(node)?)) {
        End::Port(parent, port) if stem(parent) != Some(port) && may_nest(node) => Some(parent),
        _ => None,
    };
    let mut is_nested: Vec<bool> = net.nodes().map(|node| parent(node).is_some()).collect();
    let mut climbed_from = vec![None; net.node_count()];
    for start in net.nodes() {
        let mut next = Some(start);
        while let Some(node) = next {
            if let Some(climber) = climbed_from[node.index()] {
                is_nested[node.index()] &= climber != start;
                break;
            }
            climbed_from[node.index()] = Some(start);
            next = parent(node);
        }
    }
    is_nested
}

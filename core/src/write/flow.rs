//! Orders the equations of a net as values flow through them.

use super::nesting::Nesting;
use crate::{End, NodeId, WireId};

/// What is written as one item of a body.
#[derive(Clone, Copy)]
pub(super) enum Line {
    Equation(WireId),
    /// A node without a stem.
    Statement(NodeId),
}

/// The lines of a net, each after those that compute what it reads.
pub(super) fn in_flow_order(nesting: &Nesting) -> Vec<Line> {
    let net = nesting.net;
    let is_root = |end: End| nesting.node_at(end).is_some() && nesting.nested_at(end).is_none();
    let is_equation = |&wire: &WireId| match net.ends(wire) {
        [End::Free(_), End::Free(_)] => true,
        ends => ends.into_iter().any(is_root),
    };
    let statements = net.nodes().filter(|&node| nesting.symbol_of(node).stem().is_none());
    let equations = net.wires().filter(is_equation).map(Line::Equation);
    let lines: Vec<Line> = statements.map(Line::Statement).chain(equations).collect();

    let mut owners = vec![0; net.node_count()];
    let mut inputs = vec![Vec::new(); lines.len()];
    for (index, &line) in lines.iter().enumerate() {
        let mut pending: Vec<NodeId> = match line {
            Line::Equation(wire) => {
                net.ends(wire).iter().filter_map(|&e| nesting.node_at(e)).collect()
            }
            Line::Statement(node) => vec![node],
        };
        while let Some(node) = pending.pop() {
            owners[node.index()] = index;
            for own in (0..net.ports(node).len()).map(|port| End::Port(node, port)) {
                let far = net.across(own);
                match (far, nesting.nested_at(far)) {
                    (_, Some(child)) => pending.push(child),
                    (End::Port(other, _), _) if nesting.flow(net.wire(far))[0] == far => {
                        inputs[index].push(other)
                    }
                    _ => {}
                }
            }
        }
    }

    let (mut order, mut is_seen) = (Vec::new(), vec![false; lines.len()]);
    let mut pending: Vec<(usize, bool)> =
        (0..lines.len()).rev().map(|index| (index, false)).collect();
    while let Some((index, is_ready)) = pending.pop() {
        if is_ready {
            order.push(lines[index]);
        } else if !std::mem::replace(&mut is_seen[index], true) {
            pending.push((index, true));
            pending.extend(inputs[index].iter().rev().map(|node| (owners[node.index()], false)));
        }
    }
    order
}

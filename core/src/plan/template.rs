//! A net as data to copy: the program's own net, and right sides too large to be code.

use super::{Plans, Tag, dataflow};
use crate::ir::nested_nodes;
use crate::{End, ExpressionId, Net, NodeId};

/// An *operand* indexes the words at hand: the free ports', then the new nodes', then the new
/// wires'.
#[derive(Debug)]
pub(crate) struct Template {
    pub(crate) nodes: Vec<Tag>,
    /// The value of each node that is a number, in their order.
    pub(crate) numbers: Vec<ExpressionId>,
    pub(crate) wire_count: usize,
    /// The operand for each field of each node.
    pub(crate) fields: Vec<u32>,
    /// Operands to connect once the nodes are whole.
    pub(crate) links: Vec<[u32; 2]>,
}

impl Template {
    pub(crate) fn new(net: &Net, plans: &Plans) -> Self {
        Self::nesting(net, plans, |_| true)
    }

    /// For the net that a run starts from. Each function has a link of its own, after those of the
    /// functions that compute its inputs.
    pub(crate) fn of_start(net: &Net, plans: &Plans) -> Self {
        let is_data = |node| !plans.kind(plans.tag(net.symbol(node))).is_called;
        let (mut template, ranks) =
            (Self::nesting(net, plans, is_data), dataflow::ranks(net, plans));
        let rank = |operand: u32| ranks.get((operand as usize).checked_sub(net.free_count())?);
        template.links.sort_by_key(|link| link.map(rank).into_iter().max());
        template
    }

    fn nesting(net: &Net, plans: &Plans, may_nest: impl Fn(NodeId) -> bool) -> Self {
        let is_nested = nested_nodes(net, may_nest);
        let first_wire = net.free_count() + net.node_count();
        let given = |end| match end {
            End::Free(free) => Some(free as u32),
            End::Port(node, 0) => Some((net.free_count() + node.index()) as u32),
            End::Port(..) => None,
        };
        let (mut wire_count, mut links) = (0, Vec::new());
        let mut in_fields = |ends: [End; 2]| {
            // Read-back finds vicious circles by their cells, so each needs one.
            let opens_circle =
                ends.iter().any(|end| end.principal().is_some_and(|n| !is_nested[n.index()]));
            match ends.map(given) {
                [Some(a), Some(b)] => {
                    links.push([a, b]);
                    a
                }
                [Some(operand), None] | [None, Some(operand)] if !opens_circle => operand,
                [a, b] => {
                    let wire = (first_wire + wire_count) as u32;
                    wire_count += 1;
                    links.extend(a.or(b).map(|node| [wire, node]));
                    wire
                }
            }
        };
        let operands: Vec<u32> = net.wires().map(|wire| in_fields(net.ends(wire))).collect();
        let fields =
            net.nodes().flat_map(|node| &net.ports(node)[1..]).map(|wire| operands[wire.index()]);
        let nodes = net.nodes().map(|node| plans.tag(net.symbol(node))).collect();
        let numbers = net.nodes().filter_map(|node| net.expression(node)).collect();
        Self { nodes, numbers, wire_count, fields: fields.collect(), links }
    }
}

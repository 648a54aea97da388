//! Shows an active pair as its two terms, alike in every syntax.

use inet_core::{End, Net, NodeId, Program};

/// Deeper nodes, and wires to other parts of the net, are shown as `...` and `_`.
const DEEPEST: usize = 3;
const MOST_PORTS: usize = 8;

/// A pair such as `Add(S(Z), sum) >< S(S(Z))`, with its second node first.
pub fn pair_text(program: &Program, net: &Net, [data, function]: [NodeId; 2]) -> String {
    format!("{} >< {}", term(program, net, function, DEEPEST), term(program, net, data, DEEPEST))
}

fn term(program: &Program, net: &Net, node: NodeId, depth: usize) -> String {
    let argument = |port| match net.across(End::Port(node, port)) {
        _ if port > MOST_PORTS => "...".to_owned(),
        End::Free(free) => net.free_name(free).unwrap_or("result").to_owned(),
        End::Port(child, 0) if depth > 0 || net.ports(child).len() == 1 => {
            term(program, net, child, depth.saturating_sub(1))
        }
        End::Port(_, 0) => "...".to_owned(),
        End::Port(..) => "_".to_owned(),
    };
    let arguments: Vec<String> =
        (1..net.ports(node).len()).take(MOST_PORTS + 1).map(argument).collect();
    let name = net.node_text(program, node, None);
    if arguments.is_empty() { name } else { format!("{name}({})", arguments.join(", ")) }
}

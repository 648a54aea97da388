//! Lists the wires of a component, as `@inspect` and `@wire/print-net` do.

use inet_core::write::subscript;
use inet_core::{End, Net, NodeId, Program};
use rustc_hash::FxHashMap;

use crate::Dialect;
use crate::ast::declared_ports;

type Socket = (NodeId, usize);

/// The wires between nodes, depth first from `root`, and each node's number among its symbol's.
fn walk(program: &Program, net: &Net, root: NodeId) -> (Vec<[Socket; 2]>, Vec<usize>) {
    let (mut wires, mut numbers, mut counts) =
        (Vec::new(), vec![None; net.node_count()], FxHashMap::default());
    let (mut is_listed, mut pending) = (vec![false; net.wire_count()], vec![root]);
    while let Some(node) = pending.pop() {
        if numbers[node.index()].is_some() {
            continue;
        }
        numbers[node.index()] =
            Some(*counts.entry(net.symbol(node)).and_modify(|count| *count += 1).or_insert(0));
        let first = wires.len();
        for port in declared_ports(&program[net.symbol(node)]) {
            if let End::Port(other, other_port) = net.across(End::Port(node, port))
                && !std::mem::replace(&mut is_listed[net.ports(node)[port].index()], true)
            {
                wires.push([(node, port), (other, other_port)]);
            }
        }
        pending.extend(wires[first..].iter().rev().map(|[_, (other, _)]| *other));
    }
    (wires, numbers.into_iter().map(Option::unwrap_or_default).collect())
}

/// The component of the net's first free port.
pub(crate) fn component(dialect: Dialect, program: &Program, net: &Net) -> String {
    let End::Port(root, root_port) = net.across(End::Free(0)) else {
        return match dialect {
            Dialect::Postfix => "netFromPort @wire/pair end\n".to_owned(),
            Dialect::Forth => {
                "<net>\n<root>\n-<>-\n</root>\n<body>\n</body>\n</net>\n\n".to_owned()
            }
        };
    };
    let (wires, numbers) = walk(program, net, root);
    let node = |(node, _): Socket| {
        format!("({}{})", program[net.symbol(node)].name, subscript(numbers[node.index()]))
    };
    let port = |(node, port): Socket| {
        program[net.symbol(node)].ports()[port].name.as_deref().unwrap_or_default()
    };
    let mark = |(_, port): Socket| if port == 0 { "!" } else { "" };
    let line = |&[near, far]: &[Socket; 2]| match dialect {
        Dialect::Postfix => {
            let between = if (near.1, far.1) == (0, 0) { "!" } else { " " };
            format!("  {}-{}{between}{}-{}\n", node(near), port(near), port(far), node(far))
        }
        Dialect::Forth => {
            format!(
                "{}-{}{}-<>-{}{}-{}\n",
                node(far),
                port(far),
                mark(far),
                mark(near),
                port(near),
                node(near)
            )
        }
    };
    let (root, body) = ((root, root_port), wires.iter().map(line).collect::<String>());
    let root = format!("{}-{}{}", node(root), port(root), mark(root));
    match dialect {
        Dialect::Postfix if body.is_empty() => format!("netFromPort {root} end\n"),
        Dialect::Postfix => format!("netFromPort {root}\n{body}end\n"),
        Dialect::Forth => {
            format!("<net>\n<root>\n{root}-<>-\n</root>\n<body>\n{body}</body>\n</net>\n\n")
        }
    }
}

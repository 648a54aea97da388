//! Lists the wires of a component, as `@inspect`, `@wire/print-net` and `inspect-run` do.

use inet_core::write::subscript;
use inet_core::{End, Net, NodeId, Program};
use rustc_hash::FxHashMap;

use crate::Dialect;
use crate::ast::declared_ports;

type Socket = (NodeId, usize);

/// The wires between nodes and the nodes, depth first from `root`, and each node's number among its symbol's.
fn walk(program: &Program, net: &Net, root: NodeId) -> (Vec<[Socket; 2]>, Vec<NodeId>, Vec<usize>) {
    let mut nodes = Vec::new();
    let (mut wires, mut numbers, mut counts) =
        (Vec::new(), vec![None; net.node_count()], FxHashMap::default());
    let (mut is_listed, mut pending) = (vec![false; net.wire_count()], vec![root]);
    while let Some(node) = pending.pop() {
        if numbers[node.index()].is_some() {
            continue;
        }
        numbers[node.index()] =
            Some(*counts.entry(net.symbol(node)).and_modify(|count| *count += 1).or_insert(0));
        nodes.push(node);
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
    (wires, nodes, numbers.into_iter().map(Option::unwrap_or_default).collect())
}

/// The component of the net's first free port.
pub(crate) fn component(dialect: Dialect, program: &Program, net: &Net) -> String {
    let End::Port(root, root_port) = net.across(End::Free(0)) else {
        return match dialect {
            Dialect::Postfix => "netFromPort @wire/pair end\n".to_owned(),
            Dialect::Fth => "<net>\n:root -<\n\n</net>\n\n".to_owned(),
            Dialect::Forth => {
                "<net>\n<root>\n-<>-\n</root>\n<body>\n</body>\n</net>\n\n".to_owned()
            }
        };
    };
    let (wires, nodes, numbers) = walk(program, net, root);
    let node = |(node, _): Socket| {
        format!("({}{})", program[net.symbol(node)].name, subscript(numbers[node.index()]))
    };
    let port = |(node, port): Socket| {
        program[net.symbol(node)].ports()[port].name.as_deref().unwrap_or_default()
    };
    let mark = |(_, port): Socket| if port == 0 { "!" } else { "" };
    if dialect == Dialect::Fth {
        let line = |near: Socket| match net.across(End::Port(near.0, near.1)) {
            End::Port(other, own) => {
                let far = (other, own);
                format!(
                    "{}-{}{}-<>-{}{}-{}\n",
                    node(near),
                    port(near),
                    mark(near),
                    mark(far),
                    port(far),
                    node(far)
                )
            }
            End::Free(_) => format!("{}-{}{}-<\n", node(near), port(near), mark(near)),
        };
        let group = |&own: &NodeId| {
            declared_ports(&program[net.symbol(own)])
                .into_iter()
                .map(|port| line((own, port)))
                .collect()
        };
        let groups: Vec<String> = nodes.iter().map(group).collect();
        return format!(
            "<net>\n:root {}\n\n{}</net>\n\n",
            node((root, root_port)),
            groups.join("\n")
        );
    }
    let line = |&[near, far]: &[Socket; 2]| match dialect {
        Dialect::Postfix => {
            let between = if (near.1, far.1) == (0, 0) { "!" } else { " " };
            format!("  {}-{}{between}{}-{}\n", node(near), port(near), port(far), node(far))
        }
        _ => {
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
        _ => {
            format!("<net>\n<root>\n{root}-<>-\n</root>\n<body>\n{body}</body>\n</net>\n\n")
        }
    }
}

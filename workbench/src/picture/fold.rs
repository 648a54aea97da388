//! Folds numerals and lists into one node each.
//!
//! A *chain* is nodes of one symbol that hang from each other's last ports, and that have nothing
//! but an atom or a numeral at any other. A node of an active or stuck pair is never part of one.

use inet_core::write::nested_nodes;
use inet_core::{End, Net, NetBuilder, NodeId, Program};

/// A shorter chain is easily taken in as it is.
const SHORTEST_CHAIN: usize = 4;
const MOST_ITEMS_SHOWN: usize = 8;

pub(super) struct Folded {
    pub(super) net: Net,
    /// For each node, its origin, and its label if it is a fold.
    pub(super) nodes: Vec<(NodeId, Option<String>)>,
}

struct Chains<'a> {
    program: &'a Program,
    net: &'a Net,
    name: &'a dyn Fn(NodeId) -> String,
    is_nested: Vec<bool>,
}

/// A chain's label, and the port that leads on from it.
struct Chain {
    label: String,
    onward: Option<End>,
}

impl Chains<'_> {
    fn arity(&self, node: NodeId) -> usize {
        self.net.ports(node).len() - 1
    }

    fn child(&self, node: NodeId, port: usize) -> Option<NodeId> {
        self.net.across(End::Port(node, port)).principal().filter(|own| self.is_nested[own.index()])
    }

    /// The text of an atom or a whole numeral.
    fn item(&self, first: NodeId) -> Option<String> {
        let (mut count, mut last) = (0_usize, first);
        while self.arity(last) == 1 && self.net.symbol(last) == self.net.symbol(first) {
            last = self.child(last, 1)?;
            count += 1;
        }
        let is_zero = ["z", "zero", "o"]
            .contains(&self.program[self.net.symbol(last)].name.to_lowercase().as_str());
        match count {
            _ if self.arity(last) > 0 => None,
            _ if is_zero => Some(count.to_string()),
            0 => Some((self.name)(last)),
            1 => Some(format!("{}({})", (self.name)(first), (self.name)(last))),
            _ => None,
        }
    }

    /// The chain that starts at a node, and the nodes of its spine.
    fn starting_at(&self, first: NodeId) -> (Option<Chain>, Vec<NodeId>) {
        let (arity, symbol) = (self.arity(first), self.net.symbol(first));
        let (mut spine, mut items, mut next) = (Vec::new(), Vec::new(), Some(first));
        while let Some(node) =
            next.filter(|&own| self.net.symbol(own) == symbol && (1..=2).contains(&arity))
        {
            // The rest comes last, but for a symbol of defs, whose value does.
            let is_value_last = arity == 2
                && self.child(node, 2).is_some_and(|own| self.net.expression(own).is_some());
            if arity == 2 {
                let Some(text) = self
                    .child(node, if is_value_last { 2 } else { 1 })
                    .and_then(|own| self.item(own))
                else {
                    break;
                };
                items.push(text);
            }
            let port = if is_value_last { 1 } else { arity };
            spine.push((node, port));
            next = self.child(node, port);
        }
        let nodes: Vec<NodeId> = spine.iter().map(|(node, _)| *node).collect();
        let Some(&(last, port)) = spine.last().filter(|_| spine.len() >= SHORTEST_CHAIN) else {
            return (None, Vec::new());
        };
        let is_nil = |&own: &NodeId| {
            self.arity(own) == 0
                && ["nil", "null", "[]", "empty"]
                    .contains(&(self.name)(own).to_lowercase().as_str())
        };
        let more = items.len().saturating_sub(MOST_ITEMS_SHOWN);
        items.truncate(MOST_ITEMS_SHOWN);
        items.extend((more > 0).then(|| format!("{more} more")));
        let (label, is_whole) = match (self.item(first).filter(|_| arity == 1), next.filter(is_nil))
        {
            (Some(numeral), _) => (numeral, true),
            _ if arity == 1 => (format!("{}×{}", (self.name)(first), spine.len()), false),
            (_, Some(_)) => (format!("[{}]", items.join(", ")), true),
            _ => (format!("{}×{}: {}", (self.name)(first), spine.len(), items.join(", ")), false),
        };
        let onward = (!is_whole).then_some(End::Port(last, port));
        (Some(Chain { label, onward }), nodes)
    }
}

pub(super) fn folded(
    program: &Program,
    net: &Net,
    name: &dyn Fn(NodeId) -> String,
    may_fold: impl Fn(NodeId) -> bool,
) -> Folded {
    let chains = Chains { program, net, name, is_nested: nested_nodes(net, |_| true) };
    let (mut built, mut nodes) = (NetBuilder::default(), Vec::new());
    let wires: Vec<_> = net.wires().map(|_| built.wire()).collect();
    let wire = |end| wires[net.wire(end).index()];
    (0..net.free_count()).for_each(|free| built.expose(wire(End::Free(free)), None));

    let mut is_open = vec![false; net.node_count()];
    let mut pending: Vec<NodeId> =
        net.nodes().rev().filter(|own| !chains.is_nested[own.index()]).collect();
    while let Some(node) = pending.pop() {
        let is_in_pair = net.across(End::Port(node, 0)).principal().is_some();
        let (chain, spine) = if is_in_pair || is_open[node.index()] {
            Default::default()
        } else {
            chains.starting_at(node)
        };
        let chain = chain.filter(|_| may_fold(node));
        spine.into_iter().for_each(|own| is_open[own.index()] = true);
        let ports: Vec<End> = match &chain {
            Some(chain) => chain.onward.into_iter().collect(),
            None => (1..=chains.arity(node)).map(|port| End::Port(node, port)).collect(),
        };
        built.node(
            net.symbol(node),
            [End::Port(node, 0)].iter().chain(&ports).map(|&end| wire(end)),
            None,
        );
        nodes.push((node, chain.map(|chain| chain.label)));
        pending.extend(
            ports
                .iter()
                .rev()
                .filter_map(|&end| net.across(end).principal())
                .filter(|own| chains.is_nested[own.index()]),
        );
    }
    Folded { net: built.finish(), nodes }
}

//! One net of a picture, with all that is said about its nodes.

use inet_core::{
    ActivePair, End, Expression, Hand, Net, NetBuilder, NodeId, PairPort, Program, Rule,
};

use super::fold::{Folded, folded};
use super::scene::Role;

/// What a node of a panel stands for.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub(super) name: String,
    /// Its node in the net that is drawn, or the first of those that are folded into it.
    pub(crate) origin: NodeId,
    pub(crate) is_folded: bool,
    pub(super) role: Role,
    /// What the page needs to know about it, as attributes of SVG.
    pub(crate) attributes: String,
}

pub(crate) struct Panel {
    pub(super) net: Net,
    /// By node.
    pub(crate) cells: Vec<Cell>,
    /// By free port.
    pub(super) labels: Vec<String>,
    /// What is written on the arrow that leads to it, if one does.
    pub(super) arrow: Option<String>,
    pub(super) side: Option<Side>,
}

/// A side of a rule has its free ports in a row at the bottom.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    /// The pair, whose nodes are drawn in their own order.
    Head,
    Body,
}

impl Panel {
    /// The pairs in `clickable` get their positions there. A chain is folded if `may_fold` its first node.
    pub(crate) fn of_net(
        program: &Program,
        net: &Net,
        clickable: &[ActivePair],
        may_fold: impl Fn(NodeId) -> bool,
    ) -> Self {
        let label = |free| match (net.free_name(free), net.free_count()) {
            (Some(name), _) => name.to_owned(),
            (None, 1) => "result".to_owned(),
            (None, _) => format!("result {}", free + 1),
        };
        let mut panel =
            Self::new(program, net, None, (0..net.free_count()).map(label).collect(), may_fold);
        let numbers: std::collections::HashMap<NodeId, usize> = clickable
            .iter()
            .enumerate()
            .flat_map(|(number, pair)| pair.nodes.map(|node| (node, number)))
            .collect();
        for cell in panel.cells.iter_mut().filter(|cell| cell.role == Role::Active(None)) {
            cell.role = Role::Active(numbers.get(&cell.origin).copied());
        }
        panel
    }

    fn new(
        program: &Program,
        net: &Net,
        rule: Option<&Rule>,
        labels: Vec<String>,
        may_fold: impl Fn(NodeId) -> bool,
    ) -> Self {
        let name = |node| net.node_text(program, node, rule);
        let role = |node| match net.across(End::Port(node, 0)).principal() {
            None => Role::Plain,
            Some(other) if program.can_fire(net, [node, other]) => Role::Active(None),
            Some(_) => Role::Stuck,
        };
        let Folded { net: drawn, nodes } = folded(program, net, &name, may_fold);
        let cell = |(origin, label): (NodeId, Option<String>)| Cell {
            is_folded: label.is_some(),
            name: label.unwrap_or_else(|| name(origin)),
            role: role(origin),
            attributes: String::new(),
            origin,
        };
        Self {
            net: drawn,
            cells: nodes.into_iter().map(cell).collect(),
            labels,
            arrow: None,
            side: None,
        }
    }

    pub(super) fn of_rule(program: &Program, rule: &Rule, folds: bool) -> Vec<Self> {
        let mut labels: Vec<String> = Vec::new();
        for free in 0..rule.body.free_count() {
            let (symbol, port) = rule.exposed(program, free);
            let name = rule.body.free_name(free).or(program[symbol].ports()[port].name.as_deref());
            let name = name.map_or_else(|| format!("x{}", free + 1), str::to_owned);
            labels.push(if labels.contains(&name) { format!("{name}′") } else { name });
        }
        let panel = |net: &Net, side, arrow| Self {
            side: Some(side),
            arrow,
            ..Self::new(program, net, Some(rule), labels.clone(), |_| folds)
        };
        let guards = rule.branches.iter().map(|(guard, _)| rule.guards.text(*guard, Some(rule)));
        let last = if rule.branches.is_empty() { "" } else { "otherwise" };
        let bodies = rule
            .bodies()
            .zip(guards.chain([last.to_owned()]))
            .map(|(net, guard)| panel(net, Side::Body, Some(guard)));
        [panel(&active_pair(program, rule), Side::Head, None)].into_iter().chain(bodies).collect()
    }

    /// What kind of wire joins two ends.
    pub(super) fn role(&self, [a, b]: [End; 2]) -> Role {
        a.principal()
            .zip(b.principal())
            .map_or(Role::Plain, |(node, _)| self.cells[node.index()].role)
    }
}

/// A rule's pair, with a number on each value port.
fn active_pair(program: &Program, rule: &Rule) -> Net {
    let mut net = NetBuilder::default();
    let cut = net.wire();
    for hand in [Hand::Left, Hand::Right] {
        let symbol = rule.symbol(hand);
        let wires: Vec<_> =
            std::iter::once(cut).chain((0..program[symbol].arity()).map(|_| net.wire())).collect();
        if !program[symbol].is_number() {
            net.node(symbol, wires.iter().copied(), None);
        }
        for (port, &wire) in
            wires.iter().enumerate().skip(usize::from(!program[symbol].is_number()))
        {
            let at = PairPort { hand, port };
            match program.number_symbol().filter(|_| port == 0 || rule.value_name(at).is_some()) {
                Some(number) => {
                    let value = net.expression(Expression::Value(at));
                    net.number(number, wire, value, None);
                }
                None => net.expose(wire, None),
            }
        }
    }
    net.finish()
}

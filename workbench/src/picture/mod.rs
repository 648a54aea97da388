//! Pictures of nets and rules.
//!
//! A net is drawn as in Lafont's papers: trees that hang from their principal ports, with active
//! pairs arching over them and the other wires running underneath. Trees never cross or overlap
//! and ports keep their order, neither of which a general graph layout can promise.

mod arrange;
mod dot;
mod layout;
mod scene;
mod svg;

use inet_core::limits::{PICTURE_NODES, PICTURE_PORTS};
use inet_core::{
    ActivePair, Diagnostic, End, Expression, Hand, Net, NetBuilder, PairPort, Program, Rule,
};

/// One net, with a label for each free port.
struct Panel {
    net: Net,
    labels: Vec<String>,
    /// What each node is called.
    names: Vec<String>,
    /// When a branch of a rule is taken.
    guard: String,
    /// Whether it is a rule's pair, whose nodes are drawn in their own order.
    is_head: bool,
}

impl Panel {
    fn new(program: &Program, net: Net, labels: Vec<String>, rule: Option<&Rule>) -> Self {
        let names = net.nodes().map(|node| net.node_text(program, node, rule)).collect();
        Self { net, labels, names, guard: String::new(), is_head: false }
    }
}

/// A net, or the two sides of a rule.
pub struct Picture<'a> {
    program: &'a Program,
    panels: Vec<Panel>,
    /// The pairs that a click can fire, by their number.
    clickable: &'a [ActivePair],
}

impl<'a> Picture<'a> {
    /// Fails for a net that is too large to draw.
    pub fn check_size(nodes: usize, wires: usize) -> Result<(), Diagnostic> {
        let Some(limit) = [(PICTURE_NODES, nodes), (PICTURE_PORTS, 2 * wires)]
            .into_iter()
            .find(|(limit, n)| *n > limit.max)
        else {
            return Ok(());
        };
        let mut error = limit.0.exceeded();
        error.message =
            format!("this net of {nodes} nodes is too large to draw: {}", error.message);
        Err(error)
    }

    /// A picture of a net over the program's symbols, unless it is too large.
    pub fn of_net(program: &'a Program, net: Net) -> Result<Self, Diagnostic> {
        Self::clickable(program, net, &[])
    }

    pub(crate) fn clickable(
        program: &'a Program,
        net: Net,
        clickable: &'a [ActivePair],
    ) -> Result<Self, Diagnostic> {
        Self::check_size(net.node_count(), net.wire_count())?;
        let label = |free| match (net.free_name(free), net.free_count()) {
            (Some(name), _) => name.to_owned(),
            (None, 1) => "result".to_owned(),
            (None, _) => format!("result {}", free + 1),
        };
        let labels = (0..net.free_count()).map(label).collect();
        Ok(Self { program, panels: vec![Panel::new(program, net, labels, None)], clickable })
    }

    /// A picture of the two sides of a rule, unless it is too large.
    pub fn of_rule(program: &'a Program, rule: &Rule) -> Result<Self, Diagnostic> {
        Self::check_size(
            rule.bodies().map(Net::node_count).sum(),
            rule.bodies().map(Net::wire_count).sum(),
        )?;
        let mut labels: Vec<String> = Vec::new();
        for free in 0..rule.body.free_count() {
            let (symbol, port) = rule.exposed(program, free);
            let name = rule.body.free_name(free).or(program[symbol].ports()[port].name.as_deref());
            let name = name.map_or_else(|| format!("x{}", free + 1), str::to_owned);
            labels.push(if labels.contains(&name) { format!("{name}′") } else { name });
        }
        let head = Panel::new(program, active_pair(program, rule), labels.clone(), Some(rule));
        let guards = rule.branches.iter().map(|(guard, _)| rule.guards.text(*guard, Some(rule)));
        let last = if rule.branches.is_empty() { "" } else { "otherwise" };
        let body = |(net, guard): (&Net, _)| Panel {
            guard,
            ..Panel::new(program, net.clone(), labels.clone(), Some(rule))
        };
        let bodies = rule.bodies().zip(guards.chain([last.to_owned()])).map(body);
        let panels = std::iter::once(Panel { is_head: true, ..head }).chain(bodies).collect();
        Ok(Self { program, panels, clickable: &[] })
    }

    /// What kind of wire joins two ends.
    fn role(&self, Panel { net, is_head, .. }: &Panel, [a, b]: [End; 2]) -> scene::Role {
        let Some((a, b)) = a.principal().zip(b.principal()) else { return scene::Role::Plain };
        match self.program.rule_for(net.symbol(a), net.symbol(b)) {
            Some(_) if !is_head && !self.program.can_fire(net, [a, b]) => scene::Role::Stuck,
            Some(_) => {
                scene::Role::Active(self.clickable.iter().position(|pair| pair.nodes.contains(&a)))
            }
            None => scene::Role::Stuck,
        }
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

/// Text for XML, HTML or a label of DOT.
fn escaped(text: &str) -> String {
    let escape = |character: char| match character {
        '&' | '<' | '>' | '"' | '\'' | '\\' => format!("&#{};", character as u32),
        '\u{FFFE}' | '\u{FFFF}' => char::REPLACEMENT_CHARACTER.to_string(),
        _ if character.is_control() => char::REPLACEMENT_CHARACTER.to_string(),
        _ => character.to_string(),
    };
    text.chars().map(escape).collect()
}

//! Cuts a net into phrases of stack code, and orders them.
//!
//! A node with one output is written in place, inside the phrase that uses it. Every other value
//! is *held* between the phrase that makes it and the one that fetches it.

use inet_core::{Direction, End, Net, NodeId, Program, Rule, WireId};
use rustc_hash::FxHashMap;

use crate::Dialect;
use crate::ast::spread_order;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    /// A port of a node, or an exposed port.
    Of(End),
    /// The end of a bare wire that is to be attached here.
    For(End),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Fetch(Value),
    /// `(node)-port`.
    Push(usize),
    /// `port-(node)`.
    Reconnect(usize),
    Apply {
        node: NodeId,
        inputs: usize,
        is_in_place: bool,
    },
    Spread(NodeId),
    Pair,
    Connect,
    /// The top is this result.
    Keep(usize),
}

pub(super) struct Phrase {
    pub(super) actions: Vec<Action>,
    /// What it leaves held, the deepest first.
    pub(super) makes: Vec<Value>,
}

struct Cutter<'a> {
    dialect: Dialect,
    program: &'a Program,
    net: &'a Net,
    rule: Option<&'a Rule>,
    /// Postfix opens cycles with `@spread`, and forth with `@wire/pair`.
    is_spread: Vec<bool>,
    is_bare: Vec<bool>,
}

pub(super) fn phrases(
    dialect: Dialect,
    program: &Program,
    net: &Net,
    rule: Option<&Rule>,
) -> Vec<Phrase> {
    let (is_spread, is_bare) = (vec![false; net.node_count()], vec![false; net.wire_count()]);
    let mut cutter = Cutter { dialect, program, net, rule, is_spread, is_bare };
    for wire in net.wires() {
        if let [first, second] = net.ends(wire)
            && !cutter.gives(first)
            && !cutter.gives(second)
        {
            cutter.open(second);
        }
    }
    cutter.open_cycles();
    in_order(cutter.cut(), dialect.reach())
}

impl Cutter<'_> {
    fn inputs(&self, node: NodeId) -> Vec<End> {
        let ports =
            self.dialect.stack_notation().pushed_inputs(&self.program[self.net.symbol(node)]);
        ports.into_iter().map(|port| End::Port(node, port)).collect()
    }

    fn outputs(&self, node: NodeId) -> Vec<usize> {
        self.program[self.net.symbol(node)].ports_towards(Direction::Output)
    }

    fn is_in_place(&self, node: NodeId) -> bool {
        !self.is_spread[node.index()] && self.outputs(node).len() == 1
    }

    /// Whether the end puts a value on the stack, rather than takes one.
    fn gives(&self, end: End) -> bool {
        match end {
            End::Free(_) => self.rule.is_some(),
            End::Port(node, port) => {
                let direction = self.program[self.net.symbol(node)].ports()[port].direction;
                self.is_spread[node.index()] || direction == Some(Direction::Output)
            }
        }
    }

    /// Lets an end be written before what it is connected to.
    fn open(&mut self, end: End) {
        match (end, self.dialect) {
            (End::Port(node, _), Dialect::Postfix) => self.is_spread[node.index()] = true,
            _ => self.is_bare[self.net.wire(end).index()] = true,
        }
    }

    fn open_cycles(&mut self) {
        let (mut is_seen, mut is_on_path) =
            (vec![false; self.net.node_count()], vec![false; self.net.node_count()]);
        for root in self.net.nodes() {
            let mut path: Vec<(NodeId, Vec<End>)> = Vec::new();
            let mut next = Some(root);
            loop {
                if let Some(node) =
                    next.take().filter(|node| !std::mem::replace(&mut is_seen[node.index()], true))
                {
                    is_on_path[node.index()] = true;
                    path.push((
                        node,
                        if self.is_spread[node.index()] { Vec::new() } else { self.inputs(node) },
                    ));
                }
                let Some((node, inputs)) = path.last_mut() else { break };
                let Some(input) = inputs.pop() else {
                    is_on_path[node.index()] = false;
                    path.pop();
                    continue;
                };
                match self.source(input) {
                    Value::Of(End::Port(giver, _)) if !is_on_path[giver.index()] => {
                        next = Some(giver)
                    }
                    // Spreading the node nearest the results leaves the rest of the cycle in place.
                    Value::Of(far @ End::Port(..)) => {
                        self.open(if self.dialect == Dialect::Postfix { far } else { input })
                    }
                    _ => {}
                }
            }
        }
    }

    /// What an end that takes a value is given.
    fn source(&self, end: End) -> Value {
        if self.is_bare[self.net.wire(end).index()] {
            Value::For(end)
        } else {
            Value::Of(self.net.across(end))
        }
    }

    fn phrase(&self, operands: &[Value], last: Action, makes: Vec<Value>) -> Phrase {
        let mut pending: Vec<Action> = std::iter::once(last)
            .chain(operands.iter().rev().copied().map(Action::Fetch))
            .collect();
        let mut actions = Vec::new();
        while let Some(action) = pending.pop() {
            match action {
                Action::Fetch(Value::Of(End::Free(free))) => actions.push(Action::Push(free)),
                Action::Fetch(Value::Of(End::Port(node, _))) if self.is_in_place(node) => {
                    let inputs = self.inputs(node);
                    pending.push(Action::Apply { node, inputs: inputs.len(), is_in_place: true });
                    pending.extend(
                        inputs.into_iter().rev().map(|input| Action::Fetch(self.source(input))),
                    );
                }
                _ => actions.push(action),
            }
        }
        Phrase { actions, makes }
    }

    fn cut(&self) -> Vec<Phrase> {
        let mut phrases = Vec::new();
        let values = |node, ports: Vec<usize>| {
            ports.into_iter().map(|port| Value::Of(End::Port(node, port))).collect()
        };
        for node in self.net.nodes().filter(|&node| !self.is_in_place(node)) {
            phrases.push(if self.is_spread[node.index()] {
                self.phrase(
                    &[],
                    Action::Spread(node),
                    values(node, spread_order(&self.program[self.net.symbol(node)])),
                )
            } else {
                let operands: Vec<Value> =
                    self.inputs(node).into_iter().map(|input| self.source(input)).collect();
                let apply = Action::Apply { node, inputs: operands.len(), is_in_place: false };
                self.phrase(&operands, apply, values(node, self.outputs(node)))
            });
        }
        for wire in self.net.wires() {
            phrases.extend(self.phrases_of(wire));
        }
        for free in (0..self.net.free_count()).filter(|_| self.rule.is_none()) {
            phrases.push(self.phrase(
                &[self.source(End::Free(free))],
                Action::Keep(free),
                Vec::new(),
            ));
        }
        phrases
    }

    fn phrases_of(&self, wire: WireId) -> Vec<Phrase> {
        let mut ends = self.net.ends(wire);
        let closing = |operands: &[Value], last| self.phrase(operands, last, Vec::new());
        if self.is_bare[wire.index()] {
            ends.sort_by_key(|&end| !self.gives(end));
            let pair = self.phrase(&[], Action::Pair, ends.map(Value::For).to_vec());
            let tie = self
                .gives(ends[0])
                .then(|| closing(&[Value::Of(ends[0]), Value::For(ends[0])], Action::Connect));
            return std::iter::once(pair).chain(tie).collect();
        }
        let is_exposed_output = |free| {
            let exposed = self.rule.map(|rule| rule.exposed(self.program, free));
            exposed.is_some_and(|(symbol, port)| {
                self.program[symbol].ports()[port].direction == Some(Direction::Output)
            })
        };
        match ends {
            _ if !ends.iter().all(|&end| self.gives(end)) => Vec::new(),
            [End::Free(first), End::Free(second)] if !is_exposed_output(first) => {
                vec![closing(&[Value::Of(ends[0])], Action::Reconnect(second))]
            }
            [End::Free(free), other] => vec![closing(&[Value::Of(other)], Action::Reconnect(free))],
            _ => {
                ends.sort_by_key(
                    |&end| !matches!(end, End::Port(node, _) if self.is_in_place(node)),
                );
                vec![closing(&ends.map(Value::Of), Action::Connect)]
            }
        }
    }
}

/// Puts each phrase after those that it fetches from. Whatever can use the top of the stack goes
/// next, so that few values need a local.
fn in_order(phrases: Vec<Phrase>, reach: usize) -> Vec<Phrase> {
    let fetched = |phrase: &Phrase| -> Vec<Value> {
        phrase
            .actions
            .iter()
            .filter_map(
                |action| if let Action::Fetch(value) = action { Some(*value) } else { None },
            )
            .collect()
    };
    let needs: Vec<Vec<Value>> = phrases.iter().map(fetched).collect();
    let (mut makers, mut users) = (FxHashMap::default(), FxHashMap::default());
    for (index, phrase) in phrases.iter().enumerate() {
        makers.extend(phrase.makes.iter().map(|&value| (value, index)));
        users.extend(needs[index].iter().map(|&value| (value, index)));
    }
    let mut missing: Vec<usize> = needs.iter().map(Vec::len).collect();
    let (mut positions, mut written, mut held, mut next_result) =
        (vec![None; phrases.len()], 0, Vec::new(), 0);
    let result_of = |index: usize| {
        if let Some(Action::Keep(free)) = phrases[index].actions.last() {
            Some(*free)
        } else {
            None
        }
    };

    // In a net the results lead, and in a rule whatever is erased.
    let mut pending: Vec<usize> =
        (0..phrases.len()).filter(|&index| phrases[index].makes.is_empty()).rev().collect();
    pending.sort_by_key(|&index| result_of(index).is_some());
    while let Some(&index) = pending.last() {
        if positions[index].is_some() {
            pending.pop();
        } else if missing[index] > 0 {
            pending.extend(needs[index].iter().rev().map(|value| makers[value]));
        } else {
            (positions[index], written) = (Some(written), written + 1);
            next_result += usize::from(result_of(index).is_some());
            phrases[index].makes.iter().for_each(|value| missing[users[value]] -= 1);
            held.extend(phrases[index].makes.iter().map(|value| users[value]));
            while held.pop_if(|user| positions[*user].is_some()).is_some() {}
            let is_ready = |&user: &usize| {
                missing[user] == 0 && result_of(user).is_none_or(|free| free == next_result)
            };
            let unused = held.iter().rev().take(reach).filter(|user| positions[**user].is_none());
            // Closing a cycle only shortens the stack, so it goes before all else.
            let is_other = |&user: &usize| phrases[user].actions.last() != Some(&Action::Connect);
            pending.extend(unused.copied().filter(is_ready).min_by_key(is_other));
        }
    }
    let mut numbered: Vec<_> = positions.into_iter().zip(phrases).collect();
    numbered.sort_by_key(|(position, _)| *position);
    numbered.into_iter().map(|(_, phrase)| phrase).collect()
}

//! Follows the wires of one round of a loop.

use rustc_hash::FxHashSet;

use super::Survey;
use crate::plan::Tag;
use crate::plan::ops::may_fail;
use crate::{End, Expression, Expressions, Hand, Net, NodeId, Operator, PairPort, Rule};

/// A body in which exactly one node goes on with the loop.
pub(super) struct Round<'a> {
    survey: &'a Survey<'a>,
    pub(super) rule: &'a Rule,
    /// Which of the rule's nodes is the loop's.
    pub(super) hand: Hand,
    pub(super) body: &'a Net,
    next: NodeId,
}

/// How a field of the loop's node gets to the next round.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passing {
    Same,
    Through(Tag),
    Changed,
}

impl Passing {
    pub(super) fn then(self, other: Self) -> Self {
        match (self, other) {
            (Passing::Same, only) | (only, Passing::Same) => only,
            _ if self == other => self,
            _ => Passing::Changed,
        }
    }

    pub(super) fn copier(self) -> Option<Tag> {
        if let Passing::Through(copier) = self { Some(copier) } else { None }
    }
}

/// The port of the pair from which a port of the next round gets its word, and what is added if that is a number. All
/// of one rule's `rounds` must go on with one symbol, and agree on both.
pub(super) fn origin(rounds: &[Round], port: usize) -> Option<(PairPort, i64)> {
    rounds[0].origin(port).filter(|&first| rounds.iter().all(|own| own.origin(port) == Some(first)))
}

/// The values that a rule needs not to be zero. Nothing if it may fail even then.
pub(super) fn divisors(rule: &Rule) -> Option<Vec<PairPort>> {
    let of = |all: &Expressions| {
        let failing = all.iter().filter(|&(_, own)| may_fail(all, own));
        let divisor = |(_, own): (_, Expression)| match all[*own.operands().last()?] {
            Expression::Value(at) => Some(at),
            _ => None,
        };
        failing.map(divisor).collect::<Vec<_>>()
    };
    rule.bodies().map(Net::expressions).chain([&rule.guards]).flat_map(of).collect()
}

impl<'a> Round<'a> {
    pub(super) fn all(survey: &'a Survey<'a>, owner: Tag) -> impl Iterator<Item = Self> {
        survey.rules(owner).flat_map(move |rule| {
            let hand = if survey.plans.tag(rule.right) == owner { Hand::Right } else { Hand::Left };
            rule.bodies().filter_map(move |body| {
                let goes_on =
                    |&node: &NodeId| survey.goes_on(survey.plans.tag(body.symbol(node)), owner);
                let mut nexts = body.nodes().filter(goes_on);
                let next = nexts.next()?;
                nexts.next().is_none().then_some(Self { survey, rule, hand, body, next })
            })
        })
    }

    fn tag(&self, node: NodeId) -> Tag {
        self.survey.plans.tag(self.body.symbol(node))
    }

    fn others(&self) -> impl Iterator<Item = NodeId> {
        self.body.nodes().filter(|&node| node != self.next)
    }

    fn pair_port(&self, free: usize) -> PairPort {
        self.rule.pair_port(self.survey.program, free)
    }

    pub(super) fn own_tag(&self) -> Tag {
        self.survey.plans.tag(self.rule.symbol(self.hand))
    }

    pub(super) fn next_tag(&self) -> Tag {
        self.tag(self.next)
    }

    pub(super) fn other_tags(&self) -> impl Iterator<Item = Tag> {
        self.others().map(|node| self.tag(node))
    }

    /// A call that faces the result of the later rounds is none.
    pub(super) fn tasks(&self) -> impl Iterator<Item = Tag> {
        let is_early = |&node: &NodeId| !matches!(self.body.across(End::Port(node, 0)), End::Port(own, _) if own == self.next);
        self.others()
            .filter(is_early)
            .map(|node| self.tag(node))
            .filter(|&tag| self.survey.is_task(tag))
    }

    /// Whether it takes a number from a field of the loop's node.
    pub(super) fn reads(&self, field: usize) -> bool {
        self.rule.value_name(PairPort { hand: self.hand, port: 1 + field }).is_some()
    }

    fn number(&self, port: usize) -> Option<Expression> {
        let node = self.body.across(End::Port(self.next, port)).principal()?;
        Some(self.body.expressions()[self.body.expression(node)?])
    }

    /// Whether a port of the next round gets a number from the rule itself.
    pub(super) fn computes(&self, port: usize) -> bool {
        self.number(port).is_some()
    }

    fn origin(&self, port: usize) -> Option<(PairPort, i64)> {
        use Expression::{Binary, Literal, Value};
        if let End::Free(free) = self.body.across(End::Port(self.next, port)) {
            return Some((self.pair_port(free), 0));
        }
        match self.number(port)? {
            Value(at) => Some((at, 0)),
            Binary(operator, operands) => {
                match (operator, operands.map(|own| self.body.expressions()[own])) {
                    (Operator::Add, [Value(at), Literal(step)] | [Literal(step), Value(at)]) => {
                        Some((at, step.get()))
                    }
                    (Operator::Subtract, [Value(at), Literal(step)]) => Some((at, -step.get())),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The port of the pair whose word a port of the next round gets, as it is or through copiers.
    pub(super) fn source(&self, port: usize) -> Option<(PairPort, Passing)> {
        let (body, mut end, mut passing) = (self.body, End::Port(self.next, port), Passing::Same);
        // Copiers may form a vicious circle.
        for _ in body.nodes() {
            match body.across(end) {
                End::Free(free) => return Some((self.pair_port(free), passing)),
                End::Port(node, 0)
                    if let Expression::Value(at) = body.expressions()[body.expression(node)?] =>
                {
                    return Some((at, passing));
                }
                End::Port(node, 1..) if self.survey.copiers.contains(self.tag(node)) => {
                    (end, passing) =
                        (End::Port(node, 0), passing.then(Passing::Through(self.tag(node))));
                }
                _ => break,
            }
        }
        None
    }

    /// Whether the next round faces what a call makes.
    pub(super) fn awaits_call(&self) -> bool {
        matches!(self.body.across(End::Port(self.next, 0)), End::Port(_, 1..))
    }

    /// Whether a task needs one of the `fields` that rounds change.
    pub(super) fn is_serial(&self, fields: &[Passing]) -> bool {
        let (plans, body) = (self.survey.plans, self.body);
        let is_changed_input = |&free: &usize| {
            let PairPort { hand, port } = self.pair_port(free);
            hand == self.hand
                && fields[port - 1] == Passing::Changed
                && !plans.kind(self.own_tag()).is_output[port - 1]
        };
        let mut ends: Vec<End> =
            (0..body.free_count()).filter(is_changed_input).map(End::Free).collect();
        let mut fed = FxHashSet::default();
        while let Some(end) = ends.pop() {
            if let End::Port(node, _) = body.across(end)
                && node != self.next
                && fed.insert(node)
            {
                let kind = plans.kind(self.tag(node));
                let outputs =
                    kind.outputs().map(|field| 1 + field).chain((!kind.is_consumer).then_some(0));
                ends.extend(outputs.map(|port| End::Port(node, port)));
            }
        }
        fed.into_iter().any(|node| self.survey.is_task(self.tag(node)))
    }
}

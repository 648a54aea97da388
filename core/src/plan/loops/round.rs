//! Follows the wires of one round of a loop.

use rustc_hash::FxHashSet;

use super::Survey;
use crate::plan::Tag;
use crate::{End, Expression, Hand, Net, NodeId, Operator, PairPort, Rule};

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

    /// The port of the pair that the next round faces, if it faces one.
    pub(super) fn faced(&self) -> Option<PairPort> {
        match self.body.across(End::Port(self.next, 0)) {
            End::Free(free) => Some(self.pair_port(free)),
            End::Port(..) => None,
        }
    }

    /// Whether it takes a number from a field of the loop's node.
    pub(super) fn reads(&self, field: usize) -> bool {
        self.rule.value_name(PairPort { hand: self.hand, port: 1 + field }).is_some()
    }

    /// The pair's value that a port of the loop's node has: an auxiliary one its own, and the principal the facing node.
    pub(super) fn value_at(&self, port: usize) -> PairPort {
        let own = PairPort { hand: self.hand, port };
        if port == 0 { own.mirrored() } else { own }
    }

    /// What it adds to the number at a port of the loop's node, if that is always the same.
    pub(super) fn step(&self, port: usize) -> Option<i64> {
        if port > 0 && self.passing(port - 1) == Passing::Same {
            return Some(0);
        }
        let number = self.body.across(End::Port(self.next, port)).principal()?;
        let (all, own) = (self.body.expressions(), Expression::Value(self.value_at(port)));
        match all[self.body.expression(number)?] {
            Expression::Binary(operator, operands) => {
                match (operator, operands.map(|id| all[id])) {
                    (
                        Operator::Add,
                        [old, Expression::Literal(step)] | [Expression::Literal(step), old],
                    ) if old == own => Some(step.get()),
                    (Operator::Subtract, [old, Expression::Literal(step)]) if old == own => {
                        Some(-step.get())
                    }
                    _ => None,
                }
            }
            only => (only == own).then_some(0),
        }
    }

    pub(super) fn passing(&self, field: usize) -> Passing {
        let (body, at) = (self.body, PairPort { hand: self.hand, port: 1 + field });
        let is_same_number = |node| {
            body.expression(node)
                .is_some_and(|own| body.expressions()[own] == Expression::Value(at))
        };
        let (mut end, mut passing) = (End::Port(self.next, at.port), Passing::Same);
        // Copiers may form a vicious circle.
        for _ in body.nodes() {
            match body.across(end) {
                End::Free(free) if self.pair_port(free) == at => return passing,
                End::Port(node, 0) if is_same_number(node) => return passing,
                End::Port(node, 1..) if self.survey.copiers.contains(self.tag(node)) => {
                    (end, passing) =
                        (End::Port(node, 0), passing.then(Passing::Through(self.tag(node))));
                }
                _ => break,
            }
        }
        Passing::Changed
    }

    /// Whether the next round faces what a call makes, or a task needs one of the `fields` that rounds change.
    pub(super) fn is_serial(&self, fields: &[Passing]) -> bool {
        let (plans, body) = (self.survey.plans, self.body);
        let is_changed_input = |&free: &usize| {
            let PairPort { hand, port } = self.pair_port(free);
            hand == self.hand
                && fields[port - 1] == Passing::Changed
                && !plans.kind(self.next_tag()).is_output[port - 1]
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
        matches!(body.across(End::Port(self.next, 0)), End::Port(_, 1..))
            || fed.into_iter().any(|node| self.survey.is_task(self.tag(node)))
    }
}

//! Finds the loops whose rounds start calls that other threads could make.
//!
//! It reads the rules and not their plans, in which loans and sequels hide a loop's shape. Only a run that shares
//! its work asks, and only about a few symbols, so nothing is found out before that.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Copiers, Plans, Tag, growth};
use crate::{End, Expression, Hand, Net, NodeId, Operator, PairPort, Program, Rule};

/// A function that goes on with itself, at once or by way of one other, and starts *tasks*: other recursions.
pub(crate) struct Loop {
    pub(crate) partners: FxHashSet<Tag>,
    pub(crate) tasks: Vec<Tag>,
    /// The symbols that its rounds may lead to, other than by going on.
    pub(crate) nested: FxHashSet<Tag>,
    /// The fields that each round hands on through a copier, each with that.
    pub(crate) copied: Vec<(usize, Tag)>,
    /// The nodes that it is sure to get past, with the same numbers as before.
    pub(crate) cells: Vec<Cell>,
}

/// A node of a list that a loop walks along.
pub(crate) struct Cell {
    pub(crate) tag: Tag,
    pub(crate) tail: usize,
    /// The fields that must hold numbers for that, its own and the loop's.
    pub(crate) numbers: Vec<usize>,
    pub(crate) constants: Vec<usize>,
}

pub(crate) struct Loops<'a> {
    program: &'a Program,
    plans: &'a Plans,
    survey: OnceLock<Survey<'a>>,
    by_tag: Vec<OnceLock<Option<Loop>>>,
}

struct Survey<'a> {
    program: &'a Program,
    plans: &'a Plans,
    rules_by_owner: FxHashMap<Tag, Vec<&'a Rule>>,
    recursive: FxHashSet<Tag>,
    copiers: Copiers,
}

/// A body in which exactly one node goes on with the loop.
struct Round<'a> {
    rule: &'a Rule,
    /// Which of the rule's nodes is the loop's.
    hand: Hand,
    body: &'a Net,
    next: NodeId,
}

impl<'a> Loops<'a> {
    pub(crate) fn new(program: &'a Program, plans: &'a Plans) -> Self {
        let by_tag = plans.all_tags().map(|_| OnceLock::new()).collect();
        Self { program, plans, survey: OnceLock::new(), by_tag }
    }

    pub(crate) fn get(&self, tag: Tag) -> Option<&Loop> {
        self.by_tag.get(tag.index())?.get_or_init(|| self.survey().find(tag)).as_ref()
    }

    pub(crate) fn copiers(&self) -> &Copiers {
        &self.survey().copiers
    }

    fn survey(&self) -> &Survey<'a> {
        self.survey.get_or_init(|| Survey::new(self.program, self.plans))
    }
}

impl<'a> Survey<'a> {
    fn new(program: &'a Program, plans: &'a Plans) -> Self {
        let mut rules_by_owner = FxHashMap::<Tag, Vec<&Rule>>::default();
        for rule in program.rules() {
            let [Some(a), Some(b)] = [rule.left, rule.right].map(|own| plans.tags[own.index()])
            else {
                continue;
            };
            let owners = match [a, b].map(|own| plans.kind(own).is_consumer) {
                // To copy or erase a function's node is no round of it.
                [true, true] if rule.is_derived || rule.is_generic => &[][..],
                // A view of either may fire a rule between data.
                [false, false] if a != b => &[a, b],
                _ => &[a.max(b)],
            };
            owners.iter().for_each(|&owner| rules_by_owner.entry(owner).or_default().push(rule));
        }
        let (recursive, copiers) =
            (growth::repeating(plans, |_| true), Copiers::find(program, plans));
        Self { program, plans, rules_by_owner, recursive, copiers }
    }

    fn find(&self, tag: Tag) -> Option<Loop> {
        let own: Vec<Round> = self.rounds(tag).collect();
        let partners: FxHashSet<Tag> = own
            .iter()
            .map(|round| self.tag(round.body, round.next))
            .filter(|&next| next != tag)
            .collect();
        let theirs: Vec<Round> =
            partners.iter().flat_map(|&partner| self.rounds(partner)).collect();
        let rounds = || own.iter().chain(&theirs);
        let tasks: Vec<Tag> = rounds().flat_map(|round| self.tasks(round)).collect();
        if tasks.is_empty() || partners.is_empty() && self.is_serial(tag, &own) {
            return None;
        }
        let nested = self.reached(rounds().flat_map(|round| {
            let others = round.body.nodes().filter(|&node| node != round.next);
            others.map(|node| self.tag(round.body, node))
        }));
        // Only then is any node of this symbol that a round makes the rest of the same loop.
        let is_plain = partners.is_empty()
            && !nested.contains(&tag)
            && self.mentions(tag).filter(|own| *own == tag || self.leads_to(*own, tag)).count()
                == own.len();
        let (mut copied, mut cells) = (Vec::new(), Vec::new());
        if is_plain {
            let kind = self.plans.kind(tag);
            let passed: Vec<_> = (0..kind.arity()).map(|field| self.passed(&own, field)).collect();
            copied.extend(
                (0..).zip(&passed).filter_map(|(field, copier)| Some((field, (*copier)??))),
            );
            let by_rule = own.chunk_by(|a, b| std::ptr::eq(a.rule, b.rule));
            cells.extend(by_rule.filter_map(|rounds| self.cell(rounds, &passed)));
        }
        Some(Loop { partners, tasks, nested, copied, cells })
    }

    fn tag(&self, body: &Net, node: NodeId) -> Tag {
        self.plans.tag(body.symbol(node))
    }

    fn rules(&self, owner: Tag) -> impl Iterator<Item = &'a Rule> {
        self.rules_by_owner.get(&owner).into_iter().flatten().copied()
    }

    /// The tag of each node in the bodies of a symbol's rules.
    fn mentions(&self, owner: Tag) -> impl Iterator<Item = Tag> {
        self.rules(owner)
            .flat_map(Rule::bodies)
            .flat_map(Net::symbols)
            .map(|own| self.plans.tag(own))
    }

    fn leads_to(&self, from: Tag, to: Tag) -> bool {
        self.mentions(from).any(|own| own == to)
    }

    fn reached(&self, start: impl Iterator<Item = Tag>) -> FxHashSet<Tag> {
        let (mut pending, mut found) = (Vec::from_iter(start), FxHashSet::default());
        while let Some(tag) = pending.pop() {
            if found.insert(tag) {
                pending.extend(self.mentions(tag));
            }
        }
        found
    }

    fn rounds(&self, tag: Tag) -> impl Iterator<Item = Round<'a>> {
        self.rules(tag).flat_map(move |rule| {
            let hand = if self.plans.tag(rule.right) == tag { Hand::Right } else { Hand::Left };
            rule.bodies().filter_map(move |body| {
                let mut nexts = body.nodes().filter(|&node| {
                    let own = self.tag(body, node);
                    own == tag || self.leads_to(own, tag)
                });
                let next = nexts.next()?;
                nexts.next().is_none().then_some(Round { rule, hand, body, next })
            })
        })
    }

    /// A call that faces the result of the later rounds is none.
    fn tasks(&self, &Round { body, next, .. }: &Round<'a>) -> impl Iterator<Item = Tag> {
        let is_early = move |&node: &NodeId| {
            node != next
                && !matches!(body.across(End::Port(node, 0)), End::Port(own, _) if own == next)
        };
        body.nodes()
            .filter(is_early)
            .map(|node| self.tag(body, node))
            .filter(|&tag| self.is_task(tag))
    }

    fn is_task(&self, tag: Tag) -> bool {
        let kind = self.plans.kind(tag);
        let is_eraser = kind.is_consumer && kind.outputs().count() == 0;
        self.recursive.contains(&tag) && !is_eraser && !self.copiers.contains(tag)
    }

    /// Whether a round faces what a call makes, or has a task that needs what earlier rounds make.
    fn is_serial(&self, tag: Tag, rounds: &[Round]) -> bool {
        let kind = self.plans.kind(tag);
        let changed: Vec<usize> = (0..kind.arity())
            .filter(|&field| !kind.is_output[field] && self.passed(rounds, field).is_none())
            .collect();
        rounds.iter().any(|round @ &Round { rule, hand, body, next }| {
            let is_changed = |&free: &usize| {
                let at = rule.pair_port(self.program, free);
                at.hand == hand && changed.contains(&(at.port - 1))
            };
            matches!(body.across(End::Port(next, 0)), End::Port(_, 1..))
                || self.feeds_task(
                    round,
                    (0..body.free_count()).filter(is_changed).map(End::Free).collect(),
                )
        })
    }

    /// Whether what goes out of these ends reaches a task of the round.
    fn feeds_task(&self, &Round { body, next, .. }: &Round, mut ends: Vec<End>) -> bool {
        let mut seen = FxHashSet::from_iter([next]);
        while let Some(end) = ends.pop() {
            let End::Port(node, _) = body.across(end) else { continue };
            let tag = self.tag(body, node);
            if !seen.insert(node) {
                continue;
            } else if self.is_task(tag) {
                return true;
            }
            let kind = self.plans.kind(tag);
            let ports =
                kind.outputs().map(|field| 1 + field).chain((!kind.is_consumer).then_some(0));
            ends.extend(ports.map(|port| End::Port(node, port)));
        }
        false
    }

    /// Nothing unless each round hands a field on as it is, or through one and the same copier.
    fn passed(&self, rounds: &[Round], field: usize) -> Option<Option<Tag>> {
        let mut copier = None;
        for &Round { rule, hand, body, next } in rounds {
            let at = PairPort { hand, port: 1 + field };
            let mut end = body.across(End::Port(next, at.port));
            while let End::Port(node, 1..) = end {
                let tag = self.tag(body, node);
                if !self.copiers.contains(tag) || *copier.get_or_insert(tag) != tag {
                    return None;
                }
                end = body.across(End::Port(node, 0));
            }
            let is_same = match end {
                End::Free(free) => rule.pair_port(self.program, free) == at,
                End::Port(node, _) => body
                    .expression(node)
                    .is_some_and(|own| body.expressions()[own] == Expression::Value(at)),
            };
            is_same.then_some(())?;
        }
        Some(copier)
    }

    /// The `rounds` are those of one rule.
    fn cell(&self, rounds: &[Round], passed: &[Option<Option<Tag>>]) -> Option<Cell> {
        let Round { rule, hand, .. } = rounds[0];
        let faced = |round: &Round| match round.body.across(End::Port(round.next, 0)) {
            End::Free(free) => Some(rule.pair_port(self.program, free)),
            End::Port(..) => None,
        };
        let tail = faced(&rounds[0]).filter(|at| at.hand != hand)?;
        let fields =
            |hand| rule.value_ports().filter(move |at| at.hand == hand).map(|at| at.port - 1);
        let is_sure = rounds.len() == rule.bodies().count()
            && rounds.iter().all(|round| faced(round) == Some(tail))
            && fields(hand).all(|field| passed[field].is_some())
            && !may_fail(rule);
        is_sure.then(|| Cell {
            tag: self.plans.tag(rule.symbol(tail.hand)),
            tail: tail.port - 1,
            numbers: fields(tail.hand).collect(),
            constants: fields(hand).collect(),
        })
    }
}

/// Whether it divides by, or draws a number below, what may be zero.
fn may_fail(rule: &Rule) -> bool {
    rule.bodies().map(Net::expressions).chain([&rule.guards]).any(|all| {
        all.iter().any(|(_, expression)| match expression {
            Expression::Binary(Operator::Divide | Operator::Remainder, [_, divisor])
            | Expression::Random(divisor) => {
                !matches!(all[divisor], Expression::Literal(number) if number.get() != 0)
            }
            _ => false,
        })
    })
}

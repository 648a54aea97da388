//! Finds the loops whose rounds start calls that other threads could make.
//!
//! It reads the rules and not their plans, in which loans and sequels hide a loop's shape. Only a run that shares
//! its work asks, and only about a few symbols, so nothing is found out before that.

mod round;
mod survey;

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::ops::may_fail;
use super::{Copiers, Plans, Tag};
use crate::{Net, Program};
use round::{Passing, Round};
use survey::Survey;

/// A function that goes on with itself, and starts *tasks*: other recursions, which need nothing from earlier rounds.
pub(crate) struct Loop {
    /// The functions that it takes turns with, as a zip does.
    pub(crate) partners: FxHashSet<Tag>,
    pub(crate) tasks: Vec<Tag>,
    /// The symbols that its rounds may lead to, other than by going on.
    pub(crate) nested: FxHashSet<Tag>,
    /// The fields that its rounds hand on through a copier, each with that.
    pub(crate) copied: Vec<(usize, Tag)>,
    pub(crate) cells: Vec<Cell>,
}

/// A node of a list, from which a loop is sure to go on to the tail.
pub(crate) struct Cell {
    pub(crate) tag: Tag,
    pub(crate) tail: usize,
    /// Its fields that must hold numbers for that.
    pub(crate) numbers: Vec<usize>,
    /// Those of the loop's node, which no round changes.
    pub(crate) constants: Vec<usize>,
}

pub(crate) struct Loops<'a> {
    program: &'a Program,
    plans: &'a Plans,
    survey: OnceLock<Survey<'a>>,
    by_tag: Vec<OnceLock<Option<Loop>>>,
}

impl<'a> Loops<'a> {
    pub(crate) fn new(program: &'a Program, plans: &'a Plans) -> Self {
        let by_tag = plans.all_tags().map(|_| OnceLock::new()).collect();
        Self { program, plans, survey: OnceLock::new(), by_tag }
    }

    pub(crate) fn get(&self, tag: Tag) -> Option<&Loop> {
        self.by_tag.get(tag.index())?.get_or_init(|| Loop::find(self.survey(), tag)).as_ref()
    }

    pub(crate) fn copiers(&self) -> &Copiers {
        &self.survey().copiers
    }

    fn survey(&self) -> &Survey<'a> {
        self.survey.get_or_init(|| Survey::new(self.program, self.plans))
    }
}

impl Loop {
    fn find(survey: &Survey, tag: Tag) -> Option<Self> {
        let own: Vec<Round> = Round::all(survey, tag).collect();
        let partners: FxHashSet<Tag> =
            own.iter().map(Round::next_tag).filter(|&next| next != tag).collect();
        let theirs: Vec<Round> =
            partners.iter().flat_map(|&partner| Round::all(survey, partner)).collect();
        let rounds = || own.iter().chain(&theirs);
        let tasks: Vec<Tag> = rounds().flat_map(Round::tasks).collect();
        if tasks.is_empty() {
            return None;
        }
        let nested = survey.reached(rounds().flat_map(Round::other_tags));
        let mut found = Self { partners, tasks, nested, copied: Vec::new(), cells: Vec::new() };
        if !found.partners.is_empty() {
            return Some(found);
        }
        let passing =
            |field| own.iter().map(|round| round.passing(field)).fold(Passing::Same, Passing::then);
        let fields: Vec<Passing> = (0..survey.plans.kind(tag).arity()).map(passing).collect();
        if own.iter().any(|round| round.is_serial(&fields)) {
            return None;
        }
        // Only then is any node of this symbol that a round makes the rest of the same loop.
        let nexts = survey.mentions(tag).filter(|&next| survey.goes_on(next, tag));
        if nexts.count() == own.len() && !found.nested.contains(&tag) {
            found
                .copied
                .extend((0..).zip(&fields).filter_map(|(field, own)| Some((field, own.copier()?))));
            let by_rule = own.chunk_by(|a, b| std::ptr::eq(a.rule, b.rule));
            found.cells.extend(by_rule.filter_map(|rounds| Cell::find(survey, rounds, &fields)));
        }
        Some(found)
    }
}

impl Cell {
    /// The `rounds` are those of one rule.
    fn find(survey: &Survey, rounds: &[Round], fields: &[Passing]) -> Option<Self> {
        let Round { rule, hand, .. } = rounds[0];
        let tail = rounds[0].faced().filter(|at| at.hand != hand)?;
        let values =
            |hand| rule.value_ports().filter(move |at| at.hand == hand).map(|at| at.port - 1);
        let mut expressions = rule.bodies().map(Net::expressions).chain([&rule.guards]);
        let is_sure = rounds.len() == rule.bodies().count()
            && rounds.iter().all(|round| round.faced() == Some(tail))
            && values(hand).all(|field| fields[field] != Passing::Changed)
            && !expressions.any(|all| all.iter().any(|(_, own)| may_fail(all, own)));
        is_sure.then(|| Self {
            tag: survey.plans.tag(rule.symbol(tail.hand)),
            tail: tail.port - 1,
            numbers: values(tail.hand).collect(),
            constants: values(hand).collect(),
        })
    }
}

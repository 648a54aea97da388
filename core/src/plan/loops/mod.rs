//! Finds the loops whose rounds start calls that other threads could make.
//!
//! It reads the rules and not their plans, in which loans and sequels hide a loop's shape. Only a run that shares
//! its work asks, and only about a few symbols, so nothing is found out before that.

mod bounds;
mod cell;
mod count;
mod round;
mod survey;
mod tails;

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::{Copiers, Plans, Tag};
use crate::Program;
use cell::Lap;
pub(crate) use cell::{Cell, Pattern, Second};
pub(crate) use count::Count;
use round::{Passing, Round};
use survey::Survey;
pub(crate) use tails::CopiedTail;

/// A function that goes on with itself, and starts *tasks*: other recursions, which need nothing from earlier rounds.
pub(crate) struct Loop {
    /// The functions that it takes turns with, as a zip does.
    pub(crate) partners: FxHashSet<Tag>,
    pub(crate) tasks: Vec<Tag>,
    /// The symbols that its rounds may lead to, other than by going on.
    pub(crate) nested: FxHashSet<Tag>,
    /// The fields that its rounds hand on through a copier, each with that.
    pub(crate) copied: Vec<(usize, Tag)>,
    /// The fields that its rounds take numbers from.
    pub(crate) state: Vec<usize>,
    /// All have a second list in the same field, or none has.
    pub(crate) cells: Vec<Cell>,
    /// All have the same copier.
    pub(crate) tails: Vec<CopiedTail>,
    pub(crate) count: Option<Count>,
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
        let is_serial = |&own: &Tag| survey.plans.copying.awaits_state(own);
        if tasks.is_empty() || partners.iter().chain([&tag]).any(is_serial) {
            return None;
        }
        let nested = survey.reached(rounds().flat_map(Round::other_tags));
        let arity = survey.plans.kind(tag).arity();
        let state: Vec<usize> =
            (0..arity).filter(|&field| own.iter().any(|round| round.reads(field))).collect();
        let seconds = || by_rule(&theirs).chain(partners.is_empty().then_some(&[][..]));
        let laps =
            || by_rule(&own).flat_map(|first| seconds().map(move |second| Lap { first, second }));
        let mut cells: Vec<Cell> =
            laps().filter_map(|lap| lap.cell(survey.plans, tag, &state)).collect();
        let zipped = cells.first().and_then(Cell::zipped);
        cells.retain(|cell| cell.zipped() == zipped);
        let mut tails: Vec<CopiedTail> =
            laps().filter_map(|lap| lap.copied_tail(survey.plans)).collect();
        let copier = tails.first().map(|own| own.copier);
        tails.retain(|own| Some(own.copier) == copier);
        let mut found =
            Self { partners, tasks, nested, copied: Vec::new(), state, cells, tails, count: None };
        if !found.partners.is_empty() {
            return Some(found);
        }
        let passing =
            |field| own.iter().map(|round| round.passing(field)).fold(Passing::Same, Passing::then);
        let fields: Vec<Passing> = (0..arity).map(passing).collect();
        let awaits_call = |lap: Lap| {
            lap.first.iter().any(Round::awaits_call) && lap.copied_tail(survey.plans).is_none()
        };
        if by_rule(&own).map(|first| Lap { first, second: &[] }).any(awaits_call)
            || own.iter().any(|round| round.is_serial(&fields))
        {
            return None;
        }
        // Only then is any node of this symbol that a round makes the rest of the same loop.
        let nexts = survey.mentions(tag).filter(|&next| survey.goes_on(next, tag));
        if nexts.count() == own.len() && !found.nested.contains(&tag) {
            found
                .copied
                .extend((0..).zip(&fields).filter_map(|(field, own)| Some((field, own.copier()?))));
        }
        if survey.plans.counted.values().any(|&counted| counted == tag) {
            found.count = by_rule(&own).find_map(|rounds| Count::find(rounds, &found.state));
        }
        Some(found)
    }
}

fn by_rule<'a>(rounds: &'a [Round<'a>]) -> impl Iterator<Item = &'a [Round<'a>]> {
    rounds.chunk_by(|a, b| std::ptr::eq(a.rule, b.rule))
}

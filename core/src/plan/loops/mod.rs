//! Finds the loops whose rounds start calls that other threads could make.
//!
//! It reads the rules and not their plans, in which loans and gaps hide a loop's shape. Only a run that shares
//! its work asks, and only about a few symbols, so nothing is found out before that.

mod bounds;
mod cell;
mod count;
mod handing;
mod round;
mod survey;

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::{Copiers, Plans, Tag};
use crate::Program;
use cell::Lap;
pub(crate) use cell::{Cell, Pattern, Second};
pub(crate) use count::Count;
pub(crate) use handing::CopiedTail;
use handing::Ways;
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
        let is_iteration = |&own: &Tag| survey.plans.copying.awaits_state(own);
        if tasks.is_empty() || partners.iter().chain([&tag]).any(is_iteration) {
            return None;
        }
        let nested = survey.reached(rounds().flat_map(Round::other_tags));
        let arity = survey.plans.kind(tag).arity();
        let state: Vec<usize> =
            (0..arity).filter(|&field| own.iter().any(|round| round.reads(field))).collect();
        let ways = Ways { survey, tag, own: &own, theirs: &theirs };
        let fields: Vec<Passing> = (0..arity).map(|field| ways.passing(field)).collect();
        let is_serial = |rounds: &[Round]| {
            rounds.iter().any(Round::awaits_call) && ways.copied_tail(rounds).is_none()
                || rounds.iter().any(|round| round.is_serial(&fields))
        };
        if partners.is_empty() && by_rule(&own).any(is_serial) {
            return None;
        }

        let seconds = || by_rule(&theirs).chain(partners.is_empty().then_some(&[][..]));
        let laps =
            by_rule(&own).flat_map(|first| seconds().map(move |second| Lap { first, second }));
        let mut cells: Vec<Cell> =
            laps.filter_map(|lap| lap.cell(survey.plans, tag, &state, &fields)).collect();
        let zipped = cells.first().and_then(Cell::zipped);
        cells.retain(|cell| cell.zipped() == zipped);
        let mut tails: Vec<CopiedTail> =
            by_rule(&own).filter_map(|rounds| ways.copied_tail(rounds)).collect();
        let copier = tails.first().map(|own| own.copier);
        tails.retain(|own| Some(own.copier) == copier);
        // Only then is any node of this symbol that a round makes the rest of the same loop.
        let is_alone = !nested.contains(&tag) && !ways.may_restart(partners.iter().copied());
        let copied = (0..).zip(&fields).filter_map(|(field, own)| Some((field, own.copier()?)));
        let copied = copied.filter(|_| is_alone).collect();
        let is_counted =
            partners.is_empty() && survey.plans.counted.values().any(|&own| own == tag);
        let count = by_rule(&own).filter(|_| is_counted).find_map(|own| Count::find(own, &state));
        Some(Self { partners, tasks, nested, copied, state, cells, tails, count })
    }
}

fn by_rule<'a>(rounds: &'a [Round<'a>]) -> impl Iterator<Item = &'a [Round<'a>]> {
    rounds.chunk_by(|a, b| std::ptr::eq(a.rule, b.rule))
}

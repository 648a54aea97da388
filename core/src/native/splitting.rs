//! Splits a loop into its next rounds and the rest, which another thread can take.
//!
//! The end of a slice leaves a loop that starts tasks as only two pairs: the task under way, and all the rest.
//! Whichever thread had the rest would do it alone.

use super::back_pressure::HEAD_START;
use super::cutting::Copies;
use super::demand::chain;
use super::order;
use super::portions::Portion;
use super::stint::function_of;
use super::word::Word;
use super::worker::{Pair, Worker};
use crate::plan::{Loop, Tag};

/// A loop that was put off by the last slice is among so many pairs at the top of the stack.
pub(super) const YOUNGEST: usize = 8;

/// The most rounds that are kept of a loop that is cut, and of one that is unrolled.
const MOST_CUT: u64 = 1 << 13;
const MOST_UNROLLED: u64 = 1 << 10;

/// The interactions that a round must lead to, if either is to pay.
const CUT_BREAK_EVEN: u64 = 8;
const UNROLLED_BREAK_EVEN: u64 = 32;

/// To copy a node here and discard one takes about as long as so many interactions on a loan.
const INTERACTIONS_PER_COPIED_NODE: u64 = 32;

/// To copy more nodes takes much of a trial of the governor, which would then stop the sharing before it paid. So such a
/// copy is judged by its portion instead.
const LARGE_COPY: u64 = 1 << 12;

/// The round under way gets so many slices of this length to finish in, or until the net has grown by a head start.
/// It may wake a producer, which nothing else holds back meanwhile.
const FINISHING_SLICES: usize = 32;
const FINISHING_SLICE: i64 = 1 << 15;

struct Candidate<'a> {
    position: usize,
    tag: Tag,
    shape: &'a Loop,
    wanted: u64,
}

struct Split {
    rounds: u64,
    break_even: u64,
    /// It is empty if the rest waits for its input.
    rest: Vec<Pair>,
}

impl<'a> Worker<'a> {
    /// Keeps a portion of a loop, and gives the height of the stack under that with the pairs of the rest.
    pub(super) fn split(&mut self) -> Option<(usize, Vec<Pair>)> {
        let Candidate { position, tag, shape, wanted } =
            self.candidate().and_then(|own| self.past_helper(own))?;
        let (cut_bytes, mut copied_nodes) = (self.fuel.cut_bytes, 0);
        let split = self.copies(position, shape, &mut copied_nodes).and_then(|copies| {
            let younger = self.pairs.split_off(position + 1);
            // SAFETY: the pair is this thread's, and so are the copies.
            let split = unsafe {
                match self.cut(shape, &copies, wanted.min(MOST_CUT)) {
                    Some(rounds) => Some(Split {
                        rounds,
                        break_even: CUT_BREAK_EVEN,
                        rest: self.pairs.split_off(position + 1),
                    }),
                    None => self.unroll(shape, &copies, wanted),
                }
            };
            self.pairs.extend(younger);
            split
        });
        self.fuel.fill();
        self.fuel.cut_bytes = cut_bytes;
        // A taker has waited for half a slice.
        let cost = self.fuel.slice() / 2 + copied_nodes * INTERACTIONS_PER_COPIED_NODE;
        let Some(Split { rounds, break_even, rest }) = split else {
            self.team.portions.fail(tag, cost, self.team.interactions());
            return None;
        };
        let portion = Portion { tag, rounds, cost, break_even };
        if copied_nodes > LARGE_COPY {
            match self.team.portions.is_promising(portion, wanted) {
                true => self.team.restart_period(),
                false => self.team.portions.fail(tag, cost, self.team.interactions()),
            }
        }
        self.follows = self.kept.replace(portion).or(self.follows);
        Some((position, rest))
    }

    /// If the candidate is only the helper of a loop that can be cut, fires its one rule. Compiled code would go on with
    /// a copy of the loop's, and stop at the helper again.
    fn past_helper(&mut self, chosen: Candidate<'a>) -> Option<Candidate<'a>> {
        let Candidate { position, shape, .. } = chosen;
        let has_cells =
            |&tag: &Tag| self.team.loops.get(tag).is_some_and(|own| !own.cells.is_empty());
        if !shape.cells.is_empty() || !shape.partners.iter().any(has_cells) {
            return Some(chosen);
        }
        let (younger, [owner, facing]) = (self.pairs.split_off(position + 1), self.pairs.pop()?);
        // SAFETY: the pair is this thread's.
        unsafe { self.interpret(owner, facing) };
        self.pairs[position..].sort_by_key(|[own, _]| !shape.partners.contains(&own.tag()));
        self.pairs.extend(younger);
        self.candidate()
    }

    /// For a thread that has got too far ahead of a portion. One that only makes the loop's input would do so with any.
    pub(super) fn blame_portion(&self, portion: Portion) {
        let team = self.team;
        let Some(shape) = team.loops.get(portion.tag) else { return };
        let is_part = |node: Word| {
            let tag = node.tag();
            tag == portion.tag || shape.partners.contains(&tag) || shape.nested.contains(&tag)
        };
        // SAFETY: the pairs on the stack are this thread's.
        let feeds_part = |&[owner, _]: &Pair| unsafe { chain(team.plans, owner) }.any(is_part);
        if self.pairs.iter().rev().take(YOUNGEST).any(feeds_part) {
            team.portions.overflow(portion, team.interactions());
        }
    }

    pub(super) fn function_at(&self, position: usize) -> Word {
        // SAFETY: the pairs on the stack are this thread's.
        unsafe { function_of(self.team.plans, self.pairs[position][0]) }
    }

    /// The youngest loop, or the outermost that it is nested in. Any other is upstream, and would only run ahead.
    fn candidate(&self) -> Option<Candidate<'a>> {
        let at = |position: usize| {
            let tag = self.function_at(position).tag();
            let shape = self.team.loops.get(tag)?;
            let wanted = self.team.portions.rounds(tag, self.team.interactions())?;
            Some(Candidate { position, tag, shape, wanted })
        };
        let youngest = self.pairs.len().saturating_sub(YOUNGEST)..self.pairs.len();
        let chosen = youngest.rev().filter_map(at).reduce(|inner, outer| {
            if outer.shape.nested.contains(&inner.tag) { outer } else { inner }
        })?;
        // SAFETY: the pairs on the stack are this thread's.
        let makes_table = unsafe {
            let consumer = chain(self.team.plans, self.pairs[chosen.position][0]).nth(1);
            consumer.is_some_and(|own| self.team.readiness.is_early(own, false))
        };
        // A rest that was handed back can be given again as it is.
        let is_given_whole = chosen.position > 0 && self.pairs[0][0].tag() == chosen.tag;
        (!makes_table && !is_given_whole).then_some(chosen)
    }

    /// Stand-ins for all that the loop at this position copies, or nothing.
    fn copies(&mut self, position: usize, shape: &Loop, nodes: &mut u64) -> Option<Copies> {
        if !shape.copied.is_empty() || !shape.tails.is_empty() {
            self.finish_above(position);
        }
        let (node, mut list) = (self.function_at(position), self.pairs[position][1]);
        // SAFETY: the node is this thread's, and has these fields.
        unsafe {
            let fields =
                || shape.copied.iter().map(|&(field, copier)| (field, node.field(field), copier));
            let are_plain = fields().all(|(_, place, copier)| self.is_plain(place, copier, nodes))
                && shape
                    .tails
                    .first()
                    .is_none_or(|own| self.is_plain(&raw mut list, own.copier, nodes));
            are_plain
                .then(|| fields().map(|(field, place, _)| (field, self.copy_of(place))).collect())
        }
    }

    /// The round under way may still hold a part of what the loop copies.
    fn finish_above(&mut self, position: usize) {
        let most_growth = self.fuel.growth() + HEAD_START;
        for _ in 0..FINISHING_SLICES {
            self.fuel.set(FINISHING_SLICE.min(self.team.budget.longest_slice));
            while !self.fuel.is_exhausted()
                && self.pairs.len() > position + 1
                && let Some(pair) = self.pairs.pop()
            {
                let height = self.pairs.len();
                self.fire_pair(pair, false);
                self.pairs[height..].reverse();
                order::stack_put_off(&mut self.put_off, &mut self.pairs, height);
            }
            if !self.fuel.is_exhausted() || self.fuel.growth() > most_growth {
                return;
            }
        }
    }

    /// Replaces the loop on top of the stack by the tasks of up to so many rounds.
    ///
    /// # Safety
    ///
    /// The caller must own the copies, and gives them up.
    unsafe fn unroll(&mut self, shape: &Loop, copies: &Copies, wanted: u64) -> Option<Split> {
        let (team, mut rest) = (self.team, self.pairs.pop());
        let (position, tag) = (self.pairs.len(), rest?[0].tag());
        let wanted = wanted.min(MOST_UNROLLED).min(team.budget.frames as u64);
        let (mut rounds, mut steps_without_task) = (0, 0);
        // SAFETY: the pair is this thread's, and its list was found plain with the copies.
        let mut feed = unsafe { self.start_feed(shape, rest.as_mut()?) };
        let waits_for_copies = !copies.is_empty() || !shape.tails.is_empty();
        // Only the loop's own node takes the copies.
        let is_helper =
            |rest: Option<Pair>| waits_for_copies && rest.is_some_and(|[own, _]| own.tag() != tag);
        while rounds < wanted + u64::from(is_helper(rest))
            && steps_without_task < 2
            && let Some(pair) = rest.take_if(|[owner, facing]| {
                team.plans.is_symbol(owner.tag()) && team.plans.is_data(facing.tag())
            })
        {
            // SAFETY: the pair is the loop's or its helper's.
            feed = unsafe { self.feed(feed, shape, pair) };
            self.fuel.set(0);
            let height = self.pairs.len();
            self.fire_pair(pair, false);
            let goes_on = |own: Tag| own == tag || shape.partners.contains(&own);
            let next = self.put_off.iter().rposition(|[owner, _]| goes_on(owner.tag()));
            // SAFETY: only this round has fired.
            rest = next
                .map(|next| self.put_off.remove(next))
                .or_else(|| unsafe { self.next_round(&mut feed) });
            self.pairs.append(&mut self.put_off);
            // A task that waits for its copy is no pair yet.
            let has_task = self.pairs.len() > height || waits_for_copies;
            (rounds, steps_without_task) =
                if has_task { (rounds + 1, 0) } else { (rounds, steps_without_task + 1) };
        }
        // SAFETY: the feed is this thread's.
        unsafe { self.end_feed(feed) };
        // Their consumer is woken only once if the first goes last, but till then it consumes nothing.
        if waits_for_copies || !shape.tasks.iter().all(|task| team.roles.bounded.contains(task)) {
            self.pairs[position..].reverse();
        }
        self.pairs.splice(position..position, rest.take_if(|_| rounds < wanted));
        let own = rest.filter(|_| !is_helper(rest));
        for &(field, copy) in copies {
            // SAFETY: the rest is this thread's, and a node of the same loop, so that its field will be like the copy.
            unsafe { self.discard(own.map_or(copy, |[node, _]| node.field(field).replace(copy))) };
        }
        let lacks_input = rounds > 1 && steps_without_task == 0 && !waits_for_copies;
        let split = Split { rounds, break_even: UNROLLED_BREAK_EVEN, rest: Vec::from_iter(rest) };
        (rest.is_some() || lacks_input).then_some(split)
    }
}

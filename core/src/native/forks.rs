//! Shares a fork whose output must wait for its turn, as the parts of a list must for a fold.
//!
//! Its oldest calls make the last parts, which would fill the memory. So once a thread has got too far ahead with
//! those, a giver keeps only its youngest calls. The taker goes on just after them, so what it makes is soon
//! consumed, and then it gives in turn.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::word::Word;
use super::worker::{Pair, Worker};

/// A giver keeps calls of about so many interactions. That is far longer than a gift takes.
const KEPT_WORK: u64 = 1 << 18;

/// The work is taken to be this at the top of the stack, and to double with each call.
const LEAST_WORK: u64 = 1 << 7;
const MOST_KEPT: usize = (KEPT_WORK / LEAST_WORK).ilog2() as usize;

/// A call that was put off before so many others counts as old.
const REMEMBERED: usize = 256;

/// By tag, whether it is a fork that has run too far ahead.
pub(super) struct Overflows(Vec<AtomicBool>);

impl Overflows {
    pub(super) fn new(tags: usize) -> Self {
        Self((0..tags).map(|_| false.into()).collect())
    }

    fn of(&self, [owner, _]: &Pair) -> &AtomicBool {
        &self.0[owner.tag().0 as usize]
    }
}

/// The latest calls that were put off, each with the team's count of interactions at that time.
#[derive(Default)]
pub(super) struct Births(VecDeque<(Word, u64)>);

impl Births {
    pub(super) fn note(&mut self, put_off: &[Pair], now: u64) {
        put_off.iter().take(MOST_KEPT).for_each(|&[owner, _]| self.0.push_front((owner, now)));
        self.0.truncate(REMEMBERED);
    }

    /// How many of the youngest calls to keep. Each is taken to be as much work as the one that its rule made before it,
    /// which is what has been done since it was put off and all that lies above it.
    fn to_keep(&self, calls: &[Pair], now: u64) -> usize {
        let mut work = LEAST_WORK;
        let fits = |[owner, _]: &&Pair| {
            let birth = self.0.iter().find(|(own, _)| own == owner);
            work = 2 * work + birth.map_or(KEPT_WORK, |(_, time)| now - time);
            work <= KEPT_WORK
        };
        calls.iter().rev().take_while(fits).count().max(1)
    }
}

impl Worker<'_> {
    /// For a thread that has got too far ahead.
    pub(super) fn blame_forks(&self) {
        let (roles, readiness) = (self.team.roles, &self.team.readiness);
        let is_fork = |&&[owner, _]: &&Pair| {
            let tag = owner.tag();
            !roles.stages.contains(&tag)
                && !roles.bounded.contains(&tag)
                && !readiness.is_copier(owner)
        };
        for call in self.pairs.iter().take(MOST_KEPT).filter(is_fork) {
            self.team.overflows.of(call).store(true, Relaxed);
        }
    }

    /// The height of the stack under the calls that it should keep, if its oldest pair is one of such a fork, or else zero.
    pub(super) fn later_calls(&self) -> usize {
        let is_call = |pair: &Pair| self.team.overflows.of(pair).load(Relaxed);
        let oldest = self.pairs.first().filter(|own| is_call(own));
        oldest.and_then(|_| self.pairs.iter().rposition(is_call)).map_or(0, |youngest| {
            youngest + 1 - self.births.to_keep(&self.pairs[..=youngest], self.team.interactions())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::Tag;

    fn calls<const COUNT: usize>() -> [Pair; COUNT] {
        std::array::from_fn(|position| [Word::node(Tag(1), 8 * (1 + position)); 2])
    }

    #[test]
    fn fewer_calls_are_kept_the_longer_they_have_waited() {
        let (stack, mut births) = (calls::<20>(), Births::default());
        births.note(&Vec::from_iter(stack.into_iter().rev()), 0);
        let kept = [0, KEPT_WORK / 16, KEPT_WORK].map(|now| births.to_keep(&stack, now));
        assert_eq!(kept, [MOST_KEPT, 4, 1]);
    }

    #[test]
    fn a_call_whose_birth_is_unknown_is_given_with_all_under_it() {
        let (stack, mut births) = (calls::<5>(), Births::default());
        births.note(&[stack[4], stack[3], stack[1]], 0);
        assert_eq!(births.to_keep(&stack, 0), 2);
    }
}

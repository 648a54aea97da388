//! Learns how many rounds of a loop a thread should keep, when it gives the rest away.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::plan::Tag;

/// A portion of so many interactions takes far longer than a gift. With more, what the taker makes meanwhile
/// would often pile up.
pub(super) const LEAST_INTERACTIONS: u64 = 1 << 17;

/// It must also last so many times as long as it took to make.
pub(super) const WORTH: u64 = 32;

/// One round may already make a large result.
pub(super) const FIRST_ROUNDS: u64 = 2;

/// The taker of the rest splits it after this much of the portion. Then its keeper finds more work at once, and the
/// taker has done as many rounds as it can without the cost of splitting.
const NOTICE_PERCENT: u64 = 70;

/// A few short rounds may be no sign of the rest, so a portion grows by no more than this factor.
const GROWTH: u64 = 4;

/// What a taker makes may have to wait for the portion. It may add a node for so many of the portion's interactions,
/// and all takers together that many.
const INTERACTIONS_PER_NODE: u64 = 4;
const LARGEST_HEAD_STARTS: u64 = 1 << 19;

/// An overflow halves a loop's portions. From then on they grow only by this factor.
const RECOVERY: f64 = 1.02;

/// The bounds on the interactions for which a loop is left alone. They double with each attempt in vain.
const SHORTEST_PAUSE: u64 = 1 << 12;
pub(super) const LONGEST_PAUSE: u64 = 1 << 23;

/// The pause if even the smallest portion overflows. Each attempt leaves results that fill the memory for long.
pub(super) const PAUSE_AFTER_OVERFLOW: u64 = 1 << 28;

#[derive(Clone, Copy)]
pub(super) struct Portion {
    pub(super) tag: Tag,
    pub(super) rounds: u64,
    /// The interactions that could have been done while it was made.
    pub(super) cost: u64,
    /// With fewer interactions for each round, it was in vain.
    pub(super) break_even: u64,
}

impl Portion {
    /// The nodes that the taker of the rest may run ahead by.
    pub(super) fn head_start(self, threads: usize) -> i64 {
        (self.cost * WORTH / INTERACTIONS_PER_NODE).min(LARGEST_HEAD_STARTS / threads as u64) as i64
    }
}

struct Experience {
    rounds: u64,
    /// The interactions of a round, in the last portion.
    per_round: Option<u64>,
    ceiling: f64,
    pause: u64,
    not_before: u64,
}

const UNTRIED: Experience = Experience {
    rounds: FIRST_ROUNDS,
    per_round: None,
    ceiling: f64::INFINITY,
    pause: 0,
    not_before: 0,
};

/// Time is the team's count of interactions.
#[derive(Default)]
pub(super) struct Portions(Mutex<FxHashMap<Tag, Experience>>);

impl Portions {
    fn with<T>(&self, tag: Tag, change: impl FnOnce(&mut Experience) -> T) -> T {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        change(all.entry(tag).or_insert(UNTRIED))
    }

    /// Nothing while the loop is to be left alone.
    pub(super) fn rounds(&self, tag: Tag, now: u64) -> Option<u64> {
        self.with(tag, |own| (now >= own.not_before).then_some(own.rounds))
    }

    /// The interactions after which the taker of the rest should split it in turn.
    pub(super) fn notice(&self, Portion { tag, rounds, .. }: Portion) -> Option<u64> {
        self.with(tag, |own| Some(own.per_round? * rounds * NOTICE_PERCENT / 100))
    }

    /// Whether a portion repays its making, or has the `wanted` rounds and the next can have more.
    pub(super) fn is_promising(
        &self,
        Portion { tag, rounds, cost, .. }: Portion,
        wanted: u64,
    ) -> bool {
        self.with(tag, |own| {
            (wanted..own.ceiling as u64).contains(&rounds)
                || own.per_round.is_some_and(|each| each * rounds >= cost)
        })
    }

    pub(super) fn fail(&self, tag: Tag, cost: u64, now: u64) {
        self.with(tag, |own| {
            own.pause = (2 * own.pause).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
            own.not_before = own.not_before.max(now + own.pause.max(cost * WORTH));
        });
    }

    /// Hears that what the taker of the rest has made is piling up.
    pub(super) fn overflow(&self, Portion { tag, rounds, .. }: Portion, now: u64) {
        self.with(tag, |own| {
            if rounds <= FIRST_ROUNDS {
                own.not_before = now + PAUSE_AFTER_OVERFLOW;
            }
            own.rounds = rounds.div_ceil(2).min(own.rounds);
            own.ceiling = own.rounds as f64;
        });
    }

    /// Hears that the keeper of a portion has run out of work, so many interactions `after` it gave the rest.
    pub(super) fn finish(
        &self,
        Portion { tag, rounds, cost, break_even }: Portion,
        after: u64,
        now: u64,
    ) {
        let per_round = after / rounds;
        if per_round < break_even {
            return self.fail(tag, cost, now);
        }
        let wanted = LEAST_INTERACTIONS.max(cost * WORTH) / per_round;
        self.with(tag, |own| {
            own.ceiling *= RECOVERY;
            own.rounds = wanted.min(own.ceiling as u64).clamp(1, GROWTH * rounds.max(own.rounds));
            (own.per_round, own.pause) = (Some(per_round), 0);
        });
    }
}

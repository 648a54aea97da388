//! Learns how many rounds of a loop a thread should keep, when it gives the rest away.

use rustc_hash::FxHashMap;

use crate::plan::Tag;

/// A portion of so many interactions takes far longer than a gift. With more, what the taker makes meanwhile
/// would often pile up.
pub(super) const LEAST_INTERACTIONS: u64 = 1 << 17;

/// It must also last so many times as long as it took to make.
pub(super) const WORTH: u64 = 32;

/// One round may already make a large result.
pub(super) const FIRST_ROUNDS: u64 = 2;

/// A few short rounds may be no sign of the rest, so a portion grows by no more than this factor.
const GROWTH: u64 = 4;

/// The bounds on the interactions for which a loop is left alone. They double with each attempt in vain.
const SHORTEST_PAUSE: u64 = 1 << 12;
pub(super) const LONGEST_PAUSE: u64 = 1 << 23;

#[derive(Clone, Copy)]
pub(super) struct Portion {
    pub(super) tag: Tag,
    pub(super) rounds: u64,
    /// The interactions that could have been done while it was made.
    pub(super) cost: u64,
    /// With fewer interactions for each round, it was in vain.
    pub(super) break_even: u64,
}

#[derive(Clone, Copy)]
struct Experience {
    rounds: u64,
    pause: u64,
    not_before: u64,
}

const UNTRIED: Experience = Experience { rounds: FIRST_ROUNDS, pause: 0, not_before: 0 };

/// Time is the team's count of interactions.
#[derive(Default)]
pub(super) struct Portions {
    by_loop: FxHashMap<Tag, Experience>,
    /// What the thread has kept since its last gift.
    pub(super) kept: Option<Portion>,
}

impl Portions {
    /// Nothing while the loop is to be left alone.
    pub(super) fn rounds(&self, tag: Tag, now: u64) -> Option<u64> {
        let own = self.by_loop.get(&tag).unwrap_or(&UNTRIED);
        (now >= own.not_before).then_some(own.rounds)
    }

    pub(super) fn fail(&mut self, tag: Tag, cost: u64, now: u64) {
        let own = self.by_loop.entry(tag).or_insert(UNTRIED);
        own.pause = (2 * own.pause).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        own.not_before = now + own.pause.max(cost * WORTH);
    }

    /// Hears that the thread has run out of work, so many interactions `after` its last gift.
    pub(super) fn finish(&mut self, after: u64, now: u64) {
        let Some(Portion { tag, rounds, cost, break_even }) = self.kept.take() else { return };
        let per_round = after / rounds;
        if per_round < break_even {
            return self.fail(tag, cost, now);
        }
        let wanted = LEAST_INTERACTIONS.max(cost * WORTH) / per_round;
        let own = self.by_loop.entry(tag).or_insert(UNTRIED);
        (own.rounds, own.pause) = (wanted.clamp(1, GROWTH * rounds.max(own.rounds)), 0);
    }
}

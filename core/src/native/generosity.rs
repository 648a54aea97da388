//! How often and how much work is given away, learnt from what earlier gifts came to.
//!
//! A gift that only parks its pairs costs a wake-up and breaks long batches into short ones, so a
//! sequential program must soon run as on one thread.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A gift pays for waking a thread if it leads to this many interactions.
const WORTHWHILE: u64 = 1 << 17;

/// Pairs that lead to fewer interactions than this each were not ready to run.
const PRODUCTIVE_PAIR: u64 = 8;

const MOST_PATIENCE: u64 = 1 << 10;
const USUAL_PAIRS: u64 = 32;
const MOST_PAIRS: u64 = 1 << 20;

/// The threads update this without a lock, since a lost update only delays the learning.
pub(super) struct Generosity {
    patience: AtomicU64,
    pairs: AtomicU64,
}

impl Generosity {
    pub(super) fn new() -> Self {
        Self { patience: 0.into(), pairs: USUAL_PAIRS.into() }
    }

    /// The most pairs to give after this many safe points without a gift, if it is time.
    pub(super) fn allowance(&self, safe_points: u64) -> Option<usize> {
        (safe_points > self.patience.load(Relaxed)).then(|| self.pairs.load(Relaxed) as usize)
    }

    /// Learns that a gift of some `pairs` led to some `interactions`.
    pub(super) fn judge(&self, pairs: u64, interactions: u64) {
        let (patience, allowed) = (self.patience.load(Relaxed), self.pairs.load(Relaxed));
        let (patience, allowed) = if interactions >= WORTHWHILE {
            (0, allowed)
        } else if pairs >= allowed && interactions >= pairs * PRODUCTIVE_PAIR {
            // There are many small tasks, and the gift held too few of them.
            (patience, (8 * allowed).min(MOST_PAIRS))
        } else {
            ((2 * patience + 1).min(MOST_PATIENCE), USUAL_PAIRS)
        };
        self.patience.store(patience, Relaxed);
        self.pairs.store(allowed, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gifts_that_come_to_nothing_become_rare_until_one_pays() {
        let generosity = Generosity::new();
        (0..20).for_each(|_| generosity.judge(USUAL_PAIRS, 0));
        assert_eq!(generosity.allowance(MOST_PATIENCE), None);
        assert!(generosity.allowance(MOST_PATIENCE + 1).is_some());
        generosity.judge(1, WORTHWHILE);
        assert!(generosity.allowance(1).is_some());
    }

    #[test]
    fn gifts_of_small_tasks_grow_until_they_pay() {
        let generosity = Generosity::new();
        let gift = || generosity.allowance(1).unwrap() as u64;
        (0..20).for_each(|_| generosity.judge(gift(), gift() * 20));
        assert!((WORTHWHILE..8 * WORTHWHILE).contains(&(gift() * 20)));
    }
}

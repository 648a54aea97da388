//! How often and how much work is given away, learnt from what earlier gifts came to.
//!
//! A gift that only parks its pairs costs a wake-up and breaks long batches into short ones, so a
//! sequential program must soon run as on one thread.

use super::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A gift pays for waking a thread if it leads to this many interactions.
pub(super) const WORTHWHILE: u64 = 1 << 17;

/// Pairs that lead to fewer interactions than this each were not ready to run.
const PRODUCTIVE_PAIR: u64 = 8;

pub(super) const MOST_PATIENCE: u64 = 1 << 10;
pub(super) const USUAL_PAIRS: u64 = 32;
const MOST_PAIRS: u64 = 1 << 20;

/// The threads update this without a lock, since a lost update only delays the learning.
pub(super) struct Generosity {
    patience: AtomicU64,
    pairs: AtomicU64,
}

impl Generosity {
    pub(super) fn new() -> Self {
        Self { patience: AtomicU64::new(0), pairs: AtomicU64::new(USUAL_PAIRS) }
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

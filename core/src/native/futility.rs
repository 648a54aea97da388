//! Spaces out gifts that do not keep two threads busy.
//!
//! A loop over one structure leaves two pairs when a slice ends: the step under way, and the rest. To give one
//! away only moves the work to another core, whose cache then has to fetch the structure. The governor cannot see
//! that, since the run stays slow for a while after it has stopped the sharing.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A gift was futile if its giver or its taker ran out of work after fewer interactions.
pub(super) const LEAST_INTERACTIONS: u64 = 1 << 8;

/// The run may still become wide, so gifts wait for no more interactions than these.
pub(super) const LONGEST_PAUSE: u64 = 1 << 22;

#[derive(Default)]
pub(super) struct Futility {
    /// It doubles with each futile gift in a row, so the first ten or so cost less than a slice.
    pause: AtomicU64,
    deadline: AtomicU64,
}

impl Futility {
    /// Hears from a thread that has run out of work, so many interactions `after` it last gave or took any.
    pub(super) fn hear(&self, after: u64, now: u64) {
        let doubled = (2 * self.pause.load(Relaxed)).clamp(1, LONGEST_PAUSE);
        let pause = if after < LEAST_INTERACTIONS { doubled } else { 0 };
        self.pause.store(pause, Relaxed);
        self.deadline.store(now + pause, Relaxed);
    }

    pub(super) fn allows_gifts(&self, now: u64) -> bool {
        now >= self.deadline.load(Relaxed)
    }
}

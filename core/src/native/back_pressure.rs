//! Holds back a thread that grows the net while others are shrinking it.
//!
//! On one thread a consumer runs before its producer goes on. On two, a faster producer would fill
//! the memory with what waits to be consumed. A pause is measured in the others' interactions and
//! not by the clock, because a busy machine may not run them for a while.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::fuel::LONGEST_SLICE;

const FIRST_MARK_BYTES: u64 = 16 << 20;

/// Batches that pass between the stages on one thread swing the number of nodes by less than this.
pub(super) const SWING: i64 = 4 * LONGEST_SLICE;

/// A pause ends after this many interactions that bring the net to no new low.
const PATIENCE: u64 = 16 * LONGEST_SLICE as u64;

/// After a pause in vain the heap may grow by this part of itself, so a net that is simply large
/// pauses a few dozen times in all.
const FREE_GROWTH: u64 = 8;

/// A pause has helped if the net shrank by more than this part of itself.
const WORTHWHILE_SHRINKING: i64 = 8;

/// What a paused thread sees of the run.
#[derive(Clone, Copy)]
pub(super) struct Glimpse {
    pub(super) nodes: i64,
    pub(super) interactions: u64,
    /// The threads that have work, paused or not. There are none once the run is stopped.
    pub(super) busy: usize,
}

pub(super) struct BackPressure {
    /// The size that the heap may have before a growing thread pauses.
    mark: AtomicU64,
    paused: AtomicUsize,
}

impl BackPressure {
    pub(super) fn new() -> Self {
        Self { mark: FIRST_MARK_BYTES.into(), paused: 0.into() }
    }

    /// Past the mark, pauses for as long as the others shrink the net, and tells whether it did.
    /// If all are paused, the last to pause goes on, so the run never stands still.
    pub(super) fn hold_back(
        &self,
        heap_bytes: u64,
        start: Glimpse,
        mut wait: impl FnMut() -> Glimpse,
    ) -> bool {
        if heap_bytes <= self.mark.load(Relaxed) {
            return false;
        }
        let paused_before = self.paused.fetch_add(1, Relaxed);
        let (mut low, mut now) = (start, start);
        while now.busy > paused_before + 1
            && now.interactions - low.interactions < PATIENCE
            && now.nodes - low.nodes < SWING
        {
            now = wait();
            if now.nodes < low.nodes {
                low = now;
            }
        }
        self.paused.fetch_sub(1, Relaxed);
        let has_helped = start.nodes - low.nodes > start.nodes / WORTHWHILE_SHRINKING;
        let allowance = if has_helped { 0 } else { heap_bytes / FREE_GROWTH };
        self.mark.fetch_max(heap_bytes + allowance, Relaxed);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: Glimpse = Glimpse { nodes: 1_000_000, interactions: 0, busy: 2 };

    #[test]
    fn a_producer_waits_out_the_backlog_of_a_consumer_that_seldom_runs() {
        let pressure = BackPressure::new();
        for heap_bytes in FIRST_MARK_BYTES + 1..FIRST_MARK_BYTES + 4 {
            let (mut now, mut waits) = (START, 0);
            pressure.hold_back(heap_bytes, START, || {
                waits += 1;
                if waits % 100 == 0 {
                    now.nodes -= 1_000;
                    now.interactions += PATIENCE / 2;
                    now.busy -= usize::from(now.nodes == 0);
                }
                now
            });
            assert_eq!(now.nodes, 0);
        }
    }

    #[test]
    fn a_net_that_only_grows_pauses_seldom() {
        for (nodes, interactions) in [(SWING, 0), (0, PATIENCE)] {
            let (pressure, mut waits) = (BackPressure::new(), 0);
            for megabytes in 0..16 << 10 {
                pressure.hold_back(megabytes << 20, START, || {
                    waits += 1;
                    Glimpse { nodes: START.nodes + nodes, interactions, ..START }
                });
            }
            assert!((1..64).contains(&waits), "{waits} waits");
        }
    }

    #[test]
    fn the_last_thread_that_runs_does_not_wait() {
        let (pressure, mut has_paused) = (BackPressure::new(), false);
        pressure.hold_back(u64::MAX / 2, START, || {
            has_paused = pressure.hold_back(u64::MAX / 2, START, || panic!("both threads wait"));
            Glimpse { busy: 1, ..START }
        });
        assert!(has_paused);
    }
}

//! Holds back a thread that grows the net while others are shrinking it.
//!
//! On one thread a consumer runs before its producer goes on. On two, a faster producer would fill
//! the memory with what waits to be consumed.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

/// Long enough for a busy thread to report a slice.
pub(super) const PAUSE: Duration = Duration::from_millis(1);

const FIRST_MARK_BYTES: u64 = 16 << 20;

/// After a pause in vain the heap may grow by this part of itself, so a net that is simply large
/// pauses a few dozen times in all.
const FREE_GROWTH: u64 = 8;

pub(super) struct BackPressure {
    /// The size that the heap may have before a growing thread pauses.
    mark: AtomicU64,
}

impl BackPressure {
    pub(super) fn new() -> Self {
        Self { mark: FIRST_MARK_BYTES.into() }
    }

    /// Past the mark, pauses for as long as the net has fewer `nodes` after each pause. That
    /// cannot go on for ever, whatever the other threads do.
    pub(super) fn hold_back(
        &self,
        heap_bytes: u64,
        nodes: i64,
        mut nodes_after_pause: impl FnMut() -> i64,
    ) {
        if heap_bytes <= self.mark.load(Relaxed) {
            return;
        }
        let mut fewest = nodes;
        while let now = nodes_after_pause()
            && now < fewest
        {
            fewest = now;
        }
        let allowance = if fewest < nodes { 0 } else { heap_bytes / FREE_GROWTH };
        self.mark.fetch_max(heap_bytes + allowance, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_producer_waits_out_the_backlog_each_time_that_the_heap_grows() {
        let pressure = BackPressure::new();
        for heap_bytes in FIRST_MARK_BYTES + 1..FIRST_MARK_BYTES + 4 {
            let mut backlog = 1_000;
            pressure.hold_back(heap_bytes, backlog, || {
                backlog = (backlog - 7).max(0);
                backlog
            });
            assert_eq!(backlog, 0);
        }
    }

    #[test]
    fn a_net_that_only_grows_pauses_seldom() {
        let (pressure, mut pauses) = (BackPressure::new(), 0);
        for megabytes in 0..16 << 10 {
            pressure.hold_back(megabytes << 20, 0, || {
                pauses += 1;
                1
            });
        }
        assert!((1..64).contains(&pauses), "{pauses} pauses");
    }
}

//! Decides by the clock whether threads should share work.
//!
//! Nothing in the rules tells whether a second thread gains more than it costs to move nodes between
//! caches. So the way that was faster runs for a while, the other gets a short trial, and the longer
//! one keeps winning, the rarer trials become.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

const TRIAL: Duration = Duration::from_millis(1);

/// The bounds on the time between two trials, as multiples of one.
const SHORTEST_RUN: u32 = 3;
const LONGEST_RUN: u32 = 48;

/// Threads report their interactions in lumps, so a period must hold several to be measured well.
const REPORTS_PER_TRIAL: u64 = 4;

/// One thread must win by this factor. Where there is nothing to share the two ways differ only by
/// noise, and sharing is ready for when there is.
const HANDICAP: f64 = 1.05;

/// A moment of a run.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    pub(super) time: Duration,
    pub(super) interactions: u64,
}

struct Period {
    start: Progress,
    /// How many periods the favourite runs for, and how many of those are left.
    run: u32,
    left: u32,
    /// In a trial, the favourite's rate just before.
    rate_to_beat: Option<f64>,
    /// Of any thread. It fades by half with each period.
    largest_report: u64,
}

pub(super) struct Governor {
    is_sharing: AtomicBool,
    period: Mutex<Period>,
}

impl Governor {
    pub(super) fn new() -> Self {
        let (start, run, left) = (Progress::default(), SHORTEST_RUN, SHORTEST_RUN);
        Self {
            is_sharing: true.into(),
            period: Mutex::new(Period { start, run, left, rate_to_beat: None, largest_report: 0 }),
        }
    }

    pub(super) fn is_sharing(&self) -> bool {
        self.is_sharing.load(Relaxed)
    }

    pub(super) fn restart(&self, now: Progress) {
        if let Ok(mut period) = self.period.lock() {
            period.start = now;
        }
    }

    /// Hears from a thread that has just reported so many interactions.
    pub(super) fn observe(&self, now: Progress, report: u64) {
        let Ok(mut period) = self.period.try_lock() else { return };
        period.largest_report = period.largest_report.max(report);
        let time = now.time.saturating_sub(period.start.time);
        let interactions = now.interactions.saturating_sub(period.start.interactions);
        if time < TRIAL || interactions < REPORTS_PER_TRIAL * period.largest_report {
            return;
        }
        period.start = now;
        period.largest_report /= 2;
        let handicap = if self.is_sharing() { HANDICAP } else { 1.0 };
        let rate = handicap * interactions as f64 / time.as_secs_f64();
        let switches = match period.rate_to_beat.take() {
            None => {
                period.left -= 1;
                period.rate_to_beat = (period.left == 0).then_some(rate);
                period.left == 0
            }
            Some(favourites) => {
                let has_lost = rate < favourites;
                period.run =
                    if has_lost { (4 * period.run).min(LONGEST_RUN) } else { SHORTEST_RUN };
                period.left = period.run;
                has_lost
            }
        };
        self.is_sharing.fetch_xor(switches, Relaxed);
    }
}

//! Checks the hand-over of work and the detection of the end under every interleaving.
//!
//! A lost wake-up shows as a deadlock,
//! and a wrong claim to be solitary as a data race on a plain cell.

use loom::cell::UnsafeCell;
use loom::sync::Arc;
use loom::sync::atomic::{AtomicUsize, Ordering};
use loom::thread;

use crate::exchange::Exchange;

/// Work of size `n` is one step, and then work of size `n - 1` twice.
type Work = u32;

struct Run {
    exchange: Exchange<Work>,
    steps: AtomicUsize,
    /// Written by a solitary member and read by any other, with no ordering of its own.
    unguarded: UnsafeCell<()>,
}

impl Run {
    fn work(&self, mut stack: Vec<Work>) {
        let mut is_busy = !stack.is_empty();
        loop {
            while let Some(size) = stack.pop().filter(|_| !self.exchange.is_closed()) {
                match self.exchange.is_solitary() {
                    true => self.unguarded.with_mut(|_| ()),
                    false => self.unguarded.with(|_| ()),
                }
                self.steps.fetch_add(1, Ordering::Relaxed);
                stack.extend(size.checked_sub(1).into_iter().flat_map(|smaller| [smaller; 2]));
                if stack.len() > 1 && self.exchange.is_wanted() {
                    self.exchange.give(stack.remove(0));
                }
            }
            self.exchange.ask(is_busy);
            let Some(gift) = self.exchange.take() else {
                return assert!(self.exchange.has_news(), "one who watches would miss the end");
            };
            (stack, is_busy) = (vec![gift], true);
        }
    }
}

/// Runs work of one size on some threads, and hands the number of steps to `check`.
fn model(size: Work, helpers: usize, is_stopped: bool, check: fn(usize)) {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound = Some(if helpers + usize::from(is_stopped) > 1 { 2 } else { 4 });
    builder.check(move || {
        let run = Arc::new(Run {
            exchange: Exchange::new(),
            steps: AtomicUsize::new(0),
            unguarded: UnsafeCell::new(()),
        });
        let spawn = |job: fn(&Run)| {
            let run = run.clone();
            thread::spawn(move || job(&run))
        };
        let mut threads: Vec<_> = (0..helpers).map(|_| spawn(|run| run.work(Vec::new()))).collect();
        threads.extend(is_stopped.then(|| spawn(|run| run.exchange.close())));
        run.work(vec![size]);
        threads.into_iter().for_each(|thread| thread.join().expect("a member ends normally"));
        check(run.steps.load(Ordering::Relaxed));
    });
}

#[test]
fn two_threads_do_every_step_once_and_both_end() {
    model(2, 1, false, |steps| assert_eq!(steps, 7));
}

#[test]
fn three_threads_do_every_step_once_and_all_end() {
    model(2, 2, false, |steps| assert_eq!(steps, 7));
}

#[test]
fn a_stop_from_outside_ends_every_thread() {
    model(1, 1, true, |steps| assert!(steps <= 3));
}

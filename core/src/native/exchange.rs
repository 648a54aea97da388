//! Hands work from busy threads to idle ones, and finds the end.
//!
//! `tests/models` checks this very file under every interleaving.

use std::sync::PoisonError;

use super::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use super::sync::{Condvar, Mutex, MutexGuard};

pub(super) struct Exchange<Work> {
    state: Mutex<State<Work>>,
    wake: Condvar,
    // These mirror the state, so that a safe point takes no lock.
    is_wanted: AtomicBool,
    has_gifts: AtomicBool,
    busy: AtomicUsize,
    is_closed: AtomicBool,
}

struct State<Work> {
    gifts: Vec<Work>,
    busy: usize,
    idle: usize,
    /// Those of the idle who will not look again unless they are woken.
    asleep: usize,
}

impl<Work> Exchange<Work> {
    /// An exchange with one busy member, who has all the work. Others join by calling
    /// [`Exchange::ask`].
    pub(super) fn new() -> Self {
        Self {
            state: Mutex::new(State { gifts: Vec::new(), busy: 1, idle: 0, asleep: 0 }),
            wake: Condvar::new(),
            is_wanted: AtomicBool::new(false),
            has_gifts: AtomicBool::new(false),
            busy: AtomicUsize::new(1),
            is_closed: AtomicBool::new(false),
        }
    }

    fn lock(&self) -> MutexGuard<'_, State<Work>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn mirror(&self, state: &State<Work>) {
        self.is_wanted.store(state.idle > state.gifts.len(), Ordering::Relaxed);
        self.has_gifts.store(!state.gifts.is_empty(), Ordering::Relaxed);
        self.busy.store(state.busy + state.gifts.len(), Ordering::Release);
    }

    /// Whether a member waits for work that nobody has given yet.
    pub(super) fn is_wanted(&self) -> bool {
        self.is_wanted.load(Ordering::Relaxed)
    }

    /// Whether the busy member who asks is the only one. That stays so until it gives work away,
    /// and all that the others did is visible to it, so it needs no atomic operations.
    pub(super) fn is_solitary(&self) -> bool {
        self.busy.load(Ordering::Acquire) <= 1
    }

    pub(super) fn is_closed(&self) -> bool {
        self.is_closed.load(Ordering::Relaxed)
    }

    /// Whether [`Exchange::take`] may not have to wait.
    pub(super) fn has_news(&self) -> bool {
        self.has_gifts.load(Ordering::Relaxed) || self.is_closed()
    }

    /// Offers work. Only a busy member may.
    pub(super) fn give(&self, work: Work) {
        let mut state = self.lock();
        state.gifts.push(work);
        self.mirror(&state);
        let must_wake = state.gifts.len() > state.idle - state.asleep && state.asleep > 0;
        drop(state);
        if must_wake {
            self.wake.notify_one();
        }
    }

    /// Makes the caller idle. The exchange closes when no member is busy and no gift is left.
    pub(super) fn ask(&self, was_busy: bool) {
        let mut state = self.lock();
        (state.busy, state.idle) = (state.busy - usize::from(was_busy), state.idle + 1);
        self.mirror(&state);
        if state.busy + state.gifts.len() == 0 {
            drop(state);
            self.close();
        }
    }

    /// Waits for the work that the caller has asked for, which makes it busy. There is none once the
    /// exchange is closed.
    pub(super) fn take(&self) -> Option<Work> {
        let mut state = self.lock();
        while !self.is_closed() {
            if let Some(work) = state.gifts.pop() {
                (state.busy, state.idle) = (state.busy + 1, state.idle - 1);
                self.mirror(&state);
                return Some(work);
            }
            state.asleep += 1;
            state = self.wake.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.asleep -= 1;
        }
        None
    }

    /// Ends the run, whatever work is left.
    pub(super) fn close(&self) {
        // Under the lock, no member is between its test of the flag and its wait.
        let _state = self.lock();
        self.is_closed.store(true, Ordering::Relaxed);
        self.wake.notify_all();
    }
}

//! The threads of one run, and what they share.

use std::sync::atomic::{AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{OnceLock, mpsc};
use std::time::{Duration, Instant};
use std::{io, thread};

use super::back_pressure::BackPressure;
use super::budget::{Budget, check_room};
use super::demand::Demand;
use super::exchange::Exchange;
use super::forks::Overflows;
use super::futility::Futility;
use super::gift::Gift;
use super::governor::{Governor, Progress};
use super::heap::Heap;
use super::interpreter::WAITING_WORDS;
use super::jit::Code;
use super::portions::Portions;
use super::readiness::Readiness;
use super::worker::{Pair, Worker};
use crate::Program;
use crate::plan::{Loops, Plans, Roles};
use crate::reduction::{Figures, Observer, Options, Reason, Stopped};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(20);

pub(super) struct Team<'a> {
    pub(super) program: &'a Program,
    pub(super) plans: &'a Plans,
    pub(super) roles: &'a Roles,
    pub(super) code: &'a Code<'a>,
    pub(super) demand: Demand<'a>,
    pub(super) readiness: Readiness<'a>,
    pub(super) loops: Loops<'a>,
    pub(super) portions: Portions,
    pub(super) overflows: Overflows,
    pub(super) budget: Budget,
    pub(super) heap: Heap,
    pub(super) exchange: Exchange<Gift>,
    governor: Governor,
    pub(super) futility: Futility,
    started: Instant,
    /// The bytes in all the threads' lists of pairs.
    pub(super) pair_bytes: AtomicU64,
    pub(super) options: &'a Options,
    pub(super) back_pressure: BackPressure<Pair>,
    interactions: AtomicU64,
    nodes: AtomicI64,
    reason: OnceLock<Reason>,
}

impl<'a> Team<'a> {
    pub(super) fn new(
        program: &'a Program,
        plans: &'a Plans,
        roles: &'a Roles,
        code: &'a Code<'a>,
        budget: Budget,
        options: &'a Options,
    ) -> io::Result<Self> {
        let widest =
            plans.all_tags().map(|tag| plans.kind(tag).arity()).fold(WAITING_WORDS, usize::max);
        let loops = Loops::new(program, plans);
        // A test's net may be too small to ask about any.
        plans.all_tags().filter(|_| options.stress.is_some()).for_each(|tag| _ = loops.get(tag));
        Ok(Self {
            program,
            plans,
            roles,
            code,
            demand: Demand::new(plans, roles),
            readiness: Readiness::new(plans),
            loops,
            portions: Portions::default(),
            overflows: Overflows::new(code.entries.len()),
            budget,
            heap: Heap::new(widest + 1)?,
            exchange: Exchange::new(),
            governor: Governor::new(),
            futility: Futility::default(),
            started: Instant::now(),
            pair_bytes: 0.into(),
            options,
            back_pressure: BackPressure::new(),
            interactions: 0.into(),
            nodes: 0.into(),
            reason: OnceLock::new(),
        })
    }

    pub(super) fn figures(&self) -> Figures {
        // A list of pairs is copied as it grows, and again as it changes hands. The system's allocator keeps
        // what each copy was in, for the thread that made it.
        let copies = if self.budget.threads > 1 { 3 } else { 2 };
        let pair_bytes = self.pair_bytes.load(Relaxed)
            + (self.back_pressure.waiting() * size_of::<Pair>()) as u64;
        let memory = self.heap.bytes() + copies * pair_bytes;
        Figures { interactions: self.interactions(), memory }
    }

    /// The nodes in the net, as of each thread's last safe point.
    pub(super) fn nodes(&self) -> i64 {
        self.nodes.load(Relaxed)
    }

    pub(super) fn interactions(&self) -> u64 {
        self.interactions.load(Relaxed)
    }

    /// Whether several threads should be busy.
    pub(super) fn is_sharing(&self) -> bool {
        self.governor.is_sharing() || self.options.stress.is_some()
    }

    /// Lets the governor look at the clock, from a thread that has just reported so many interactions.
    pub(super) fn govern(&self, report: u64) {
        self.governor.observe(self.now(), report);
    }

    /// Keeps the governor from judging by what has just been done.
    pub(super) fn restart_period(&self) {
        self.governor.restart(self.now());
    }

    fn now(&self) -> Progress {
        Progress { time: self.started.elapsed(), interactions: self.interactions() }
    }

    pub(super) fn is_out_of_memory(&self) -> bool {
        self.heap.is_refused()
            || self.options.max_memory.is_some_and(|max| self.figures().memory > max)
    }

    /// Counts what a slice did, and stops the run if it has passed a limit.
    pub(super) fn account(&self, interactions: u64, node_change: i64) {
        self.nodes.fetch_add(node_change, Relaxed);
        let total = self.interactions.fetch_add(interactions, Relaxed) + interactions;
        if self.options.max_interactions.is_some_and(|max| total > max) {
            self.stop(Reason::Interactions);
        } else if self.is_out_of_memory() {
            self.stop(Reason::Memory);
        }
    }

    pub(super) fn stop(&self, reason: Reason) {
        self.reason.get_or_init(|| reason);
        self.exchange.close();
    }

    /// Runs `first`, which holds the net, and its helpers to the end. Each gets a thread of its
    /// own with a stack that a whole slice of nested calls fits in, while this one observes.
    pub(super) fn run(
        &'a self,
        first: Box<Worker<'a>>,
        observer: &mut dyn Observer,
    ) -> Result<Vec<Box<Worker<'a>>>, Stopped> {
        let (sender, finished) = mpsc::channel();
        let mut workers = Vec::new();
        thread::scope(|scope| {
            let generator = first.generator;
            let helpers =
                (1..self.budget.threads).map(|n| Worker::new(self, generator.for_thread(n)));
            for (index, mut worker) in std::iter::once(first).chain(helpers).enumerate() {
                let sender = sender.clone();
                let builder = thread::Builder::new().stack_size(self.budget.stack_bytes);
                let job = move || {
                    let _closer = Closer(self);
                    worker.work(index == 0);
                    sender.send(worker)
                };
                let spawned = check_room(self.budget.stack_bytes).and_then(|()| {
                    builder
                        .spawn_scoped(scope, job)
                        .map_err(|cause| format!("it gets no thread: {cause}"))
                });
                // The run can do without helpers, but not without the first.
                if let Err(cause) = spawned {
                    if index == 0 {
                        self.stop(Reason::NoNativeEngine(cause));
                    }
                    break;
                }
            }
            drop(sender);
            loop {
                match finished.recv_timeout(PROGRESS_INTERVAL) {
                    Ok(worker) => workers.push(worker),
                    Err(mpsc::RecvTimeoutError::Disconnected) => break,
                    Err(_) if observer.progress(self.figures()).is_break() => {
                        self.stop(Reason::Interrupted)
                    }
                    Err(_) => {}
                }
            }
        });
        match self.reason.get() {
            Some(reason) => Err(Stopped { reason: reason.clone(), figures: self.figures() }),
            None => Ok(workers),
        }
    }
}

/// Ends the run with its thread. After a panic, the others would wait for that thread for ever.
struct Closer<'a>(&'a Team<'a>);

impl Drop for Closer<'_> {
    fn drop(&mut self) {
        self.0.exchange.close();
    }
}

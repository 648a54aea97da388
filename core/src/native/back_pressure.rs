//! Takes the work from a thread that grows the net faster than those downstream of it.
//!
//! On one thread a consumer runs before its producer goes on. On several, a faster producer would
//! fill the memory with what waits to be consumed. A thread gives away its oldest pairs, which are
//! upstream of those that it keeps, so the gifts put the busy threads in a line. The last in the
//! line is the *leader*. What it grows the net by, one thread would too. Any other that runs too far
//! ahead hands its pairs back to the next in the line, under whose own they wait their turn.
//!
//! A consumer goes to whichever thread wakes it, so the line can come to be the wrong way round. That shows
//! when nothing drains what the leader makes. Then a thread whose work is being drained takes the lead.

use std::sync::PoisonError;

use super::sync::Mutex;
use super::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, AtomicUsize, Ordering::Relaxed};

/// The nodes that a thread may be ahead of the others, apart from what the leader allows.
pub(super) const HEAD_START: i64 = 1 << 15;

/// The leader's growth counts as its peak, which fades by this part at each safe point. A tree grows and is consumed
/// in large batches, and another thread's may be at its largest just when the leader's is gone.
const PEAK_DECAY: i64 = 32;

/// The bounds on the interactions that gifts wait for, if a backlog is not consumed. The net may need
/// it only much later, but it may also be meant to last.
const LEAST_PATIENCE: u64 = 1 << 16;
pub(super) const MOST_PATIENCE: u64 = 1 << 28;

/// After so many interactions of gifts that did no harm, patience starts again from the least.
const FORGOTTEN: u64 = 1 << 24;

/// A place in the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ticket(u64);

/// The ticket of the thread that starts with all the work.
pub(super) const FIRST: Ticket = Ticket(0);

/// What one thread has done to the net since it got its work.
#[derive(Clone, Copy, Debug)]
pub(super) struct Growth {
    pub(super) ticket: Ticket,
    /// The nodes that it has added since it was at its lowest.
    own: i64,
    /// Those that it has added since its work was last seen being drained.
    undrained: i64,
    /// The fewest nodes that it has seen in the net.
    floor: i64,
    /// The nodes that it may be ahead by.
    pub(super) head_start: i64,
    /// Whether its work is only a part of a pipeline. It gains nothing by a larger backlog, whatever the leader's is.
    pub(super) is_streaming: bool,
}

impl Growth {
    pub(super) fn new(ticket: Ticket) -> Self {
        Self {
            ticket,
            own: 0,
            undrained: 0,
            floor: i64::MAX,
            head_start: HEAD_START,
            is_streaming: false,
        }
    }

    pub(super) fn add(&mut self, nodes: i64) {
        self.own = (self.own + nodes).max(0);
        self.undrained = (self.undrained + nodes).max(0);
    }
}

struct Line<Work> {
    /// Each with the work that was handed back to it, the furthest upstream first.
    places: Vec<(Ticket, Vec<Work>)>,
    issued: u64,
    patience: u64,
}

impl<Work> Line<Work> {
    fn hand_back(&mut self, position: usize, work: &mut Vec<Work>) -> bool {
        let is_leader = position + 1 == self.places.len();
        if !is_leader {
            let (_, upstream) = self.places.remove(position);
            self.places[position].1.splice(..0, upstream.into_iter().chain(work.drain(..)));
        }
        !is_leader
    }
}

pub(super) struct BackPressure<Work> {
    line: Mutex<Line<Work>>,
    // These mirror the line, so that a safe point takes no lock.
    leader: AtomicU64,
    handed_back: AtomicUsize,
    leaders_growth: AtomicI64,
    is_lead_open: AtomicBool,
    /// Gifts wait until the net is down to so many nodes, or until so many interactions are done.
    ceiling: AtomicI64,
    deadline: AtomicU64,
}

impl<Work> BackPressure<Work> {
    pub(super) fn new() -> Self {
        let line = Mutex::new(Line {
            places: vec![(FIRST, Vec::new())],
            issued: 0,
            patience: LEAST_PATIENCE,
        });
        Self {
            line,
            leader: AtomicU64::new(0),
            handed_back: AtomicUsize::new(0),
            leaders_growth: AtomicI64::new(0),
            is_lead_open: AtomicBool::new(false),
            ceiling: AtomicI64::new(0),
            deadline: AtomicU64::new(0),
        }
    }

    /// Changes the line at the position of a ticket, if that is in it.
    fn change<T: Default>(
        &self,
        ticket: Ticket,
        change: impl FnOnce(&mut Line<Work>, usize) -> T,
    ) -> T {
        let mut line = self.line.lock().unwrap_or_else(PoisonError::into_inner);
        let position = line.places.iter().position(|(own, _)| *own == ticket);
        let result = position.map(|position| change(&mut line, position));
        self.leader.store(line.places.last().map_or(0, |(last, _)| last.0), Relaxed);
        self.handed_back.store(line.places.iter().map(|(_, work)| work.len()).sum(), Relaxed);
        result.unwrap_or_default()
    }

    /// Gives a gift the place just before its giver's. A producer that is passed from helper to helper
    /// keeps what it is ahead by.
    pub(super) fn place_before(&self, giver: Growth) -> Growth {
        let (issued, is_leader) = self.change(giver.ticket, |line, position| {
            line.issued += 1;
            line.places.insert(position, (Ticket(line.issued), Vec::new()));
            (line.issued, position + 2 == line.places.len())
        });
        if is_leader {
            Growth::new(Ticket(issued))
        } else {
            Growth { ticket: Ticket(issued), ..giver }
        }
    }

    /// Holds gifts back, because of a thread that got too far ahead.
    pub(super) fn hold(&self, growth: Growth, interactions: u64) {
        let mut line = self.line.lock().unwrap_or_else(PoisonError::into_inner);
        let ceiling = growth.floor + HEAD_START / 2;
        let Some(late) = interactions.checked_sub(self.deadline.load(Relaxed)) else {
            self.ceiling.fetch_min(ceiling, Relaxed);
            return;
        };
        let patience = if late < FORGOTTEN { 4 * line.patience } else { LEAST_PATIENCE };
        line.patience = patience.min(MOST_PATIENCE);
        self.ceiling.store(ceiling, Relaxed);
        self.deadline.store(interactions + line.patience, Relaxed);
    }

    pub(super) fn allows_gifts(&self, nodes: i64, interactions: u64) -> bool {
        nodes <= self.ceiling.load(Relaxed) || interactions >= self.deadline.load(Relaxed)
    }

    /// How much work waits to be collected.
    pub(super) fn waiting(&self) -> usize {
        self.handed_back.load(Relaxed)
    }

    /// What has been handed back to a thread. It may see that only at a later call.
    pub(super) fn collect(&self, ticket: Ticket) -> Vec<Work> {
        match self.waiting() {
            0 => Vec::new(),
            _ => self.change(ticket, |line, position| std::mem::take(&mut line.places[position].1)),
        }
    }

    /// Takes a thread that has run out of work out of the line, unless this gives it more.
    pub(super) fn leave(&self, ticket: Ticket) -> Vec<Work> {
        self.change(ticket, |line, position| match line.places[position].1.is_empty() {
            true => line.places.remove(position).1,
            false => std::mem::take(&mut line.places[position].1),
        })
    }

    /// Moves all of a thread's work on and takes it out of the line, unless it is the leader by now.
    pub(super) fn hand_back(&self, ticket: Ticket, work: &mut Vec<Work>) -> bool {
        self.change(ticket, |line, position| line.hand_back(position, work))
    }

    /// The same, but a leader first lets the thread before it lead. So only one that is alone keeps its work.
    pub(super) fn hand_over(&self, ticket: Ticket, work: &mut Vec<Work>) -> bool {
        self.change(ticket, |line, position| {
            let upstream = position.min(line.places.len().saturating_sub(2));
            line.places.swap(upstream, position);
            line.hand_back(upstream, work)
        })
    }

    /// Lets a thread whose work `is_drained` take the lead from one whose work has piled up undrained.
    /// One look is not enough: a leader that drains its own work is often between two folds.
    pub(super) fn contest_lead(&self, growth: &mut Growth, is_drained: impl Fn() -> bool) {
        if self.leader.load(Relaxed) == growth.ticket.0 {
            if growth.undrained > 0 && is_drained() {
                growth.undrained = 0;
            }
            self.is_lead_open.store(growth.own.min(growth.undrained) > HEAD_START, Relaxed);
        } else if self.is_lead_open.load(Relaxed) && is_drained() {
            self.is_lead_open.store(false, Relaxed);
            self.change(growth.ticket, |line, position| line.places[position..].rotate_left(1));
        }
    }

    /// Whether a thread should hand its work back, now that the net has so many `nodes`.
    pub(super) fn is_too_far_ahead(&self, growth: &mut Growth, nodes: i64) -> bool {
        growth.floor = growth.floor.min(nodes);
        // What the others have consumed is no longer ahead of them.
        growth.own = growth.own.min(nodes - growth.floor);
        if self.leader.load(Relaxed) == growth.ticket.0 {
            let last = self.leaders_growth.load(Relaxed);
            self.leaders_growth.store(growth.own.max(last - last / PEAK_DECAY), Relaxed);
            return false;
        }
        let batch = if growth.is_streaming { 0 } else { self.leaders_growth.load(Relaxed) };
        growth.own > growth.head_start + 2 * batch
    }
}

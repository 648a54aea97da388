//! One thread's loop: fire pairs for some slices, reach a safe point, share work.
//!
//! Within a slice, calls run depth first. When the fuel ends, every pending call puts its pair off
//! and answers with fresh wires, so the machine stack turns into pairs that any thread can take.
//! The consumers that were woken go first in the next slice, which keeps them up with producers.

use std::mem::take;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::afterwards::Afterwards;
use super::allocator::Allocator;
use super::back_pressure::{FIRST, Growth};
use super::forks::Births;
use super::fuel::{Fuel, Traffic};
use super::gather::Gatherer;
use super::jit::Entry;
use super::order::{Hints, Order};
use super::portions::Portion;
use super::stint::Counted;
use super::team::Team;
use super::waves::Waves;
use super::word::Word;
use crate::Number;
use crate::ir::Generator;

/// The interactions after which a thread gives its free blocks back and looks at the clock.
const BETWEEN_CHORES: u64 = 1 << 16;

/// One that is alone gives them back at once if it has freed so many, which would have left the cache by then.
const MANY_FREED: i64 = 1 << 10;

/// After so many interactions, consumers no longer wait for their producers to finish.
const WARM_UP: u64 = 1 << 14;

/// Even then a pair that would start a loop without its table goes under up to so many others.
const MOST_PASSED: usize = 64;

/// The pairs of one owner that make a whole entry worth compiling.
const HOT: u32 = 1 << 17;

/// The end of a slice leaves the work that was under way as about so many pairs.
const UNDER_WAY: usize = 4;

const LONGEST_WATCH: Duration = Duration::from_micros(200);
const LOOKS_PER_YIELD: u32 = 64;

/// Two nodes whose principal ports meet, the owner of their rule first.
pub(super) type Pair = [Word; 2];

/// Compiled code knows the offsets of the first five fields, and of the traffic.
#[repr(C)]
pub(super) struct Worker<'a> {
    pub(super) fuel: Fuel,
    /// Calls do not nest below this address.
    pub(super) stack_limit: usize,
    /// Whether no other thread is busy.
    pub(super) is_solitary: bool,
    pub(super) allocator: Allocator<'a>,
    pub(super) counted: Counted,
    pub(super) gatherer: Gatherer,
    pub(super) team: &'a Team<'a>,
    pub(super) pairs: Vec<Pair>,
    /// The calls that ran out of fuel, innermost first.
    pub(super) put_off: Vec<Pair>,
    pub(super) afterwards: Afterwards,
    /// The links that are still to be made: those of the net that the run starts from, and later those of nodes with gaps.
    pub(super) unlinked: Vec<[Word; 2]>,
    pub(super) stuck: Vec<Pair>,
    pub(super) operands: Vec<Word>,
    pub(super) results: Vec<Option<Number>>,
    pub(super) generator: Generator,
    /// By tag, each with the pairs that it is still to fire before it is hot.
    pub(super) entries: Vec<(Entry, u32)>,
    pub(super) order: Order,
    pub(super) waves: Waves<'a>,
    /// The portion of a loop that it has kept since its last gift, and one that its own work comes after.
    pub(super) kept: Option<Portion>,
    pub(super) follows: Option<Portion>,
    /// So many of its oldest pairs were handed back, and are to be given again together.
    pub(super) returned: usize,
    pub(super) births: Births,
    /// In this slice.
    pub(super) traffic: Traffic,
    reported_pair_bytes: u64,
    interactions_since_chores: u64,
    /// Since it last gave or took work.
    pub(super) interactions_since_gift: u64,
    /// If it has taken the rest of a loop, how many of those it does before it splits that unasked.
    split_after: Option<u64>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(team: &'a Team<'a>, generator: Generator) -> Box<Self> {
        let hot = team.options.stress.map_or(HOT, |slice| slice.get().into());
        Box::new(Self {
            fuel: Fuel::new(team.budget.longest_slice, team.budget.frames),
            allocator: Allocator::new(&team.heap),
            counted: Counted::default(),
            gatherer: Gatherer::new(team.options.max_memory),
            team,
            stack_limit: 0,
            is_solitary: false,
            pairs: Vec::new(),
            put_off: Vec::new(),
            afterwards: Afterwards::default(),
            unlinked: Vec::new(),
            stuck: Vec::new(),
            operands: Vec::new(),
            results: Vec::new(),
            generator,
            entries: team.code.entries.iter().map(|&entry| (entry, hot)).collect(),
            order: Order::new(team.code.entries.len()),
            waves: Waves::new(&team.roles.stages, team.budget.longest_slice as u64),
            kept: None,
            follows: None,
            returned: 0,
            births: Births::default(),
            traffic: Traffic::default(),
            reported_pair_bytes: 0,
            interactions_since_chores: 0,
            interactions_since_gift: 0,
            split_after: None,
        })
    }

    pub(super) fn work(&mut self, is_first: bool) {
        self.stack_limit = stack_top() - self.team.budget.nesting_bytes;
        self.warm_up();
        let (exchange, mut place) = (&self.team.exchange, is_first.then(|| Growth::new(FIRST)));
        loop {
            while let Some(growth) = place {
                self.drain(growth);
                self.settle();
                if exchange.is_closed() {
                    return;
                }
                if !self.afterwards.pairs.is_empty() && !self.pass_on(growth) {
                    continue;
                }
                let left = self.team.back_pressure.leave(growth.ticket);
                if left.is_empty() {
                    break;
                }
                self.take_back(left);
            }
            // The tests' short slices leave so little work that every gift would look futile.
            if place.is_some() && self.team.options.stress.is_none() {
                let after = take(&mut self.interactions_since_gift);
                self.team.futility.hear(after, self.team.interactions());
                if let Some(portion) = self.kept {
                    self.team.portions.finish(portion, after, self.team.interactions());
                }
            }
            exchange.ask(place.is_some());
            if !comes_soon(|| exchange.has_news()) {
                self.allocator.give_back_whole();
            }
            let Some(gift) = exchange.take() else { return };
            self.pairs.extend(gift.pairs);
            (place, self.kept, self.follows) = (Some(gift.place), None, gift.follows);
            self.split_after = gift.split_after;
        }
    }

    /// Links the functions of the start in turn, and lets each finish while that does not take long. One
    /// that ran before its small inputs were whole would copy their wires with them, and wait on each.
    fn warm_up(&mut self) {
        let (team, mut under_way) = (self.team, 0);
        for [a, b] in take(&mut self.unlinked) {
            // Only the first worker has any, and it has given nothing away.
            self.is_solitary = true;
            // SAFETY: no other word names what these do.
            unsafe { self.link(a, b) };
            while !self.pairs.is_empty()
                && team.interactions() < WARM_UP
                && !team.exchange.is_closed()
            {
                self.fire_until_safe_point();
                self.settle();
                under_way = self.pairs.len();
            }
        }
        for position in under_way..self.pairs.len().min(MOST_PASSED) {
            // SAFETY: the pairs on the stack are this thread's.
            if unsafe { team.readiness.must_wait_at_start(self.pairs[position]) } {
                self.pairs[..=position].rotate_right(1);
            }
        }
    }

    fn drain(&mut self, mut growth: Growth) {
        let team = self.team;
        (self.is_solitary, self.returned) = (team.exchange.is_solitary(), 0);
        team.back_pressure.is_too_far_ahead(&mut growth, team.nodes());
        loop {
            let Some(pairs) = self.fire_until_safe_point() else { return };
            let (interactions, node_change) = self.settle();
            if team.exchange.is_closed() {
                return;
            }
            growth.add(node_change);
            self.waves.pass_time(interactions, &mut self.pairs);
            self.unbury();
            self.stop_early_starts(node_change);
            self.release_in_time(interactions, node_change);
            self.take_back(team.back_pressure.collect(growth.ticket));
            if !self.is_solitary {
                team.back_pressure.contest_lead(&mut growth, || self.is_drained());
                growth.is_streaming = self.is_streaming();
            }
            let is_ahead = team.back_pressure.is_too_far_ahead(&mut growth, team.nodes());
            if is_ahead {
                team.back_pressure.hold(growth, team.interactions());
                match self.follows {
                    Some(portion) => self.blame_portion(portion),
                    None => self.blame_forks(),
                }
            }
            if (is_ahead || !team.is_sharing()) && !self.is_solitary && self.hand_back(growth) {
                return;
            }
            self.is_solitary = team.exchange.is_solitary();
            let due = self.split_after.take_if(|after| *after <= self.interactions_since_gift);
            if (due.is_some() || self.has_taker())
                && self.may_give()
                && let Some(gift) = self.gift(growth, pairs, interactions)
            {
                team.exchange.give(gift);
                self.split_after = None;
                self.is_solitary = false;
            }
        }
    }

    /// Moves all its work to the next in the line. It keeps that if there is none.
    fn hand_back(&mut self, growth: Growth) -> bool {
        self.waves.release(&mut self.pairs);
        let aside = self.afterwards.pairs.len();
        self.pairs.splice(..0, self.afterwards.pairs.drain(..));
        let is_gone = self.team.back_pressure.hand_back(growth.ticket, &mut self.pairs);
        self.afterwards.pairs.extend(self.pairs.drain(..aside.min(self.pairs.len())));
        is_gone
    }

    pub(super) fn is_in_shared_loop(&self) -> bool {
        self.kept.or(self.follows).is_some()
    }

    fn unbury(&mut self) {
        let team = self.team;
        // SAFETY: the pairs on the stack are this thread's.
        let hints = unsafe {
            Hints {
                must_wait: &|pair| team.readiness.must_keep_turn(pair),
                has_tables: &|pair| team.readiness.has_tables(pair),
                is_awaited: &|owner| team.demand.is_awaited(owner),
                demand: &|owner| team.demand.of(owner),
            }
        };
        self.order.unbury(team.nodes(), &mut self.pairs, team.roles, hints);
    }

    /// Whether what it is making goes to a fold or the like.
    fn is_drained(&self) -> bool {
        let mut under_way = self.pairs.iter().rev().take(UNDER_WAY);
        // SAFETY: the pairs on the stack are this thread's.
        under_way.any(|&[owner, _]| unsafe { self.team.demand.is_drained(owner) })
    }

    /// Whether it only runs a pipeline's stages. A fork may pass for one by its last call, but it leaves a higher stack.
    fn is_streaming(&self) -> bool {
        let is_stage = |[owner, _]: &Pair| self.team.roles.stages.contains(&owner.tag());
        self.pairs.len() <= UNDER_WAY && self.pairs.iter().all(is_stage)
    }

    /// Whether gifts are allowed for now.
    pub(super) fn may_give(&self) -> bool {
        let team = self.team;
        team.budget.threads > 1
            && team.is_sharing()
            && team.futility.allows_gifts(team.interactions())
    }

    pub(super) fn has_taker(&self) -> bool {
        self.pairs.len() > 1 && self.team.exchange.is_wanted()
    }

    /// Tells the team if its lists of pairs have grown, and ends the slice if that passes the limit.
    pub(super) fn count_lists(&mut self) {
        let lists = [&self.pairs, &self.put_off, &self.unlinked, &self.stuck];
        let bytes = (lists.map(Vec::capacity).iter().sum::<usize>() * size_of::<Pair>()) as u64;
        if bytes > self.reported_pair_bytes {
            self.team.pair_bytes.fetch_add(bytes - self.reported_pair_bytes, Relaxed);
            self.reported_pair_bytes = bytes;
            if self.team.is_out_of_memory() {
                self.fuel.exhaust();
            }
        }
    }

    /// Tells the team the interactions and the change in nodes, and gives them.
    fn settle(&mut self) -> (u64, i64) {
        self.count_lists();
        let (interactions, node_change) = self.fuel.settle();
        self.team.account(interactions, node_change);
        self.interactions_since_gift += interactions;
        self.interactions_since_chores += interactions;
        let are_chores_due = self.interactions_since_chores >= BETWEEN_CHORES;
        if are_chores_due || self.is_solitary && node_change < -MANY_FREED {
            self.allocator.give_back(!self.is_solitary);
        }
        if are_chores_due {
            self.interactions_since_chores = 0;
            self.team.govern(interactions);
        }
        (interactions, node_change)
    }
}

/// An address in the caller's frame. The stacks of all Cranelift's targets grow down.
#[inline]
pub(super) fn stack_top() -> usize {
    let local = 0_u8;
    (&raw const local).addr()
}

/// Watches for a while, since to sleep and be woken takes as long as many gifts last.
fn comes_soon(has_come: impl Fn() -> bool) -> bool {
    let started = Instant::now();
    while started.elapsed() < LONGEST_WATCH {
        for _ in 0..LOOKS_PER_YIELD {
            if has_come() {
                return true;
            }
            std::hint::spin_loop();
        }
        std::thread::yield_now();
    }
    false
}

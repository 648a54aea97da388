//! One thread's loop: fire pairs for a slice, reach a safe point, share work.
//!
//! Within a slice, calls run depth first. When the fuel ends, every pending call puts its pair off
//! and answers with fresh wires, so the machine stack turns into pairs that any thread can take.
//! The consumers that were woken go first in the next slice, which keeps them up with producers.

use std::sync::atomic::Ordering::Relaxed;

use super::allocator::Allocator;
use super::back_pressure::SWING;
use super::fuel::Fuel;
use super::team::Team;
use super::word::Word;
use crate::Number;
use crate::ir::Generator;
use crate::plan::WIDEST_COMPILED;

/// Two nodes whose principal ports meet, the owner of their rule first.
pub(super) type Pair = [Word; 2];

/// Compiled code knows the offsets of the first three fields.
#[repr(C)]
pub(super) struct Worker<'a> {
    pub(super) fuel: Fuel,
    /// Where a routine leaves its parameters and the facing word when it cannot fire.
    pub(super) parameters: [u64; WIDEST_COMPILED + 1],
    pub(super) allocator: Allocator<'a>,
    pub(super) team: &'a Team<'a>,
    /// Whether no other thread is busy.
    pub(super) is_solitary: bool,
    pub(super) pairs: Vec<Pair>,
    /// The calls that ran out of fuel, innermost first.
    pub(super) put_off: Vec<Pair>,
    pub(super) stuck: Vec<Pair>,
    pub(super) operands: Vec<Word>,
    pub(super) results: Vec<Option<Number>>,
    pub(super) generator: Generator,
    /// The nodes that this thread has added since it last paused, or was at its lowest.
    growth: i64,
    reported_pair_bytes: u64,
    interactions_since_gift: u64,
    safe_points_since_giving: u64,
}

impl<'a> Worker<'a> {
    pub(super) fn new(team: &'a Team<'a>, generator: Generator) -> Box<Self> {
        Box::new(Self {
            fuel: Fuel::new(team.budget.longest_slice),
            parameters: [0; _],
            allocator: Allocator::new(&team.heap),
            team,
            is_solitary: false,
            pairs: Vec::new(),
            put_off: Vec::new(),
            stuck: Vec::new(),
            operands: Vec::new(),
            results: Vec::new(),
            generator,
            growth: 0,
            reported_pair_bytes: 0,
            interactions_since_gift: 0,
            safe_points_since_giving: 0,
        })
    }

    pub(super) fn work(&mut self, mut is_busy: bool) {
        loop {
            if is_busy {
                let pairs = self.pairs.len() as u64;
                self.drain();
                self.settle(0);
                self.allocator.share_all();
                let interactions = std::mem::take(&mut self.interactions_since_gift);
                if self.team.options.stress.is_none() {
                    self.team.generosity.judge(pairs, interactions);
                }
            }
            let Some(gift) = self.team.exchange.take(is_busy) else { return };
            self.pairs.extend(gift);
            (is_busy, self.growth) = (true, 0);
        }
    }

    fn drain(&mut self) {
        self.is_solitary = self.team.exchange.is_solitary();
        while let Some([owner, facing]) = self.pairs.pop() {
            let height = self.pairs.len();
            // SAFETY: this worker owns both nodes, and the entry is the one for the owner's tag.
            unsafe { self.team.code.entry(owner.tag())(self, owner, facing) };
            if self.fuel.is_low() {
                let put_off = self.put_off.len();
                self.pairs.splice(height..height, self.put_off.drain(..).rev());
                let node_change = self.settle(put_off);
                if self.team.exchange.is_closed() {
                    return;
                }
                self.growth = (self.growth + node_change).max(0);
                let is_producer = node_change > 0 && self.growth > SWING;
                if is_producer && !self.team.exchange.is_solitary() && self.team.hold_back() {
                    self.growth = 0;
                }
                self.share();
            }
        }
    }

    /// Reports the slice, and gives the number of nodes that it added.
    fn settle(&mut self, put_off: usize) -> i64 {
        let bytes = ((self.pairs.capacity() + self.put_off.capacity() + self.stuck.capacity())
            * size_of::<Pair>()) as u64;
        if bytes > self.reported_pair_bytes {
            self.team.pair_bytes.fetch_add(bytes - self.reported_pair_bytes, Relaxed);
            self.reported_pair_bytes = bytes;
        }
        let interactions = self.fuel.settle(put_off);
        self.interactions_since_gift += interactions;
        let node_change = std::mem::take(&mut self.fuel.node_change);
        self.team.account(interactions, node_change);
        node_change
    }

    fn share(&mut self) {
        let exchange = &self.team.exchange;
        self.safe_points_since_giving += 1;
        if self.pairs.len() > 1
            && exchange.is_wanted()
            && let Some(most) = self.team.generosity.allowance(self.safe_points_since_giving)
        {
            // Old pairs are large tasks, and taking every other one splits them evenly.
            let oldest = ..(self.pairs.len() - 1).min(2 * most);
            let mut is_given = false;
            let gift = self.pairs.extract_if(oldest, |_| {
                is_given = !is_given;
                is_given
            });
            exchange.give(gift.collect());
            self.safe_points_since_giving = 0;
        }
        self.is_solitary = exchange.is_solitary();
        self.allocator.share_surplus();
        if !self.is_solitary {
            self.allocator.return_foreign_blocks();
        }
    }
}

//! One thread's loop: fire pairs for some slices, reach a safe point, share work.
//!
//! Within a slice, calls run depth first. When the fuel ends, every pending call puts its pair off
//! and answers with fresh wires, so the machine stack turns into pairs that any thread can take.
//! The consumers that were woken go first in the next slice, which keeps them up with producers.

use std::sync::atomic::Ordering::Relaxed;

use super::allocator::Allocator;
use super::back_pressure::{FIRST, Growth, Ticket};
use super::fuel::{Fuel, Traffic};
use super::lookahead::Lookahead;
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
    reported_pair_bytes: u64,
    /// Since it last gave or took one. A gift has paid only if both threads then had enough to do.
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
            reported_pair_bytes: 0,
            interactions_since_gift: 0,
            safe_points_since_giving: 0,
        })
    }

    pub(super) fn work(&mut self, is_first: bool) {
        let mut ticket = is_first.then_some(FIRST);
        loop {
            if let Some(ticket) = ticket {
                let pairs = self.pairs.len() as u64;
                loop {
                    self.drain(Growth::new(ticket));
                    self.settle();
                    self.pairs.extend(self.team.back_pressure.leave(ticket));
                    if self.pairs.is_empty() || self.team.exchange.is_closed() {
                        break;
                    }
                }
                self.allocator.share_all();
                let interactions = std::mem::take(&mut self.interactions_since_gift);
                if self.team.options.stress.is_none() {
                    self.team.generosity.judge(pairs, interactions);
                }
            }
            let Some((own, gift)) = self.team.exchange.take(ticket.is_some()) else { return };
            self.pairs.extend(gift);
            ticket = Some(own);
        }
    }

    fn drain(&mut self, mut growth: Growth) {
        let (team, mut lookahead) = (self.team, Lookahead::default());
        self.is_solitary = team.exchange.is_solitary();
        team.back_pressure.is_too_far_ahead(&mut growth, team.nodes());
        while let Some(pairs) = self.fire_until_safe_point(&mut lookahead) {
            let (interactions, node_change) = self.settle();
            lookahead.pause(&mut self.pairs, pairs, interactions, team.heap.bytes());
            if team.exchange.is_closed() {
                return;
            }
            growth.add(node_change);
            self.pairs.splice(..0, team.back_pressure.collect(growth.ticket));
            if team.back_pressure.is_too_far_ahead(&mut growth, team.nodes())
                && team.back_pressure.hand_back(growth.ticket, &mut self.pairs)
            {
                self.interactions_since_gift = 0;
                return;
            }
            self.share(growth.ticket, node_change);
        }
    }

    /// Gives the number of pairs that went by the stack, or nothing if none is left.
    fn fire_until_safe_point(&mut self, lookahead: &mut Lookahead) -> Option<u64> {
        let (plans, entries) = (self.team.plans, self.team.code.entries());
        let (mut traffic, mut pairs) = (Traffic::default(), 0);
        loop {
            let [owner, facing] = lookahead.next(&mut self.pairs, plans)?;
            let height = self.pairs.len();
            // SAFETY: this worker owns both nodes, and the entry is the one for the owner's tag.
            unsafe { entries[owner.tag().0 as usize](self, owner, facing) };
            traffic.pairs += 1;
            traffic.forks += usize::from(self.pairs.len() > height + 1);
            if self.fuel.is_low() {
                traffic.put_off = self.put_off.len();
                self.pairs.extend(self.put_off.drain(..).rev());
                self.pairs[height..].rotate_right(traffic.put_off);
                pairs += (traffic.pairs + traffic.put_off) as u64;
                if self.fuel.renew(std::mem::take(&mut traffic), self.is_solitary) {
                    return Some(pairs);
                }
            }
        }
    }

    /// Tells the team the interactions and the change in nodes, and gives them.
    fn settle(&mut self) -> (u64, i64) {
        let bytes = ((self.pairs.capacity() + self.put_off.capacity() + self.stuck.capacity())
            * size_of::<Pair>()) as u64;
        if bytes > self.reported_pair_bytes {
            self.team.pair_bytes.fetch_add(bytes - self.reported_pair_bytes, Relaxed);
            self.reported_pair_bytes = bytes;
        }
        let (interactions, node_change) = self.fuel.settle();
        self.interactions_since_gift += interactions;
        self.team.account(interactions, node_change);
        (interactions, node_change)
    }

    fn share(&mut self, ticket: Ticket, node_change: i64) {
        let exchange = &self.team.exchange;
        self.safe_points_since_giving += 1;
        if self.pairs.len() > 1
            && exchange.is_wanted()
            && let Some(most) = self.team.generosity.allowance(self.safe_points_since_giving)
        {
            // The oldest pairs are the largest tasks, and the furthest upstream.
            let gift = self.pairs.drain(..self.pairs.len().div_ceil(4).min(most));
            exchange.give((self.team.back_pressure.ticket_before(ticket), gift.collect()));
            (self.safe_points_since_giving, self.interactions_since_gift) = (0, 0);
        }
        self.is_solitary = exchange.is_solitary();
        self.allocator.share_surplus(if self.is_solitary { 0 } else { -node_change });
        if !self.is_solitary {
            self.allocator.return_foreign_blocks();
        }
    }
}

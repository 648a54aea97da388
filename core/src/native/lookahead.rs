//! Fetches the nodes of the next few pairs into the cache while one fires.
//!
//! Depth first, each pair of a large scattered net waits for memory before the next is known. Taking
//! turns among a few pairs lets those waits overlap. A producer takes no turns: started early, it would make
//! all its nodes before their consumer is ready.

use std::collections::VecDeque;

use super::order::Order;
use super::prefetch::prefetch;
use super::worker::Pair;
use crate::plan::Plans;

const PAIRS: usize = 8;

/// With more interactions for each pair from the stack, calls do the work and this only costs.
const MOST_INTERACTIONS_PER_PAIR: u64 = 12;

#[derive(Default)]
pub(super) struct Lookahead {
    queue: VecDeque<Pair>,
    is_on: bool,
}

impl Lookahead {
    pub(super) fn is_on(&self) -> bool {
        self.is_on
    }

    /// Out of line, it slows a large λ-term by a fifth.
    #[inline(always)]
    pub(super) fn next(
        &mut self,
        stack: &mut Vec<Pair>,
        plans: &Plans,
        order: &Order,
    ) -> Option<Pair> {
        // With few pairs to take turns among, the queue only costs.
        if self.queue.is_empty() && stack.len() < PAIRS {
            return stack.pop();
        }
        while self.queue.len() < PAIRS
            && let Some(pair) = stack.pop_if(|[owner, _]| !order.is_producer(owner.tag()))
        {
            pair.into_iter().for_each(prefetch);
            self.queue.push_back(pair);
        }
        // By now these nodes have come, and tell where their neighbours are.
        for node in self
            .queue
            .get(PAIRS / 2)
            .into_iter()
            .flatten()
            .filter(|node| plans.is_symbol(node.tag()))
        {
            // SAFETY: the node is this thread's, and has these fields.
            (0..plans.kind(node.tag()).arity())
                .for_each(|field| prefetch(unsafe { *node.field(field) }));
        }
        self.queue.pop_front().or_else(|| stack.pop())
    }

    /// Gives the pairs back after a slice, and decides on the next.
    pub(super) fn pause(
        &mut self,
        stack: &mut Vec<Pair>,
        pairs: u64,
        interactions: u64,
        fits_in_cache: bool,
    ) {
        stack.extend(self.queue.drain(..).rev());
        self.is_on = !fits_in_cache && interactions <= pairs * MOST_INTERACTIONS_PER_PAIR;
    }
}

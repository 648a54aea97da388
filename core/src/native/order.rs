//! Decides which pair goes first, where that saves memory.
//!
//! A copied stream wakes a consumer of each copy. If the one that copies it again went first every
//! time, all the other copies would wait in memory together. If it feeds back into itself, the
//! consumer of a copy would not even get a turn before the end.

use super::worker::Pair;
use crate::plan::Tag;

/// Only a pair that leads to so many interactions is worth a look.
pub(super) const LEAST_INTERACTIONS: u32 = 32;

/// More pairs than these come from a walk over a structure, whose order suits the cache.
const MOST_WOKEN: usize = 8;

/// How many firings an average remembers.
const MEMORY: i32 = 8;

/// The nodes that may pile up before a consumer is looked for, and among how many of the oldest pairs.
const BACKLOG: i64 = 1 << 15;
const OLDEST: usize = 8;

pub(super) struct Order {
    /// By the tag of its owner, a moving sum of the nodes that a pair adds.
    growth: Vec<i32>,
    backlog: i64,
}

impl Order {
    pub(super) fn new(tags: usize) -> Self {
        Self { growth: vec![0; tags], backlog: 0 }
    }

    /// Learns from a pair, and puts on top whichever of those it has `woken` adds the fewest nodes.
    #[inline(never)]
    pub(super) fn heed(&mut self, owner: Tag, node_change: i32, woken: &mut [Pair]) {
        let sum = &mut self.growth[owner.0 as usize];
        *sum += node_change - *sum / MEMORY;
        if woken.len() <= MOST_WOKEN {
            woken.sort_by_key(|[owner, _]| -self.growth[owner.tag().0 as usize]);
        }
    }

    /// Once the net has grown for a while, puts the oldest pair that `never_grows` it on top.
    pub(super) fn unbury(
        &mut self,
        node_change: i64,
        stack: &mut [Pair],
        never_grows: impl Fn(Tag) -> bool,
    ) {
        self.backlog = (self.backlog + node_change).max(0);
        if self.backlog > BACKLOG {
            self.backlog = 0;
            if let Some(oldest) =
                stack.iter().take(OLDEST).position(|[own, _]| never_grows(own.tag()))
            {
                stack[oldest..].rotate_left(1);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::word::Word;
    use super::*;

    #[test]
    fn the_consumer_that_has_added_the_fewest_nodes_goes_on_top() {
        let [copier, eraser, unknown] = [1, 2, 3].map(|tag| [Word::node(Tag(tag), 0); 2]);
        let (mut order, mut woken) = (Order::new(4), [eraser, unknown, copier]);
        order.heed(Tag(2), -100, &mut []);
        order.heed(Tag(1), 100, &mut woken);
        assert_eq!(woken, [copier, unknown, eraser]);
    }

    #[test]
    fn a_buried_consumer_gets_its_turn_once_the_net_has_grown() {
        let [producer, consumer, cycle] = [1, 2, 3].map(|tag| [Word::node(Tag(tag), 0); 2]);
        let (mut order, mut stack) = (Order::new(4), [producer, consumer, cycle]);
        order.unbury(BACKLOG, &mut stack, |tag| tag == Tag(2));
        assert_eq!(stack, [producer, consumer, cycle]);
        order.unbury(1, &mut stack, |tag| tag == Tag(2));
        assert_eq!(stack, [producer, cycle, consumer]);
    }
}

//! Decides which of the pairs that one has woken goes first.
//!
//! A copied stream wakes a consumer of each copy. If the one that copies it again went first every
//! time, all the other copies would wait in memory together.

use super::worker::Pair;
use crate::plan::Tag;

/// Only a pair that leads to so many interactions is worth a look.
pub(super) const LEAST_INTERACTIONS: u32 = 32;

/// More pairs than these come from a walk over a structure, whose order suits the cache.
const MOST_WOKEN: usize = 8;

/// How many firings an average remembers.
const MEMORY: i32 = 8;

/// By the tag of its owner, a moving sum of the nodes that a pair adds.
pub(super) struct Order(Vec<i32>);

impl Order {
    pub(super) fn new(tags: usize) -> Self {
        Self(vec![0; tags])
    }

    /// Learns from a pair, and puts on top whichever of those it has `woken` adds the fewest nodes.
    #[inline(never)]
    pub(super) fn heed(&mut self, owner: Tag, node_change: i32, woken: &mut [Pair]) {
        let sum = &mut self.0[owner.0 as usize];
        *sum += node_change - *sum / MEMORY;
        if woken.len() <= MOST_WOKEN {
            woken.sort_by_key(|[owner, _]| -self.0[owner.tag().0 as usize]);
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
}

//! Brings up the front of a list that calls make from its back, so that it can be consumed as it comes.
//!
//! That is only done while the list *piles up*. One that is made slowly had better be shared between threads.

use super::fuel::Fuel;
use super::worker::{Pair, Worker};

/// A list piles up if so many interactions add a node.
const INTERACTIONS_PER_NODE: i32 = 8;

/// It no longer does once its consumer has taken so many for one batch.
const LONGEST_PILING: u64 = 1 << 22;

/// Tells by what a pair that made a part of the list has added to the counter.
fn piles_up(cost: i64) -> bool {
    Fuel::node_change(cost) > Fuel::interactions(cost) / INTERACTIONS_PER_NODE
}

/// Reverses those that are backward. The others among them make their inputs, and so go first.
fn turn_round(calls: &mut [Pair], is_backward: impl Fn(&Pair) -> bool) {
    calls.sort_by_key(&is_backward);
    let others = calls.partition_point(|own| !is_backward(own));
    calls[others..].reverse();
}

impl Worker<'_> {
    /// For the calls that a pair of this `cost` has put off.
    pub(super) fn put_fronts_first(&mut self, cost: i64) {
        let backward = &self.team.plans.backward;
        if backward.is_empty() {
            return;
        }
        let is_backward = |[owner, _]: &Pair| backward.contains(&owner.tag());
        let Some(outermost) = self.put_off.iter().rposition(is_backward) else { return };
        self.piles_up_until = 0;
        if piles_up(cost) {
            self.piles_up_until = self.team.interactions() + LONGEST_PILING;
            turn_round(&mut self.put_off[..=outermost], is_backward);
        }
    }

    /// Among so many of its oldest pairs, the first that makes the back of a list which piles up. Given away without
    /// the front, it would make what must wait until all the rest is consumed.
    pub(super) fn back_of_list(&self, oldest: usize) -> Option<usize> {
        let is_backward = |[owner, _]: &Pair| self.team.plans.backward.contains(&owner.tag());
        (self.team.interactions() < self.piles_up_until)
            .then(|| self.pairs[..oldest].iter().position(is_backward))?
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::native::word::Word;
    use crate::plan::Tag;

    #[test]
    fn a_list_piles_up_only_if_it_is_made_quickly() {
        let cost = |nodes| Fuel::cost(1_000, nodes);
        assert_eq!([500, 50, -500].map(cost).map(piles_up), [true, false, false]);
    }

    #[test]
    fn backward_calls_are_reversed_and_go_after_the_others() {
        let [a, b, c, d, e] = [1, 2, 3, 4, 5].map(|tag| [Word::node(Tag(tag), 0); 2]);
        let mut calls = [a, b, c, d, e];
        turn_round(&mut calls, |[owner, _]| owner.tag().0 % 2 == 1);
        assert_eq!(calls, [b, d, e, c, a]);
    }
}

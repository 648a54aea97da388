//! Decides which pair goes next. The result is the same, but the time and the memory are not.
//!
//! The pairs that one has made active go in the order of their making. So they run as calls would, and
//! walk memory in the order that it was written. But a copied stream wakes a consumer of each copy. If
//! the one that copies it again went first every time, all the other copies would wait in memory
//! together. And if it feeds back into itself, a consumer might get no turn before the end.

use std::cmp::Reverse;
use std::mem::replace;

use super::fuel::Fuel;
use super::word::Word;
use super::worker::Pair;
use crate::plan::{Roles, Tag};

/// Only a pair that leads to more interactions than these may have moved a stream's batch.
const LEAST_INTERACTIONS: u32 = 32;

/// More pairs than these come from a walk over a structure.
const MOST_WOKEN: usize = 8;

/// How many firings an average remembers.
const MEMORY: i32 = 8;

/// A *producer* has lately added more than these with each pair.
const MANY_NODES: i32 = 64;

/// The nodes that may pile up before a consumer is looked for, and among how many of the oldest pairs.
const BACKLOG: i64 = 1 << 15;
const OLDEST: usize = 8;

/// The next look comes sooner while a pair may be starved. If that starts the stages of a pipeline, each leaves such a backlog.
const SUSPECTS_BACKLOG: i64 = BACKLOG / 8;

/// A follower waits for more. In a pipeline that only swings, its turn would undo the threads' division of the stages.
const FOLLOWERS_BACKLOG: i64 = 8 * BACKLOG;

/// Each stage of a buried pipeline may be a pair.
const OLDEST_PRODUCERS: usize = 64;

/// What the nodes around a buried pair tell of it.
pub(super) struct Hints<'a> {
    pub(super) must_wait: &'a dyn Fn(Pair) -> bool,
    pub(super) has_tables: &'a dyn Fn(Pair) -> bool,
    pub(super) is_awaited: &'a dyn Fn(Word) -> bool,
    pub(super) demand: &'a dyn Fn(Word) -> Option<usize>,
}

pub(super) struct Order {
    /// By the tag of its owner, a moving sum of the nodes that a pair adds.
    growth: Vec<i32>,
    /// In the whole net, for the producer of a buried consumer may be with another thread.
    backlog: Backlog,
    followers_backlog: Backlog,
    /// The oldest pair that a fold waited for when the backlog last passed its bound.
    passed_over: Option<Pair>,
}

#[derive(Default)]
struct Backlog {
    fewest_nodes: i64,
}

impl Backlog {
    /// Whether the net has grown by more than so many nodes, in which case it starts again.
    fn passes(&mut self, most: i64, nodes: i64) -> bool {
        let has_passed = nodes - self.fewest_nodes > most;
        self.fewest_nodes = if has_passed { nodes } else { self.fewest_nodes.min(nodes) };
        has_passed
    }
}

impl Order {
    pub(super) fn new(tags: usize) -> Self {
        Self {
            growth: vec![0; tags],
            backlog: Backlog::default(),
            followers_backlog: Backlog::default(),
            passed_over: None,
        }
    }

    fn is_producer(&self, owner: Tag) -> bool {
        self.growth[owner.0 as usize] > MEMORY * MANY_NODES
    }

    /// Takes the pairs that one has `woken`, with the last on top, and what it has added to the counter.
    #[inline]
    pub(super) fn arrange(&mut self, owner: Tag, cost: i64, woken: &mut [Pair]) {
        if cost < Fuel::cost(LEAST_INTERACTIONS, 0) {
            self.heed(owner, Fuel::node_change(cost), woken);
        } else if woken.len() > 1 {
            woken.reverse();
        }
    }

    /// Learns from a pair, and puts on top the consumer that adds the fewest nodes, or of equals the last.
    #[inline(never)]
    fn heed(&mut self, owner: Tag, node_change: i32, woken: &mut [Pair]) {
        let sum = &mut self.growth[owner.0 as usize];
        *sum += node_change - *sum / MEMORY;
        match woken.len() {
            ..=MOST_WOKEN => woken.sort_by_key(|[owner, _]| -self.growth[owner.tag().0 as usize]),
            _ => woken.reverse(),
        }
    }

    /// Once the net has grown for a while, puts on top the oldest pair that a fold waits for, if it did so the last time
    /// too. Or else the oldest that can add little to the net or whose like have lately shrunk it, or else the one in most
    /// demand, or else the oldest follower that has its tables. Any other may start a large producer before its consumer
    /// is ready. It passes over those that must wait.
    pub(super) fn unbury(&mut self, nodes: i64, stack: &mut [Pair], roles: &Roles, hints: Hints) {
        let may_follow = self.followers_backlog.passes(FOLLOWERS_BACKLOG, nodes);
        let most = if self.passed_over.is_some() { SUSPECTS_BACKLOG } else { BACKLOG };
        if !self.backlog.passes(most, nodes) && !may_follow {
            return;
        }
        let Hints { must_wait, has_tables, is_awaited, demand } = hints;
        // Whether one must wait takes a search, so that is asked last.
        let oldest = |count, is_such: &dyn Fn(Pair) -> bool| {
            stack.iter().take(count).position(|&pair| is_such(pair) && !must_wait(pair))
        };
        let consumes = |[own, _]: Pair| {
            roles.bounded.contains(&own.tag()) || self.growth[own.tag().0 as usize] < 0
        };
        let wanted = || {
            let pairs = stack.iter().take(OLDEST_PRODUCERS).enumerate();
            let demands = pairs.filter_map(|(at, &pair)| {
                Some((at, demand(pair[0]).filter(|_| !must_wait(pair))?))
            });
            demands.min_by_key(|&(_, demand)| Reverse(demand)).map(|(at, _)| at)
        };
        // A loop that is only now and then under a step of its own is not starved. It would run ahead of its state.
        let awaited = oldest(OLDEST_PRODUCERS, &|[owner, _]| is_awaited(owner));
        let last = replace(&mut self.passed_over, awaited.map(|at| stack[at]));
        let starved = awaited.filter(|_| last == self.passed_over);
        let follows = |pair @ [own, _]: Pair| {
            may_follow
                && roles.followers.contains(&own.tag())
                && !self.is_producer(own.tag())
                && has_tables(pair)
        };
        let chosen = starved.or_else(|| oldest(OLDEST, &consumes)).or_else(wanted);
        if let Some(chosen) = chosen.or_else(|| oldest(OLDEST, &follows)) {
            stack[chosen..].rotate_left(1);
        }
    }
}

/// Moves those of the `woken` that are early under the others, and gives their number.
pub(super) fn sink(woken: &mut [Pair], is_early: impl Fn(Word) -> bool) -> usize {
    let mut early = 0;
    for position in 0..woken.len().min(MOST_WOKEN) {
        if is_early(woken[position][0]) {
            woken[early..=position].rotate_right(1);
            early += 1;
        }
    }
    early
}

/// Moves the calls that a slice has put off under the pairs that were woken from this `height` on, innermost on
/// top. But those of a symbol without auxiliary ports go above all, or what they erase would lie buried.
pub(super) fn stack_put_off(calls: &mut Vec<Pair>, stack: &mut Vec<Pair>, height: usize) {
    let is_eraser = |[owner, _]: &Pair| owner.address() == 0;
    let before = stack.len();
    stack.extend(calls.iter().rev().filter(|call| !is_eraser(call)));
    stack[height..].rotate_left(before - height);
    stack.extend(calls.drain(..).rev().filter(is_eraser));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Number;

    const PLAIN: Hints = Hints {
        must_wait: &|_| false,
        has_tables: &|_| true,
        is_awaited: &|_| false,
        demand: &|_| None,
    };

    fn bounded(tag: u32) -> Roles {
        Roles { bounded: [Tag(tag)].into_iter().collect(), ..Roles::default() }
    }

    #[test]
    fn the_consumer_that_has_added_the_fewest_nodes_goes_on_top() {
        let [copier, eraser, unknown] = [1, 2, 3].map(|tag| [Word::node(Tag(tag), 0); 2]);
        let (mut order, mut woken) = (Order::new(4), [eraser, unknown, copier]);
        order.heed(Tag(2), -100, &mut []);
        order.heed(Tag(1), 100, &mut woken);
        assert_eq!(woken, [copier, unknown, eraser]);
    }

    #[test]
    fn early_pairs_sink_under_the_others_and_both_keep_their_order() {
        let [a, b, c, d] = [1, 2, 3, 4].map(|tag| [Word::node(Tag(tag), 0); 2]);
        let mut woken = [a, b, c, d];
        assert_eq!(sink(&mut woken, |owner| owner.tag().0 % 2 == 0), 2);
        assert_eq!(woken, [b, d, a, c]);
    }

    #[test]
    fn a_buried_consumer_gets_its_turn_once_the_net_has_grown() {
        let [producer, consumer, cycle] = [1, 2, 3].map(|tag| [Word::node(Tag(tag), 0); 2]);
        let consumers = bounded(2);
        let (mut order, mut stack) = (Order::new(4), [producer, consumer, cycle]);
        order.unbury(BACKLOG, &mut stack, &consumers, PLAIN);
        assert_eq!(stack, [producer, consumer, cycle]);
        order.unbury(BACKLOG + 1, &mut stack, &consumers, Hints { demand: &|_| Some(1), ..PLAIN });
        assert_eq!(stack, [producer, cycle, consumer]);
    }

    #[test]
    fn a_follower_gets_it_later_unless_it_has_grown_the_net() {
        let [follower, producer] = [1, 2].map(|tag| [Word::node(Tag(tag), 0); 2]);
        let roles = Roles { followers: [Tag(1)].into_iter().collect(), ..Roles::default() };
        for (added, expected) in [(1, [producer, follower]), (10_000, [follower, producer])] {
            let (mut order, mut stack) = (Order::new(3), [follower, producer]);
            order.heed(Tag(1), added, &mut []);
            order.unbury(BACKLOG + 1, &mut stack, &roles, PLAIN);
            assert_eq!(stack, [follower, producer]);
            order.unbury(FOLLOWERS_BACKLOG + 1, &mut stack, &roles, PLAIN);
            assert_eq!(stack, expected);
        }
    }

    #[test]
    fn a_follower_does_not_get_it_without_its_tables() {
        let [follower, producer] = [1, 2].map(|tag| [Word::node(Tag(tag), 0); 2]);
        let roles = Roles { followers: [Tag(1)].into_iter().collect(), ..Roles::default() };
        let (mut stack, hints) = ([follower, producer], Hints { has_tables: &|_| false, ..PLAIN });
        Order::new(3).unbury(FOLLOWERS_BACKLOG + 1, &mut stack, &roles, hints);
        assert_eq!(stack, [follower, producer]);
    }

    #[test]
    fn one_that_a_fold_waits_for_gets_it_unless_it_has_fired_since_the_last_look() {
        let round = |left| [Word::node(Tag(1), 0), Word::of_number(Number::wrapping(left))];
        let (cycle, mut order) = ([Word::node(Tag(2), 0); 2], Order::new(3));
        let is_awaited = |owner: Word| owner.tag() == Tag(1);
        for (look, left, top) in [(1, 9, cycle), (2, 8, cycle), (3, 8, round(8))] {
            let (mut stack, hints) =
                ([round(left), cycle], Hints { is_awaited: &is_awaited, ..PLAIN });
            order.unbury(look * (BACKLOG + 1), &mut stack, &Roles::default(), hints);
            assert_eq!(stack[1], top);
        }
    }

    #[test]
    fn a_starved_pair_gets_it_before_a_consumer() {
        let [consumer, starved, cycle] = [1, 2, 3].map(|tag| [Word::node(Tag(tag), 0); 2]);
        let (is_awaited, mut order) = (|owner| owner == starved[0], Order::new(4));
        for (look, expected) in [(1, [starved, cycle, consumer]), (2, [consumer, cycle, starved])] {
            let mut stack = [consumer, starved, cycle];
            let hints = Hints { is_awaited: &is_awaited, ..PLAIN };
            order.unbury(look * (BACKLOG + 1), &mut stack, &bounded(1), hints);
            assert_eq!(stack, expected);
        }
    }

    #[test]
    fn one_that_must_wait_gets_it_for_no_reason() {
        let [waiting, cycle] = [1, 2].map(|tag| [Word::node(Tag(tag), 0); 2]);
        let (consumers, mut stack) = (bounded(1), [waiting, cycle]);
        let is_it = |owner| owner == waiting[0];
        let demand = |owner| is_it(owner).then_some(1);
        let (must_wait, mut order) = (|pair| pair == waiting, Order::new(3));
        for look in 1..=2 {
            let hints =
                Hints { must_wait: &must_wait, is_awaited: &is_it, demand: &demand, ..PLAIN };
            order.unbury(look * (BACKLOG + 1), &mut stack, &consumers, hints);
        }
        assert_eq!(stack, [waiting, cycle]);
    }

    #[test]
    fn one_that_could_grow_the_net_gets_it_if_it_has_shrunk_it() {
        let [producer, consumer, cycle] = [1, 2, 3].map(|tag| [Word::node(Tag(tag), 0); 2]);
        let (mut order, mut stack) = (Order::new(4), [producer, consumer, cycle]);
        order.heed(Tag(1), 100, &mut []);
        order.heed(Tag(2), -100, &mut []);
        order.unbury(BACKLOG + 1, &mut stack, &Roles::default(), PLAIN);
        assert_eq!(stack, [producer, cycle, consumer]);
    }

    #[test]
    fn without_a_consumer_the_oldest_producer_in_most_demand_gets_it() {
        let [less, most, younger, ahead] = [1, 2, 3, 4].map(|tag| [Word::node(Tag(tag), 0); 2]);
        let demand = |owner: Word| [Some(1), Some(3), Some(3), None][owner.tag().index()];
        let (mut order, mut stack) = (Order::new(5), [less, most, younger, ahead]);
        order.unbury(
            BACKLOG + 1,
            &mut stack,
            &Roles::default(),
            Hints { demand: &demand, ..PLAIN },
        );
        assert_eq!(stack, [less, younger, ahead, most]);
    }
}

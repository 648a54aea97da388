//! Chooses the pairs that go to an idle thread.
//!
//! The oldest are the largest tasks, and the furthest upstream. Of a loop, the giver keeps the next rounds, which are
//! in its cache.

use super::splitting::YOUNGEST;
use super::worker::{Pair, Worker};

/// A gift is this part of the pairs.
const PART: usize = 4;

/// With fewer, the work is on the stack already.
const LEAST_INTERACTIONS_PER_PAIR: u64 = 16;

impl Worker<'_> {
    /// Takes a gift off the stack, from which so many `pairs` have lately led to so many `interactions`.
    pub(super) fn gift(&mut self, pairs: u64, interactions: u64) -> Option<Vec<Pair>> {
        let is_in_calls = interactions >= pairs * LEAST_INTERACTIONS_PER_PAIR;
        self.portions.kept = None;
        let split =
            if is_in_calls || self.team.options.stress.is_some() { self.split() } else { None };
        let (given, rest) = match split {
            // The rest of the loop needs whatever feeds it.
            Some((older @ ..=YOUNGEST, rest)) => (older, rest),
            Some((older, rest)) => (older.div_ceil(PART), rest),
            None if self.pairs.len() < 2 || self.must_finish_copy() => return None,
            None => (self.pairs.len().div_ceil(PART), Vec::new()),
        };
        Some(Vec::from_iter(self.pairs.drain(..given).chain(rest))).filter(|gift| !gift.is_empty())
    }

    /// Whether a gift might be a loop that copies what this thread is still copying. It would run on and leave a
    /// copier waiting for each round, and those would make all their copies before any was consumed.
    fn must_finish_copy(&self) -> bool {
        let (team, plans) = (self.team, self.team.plans);
        let (given, kept) = self.pairs.split_at(self.pairs.len().div_ceil(PART));
        let is_copier = |tag| plans.is_symbol(tag) && plans.kind(tag).has_copiers_ports();
        self.pairs.len() <= YOUNGEST
            && given.iter().any(|[owner, _]| team.copying_loops.contains(&owner.tag()))
            && kept.iter().any(|[owner, _]| is_copier(owner.tag()))
    }
}

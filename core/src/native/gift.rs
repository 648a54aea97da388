//! Chooses the pairs that go to an idle thread.
//!
//! The oldest are the largest tasks, and the furthest upstream. But the end of a slice leaves a loop that
//! starts independent calls as only two pairs: the call under way, and all the rest. Whichever thread had
//! the rest would do it alone. So the giver first unrolls it, and keeps the calls, which are in its cache.

use super::worker::{Pair, Worker};

/// A gift is this part of the pairs.
const PART: usize = 4;

/// The rest of a loop was put off by the last slice, so it is among so many pairs at the top of the stack.
const YOUNGEST: usize = 8;

/// With fewer, the work is on the stack already.
const LEAST_INTERACTIONS_PER_PAIR: u64 = 16;

/// Even short calls take far longer than a gift, if there are so many.
const UNROLLED_CALLS: usize = 1 << 10;

impl Worker<'_> {
    /// Takes a gift off the stack, from which so many `pairs` have lately led to so many `interactions`.
    pub(super) fn gift(&mut self, pairs: u64, interactions: u64) -> Vec<Pair> {
        let (team, height) = (self.team, self.pairs.len());
        let is_in_calls = interactions >= pairs * LEAST_INTERACTIONS_PER_PAIR;
        let is_loop = |&position: &usize| team.loops.contains(&self.pairs[position][0].tag());
        let unrolled = (height.saturating_sub(YOUNGEST)..height)
            .find(is_loop)
            .filter(|_| is_in_calls || team.options.stress.is_some())
            .and_then(|position| Some((position, self.unroll(position)?)));
        let (older, rest) = unrolled.unzip();
        let given = older.unwrap_or(self.pairs.len()).div_ceil(PART);
        self.pairs.drain(..given).chain(rest).collect()
    }

    /// Whether a gift might be a loop that copies what this thread is still copying. It would run on and leave a
    /// copier waiting for each round, and those would make all their copies before any was consumed.
    pub(super) fn must_finish_copy(&self) -> bool {
        let (team, plans) = (self.team, self.team.plans);
        let (given, kept) = self.pairs.split_at(self.pairs.len().div_ceil(PART));
        let is_copier = |tag| plans.is_symbol(tag) && plans.kind(tag).has_copiers_ports();
        self.pairs.len() <= YOUNGEST
            && given.iter().any(|[owner, _]| team.copying_loops.contains(&owner.tag()))
            && kept.iter().any(|[owner, _]| is_copier(owner.tag()))
    }

    /// Replaces a pair by its calls, and so the last of those, for as long as there are several. If that has
    /// no end in sight, it gives the rest of the loop.
    fn unroll(&mut self, position: usize) -> Option<Pair> {
        let (younger, cut_bytes) = (self.pairs.split_off(position + 1), self.fuel.cut_bytes);
        let mut rest = self.pairs.pop();
        while self.pairs.len() < position + UNROLLED_CALLS.min(self.team.budget.frames)
            && let Some(pair) = rest.take()
        {
            self.fuel.set(0);
            self.fire_pair(pair, false);
            if self.put_off.len() > 1 {
                rest = self.put_off.pop();
            }
            self.pairs.extend(self.put_off.drain(..).rev());
        }
        self.pairs.extend(younger);
        self.fuel.fill();
        self.fuel.cut_bytes = cut_bytes;
        rest
    }
}

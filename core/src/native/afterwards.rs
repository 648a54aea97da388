//! Keeps aside the pairs that must wait for work which may lie anywhere, even with another thread.
//!
//! An iteration that starts a round before the last is over leaves holes for the next, and so on to its end. On one
//! thread the order of the stack prevents that. Here only a search of its state tells, or that no other thread is busy.

use super::back_pressure::Growth;
use super::readiness::MOST_SEARCHED;
use super::worker::{Pair, Worker};

/// To search a large state can take as long as a round. So each word must be earned by so many interactions, or by
/// a new node.
const INTERACTIONS_PER_WORD: usize = 32;

/// A function that runs without its table adds more nodes than these between two safe points.
const MANY_NODES: i64 = 1 << 12;

/// Such are stopped only while fewer pairs than these are aside, since all are searched whenever the stack is empty.
const MOST_ASIDE: usize = 256;

#[derive(Default)]
pub(super) struct Afterwards {
    pub(super) pairs: Vec<Pair>,
    earned_words: usize,
    /// The next search waits for these. They double with each that is in vain.
    wanted_words: usize,
}

impl Worker<'_> {
    /// Of pairs that change hands together, it takes the iterations whose round may not be over.
    pub(super) fn set_iterations_aside(&mut self, pairs: &mut Vec<Pair>) {
        let readiness = &self.team.readiness;
        // SAFETY: the pairs are this thread's now.
        let lacks_state = |pair: &mut Pair| unsafe { readiness.lacks_state(*pair, MOST_SEARCHED) };
        self.afterwards.pairs.extend(pairs.extract_if(.., lacks_state));
    }

    /// Pairs that were woken together or have changed hands can lie in any order. So if the net has just grown by many nodes, it
    /// takes those on top that lack their table.
    pub(super) fn stop_early_starts(&mut self, node_change: i64) {
        if node_change < MANY_NODES {
            return;
        }
        // SAFETY: the pairs on the stack are this thread's.
        let is_early = |[owner, _]: &&Pair| unsafe { self.team.readiness.lacks_table(*owner) };
        let room = MOST_ASIDE.saturating_sub(self.afterwards.pairs.len());
        let early = self.pairs.iter().rev().take(room).take_while(is_early).count();
        self.afterwards.pairs.extend(self.pairs.drain(self.pairs.len() - early..));
    }

    /// Now and then it looks at the next pair that is aside, and puts it on top if it is ready. It may be the consumer of
    /// what this thread is making, and the iterations of independent tasks would pile up.
    pub(super) fn release_in_time(&mut self, interactions: u64, node_change: i64) {
        let own = &mut self.afterwards;
        if own.pairs.is_empty() {
            return;
        }
        own.earned_words +=
            interactions as usize / INTERACTIONS_PER_WORD + node_change.max(0) as usize;
        if own.earned_words < own.wanted_words {
            return;
        }
        let (words, pair) = (std::mem::take(&mut own.earned_words), own.pairs.remove(0));
        // SAFETY: the pairs that a thread has set aside are its own.
        if !unsafe { self.team.readiness.must_wait(pair, words) } {
            return self.pairs.push(pair);
        }
        own.pairs.push(pair);
        own.wanted_words = (2 * words).min(self.team.nodes().max(0) as usize);
    }

    /// For a thread that has done its pairs. If none that is aside is ready, it leaves them to a busy thread and tells
    /// so. If there is none, they wait no longer.
    pub(super) fn pass_on(&mut self, growth: Growth) -> bool {
        let team = self.team;
        // SAFETY: the pairs that a thread has set aside are its own.
        let is_ready = |pair: &mut Pair| !unsafe { team.readiness.must_wait(*pair, MOST_SEARCHED) };
        self.pairs.extend(self.afterwards.pairs.extract_if(.., is_ready));
        if !self.pairs.is_empty() {
            return false;
        }
        if team.back_pressure.hand_over(growth.ticket, &mut self.afterwards.pairs) {
            return true;
        }
        self.take_back(team.back_pressure.collect(growth.ticket));
        let iterations = &team.plans.copying.iterations;
        self.afterwards.pairs.sort_by_key(|[owner, _]| !iterations.contains_key(&owner.tag()));
        self.pairs.splice(..0, self.afterwards.pairs.drain(..));
        false
    }
}

//! Chooses the pairs that go to an idle thread.
//!
//! The oldest are the largest tasks, and the furthest upstream. Of a loop, the giver keeps the next rounds, which are
//! in its cache, and of a [fork](super::forks) that has run ahead only the next calls.

use super::back_pressure::Growth;
use super::portions::Portion;
use super::readiness::MOST_SEARCHED;
use super::splitting::YOUNGEST;
use super::stand_ins::is_solvent;
use super::worker::{Pair, Worker};

/// A gift is this part of the pairs.
const PART: usize = 4;

/// With fewer, the work is on the stack already.
const LEAST_INTERACTIONS_PER_PAIR: u64 = 16;

/// A copy that is cut leaves a pair for each level of its tree. A higher stack has other work to give.
const DEEPEST_COPY: usize = 64;

/// The calls that make a list's parts and those that take them leave up to so many pairs. Older ones have their lists.
const ONE_DIVISION: usize = 6;

pub(super) struct Gift {
    pub(super) pairs: Vec<Pair>,
    pub(super) place: Growth,
    /// The portion of a loop that what the pairs make may have to wait for.
    pub(super) follows: Option<Portion>,
    /// If it is the rest of a loop, the interactions after which to split it unasked.
    pub(super) split_after: Option<u64>,
}

impl Worker<'_> {
    /// Takes a gift off the stack, from which so many `pairs` have lately led to so many `interactions`.
    pub(super) fn gift(&mut self, giver: Growth, pairs: u64, interactions: u64) -> Option<Gift> {
        // A loop is split even while other gifts wait for a backlog, since it may be what consumes that.
        let is_held =
            !self.team.back_pressure.allows_gifts(self.team.nodes(), self.team.interactions());
        if let later @ 1.. = self.returned.max(self.later_portions().unwrap_or(0)) {
            return (!is_held).then(|| {
                self.returned = 0;
                let mut pairs = self.pairs.drain(..later).collect();
                self.set_iterations_aside(&mut pairs);
                self.wrap(giver, pairs)
            });
        }
        let is_in_calls = interactions >= pairs * LEAST_INTERACTIONS_PER_PAIR;
        let split =
            if is_in_calls || self.team.options.stress.is_some() { self.split() } else { None };
        let is_split = split.is_some();
        let (given, rest) = match split {
            // The rest of the loop needs whatever feeds it.
            Some((older, rest)) if older <= YOUNGEST => (older, rest),
            Some((older, rest)) => (older.div_ceil(PART), rest),
            None if is_held || !self.has_taker() || self.must_keep_oldest() => return None,
            None => (self.pairs.len().div_ceil(PART).max(self.later_calls()), Vec::new()),
        };
        // SAFETY: the pairs on the stack are this thread's.
        let must_wait =
            |pair: &&Pair| unsafe { self.team.readiness.must_wait(**pair, MOST_SEARCHED) };
        // What lies under such a pair does not make its input, so to give only that leaves it its turn.
        let under = self.pairs[..given].iter().position(|pair| must_wait(&pair));
        let given = under.filter(|&own| own > 0 && rest.is_empty()).unwrap_or(given);
        let (afterwards, mut pairs): (Vec<Pair>, Vec<Pair>) =
            self.pairs[..given].iter().partition(must_wait);
        pairs.extend(rest);
        if pairs.is_empty() {
            return None;
        }
        self.pairs.drain(..given);
        self.afterwards.pairs.extend(afterwards);
        self.interactions_since_gift = 0;
        if !is_split {
            self.follows = self.kept.take().or(self.follows);
        }
        Some(self.wrap(giver, pairs))
    }

    /// The height of the stack under the portion of a shared loop that is under way, if the loop's rest lies there.
    fn later_portions(&self) -> Option<usize> {
        let tag = self.kept.or(self.follows)?.tag;
        if self.team.loops.get(tag)?.nested.contains(&tag) {
            return None;
        }
        let is_portion = |&position: &usize| self.function_at(position).tag() == tag;
        (0..self.pairs.len().min(DEEPEST_COPY)).filter(is_portion).skip(1).last()
    }

    fn wrap(&mut self, giver: Growth, pairs: Vec<Pair>) -> Gift {
        let mut place = self.team.back_pressure.place_before(giver);
        if let Some(portion) = self.kept {
            place.head_start = place.head_start.max(portion.head_start(self.team.budget.threads));
        }
        let notice = self.kept.and_then(|portion| self.team.portions.notice(portion));
        let split_after = notice.map(|own| own.saturating_sub(self.interactions_since_gift));
        Gift { pairs, place, follows: self.kept.or(self.follows), split_after }
    }

    /// Puts pairs that were handed back under the others. If the governor asked for that, they stay together for the next
    /// gift, since a copy that was under way would hold up any other while it lay buried. So do those of a shared loop with
    /// a table, whose rest waits for that copy. Its producer alone would only run ahead again.
    pub(super) fn take_back(&mut self, mut pairs: Vec<Pair>) {
        self.set_iterations_aside(&mut pairs);
        let has_table =
            |[owner, _]: &Pair| self.team.plans.copying.tables.contains_key(&owner.tag());
        if !self.team.is_sharing() || self.is_in_shared_loop() && pairs.iter().any(has_table) {
            self.returned += pairs.len();
        }
        self.pairs.splice(..0, pairs);
        if self.returned >= self.pairs.len() {
            self.returned = 0;
        }
    }

    /// Whether any of the pairs that it would give had better stay with the rest.
    fn must_keep_oldest(&self) -> bool {
        let (plans, readiness, height) = (self.team.plans, &self.team.readiness, self.pairs.len());
        let (given, kept) = self.pairs.split_at(height.div_ceil(PART));
        let is_copying = || kept.iter().any(|&[owner, _]| readiness.is_copier(owner));
        // SAFETY: the pairs on the stack are this thread's.
        given.iter().take(DEEPEST_COPY).any(|&[owner, _]| unsafe {
            // A loop would leave a copier waiting for each round, and those would make all their copies before any was consumed.
            height <= DEEPEST_COPY && plans.copying.loops.contains(&owner.tag()) && is_copying()
                // A sort might start on a list that this thread is still making.
                || height <= ONE_DIVISION && readiness.leads_to_sort(owner)
                // All the other unrolled rounds wait for the one with the solvent.
                || height <= YOUNGEST && is_solvent(plans, owner)
                // With a light walk set aside, the taker would make branches that nothing consumes.
                || readiness.is_out_of_order(owner)
        })
    }
}

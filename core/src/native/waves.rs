//! Holds back a few elements that go down a long pipeline, so that others can join them.
//!
//! At each stage such a *wave* is a pair on the stack, which takes as long as a dozen elements of a batch.

use rustc_hash::FxHashSet;

use super::fuel::Fuel;
use super::word::Word;
use super::worker::Pair;
use crate::plan::Tag;

/// A pair that leads to so many interactions has moved a batch.
const BATCH: u32 = 8;

/// The stages that a wave passes before it is held.
pub(super) const STAGES: usize = 16;

/// To follow waves can take a pair twice as long, so only one stretch of pairs in so many looks for the first. Within
/// these bounds, that is a part of those so far. Slices would not do, since just where there are waves those may be very long.
const STRETCHES_PER_LOOK: [u64; 2] = [16, 256];
const PART_UNWATCHED: u64 = 4;

pub(super) struct Waves<'a> {
    /// The functions that stay for the next element. Nothing could join a wave through others.
    stages: &'a FxHashSet<Tag>,
    passed: usize,
    held: Vec<Pair>,
    /// The stack is at least so high until the pairs that were let go on top of others are done. Till then those
    /// others get no turn, or what they make would pile up behind a wave that hardly gets on.
    floor: usize,
    /// The interactions since the first was held, or since they were let go, and the most of those.
    waited: u64,
    patience: u64,
    stretches: u64,
    next_look: u64,
}

impl<'a> Waves<'a> {
    pub(super) fn new(stages: &'a FxHashSet<Tag>, patience: u64) -> Self {
        Self {
            stages,
            passed: 0,
            held: Vec::new(),
            floor: 0,
            waited: patience,
            patience,
            stretches: 0,
            next_look: 0,
        }
    }

    pub(super) fn count_stretch(&mut self) {
        if self.stretches == self.next_look {
            let [fewest, most] = STRETCHES_PER_LOOK;
            self.next_look += (self.stretches / PART_UNWATCHED).clamp(fewest, most);
        }
        self.stretches += 1;
    }

    /// Whether pairs should be shown to [`Waves::follow`].
    pub(super) fn is_watching(&self) -> bool {
        self.waited < self.patience || self.stretches == self.next_look
    }

    /// Hears of a pair that has woken those above this `height` of the stack, and added `cost` to the counter.
    #[inline]
    pub(super) fn follow(&mut self, fired: Pair, cost: i64, stack: &mut Vec<Pair>, height: usize) {
        let is_stage = |[owner, _]: &Pair| self.stages.contains(&owner.tag());
        let goes_on =
            cost > Fuel::cost(BATCH, 0) && is_stage(&fired) && stack[height..].iter().all(is_stage);
        self.passed = if goes_on { self.passed + 1 } else { 0 };
        if stack.len() < self.floor {
            self.floor = if self.held.is_empty() { 0 } else { self.floor };
            stack.append(&mut self.held);
        } else if self.passed >= STAGES && stack.len() > height {
            self.hold(fired[1], stack);
        }
    }

    #[inline(never)]
    fn hold(&mut self, facing: Word, stack: &mut Vec<Pair>) {
        self.passed = 0;
        let has_rest = facing.number().is_none() && facing.address() != 0;
        if has_rest && stack.len() > self.floor.max(1) {
            self.waited = if self.held.is_empty() { 0 } else { self.waited };
            self.held.extend(stack.pop());
        }
    }

    pub(super) fn pass_time(&mut self, interactions: u64, stack: &mut Vec<Pair>) {
        self.waited = self.waited.saturating_add(interactions);
        if self.waited >= self.patience {
            self.release(stack);
        }
    }

    /// Puts the youngest on top, since it is the furthest behind. It tells whether there was any.
    pub(super) fn release(&mut self, stack: &mut Vec<Pair>) -> bool {
        let has_any = !self.held.is_empty();
        if has_any {
            if !(1..=stack.len()).contains(&self.floor) {
                self.floor = if stack.is_empty() { 0 } else { stack.len() + 1 };
            }
            self.waited = 0;
            stack.append(&mut self.held);
        }
        has_any
    }
}

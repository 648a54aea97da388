//! Tells which pairs would start a loop before the table that it copies is whole.
//!
//! Such a loop leaves a copy of the front and a waiting copier for each round. What it puts out has holes in turn,
//! so a pipeline of such loops would do that at every stage. A recursion that divides its table counts as such a loop.

use std::collections::BTreeSet;

use super::demand::{arrived, chain, has_hole};
use super::word::Word;
use super::worker::Pair;
use crate::plan::Plans;

/// A look is taken after every slice, so it follows only so many consumers.
const SHORT_CHAIN: usize = 4;

/// No more nodes than these are searched for a hole.
pub(super) const MOST_SEARCHED: usize = 256;

/// The same, once for each function of the program's net. A larger table was not made by then, but given.
const MOST_AT_START: usize = 1 << 16;

pub(super) struct Readiness<'a> {
    plans: &'a Plans,
}

impl<'a> Readiness<'a> {
    pub(super) fn new(plans: &'a Plans) -> Self {
        Self { plans }
    }

    pub(super) fn is_copier(&self, node: Word) -> bool {
        self.plans.is_symbol(node.tag()) && self.plans.kind(node.tag()).has_copiers_ports()
    }

    /// Whether a node is or feeds a function that would start a loop on it, or a loop whose table has not come. While
    /// a copy is unfinished, any table may be that.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn is_early(&self, node: Word, is_copy_unfinished: bool) -> bool {
        let tables = &self.plans.copying.tables;
        let lacks_table = |node: Word| {
            // SAFETY: each node of the chain is the caller's, and such a loop has that field.
            let is_missing =
                |&table| is_copy_unfinished || unsafe { arrived(node, table) }.is_none();
            self.plans.copying.is_starter(node.tag())
                || tables.get(&node.tag()).is_some_and(is_missing)
        };
        // SAFETY: the caller keeps the same contract.
        !tables.is_empty() && unsafe { chain(self.plans, node) }.take(SHORT_CHAIN).any(lacks_table)
    }

    /// Whether a node makes a branch for a walk that has not yet come to it.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn is_out_of_order(&self, node: Word) -> bool {
        let walks = &self.plans.copying.ordered_walks;
        let lacks_state = |node: Word| {
            // SAFETY: each node of the chain is the caller's, and such a walk has that field.
            walks.get(&node.tag()).is_some_and(|&state| unsafe { arrived(node, state) }.is_none())
        };
        // SAFETY: the caller keeps the same contract.
        !walks.is_empty() && unsafe { chain(self.plans, node) }.take(SHORT_CHAIN).any(lacks_state)
    }

    /// Whether a node might start a loop on a table with holes, if it ran out of turn. An iteration whose last round
    /// is not over would do so round after round.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn must_wait(&self, node: Word) -> bool {
        // SAFETY: the caller keeps the same contract.
        unsafe { self.must_wait_within(node, MOST_SEARCHED) }
    }

    /// The same, as far as a search of so many words tells.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn must_wait_within(&self, node: Word, most_words: usize) -> bool {
        // SAFETY: the caller keeps the same contract.
        unsafe { self.lacks_state(node, most_words) || self.is_early(node, false) }
    }

    /// Whether a node is an iteration, and so many words do not show its state to be whole.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn lacks_state(&self, node: Word, most_words: usize) -> bool {
        // SAFETY: the caller keeps the same contract, and an iteration has that field.
        let search = |states: &BTreeSet<usize>| unsafe {
            has_hole(self.plans, states.iter().map(|&field| (node, field)).collect(), most_words)
        };
        self.plans.copying.iterations.get(&node.tag()).is_some_and(|own| search(own) != Some(false))
    }

    /// The same for a pair of the program's net, whose producers may be under way.
    ///
    /// # Safety
    ///
    /// The caller must own the pair.
    pub(super) unsafe fn must_wait_at_start(&self, [owner, facing]: Pair) -> bool {
        let fields = |node: Word| 0..self.plans.kind(node.tag()).arity();
        // SAFETY: the caller keeps the same contract, and the nodes have these fields.
        unsafe {
            let is_holed = |node, field| {
                has_hole(self.plans, vec![(node, field)], MOST_AT_START) == Some(true)
            };
            let is_unfinished = |field| {
                self.plans.copying.becomes_table(owner.tag(), field)
                    && (*owner.field(field)).is_wire()
                    && is_holed(owner, field)
            };
            self.plans.is_symbol(owner.tag())
                && (fields(owner).any(is_unfinished)
                    || self.plans.copying.is_starter(owner.tag())
                        && fields(facing).any(|field| is_holed(facing, field)))
        }
    }
}

//! Finds out what waits for a producer's output.
//!
//! A function that zips or merges takes from two streams in turn. While it waits for one whose producer is
//! buried, the other piles up in its node, and would be made whole. So do the later rounds of a loop that threads
//! share, while a fold waits for an early one.
//!
//! A loop that starts before its table is whole leaves a copy of the front and a waiting copier for each round.
//! What it puts out has holes in turn, so a pipeline of such loops would do that at every stage.

use rustc_hash::{FxHashMap, FxHashSet};

use super::word::Word;
use crate::plan::{Copying, Plans, Tag, sinks, zippers};

/// No more consumers than these are followed.
const LONGEST_CHAIN: usize = 16;

/// The same, for a look that is taken after every slice.
const SHORT_CHAIN: usize = 4;

/// No more nodes than these are searched for a hole.
const MOST_SEARCHED: usize = 256;

/// The same, once for each function of the program's net. Little more can have been made by then.
const MOST_AT_START: usize = 1 << 16;

pub(super) struct Demand<'a> {
    plans: &'a Plans,
    /// Each with the field for the stream that it does not face.
    zippers: FxHashMap<Tag, usize>,
    sinks: FxHashSet<Tag>,
    pub(super) copying: Copying,
}

/// # Safety
///
/// The caller must own the node, which must have this field.
unsafe fn arrived(node: Word, field: usize) -> Option<Word> {
    // SAFETY: what has come to an end of a wire is its holder's.
    unsafe { Word::behind_wires(node.field(field)).map(|own| *own) }
}

impl<'a> Demand<'a> {
    pub(super) fn new(plans: &'a Plans, bounded: &FxHashSet<Tag>) -> Self {
        let copying = Copying::new(plans);
        Self { plans, zippers: zippers(plans), sinks: sinks(plans, bounded), copying }
    }

    /// Whether a node is or feeds a function that would start a loop on it, or a loop whose table has not come. While
    /// a copy is unfinished, any table may be that.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn is_early(&self, node: Word, is_copy_unfinished: bool) -> bool {
        let tables = &self.copying.tables;
        let lacks_table = |node: Word| {
            // SAFETY: each node of the chain is the caller's, and such a loop has that field.
            let is_missing =
                |&table| is_copy_unfinished || unsafe { arrived(node, table) }.is_none();
            self.copying.is_starter(node.tag()) || tables.get(&node.tag()).is_some_and(is_missing)
        };
        // SAFETY: the caller keeps the same contract.
        !tables.is_empty() && unsafe { self.chain(node) }.take(SHORT_CHAIN).any(lacks_table)
    }

    /// Whether a node might start a loop on a table with holes, if it ran out of turn. An iteration whose last round
    /// is not over would do so round after round.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn must_wait(&self, node: Word) -> bool {
        // SAFETY: the caller keeps the same contract, and an iteration has that field.
        let lacks_state = |&field| unsafe { self.may_have_hole(node, field, MOST_SEARCHED) };
        // SAFETY: as above.
        self.copying.iterations.get(&node.tag()).is_some_and(lacks_state)
            || unsafe { self.is_early(node, false) }
    }

    /// The same for a node of the program's net, whose producers may be under way.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn must_wait_at_start(&self, node: Word) -> bool {
        // SAFETY: the caller keeps the same contract, and the node has these fields.
        let is_unfinished = |field| unsafe {
            self.copying.becomes_table(node.tag(), field)
                && (*node.field(field)).is_wire()
                && self.may_have_hole(node, field, MOST_AT_START)
        };
        self.plans.is_symbol(node.tag())
            && (self.copying.is_starter(node.tag())
                || (0..self.plans.kind(node.tag()).arity()).any(is_unfinished))
    }

    /// Whether the tree in a field has a hole, or over so many nodes.
    ///
    /// # Safety
    ///
    /// The caller must own the node, which must have this field.
    unsafe fn may_have_hole(&self, node: Word, field: usize, most_nodes: usize) -> bool {
        let mut pending = vec![(node, field)];
        for _ in 0..most_nodes {
            let Some((parent, field)) = pending.pop() else { return false };
            // SAFETY: the caller owns all that the node leads to.
            let Some(part) = (unsafe { arrived(parent, field) }) else { return true };
            if self.plans.is_symbol(part.tag()) {
                pending.extend((0..self.plans.kind(part.tag()).arity()).map(|field| (part, field)));
            }
        }
        true
    }

    /// A node and the functions that wait for it, each for the output of the one before.
    ///
    /// # Safety
    ///
    /// The caller must own the node. Then nothing else can wake those that wait for it.
    unsafe fn chain(&self, producer: Word) -> impl Iterator<Item = Word> + Clone {
        let has_symbol = |node: &Word| self.plans.is_symbol(node.tag());
        let consumer = move |&node: &Word| {
            // SAFETY: each node of the chain is the caller's, and has the fields that its tag says.
            let waiting = |field| unsafe { arrived(node, field) };
            self.plans.kind(node.tag()).outputs().find_map(waiting).filter(has_symbol)
        };
        std::iter::successors(Some(producer).filter(has_symbol), consumer).take(1 + LONGEST_CHAIN)
    }

    /// How many functions wait in a chain for a node's output, if one of them has its other stream at hand.
    /// A short chain may end at a stream that is piling up in its turn.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn of(&self, producer: Word) -> Option<usize> {
        // SAFETY: each node of the chain is the caller's, and a zipper has that field.
        unsafe {
            let has_backlog = |node: Word| {
                self.zippers.get(&node.tag()).is_some_and(|&field| arrived(node, field).is_some())
            };
            let waiting = self.chain(producer).skip(1);
            waiting.clone().any(has_backlog).then(|| waiting.count())
        }
    }

    /// Whether a node is a fold or the like, or one waits for its output.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn is_drained(&self, producer: Word) -> bool {
        // SAFETY: the caller keeps the same contract.
        unsafe { self.chain(producer) }.any(|node| self.sinks.contains(&node.tag()))
    }
}

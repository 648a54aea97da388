//! Tells which pairs would start a loop before the table that it copies is whole.
//!
//! Such a loop leaves a copy of the front and a waiting copier for each round. What it puts out has holes in turn,
//! so a pipeline of such loops would do that at every stage. A recursion that divides its table counts as such a loop.

use super::demand::{arrived, chain};
use super::word::Word;
use super::worker::Pair;
use crate::plan::{Plans, Tag};

/// A look is taken after every slice, so it follows only so many consumers.
const SHORT_CHAIN: usize = 4;

/// No more nodes than these are searched for a hole.
pub(super) const MOST_SEARCHED: usize = 256;

/// The same for a rare search: once for each function of the program's net, or for a large backlog.
const MOST_SEARCHED_RARELY: usize = 1 << 16;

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

    /// A node and the first few functions that wait for it.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    unsafe fn fed_by(&self, node: Word) -> impl Iterator<Item = Word> {
        // SAFETY: the caller keeps the same contract.
        unsafe { chain(self.plans, node) }.take(SHORT_CHAIN)
    }

    /// Whether a node is or feeds a function that would start a loop on it, or a loop whose table has not come. While
    /// a copy is unfinished, any table may be that.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn is_early(&self, node: Word, is_copy_unfinished: bool) -> bool {
        let copying = &self.plans.copying;
        let is_early = |node: Word| {
            copying.is_starter(node.tag())
                || is_copy_unfinished && copying.tables.contains_key(&node.tag())
                // SAFETY: each node of the chain is the caller's.
                || unsafe { self.lacks_table(node) }
        };
        // SAFETY: the caller keeps the same contract.
        !copying.tables.is_empty() && unsafe { self.fed_by(node) }.any(is_early)
    }

    /// Whether a node has a table, of which nothing has come.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn lacks_table(&self, node: Word) -> bool {
        let field = self.plans.copying.tables.get(&node.tag());
        // SAFETY: the caller keeps the same contract, and such a node has that field.
        field.is_some_and(|&table| unsafe { arrived(node, table) }.is_none())
    }

    /// Whether a node had better wait for the other calls of its thread. What only feeds a sort need not, since it may drop
    /// most of a long stream.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn must_yield(&self, node: Word, is_copy_unfinished: bool) -> bool {
        // SAFETY: the caller keeps the same contract.
        self.is_sort(node) || unsafe { self.is_early(node, is_copy_unfinished) }
    }

    fn is_sort(&self, node: Word) -> bool {
        self.plans.copying.sorts.contains(&node.tag())
    }

    /// Whether a node is or feeds a sort.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn leads_to_sort(&self, node: Word) -> bool {
        // SAFETY: the caller keeps the same contract.
        !self.plans.copying.sorts.is_empty()
            && unsafe { self.fed_by(node) }.any(|own| self.is_sort(own))
    }

    /// Whether a node is or feeds a light walk whose second input has not come.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn is_out_of_order(&self, node: Word) -> bool {
        let walks = &self.plans.copying.light_walks;
        let lacks_input = |node: Word| {
            // SAFETY: each node of the chain is the caller's, and such a walk has that field.
            walks.get(&node.tag()).is_some_and(|&second| unsafe { arrived(node, second) }.is_none())
        };
        // SAFETY: the caller keeps the same contract.
        !walks.is_empty() && unsafe { self.fed_by(node) }.any(lacks_input)
    }

    /// Whether a pair might start a loop on a table with holes, if its own thread fired it out of turn. One that only
    /// feeds an iteration may fire, or its own input would pile up whenever the state is too large to search.
    ///
    /// # Safety
    ///
    /// The caller must own the pair.
    pub(super) unsafe fn must_keep_turn(&self, pair @ [owner, _]: Pair) -> bool {
        let is_iteration = self.plans.copying.iterations.contains_key(&owner.tag());
        // SAFETY: the caller keeps the same contract.
        unsafe {
            is_iteration && self.lacks_state(pair, MOST_SEARCHED) || self.must_yield(owner, false)
        }
    }

    /// The same while another thread may be at work on the table, as far as a search of so many words tells.
    ///
    /// # Safety
    ///
    /// The caller must own the pair.
    pub(super) unsafe fn must_wait(&self, pair: Pair, most_words: usize) -> bool {
        // SAFETY: the caller keeps the same contract.
        unsafe { self.lacks_state(pair, most_words) || self.is_early(pair[0], false) }
    }

    /// Whether a pair is or feeds an iteration, and so many words do not show the state of that to be whole. It would
    /// start round after round before the last was over.
    ///
    /// # Safety
    ///
    /// The caller must own the pair.
    pub(super) unsafe fn lacks_state(&self, pair: Pair, most_words: usize) -> bool {
        let iterations = &self.plans.copying.iterations;
        let is_state = |tag, field| iterations.get(&tag).is_some_and(|own| own.contains(&field));
        // SAFETY: the caller keeps the same contract, and the nodes have these fields.
        !iterations.is_empty()
            && unsafe {
                has_hole(self.plans, self.inputs(pair, is_state), most_words) != Some(false)
            }
    }

    /// Whether a search shows all the tables to be whole that a pair and the functions that it feeds will need.
    ///
    /// # Safety
    ///
    /// The caller must own the pair.
    pub(super) unsafe fn has_tables(&self, pair: Pair) -> bool {
        let is_table = |tag, field| self.plans.copying.is_awaited(tag, field);
        // SAFETY: the caller keeps the same contract, and the nodes have these fields.
        unsafe {
            has_hole(self.plans, self.inputs(pair, is_table), MOST_SEARCHED_RARELY) == Some(false)
        }
    }

    /// Whether a pair of the program's net is or feeds a function whose table is still being made.
    ///
    /// # Safety
    ///
    /// The caller must own the pair.
    pub(super) unsafe fn must_wait_at_start(&self, pair: Pair) -> bool {
        let copying = &self.plans.copying;
        let is_table = |tag, field| match field {
            Some(_) => copying.is_awaited(tag, field),
            None => copying.needs_facing_whole(tag),
        };
        // SAFETY: the caller keeps the same contract, and the nodes have these fields.
        unsafe {
            let is_holed =
                |input| has_hole(self.plans, vec![input], MOST_SEARCHED_RARELY) == Some(true);
            self.inputs(pair, is_table).into_iter().any(is_holed)
        }
    }

    /// The fields that hold such inputs of a pair and of the functions that it feeds. What it faces is in several.
    ///
    /// # Safety
    ///
    /// The caller must own the pair.
    unsafe fn inputs(
        &self,
        [owner, facing]: Pair,
        is_such: impl Fn(Tag, Option<usize>) -> bool,
    ) -> Vec<(Word, usize)> {
        let fields = |node: Word| {
            let tag = Some(node.tag()).filter(|&own| self.plans.is_symbol(own));
            (0..tag.map_or(0, |own| self.plans.kind(own).arity())).map(move |field| (node, field))
        };
        // SAFETY: the caller keeps the same contract.
        let own = unsafe { self.fed_by(owner) }.flat_map(fields);
        let faced = is_such(owner.tag(), None).then(|| fields(facing)).into_iter().flatten();
        own.filter(|&(node, field)| is_such(node.tag(), Some(field))).chain(faced).collect()
    }
}

/// Whether the trees in these fields have a hole, unless so many words do not tell.
///
/// # Safety
///
/// The caller must own the nodes, which must have these fields.
unsafe fn has_hole(
    plans: &Plans,
    mut pending: Vec<(Word, usize)>,
    most_words: usize,
) -> Option<bool> {
    for _ in 0..most_words {
        let Some((parent, field)) = pending.pop() else { return Some(false) };
        // SAFETY: the caller owns all that the nodes lead to.
        let Some(part) = (unsafe { arrived(parent, field) }) else { return Some(true) };
        if plans.is_symbol(part.tag()) {
            pending.extend((0..plans.kind(part.tag()).arity()).map(|field| (part, field)));
        }
    }
    None
}

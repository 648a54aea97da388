//! Finds out what waits for a producer's output.
//!
//! A function that zips or merges takes from two streams in turn. While it waits for one whose producer is
//! buried, the other piles up in its node, and would be made whole. So do the later rounds of a loop that threads
//! share, while a fold waits for an early one, and a pipeline's stages while the loop that starts them is buried.

use super::stint::function_of;
use super::word::Word;
use crate::plan::{Plans, Roles};

/// No more consumers than these are followed.
const LONGEST_CHAIN: usize = 16;

pub(super) struct Demand<'a> {
    plans: &'a Plans,
    roles: &'a Roles,
}

/// # Safety
///
/// The caller must own the node, which must have this field.
pub(super) unsafe fn arrived(node: Word, field: usize) -> Option<Word> {
    // SAFETY: what has come to an end of a wire is its holder's.
    unsafe { Word::behind_wires(node.field(field)).map(|own| *own) }
}

/// A node and the functions that wait for it, each for the output of the one before.
///
/// # Safety
///
/// The caller must own the node. Then nothing else can wake those that wait for it.
pub(super) unsafe fn chain(plans: &Plans, producer: Word) -> impl Iterator<Item = Word> + Clone {
    let has_symbol = move |node: &Word| plans.is_symbol(node.tag());
    let consumer = move |&node: &Word| {
        // SAFETY: each node of the chain is the caller's, and has the fields that its tag says.
        let waiting = |field| unsafe { arrived(node, field) };
        plans.kind(node.tag()).outputs().find_map(waiting).filter(has_symbol)
    };
    // SAFETY: the caller keeps the same contract.
    let producer = unsafe { function_of(plans, producer) };
    std::iter::successors(Some(producer).filter(has_symbol), consumer).take(1 + LONGEST_CHAIN)
}

impl<'a> Demand<'a> {
    pub(super) fn new(plans: &'a Plans, roles: &'a Roles) -> Self {
        Self { plans, roles }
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
                self.roles
                    .zippers
                    .get(&node.tag())
                    .is_some_and(|&field| arrived(node, field).is_some())
            };
            let waiting = chain(self.plans, producer).skip(1);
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
        unsafe { chain(self.plans, producer) }.any(|node| self.roles.sinks.contains(&node.tag()))
    }

    /// The same, or whether it is a loop of walks that the fold of a tree waits for. That also waits for every branch of a
    /// fork, whose oldest are in no hurry.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn is_awaited(&self, producer: Word) -> bool {
        let Roles { tree_folds, tree_loops, .. } = self.roles;
        let folds_tree = |node: Word| tree_folds.contains(&node.tag());
        // SAFETY: the caller keeps the same contract.
        unsafe {
            self.is_drained(producer)
                || tree_loops.contains(&producer.tag())
                    && chain(self.plans, producer).any(folds_tree)
        }
    }
}

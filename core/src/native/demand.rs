//! Finds the stream that the consumers of another are waiting for.
//!
//! A function that zips or merges takes from two streams in turn. While it waits for one whose producer is
//! buried, the other piles up in its node, and would be made whole.

use rustc_hash::FxHashMap;

use super::word::Word;
use crate::plan::{Plans, Tag, zippers};

/// No more consumers than these are followed.
const LONGEST_CHAIN: usize = 16;

pub(super) struct Demand<'a> {
    plans: &'a Plans,
    /// Each with the field for the stream that it does not face.
    zippers: FxHashMap<Tag, usize>,
}

impl<'a> Demand<'a> {
    pub(super) fn new(plans: &'a Plans) -> Self {
        Self { plans, zippers: zippers(plans) }
    }

    /// How many functions wait in a chain for a node's output, if one of them has its other stream at hand.
    /// A short chain may end at a stream that is piling up in its turn. If a loop `is_split`, the results of its later
    /// rounds pile up where no chain shows them. Then a chain without such a stream gives 0.
    ///
    /// # Safety
    ///
    /// The caller must own the node. Then nothing else can wake those that wait for it.
    pub(super) unsafe fn of(&self, producer: Word, is_split: bool) -> Option<usize> {
        let has_symbol = |node: &Word| self.plans.is_symbol(node.tag());
        // SAFETY: each node of the chain is the caller's, and has the fields that its tag says.
        let arrived =
            |node: Word, field| unsafe { Word::behind_wires(node.field(field)).map(|own| *own) };
        let consumer = |&node: &Word| {
            self.plans
                .kind(node.tag())
                .outputs()
                .find_map(|field| arrived(node, field))
                .filter(has_symbol)
        };
        let first = Some(producer).filter(has_symbol);
        let chain = || std::iter::successors(first, consumer).skip(1).take(LONGEST_CHAIN);
        let has_backlog = |node: Word| {
            self.zippers.get(&node.tag()).is_some_and(|&field| arrived(node, field).is_some())
        };
        chain()
            .any(has_backlog)
            .then(|| chain().count())
            .or_else(|| chain().next().filter(|_| is_split).map(|_| 0))
    }
}

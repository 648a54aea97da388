//! Stops a loop on numbers after so many rounds, its *stint*, since a stand-in has gone on from there.
//!
//! Such a loop has no list that could end in a solvent. So on the stack its node lies within a waiting one, which holds
//! the rounds that are left. While it runs the worker has those, and compiled code counts them down.

use std::mem::{offset_of, take};

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder};

use super::clif::Emitter;
use super::word::Word;
use super::worker::Worker;
use crate::Number;
use crate::plan::{Plans, Tag};

const TAG: usize = offset_of!(Worker, counted.tag);
const ROUNDS: usize = offset_of!(Worker, counted.rounds);

#[derive(Clone, Copy)]
pub(super) struct Stint {
    /// The loop's.
    pub(super) node: Word,
    /// Those of a [solvent](Worker::solvent) for it.
    pub(super) ends: Word,
    pub(super) rounds: u64,
}

/// The stint that is running, if the tag is not zero.
#[derive(Default)]
#[repr(C)]
pub(super) struct Counted {
    tag: u64,
    rounds: u64,
    ends: u64,
}

impl Stint {
    /// That of a pair's owner, if it has one.
    ///
    /// # Safety
    ///
    /// The caller must own the node.
    pub(super) unsafe fn of(plans: &Plans, owner: Word) -> Option<Self> {
        // SAFETY: a waiting node has these fields.
        let fields =
            (owner.tag() == plans.waiting_tag()).then(|| unsafe { *owner.field(0).cast() });
        let [node, ends, rounds]: [Word; _] = fields?;
        Some(Self { node, ends, rounds: rounds.number()?.get() as u64 })
    }
}

/// The owner of a pair, or the loop within that.
///
/// # Safety
///
/// The caller must own the node.
pub(super) unsafe fn function_of(plans: &Plans, owner: Word) -> Word {
    // SAFETY: the caller keeps the same contract.
    unsafe { Stint::of(plans, owner) }.map_or(owner, |stint| stint.node)
}

impl Worker<'_> {
    /// The node that faces the loop's number in its place.
    pub(super) fn wrapped(&mut self, Stint { node, ends, rounds }: Stint) -> Word {
        self.new_waiting([node, ends, Word::of_number(Number::wrapping(rounds as i64))])
    }

    /// # Safety
    ///
    /// The caller must own the stint's words, and gives them up.
    pub(super) unsafe fn resume(&mut self, Stint { node, ends, rounds }: Stint, number: Word) {
        self.counted = Counted { tag: node.tag().0.into(), rounds, ends: ends.0 };
        self.fire_pair([node, number], false);
        assert_eq!(self.counted.tag, 0, "a loop is suspended by the end of its stint");
    }

    /// Ends the running stint if a node that is suspended is its loop's.
    pub(super) fn interrupt(&mut self, node: Word) -> Option<Stint> {
        let Counted { rounds, ends, .. } =
            (self.counted.tag == u64::from(node.tag().0)).then(|| take(&mut self.counted))?;
        assert!(rounds == 0 || self.fuel.is_exhausted(), "each round of a stint can fire");
        Some(Stint { node, ends: Word(ends), rounds })
    }
}

impl Emitter<'_> {
    /// Takes a round off the stint, if that of this loop is running. It goes to `otherwise` if none is left.
    pub(super) fn count_round(&mut self, tag: Tag, otherwise: Block) {
        let ([counts, next], running) = (self.blocks(), self.load_own(TAG));
        let is_other = self.builder.ins().icmp_imm_u(IntCC::NotEqual, running, i64::from(tag.0));
        self.builder.ins().brif(is_other, next, &[], counts, &[]);
        self.builder.switch_to_block(counts);
        let rounds = self.load_own(ROUNDS);
        self.require(rounds, otherwise);
        let rounds = self.builder.ins().iadd_imm_s(rounds, -1);
        self.store_own(ROUNDS, rounds);
        self.jump(next, &[]);
        self.builder.switch_to_block(next);
    }
}

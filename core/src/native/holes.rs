//! Fills the smallest holes of a tree before its consumers go far.
//!
//! A recursion that is cut leaves a tree with holes, the smallest where it was. On several threads a consumer
//! may be waiting for that tree already. It goes on around each hole and leaves a node that waits there, and a
//! sorting network, say, doubles such holes at every stage. So one missing leaf can make a whole computation
//! wait node by node, in ten times the time and the memory. A large hole costs little.

use std::mem::take;

use rustc_hash::FxHashSet;

use super::demand::{chain, has_hole};
use super::order::stack_put_off;
use super::worker::{Pair, Worker};
use crate::plan::{Plans, Tag};

/// Calls are started until this part of a slice is spent. The rest is for the last of them to finish in.
const PART: i64 = 64;

/// A call that is cut in its turn leaves new holes, so there are up to so many further slices.
const ROUNDS: u64 = 3;

/// The chunks that the heap may add for cells before so many of the youngest pairs are searched for small holes.
const NEW_CELL_CHUNKS: usize = 2;
const MOST_PAIRS: usize = 64;

/// A pair that fills a small hole has no more words than these to work on, and is done after so many interactions.
pub(super) const SMALL_INPUT: usize = 64;
const LITTLE_WORK: i64 = 1 << 12;

/// Whether a function waits for a pair whose input is whole and small. To face a number may mean any amount of work,
/// and a copier may start a recursion.
///
/// # Safety
///
/// The caller must own the pair.
pub(super) unsafe fn fills_small_hole(plans: &Plans, [owner, facing]: Pair) -> bool {
    // SAFETY: the caller keeps the same contract.
    if facing.number().is_some() || unsafe { chain(plans, owner) }.nth(1).is_none() {
        return false;
    }
    let kind = plans.kind(owner.tag());
    if kind.has_copiers_ports() {
        return false;
    }
    let own = (0..kind.arity()).filter(|&field| !kind.is_output[field]).map(|field| (owner, field));
    let faced = (0..plans.kind(facing.tag()).arity()).map(|field| (facing, field));
    // SAFETY: as above, and the nodes have these fields.
    unsafe { has_hole(plans, own.chain(faced).collect(), SMALL_INPUT) == Some(false) }
}

/// What a thread remembers from its searches for small holes.
#[derive(Default)]
pub(super) struct Searches {
    /// Those that the heap had at the last.
    cell_chunks: usize,
    /// The functions that have made much work of a small input, as a search does.
    laborious: FxHashSet<Tag>,
}

impl Worker<'_> {
    /// One call may wake both a large consumer and what fills a small hole in its input. If the consumer went first,
    /// ever more nodes wait on cells, and then this fires the other out of turn.
    pub(super) fn fill_buried_holes(&mut self) {
        let (team, cell_chunks) = (self.team, self.team.heap.cell_chunk_count());
        if cell_chunks <= self.searches.cell_chunks + NEW_CELL_CHUNKS {
            return;
        }
        self.searches.cell_chunks = cell_chunks;
        for position in (0..self.pairs.len()).rev().take(MOST_PAIRS) {
            let pair @ [owner, _] = self.pairs[position];
            if self.searches.laborious.contains(&owner.tag())
                // SAFETY: the pairs on the stack are this thread's.
                || unsafe { !fills_small_hole(team.plans, pair) || team.readiness.must_keep_turn(pair) }
            {
                continue;
            }
            self.pairs.remove(position);
            self.fuel.set(LITTLE_WORK.min(team.budget.longest_slice));
            self.fire_pair(pair, false);
            self.searches.laborious.extend(self.fuel.is_exhausted().then(|| owner.tag()));
            stack_put_off(&mut self.put_off, &mut self.pairs, position);
            self.fuel.fill();
        }
    }

    /// Finishes the smallest of the calls that the end of a slice has put off, before any other pair can fire.
    /// It stops at the outermost call and at the stage of a pipeline, since either may be all the rest of a stream.
    pub(super) fn fill_small_holes(&mut self) {
        if self.put_off.len() <= 1 {
            return;
        }
        let cut_bytes = self.fuel.cut_bytes;
        for _ in 0..ROUNDS {
            self.fuel.fill();
            let mark = self.fuel.counter - self.fuel.counter / PART;
            let (calls, mut started) = (take(&mut self.put_off), 0);
            while let [call, _, ..] = calls[started..]
                && self.fuel.counter > mark
                && !self.team.roles.stages.contains(&call[0].tag())
            {
                self.fire_pair(call, false);
                started += 1;
            }
            let has_new_holes = self.put_off.len() > 1;
            self.put_off.extend(&calls[started..]);
            if !has_new_holes {
                break;
            }
        }
        self.fuel.cut_bytes = cut_bytes;
    }
}

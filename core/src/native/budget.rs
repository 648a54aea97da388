//! Fits the threads into a run's memory.
//!
//! A thread looks at the limit between slices, and ends a slice when the heap passes it. Within one
//! its stack of pairs may grow in proportion to its length, and each nested call may still build
//! nodes when it has ended. So the memory that no limit sees is in proportion to the threads, to the
//! length of a slice and to the depth of calls. These are chosen to keep it within a tenth of the
//! limit and a constant.

use super::fuel::{LONGEST_SLICE, MOST_FRAMES, NESTED_INTERACTIONS};
use super::heap::map;
use super::holes;
use super::word::WORD_BYTES;
use super::worker::Pair;
use crate::Options;
use crate::code::MOST_INLINED;
use crate::plan::Plans;

const UNSEEN_PART: u64 = 10;
const UNSEEN_BYTES: u64 = 4 << 20;

/// Fewer threads are better than shorter slices and shallower calls than these.
const SHORTEST_USEFUL_SLICE: u64 = 256;
const FEWEST_USEFUL_FRAMES: u64 = 32;

/// A deeper recursion takes less memory as pairs.
const MOST_NESTING_BYTES: u64 = 8 << 20;

/// The stack that the runtime's own functions may need under the first call, and on top of the deepest.
const LOOP_STACK_BYTES: usize = 8 << 10;
const RUNTIME_STACK_BYTES: usize = 256 << 10;

/// The frame of an entry that is compiled when the stacks have been made.
pub(super) const LARGEST_ENTRY_FRAME: usize = 2 << 10;

/// Entries call each other without a look at the stack.
const NESTED_ENTRY_BYTES: usize = NESTED_INTERACTIONS as usize * LARGEST_ENTRY_FRAME;

/// What a thread takes whatever it does: its lists, the top of its stack and its first chunks.
const THREAD_BYTES: u64 = 256 << 10;

/// The stack that one call takes.
#[derive(Clone, Copy)]
pub(super) struct FrameBytes {
    /// Of the routines that wait for calls.
    pub(super) least: usize,
    pub(super) most: usize,
}

pub(super) struct Budget {
    pub(super) threads: usize,
    pub(super) longest_slice: i64,
    /// The calls that may build their nodes after a slice has ended.
    pub(super) frames: usize,
    /// The part of a thread's stack that is for nested calls, and the whole.
    pub(super) nesting_bytes: usize,
    pub(super) stack_bytes: usize,
}

impl Budget {
    pub(super) fn new(options: &Options, plans: &Plans, threads: usize, frame: FrameBytes) -> Self {
        let unseen = options.max_memory.unwrap_or(u64::MAX) / UNSEEN_PART + UNSEEN_BYTES;
        let built_bytes = (plans.most_words_per_call() + 2 * MOST_INLINED) * WORD_BYTES;
        let per_frame = (frame.least + built_bytes) as u64;
        let per_interaction = (plans.most_links_per_rule().max(1) * size_of::<Pair>()) as u64;
        let useful =
            (SHORTEST_USEFUL_SLICE * per_interaction).max(FEWEST_USEFUL_FRAMES * per_frame);
        let threads = (unseen / (THREAD_BYTES + 2 * useful)).clamp(1, threads as u64);
        let half = (unseen / threads - THREAD_BYTES) / 2;
        let unchecked_slices = if threads > 1 { 1 + holes::ROUNDS } else { 1 };
        let slice = (half / per_interaction / unchecked_slices).clamp(1, LONGEST_SLICE as u64);
        let frames = (half / per_frame).min(MOST_FRAMES as u64);
        // An entry, a borrower and its copier always fit, so every pair from the stack fires.
        let nesting_bytes = (frames * frame.least as u64).min(MOST_NESTING_BYTES) as usize
            + 3 * frame.most
            + LARGEST_ENTRY_FRAME
            + LOOP_STACK_BYTES;
        Self {
            threads: threads as usize,
            longest_slice: options.stress.map_or(slice, |slice| slice.get().into()) as i64,
            frames: frames as usize,
            nesting_bytes,
            stack_bytes: nesting_bytes + 2 * frame.most + NESTED_ENTRY_BYTES + RUNTIME_STACK_BYTES,
        }
    }
}

/// Fails unless the system would map this much more. Neither Cranelift nor a starting thread can
/// report that it was refused memory, so each is asked about beforehand.
pub(super) fn check_room(bytes: usize) -> Result<(), String> {
    const SPARE_BYTES: usize = 4 << 20;
    map(bytes + SPARE_BYTES)
        .map(drop)
        .map_err(|cause| format!("there is no memory for it: {cause}"))
}

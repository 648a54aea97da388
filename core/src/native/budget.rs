//! Fits the threads into a run's memory.
//!
//! A thread ends its slice when the heap or a list of pairs passes the limit. But each nested call may
//! still build nodes then. So the memory that no limit sees is in proportion to the threads and to the depth
//! of calls. These are chosen to keep it within a tenth of the limit and a constant.

use super::fuel::{LONGEST_SLICE, MOST_FRAMES, NESTED_INTERACTIONS};
use super::heap::map;
use crate::Options;

const UNSEEN_PART: u64 = 10;
const UNSEEN_BYTES: u64 = 4 << 20;

/// With this much of a thread's share of the limit for each interaction of a slice, a stream's batch is a
/// small part of it.
const BYTES_PER_INTERACTION: u64 = 256;

/// A shared loop's table may have as many nodes as a slice has interactions, within these bounds. Each thread holds a copy.
const MOST_COPIED: [u64; 2] = [1 << 14, 1 << 18];

/// Fewer threads are better than shallower calls than these.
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

/// The memory that one call takes.
#[derive(Clone, Copy)]
pub(super) struct FrameBytes {
    /// The least stack of the routines that wait for calls, and the most of any.
    pub(super) least: usize,
    pub(super) most: usize,
    /// The most that it builds once its slice has ended.
    pub(super) built: usize,
}

pub(super) struct Budget {
    pub(super) threads: usize,
    pub(super) longest_slice: i64,
    pub(super) most_copied: u64,
    /// The calls that may build their nodes after a slice has ended.
    pub(super) frames: usize,
    /// The part of a thread's stack that is for nested calls, and the whole.
    pub(super) nesting_bytes: usize,
    pub(super) stack_bytes: usize,
}

impl Budget {
    pub(super) fn new(options: &Options, threads: usize, frame: FrameBytes) -> Self {
        let limit = options.max_memory.unwrap_or(u64::MAX);
        let unseen = limit / UNSEEN_PART + UNSEEN_BYTES;
        // As much again is for the pairs that a call leaves, in lists that are copied as they grow.
        let per_frame = 2 * (frame.least + frame.built) as u64;
        let useful = THREAD_BYTES + FEWEST_USEFUL_FRAMES * per_frame;
        let threads = (unseen / useful).clamp(1, threads as u64);
        let frames = ((unseen / threads - THREAD_BYTES) / per_frame).min(MOST_FRAMES as u64);
        let share = limit.saturating_add(UNSEEN_BYTES) / threads;
        let slice = (share / BYTES_PER_INTERACTION).min(LONGEST_SLICE as u64);
        // An entry, a borrower and its copier always fit, so every pair from the stack fires.
        let nesting_bytes = (frames * frame.least as u64).min(MOST_NESTING_BYTES) as usize
            + 3 * frame.most
            + LARGEST_ENTRY_FRAME
            + LOOP_STACK_BYTES;
        Self {
            threads: threads as usize,
            longest_slice: options.stress.map_or(slice, |slice| slice.get().into()) as i64,
            most_copied: slice.clamp(MOST_COPIED[0], MOST_COPIED[1]),
            frames: frames as usize,
            nesting_bytes,
            // Beyond the limit a borrower may still call a family, and that its member.
            stack_bytes: nesting_bytes + 3 * frame.most + NESTED_ENTRY_BYTES + RUNTIME_STACK_BYTES,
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

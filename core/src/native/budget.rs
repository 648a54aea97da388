//! Fits the threads into a run's memory.
//!
//! A thread looks at the limit between slices, and ends a slice when the heap passes it. Within one
//! its stack of pairs may grow and its calls may nest in proportion to its length, and each of those
//! calls may still build nodes when the slice has ended. So the memory that no limit sees is in
//! proportion to the threads and to the length of a slice, and these are chosen to keep it within a
//! tenth of the limit and a constant.

use super::fuel::{FUEL_PER_FRAME, LONGEST_SLICE};
use super::heap::map;
use super::word::WORD_BYTES;
use super::worker::Pair;
use crate::Options;
use crate::code::MOST_INLINED;
use crate::plan::Plans;

const UNSEEN_PART: u64 = 10;
const UNSEEN_BYTES: u64 = 4 << 20;

/// Fewer threads are better than slices shorter than this.
const SHORTEST_USEFUL_SLICE: u64 = 256;

/// The stack that the runtime's own functions may need on top of the deepest call.
const RUNTIME_STACK_BYTES: usize = 256 << 10;

/// What a thread takes whatever it does: its lists, the top of its stack and its first chunks.
const THREAD_BYTES: u64 = 256 << 10;

pub(super) struct Budget {
    pub(super) threads: usize,
    pub(super) longest_slice: i64,
    pub(super) stack_bytes: usize,
}

impl Budget {
    /// Each nested call takes `frame_bytes` of stack.
    pub(super) fn new(
        options: &Options,
        plans: &Plans,
        threads: usize,
        frame_bytes: usize,
    ) -> Self {
        let unseen = options.max_memory.unwrap_or(u64::MAX) / UNSEEN_PART + UNSEEN_BYTES;
        let built_bytes = (plans.most_words_per_call() + 2 * MOST_INLINED) * WORD_BYTES;
        let pair_bytes = plans.most_links_per_rule() * size_of::<Pair>();
        let call =
            ((frame_bytes + built_bytes).div_ceil(FUEL_PER_FRAME as usize) + pair_bytes) as u64;
        let threads =
            (unseen / (THREAD_BYTES + SHORTEST_USEFUL_SLICE * call)).clamp(1, threads as u64);
        let affordable = ((unseen / threads - THREAD_BYTES) / call).clamp(1, LONGEST_SLICE as u64);
        let slice = options.stress.map_or(affordable, |slice| slice.get().into());
        Self {
            threads: threads as usize,
            longest_slice: slice as i64,
            stack_bytes: (slice as usize / FUEL_PER_FRAME as usize + 2) * frame_bytes
                + RUNTIME_STACK_BYTES,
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

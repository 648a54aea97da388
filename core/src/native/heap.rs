//! The memory that all threads share, handed out in chunks.

use std::collections::VecDeque;
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use memmap2::MmapMut;

use super::chunk::{CHUNK_BYTES, Chunk, Packing};
use super::word::ADDRESS_SHIFT;

const HUGE_PAGE: usize = 2 << 20;
const LARGEST_REGION: usize = 32 << 20;

/// How many chunks are looked at for room before a new one is cut. So the heap grows by at most this
/// part while room waits further back in the queue.
const CHUNKS_TRIED: usize = 8;

/// The part of the heap that may be cut only so that blocks lie close together.
const PART_FOR_PACKING: u64 = 3;

/// Compiled code cannot stop in the middle of a rule, so this much is held back for it to get to
/// a safe point when the system refuses more. Untouched, it costs only address space.
const RESERVE_BYTES: usize = 32 << 20;

/// A *class* is a size of block: 0 for wire cells, and otherwise a node's number of words.
pub(super) struct Heap {
    state: Mutex<State>,
    used: AtomicU64,
    is_refused: AtomicBool,
}

struct State {
    regions: Vec<MmapMut>,
    reserve: Option<MmapMut>,
    uncut: Range<usize>,
    /// For each class, the chunks that no thread takes blocks from, the longest resting first.
    resting: Vec<VecDeque<Chunk>>,
    /// For each class, the heads of free lists that threads gave up.
    lists: Vec<Vec<usize>>,
    cell_chunks: Vec<Chunk>,
    bytes_for_packing: u64,
}

pub(super) enum Supply {
    /// The head of a free list.
    List(usize),
    /// A chunk with room on its map.
    Used(Chunk),
    /// One whose blocks are all free, but not on its map.
    New(Chunk),
}

impl Heap {
    pub(super) fn new(classes: usize) -> io::Result<Self> {
        let state = State {
            regions: Vec::new(),
            reserve: Some(map(RESERVE_BYTES)?),
            uncut: 0..0,
            resting: vec![VecDeque::new(); classes],
            lists: vec![Vec::new(); classes],
            cell_chunks: Vec::new(),
            bytes_for_packing: 0,
        };
        Ok(Self { state: Mutex::new(state), used: 0.into(), is_refused: false.into() })
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn class_count(&self) -> usize {
        self.lock().resting.len()
    }

    /// Gives a thread blocks to take, in place of the chunk that it has `used`.
    pub(super) fn exchange(&self, class: usize, packing: Packing, used: Option<Chunk>) -> Supply {
        let mut state = self.lock();
        let is_affordable = PART_FOR_PACKING * state.bytes_for_packing < self.bytes();
        let packing = if is_affordable { packing } else { Packing::Loose };
        let resting = &mut state.resting[class];
        let roomy =
            resting.iter().take(CHUNKS_TRIED).position(|chunk| chunk.is_roomy(class, packing));
        resting.rotate_left(roomy.unwrap_or(CHUNKS_TRIED.min(resting.len())));
        let found = roomy.and_then(|_| resting.pop_front());
        resting.extend(used);
        if let Some(chunk) = found {
            return Supply::Used(chunk);
        }
        if packing == Packing::Tight {
            state.bytes_for_packing += CHUNK_BYTES as u64;
        } else if let Some(head) = state.lists[class].pop() {
            return Supply::List(head);
        }
        if state.uncut.len() < CHUNK_BYTES {
            self.grow(&mut state);
        }
        // SAFETY: what is uncut is mapped, untouched and aligned to more than a chunk.
        let chunk = unsafe { Chunk::around(state.uncut.start) };
        state.uncut.start += CHUNK_BYTES;
        state.cell_chunks.extend((class == 0).then_some(chunk));
        self.used.fetch_add(CHUNK_BYTES as u64, Relaxed);
        Supply::New(chunk)
    }

    fn grow(&self, state: &mut State) {
        let wanted = (self.bytes() as usize).clamp(HUGE_PAGE, LARGEST_REGION) + HUGE_PAGE;
        let region = map(wanted).ok().or_else(|| {
            self.is_refused.store(true, Relaxed);
            state.reserve.take()
        });
        let mut region = region.unwrap_or_else(|| {
            std::alloc::handle_alloc_error(std::alloc::Layout::new::<[u8; CHUNK_BYTES]>())
        });
        // A small net would spend longer clearing one huge page than reducing.
        #[cfg(target_os = "linux")]
        if !state.regions.is_empty() {
            let _ = region.advise(memmap2::Advice::HugePage);
        }
        let start = region.as_mut_ptr().expose_provenance();
        state.uncut =
            start.next_multiple_of(HUGE_PAGE)..(start + region.len()) / HUGE_PAGE * HUGE_PAGE;
        state.regions.push(region);
    }

    /// # Safety
    ///
    /// The list must be of free blocks of this heap and class, which the caller gives up.
    pub(super) unsafe fn keep_list(&self, class: usize, head: usize) {
        self.lock().lists[class].push(head);
    }

    pub(super) fn take_lists(&self, class: usize) -> Vec<usize> {
        std::mem::take(&mut self.lock().lists[class])
    }

    pub(super) fn bytes(&self) -> u64 {
        self.used.load(Relaxed)
    }

    /// Whether the system has refused memory, so that the run must stop.
    pub(super) fn is_refused(&self) -> bool {
        self.is_refused.load(Relaxed)
    }

    pub(super) fn cell_chunks(&self) -> Vec<Chunk> {
        self.lock().cell_chunks.clone()
    }
}

pub(super) fn map(bytes: usize) -> io::Result<MmapMut> {
    let region = MmapMut::map_anon(bytes)?;
    if (region.as_ptr_range().end.addr() as u64).leading_zeros() < ADDRESS_SHIFT {
        return Err(io::Error::other("addresses here do not fit in a word"));
    }
    Ok(region)
}

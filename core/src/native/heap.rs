//! The memory that all threads share, handed out in chunks.

use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use memmap2::MmapMut;

use super::word::TAG_BITS;

pub(super) const CHUNK_BYTES: usize = 32 << 10;
const HUGE_PAGE: usize = 2 << 20;
const LARGEST_REGION: usize = 32 << 20;

/// Compiled code cannot stop in the middle of a rule, so this much is held back for it to get to
/// a safe point when the system refuses more. Untouched, it costs only address space.
const RESERVE_BYTES: usize = 32 << 20;

/// A *class* is a size of block: 0 for wire cells, and otherwise a node's number of words.
pub(super) struct Heap {
    state: Mutex<State>,
    used: AtomicU64,
    is_refused: AtomicBool,
    /// For each class, how many chunks have been cut. Growth tells threads that another is short.
    pub(super) chunk_counts: Vec<AtomicUsize>,
}

struct State {
    regions: Vec<MmapMut>,
    reserve: Option<MmapMut>,
    uncut: Range<usize>,
    /// For each class, the heads of free lists that threads gave up.
    donated: Vec<Vec<usize>>,
    cell_chunks: Vec<usize>,
}

pub(super) enum Supply {
    /// The head of a free list.
    List(usize),
    /// The start of untouched memory.
    Chunk(usize),
}

impl Heap {
    pub(super) fn new(classes: usize) -> io::Result<Self> {
        let state = State {
            regions: Vec::new(),
            reserve: Some(map(RESERVE_BYTES)?),
            uncut: 0..0,
            donated: vec![Vec::new(); classes],
            cell_chunks: Vec::new(),
        };
        let chunk_counts = (0..classes).map(|_| AtomicUsize::new(0)).collect();
        Ok(Self {
            state: Mutex::new(state),
            used: 0.into(),
            is_refused: false.into(),
            chunk_counts,
        })
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn supply(&self, class: usize) -> Supply {
        let mut state = self.lock();
        if let Some(list) = state.donated[class].pop() {
            return Supply::List(list);
        }
        if state.uncut.len() < CHUNK_BYTES {
            self.grow(&mut state);
        }
        let chunk = state.uncut.start;
        state.uncut.start += CHUNK_BYTES;
        state.cell_chunks.extend((class == 0).then_some(chunk));
        self.used.fetch_add(CHUNK_BYTES as u64, Relaxed);
        self.chunk_counts[class].fetch_add(1, Relaxed);
        Supply::Chunk(chunk)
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

    pub(super) fn donate(&self, class: usize, list: usize) {
        self.lock().donated[class].push(list);
    }

    pub(super) fn bytes(&self) -> u64 {
        self.used.load(Relaxed)
    }

    /// Whether the system has refused memory, so that the run must stop.
    pub(super) fn is_refused(&self) -> bool {
        self.is_refused.load(Relaxed)
    }

    /// The chunks that hold wire cells, and the heads of the donated lists of free ones.
    pub(super) fn cells(&self) -> (Vec<usize>, Vec<usize>) {
        let state = self.lock();
        (state.cell_chunks.clone(), state.donated[0].clone())
    }
}

fn map(bytes: usize) -> io::Result<MmapMut> {
    let region = MmapMut::map_anon(bytes)?;
    if (region.as_ptr_range().end.addr() as u64).leading_zeros() < TAG_BITS {
        return Err(io::Error::other("addresses here do not fit in a word"));
    }
    Ok(region)
}

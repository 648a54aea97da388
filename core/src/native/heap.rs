//! The memory that all threads share, handed out in chunks.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use memmap2::MmapMut;

use super::word::ADDRESS_SHIFT;

pub(super) const CHUNK_BYTES: usize = 32 << 10;
const HUGE_PAGE: usize = 2 << 20;
const LARGEST_REGION: usize = 32 << 20;

/// Below this size the heap grows, rather than give one thread blocks from another's chunks.
pub(super) const PLENTY_BYTES: u64 = 4 << 20;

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
    /// For each class and owner, the heads of free lists that threads gave up.
    donated: Vec<BTreeMap<Owner, Vec<usize>>>,
    owners: u32,
    cell_chunks: Vec<usize>,
}

/// The thread that a chunk was cut for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Owner(u32);

/// A chunk starts with its owner, on a cache line that is never written again. The owner is in the
/// second half of the word, so that it looks like no node to a scan of cells.
pub(super) const CHUNK_HEADER_BYTES: usize = 64;

impl Owner {
    /// # Safety
    ///
    /// The block must be in a chunk of a live heap.
    pub(super) unsafe fn of(block: usize) -> Owner {
        // SAFETY: chunks are aligned to their size, and their header is written before they are used.
        Owner((unsafe { *header(block) } >> 32) as u32)
    }
}

fn header(block: usize) -> *mut u64 {
    std::ptr::with_exposed_provenance_mut(block / CHUNK_BYTES * CHUNK_BYTES)
}

pub(super) enum Supply {
    /// The head of a free list.
    List(usize),
    /// The untouched memory after a new chunk's header.
    Chunk(usize),
}

impl Heap {
    pub(super) fn new(classes: usize) -> io::Result<Self> {
        let state = State {
            regions: Vec::new(),
            reserve: Some(map(RESERVE_BYTES)?),
            uncut: 0..0,
            donated: vec![BTreeMap::new(); classes],
            owners: 0,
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

    pub(super) fn new_owner(&self) -> Owner {
        let mut state = self.lock();
        state.owners += 1;
        Owner(state.owners)
    }

    pub(super) fn supply(&self, class: usize, owner: Owner) -> Supply {
        let mut state = self.lock();
        let donated = &mut state.donated[class];
        let mut list = donated.get_mut(&owner).and_then(Vec::pop);
        if list.is_none() && self.bytes() >= PLENTY_BYTES {
            list = donated.values_mut().find_map(Vec::pop);
        }
        if let Some(list) = list {
            return Supply::List(list);
        }
        if state.uncut.len() < CHUNK_BYTES {
            self.grow(&mut state);
        }
        let chunk = state.uncut.start;
        state.uncut.start += CHUNK_BYTES;
        // SAFETY: the chunk is mapped, and nobody has it yet.
        unsafe { *header(chunk) = u64::from(owner.0) << 32 };
        state.cell_chunks.extend((class == 0).then_some(chunk));
        self.used.fetch_add(CHUNK_BYTES as u64, Relaxed);
        self.chunk_counts[class].fetch_add(1, Relaxed);
        Supply::Chunk(chunk + CHUNK_HEADER_BYTES)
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

    /// Keeps a list for the owner of its first block.
    ///
    /// # Safety
    ///
    /// The list must be of free blocks of this heap and class, which the caller gives up.
    pub(super) unsafe fn donate(&self, class: usize, list: usize) {
        // SAFETY: the block is of this heap.
        self.lock().donated[class].entry(unsafe { Owner::of(list) }).or_default().push(list);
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
        (state.cell_chunks.clone(), state.donated[0].values().flatten().copied().collect())
    }
}

pub(super) fn map(bytes: usize) -> io::Result<MmapMut> {
    let region = MmapMut::map_anon(bytes)?;
    if (region.as_ptr_range().end.addr() as u64).leading_zeros() < ADDRESS_SHIFT {
        return Err(io::Error::other("addresses here do not fit in a word"));
    }
    Ok(region)
}

//! An aligned piece of the heap, cut into blocks of one size.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::word::WORD_BYTES;

pub(super) const CHUNK_BYTES: usize = 32 << 10;
const WORDS: usize = CHUNK_BYTES / WORD_BYTES;

/// The words that one word of the map covers.
const GROUP_WORDS: usize = u64::BITS as usize;
pub(super) const GROUPS: usize = WORDS / GROUP_WORDS;

/// It starts with a map that has a bit for each word. That is set where a block starts that is free
/// but on no thread's list. Setting it releases the block, and clearing it acquires the block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Chunk(usize);

/// How close together blocks must lie, as the thirds of a chunk that must be free for them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Packing {
    /// Single holes would scatter what is built in them.
    Loose = 1,
    /// A list that is gathered would gain nothing in the holes that it leaves.
    Tight = 2,
}

/// The words in a block of a class.
fn size_of_class(class: usize) -> usize {
    class.max(1)
}

impl Chunk {
    /// # Safety
    ///
    /// The address must be in a chunk of a heap that outlives the result.
    pub(super) unsafe fn around(address: usize) -> Self {
        Self(address / CHUNK_BYTES * CHUNK_BYTES)
    }

    fn map(&self) -> &[AtomicU64; GROUPS] {
        // SAFETY: the chunk is mapped, its map started as zeroes, and all access to that is atomic.
        unsafe { &*std::ptr::with_exposed_provenance(self.0) }
    }

    fn position(self, block: usize) -> (usize, u64) {
        let word = (block - self.0) / WORD_BYTES;
        (word / GROUP_WORDS, 1 << (word % GROUP_WORDS))
    }

    /// The addresses of all its blocks, in order.
    pub(super) fn blocks(self, class: usize) -> impl Iterator<Item = usize> {
        let size = size_of_class(class);
        (0..(WORDS - GROUPS) / size).map(move |index| self.0 + (GROUPS + index * size) * WORD_BYTES)
    }

    /// A locked instruction is needed only if the map `is_shared` with other threads.
    #[inline]
    pub(super) fn mark_free(self, block: usize, is_shared: bool) {
        let (group, bit) = self.position(block);
        let bits = &self.map()[group];
        if is_shared {
            bits.fetch_or(bit, Release);
        } else {
            bits.store(bits.load(Relaxed) | bit, Relaxed);
        }
    }

    pub(super) fn is_marked_free(self, block: usize) -> bool {
        let (group, bit) = self.position(block);
        self.map()[group].load(Relaxed) & bit != 0
    }

    pub(super) fn is_roomy(self, class: usize, packing: Packing) -> bool {
        let groups = self.map().iter().map(|bits| bits.load(Relaxed));
        let free: u32 = groups.filter(|&bits| bits != 0).map(u64::count_ones).sum();
        3 * free as usize * size_of_class(class) >= packing as usize * WORDS
    }

    /// Takes the free blocks of one group off the map, and gives them in order.
    pub(super) fn take_free(self, group: usize) -> impl Iterator<Item = usize> {
        let marks = &self.map()[group];
        let mut bits = if marks.load(Relaxed) == 0 { 0 } else { marks.swap(0, Acquire) };
        std::iter::from_fn(move || {
            let word = group * GROUP_WORDS + bits.trailing_zeros() as usize;
            bits &= bits.checked_sub(1)?;
            Some(self.0 + word * WORD_BYTES)
        })
    }
}

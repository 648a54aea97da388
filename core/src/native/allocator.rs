//! One thread's free lists. Compiled code pops and pushes them directly.

use std::sync::atomic::Ordering::Relaxed;

use super::heap::{CHUNK_BYTES, CHUNK_HEADER_BYTES, Heap, Owner, Supply};
use super::word::WORD_BYTES;
use crate::limits::SYMBOL_PORTS;

/// How many free blocks of a class a busy thread keeps when another is short.
const KEPT_BLOCKS: usize = 512;

const LARGEST_HOARD: i64 = 1 << 14;

/// How many blocks at the top of a free list are in constant use.
const HOT_BLOCKS: usize = 256;

/// How many safe points pass between looks at the hot blocks, while they are all this thread's own.
const CALM_INTERVAL: u32 = 16;

/// A free block's first word is the address of the next, or zero.
#[repr(C)]
pub(super) struct Allocator<'a> {
    pub(super) heads: [usize; SYMBOL_PORTS.max],
    heap: &'a Heap,
    owner: Owner,
    seen_chunk_counts: Vec<usize>,
    safe_points_to_next_look: u32,
    hoard: i64,
}

pub(super) fn next_of(block: usize) -> *mut usize {
    std::ptr::with_exposed_provenance_mut(block)
}

impl<'a> Allocator<'a> {
    pub(super) fn new(heap: &'a Heap) -> Self {
        let seen_chunk_counts = vec![0; heap.chunk_counts.len()];
        Self {
            heads: [0; _],
            heap,
            owner: heap.new_owner(),
            seen_chunk_counts,
            safe_points_to_next_look: 0,
            hoard: 0,
        }
    }

    #[inline]
    pub(super) fn allocate(&mut self, class: usize) -> usize {
        let block = match self.heads[class] {
            0 => self.new_list(class),
            block => block,
        };
        // SAFETY: a block on a free list belongs to this thread.
        self.heads[class] = unsafe { *next_of(block) };
        block
    }

    /// # Safety
    ///
    /// The block must be of this class, and no word may name it any more.
    #[inline]
    pub(super) unsafe fn free(&mut self, class: usize, block: usize) {
        // SAFETY: the caller has given the block up.
        unsafe { *next_of(block) = self.heads[class] };
        self.heads[class] = block;
    }

    /// A list that is not empty, for a class that has run out.
    #[cold]
    pub(super) fn new_list(&mut self, class: usize) -> usize {
        let chunk = match self.heap.supply(class, self.owner) {
            Supply::List(head) => return head,
            Supply::Chunk(chunk) => chunk,
        };
        self.seen_chunk_counts[class] += 1;
        let size = class.max(1) * WORD_BYTES;
        // The last block ends the list, as fresh memory is zero.
        for block in
            (1..(CHUNK_BYTES - CHUNK_HEADER_BYTES) / size).map(|index| chunk + (index - 1) * size)
        {
            // SAFETY: the heap cut this chunk for this call alone.
            unsafe { *next_of(block) = block + size };
        }
        chunk
    }

    /// Passes on the surplus of each class that another thread had to grow the heap for, and of all
    /// once this thread has `freed` much more than it took. Otherwise a consumer would hoard all that
    /// its producer allocates.
    pub(super) fn share_surplus(&mut self, freed: i64) {
        self.hoard = (self.hoard + freed).max(0);
        let is_hoarding = self.hoard > LARGEST_HOARD;
        self.hoard *= i64::from(!is_hoarding);
        for (class, count) in self.heap.chunk_counts.iter().enumerate() {
            let count = count.load(Relaxed);
            if std::mem::replace(&mut self.seen_chunk_counts[class], count) == count && !is_hoarding
            {
                continue;
            }
            // SAFETY: the blocks on a free list belong to this thread.
            let next = |&block: &usize| (block != 0).then(|| unsafe { *next_of(block) });
            let mut blocks = std::iter::successors(Some(self.heads[class]), next).skip(KEPT_BLOCKS);
            if let (Some(last), Some(surplus @ 1..)) = (blocks.next(), blocks.next()) {
                // SAFETY: as above.
                unsafe {
                    *next_of(last) = 0;
                    self.heap.donate(class, surplus);
                }
            }
        }
    }

    /// Sends home the hot blocks that came with work from another thread. A list reuses its top
    /// for ever, so two threads would otherwise keep writing to the same cache lines.
    pub(super) fn return_foreign_blocks(&mut self) {
        if let Some(later) = self.safe_points_to_next_look.checked_sub(1) {
            self.safe_points_to_next_look = later;
            return;
        }
        self.safe_points_to_next_look = CALM_INTERVAL;
        for (class, head) in self.heads.iter_mut().enumerate().take(self.seen_chunk_counts.len()) {
            let (mut link, mut foreign) = (std::ptr::from_mut(head), 0);
            // SAFETY: the blocks on a free list belong to this thread, and `link` is the list's
            // head or the first word of one of them.
            unsafe {
                for _ in 0..HOT_BLOCKS {
                    match *link {
                        0 => break,
                        block if Owner::of(block) == self.owner => link = next_of(block),
                        block => (*link, foreign) = (next_of(block).replace(foreign), block),
                    }
                }
                if foreign != 0 {
                    self.heap.donate(class, foreign);
                    self.safe_points_to_next_look = 0;
                }
            }
        }
    }

    /// Passes on every list, before the thread sleeps.
    pub(super) fn share_all(&mut self) {
        for (class, head) in self.heads.iter_mut().enumerate().take(self.seen_chunk_counts.len()) {
            if *head != 0 {
                // SAFETY: the list is this thread's.
                unsafe { self.heap.donate(class, std::mem::take(head)) };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::heap::PLENTY_BYTES;
    use super::*;

    #[test]
    fn blocks_that_came_with_work_go_back_to_their_own_thread() {
        let heap = Heap::new(2).unwrap();
        let (mut giver, mut taker) = (Allocator::new(&heap), Allocator::new(&heap));
        for _ in 0..100 {
            let blocks = [giver.allocate(1), taker.allocate(1)];
            // SAFETY: the blocks are new, and nothing names them.
            blocks.into_iter().for_each(|block| unsafe { taker.free(1, block) });
        }
        taker.return_foreign_blocks();
        // SAFETY: the block is of this heap.
        assert!((0..10_000).all(|_| unsafe { Owner::of(taker.allocate(1)) } == taker.owner));
    }

    #[test]
    fn memory_that_one_thread_frees_reaches_the_one_that_allocates() {
        let heap = Heap::new(3).unwrap();
        let (mut producer, mut consumer) = (Allocator::new(&heap), Allocator::new(&heap));
        let batch = CHUNK_BYTES / (2 * WORD_BYTES);
        for _ in 0..4 * PLENTY_BYTES / CHUNK_BYTES as u64 {
            for _ in 0..batch {
                // SAFETY: the block is new, and nothing names it.
                unsafe { consumer.free(2, producer.allocate(2)) };
            }
            consumer.share_surplus(0);
        }
        // The heap grows to `PLENTY_BYTES`, and then by what the consumer holds back: a batch that
        // it has not shared yet, and the blocks that it keeps.
        let held_back = (CHUNK_BYTES + KEPT_BLOCKS * 2 * WORD_BYTES).next_multiple_of(CHUNK_BYTES);
        assert!(heap.bytes() <= PLENTY_BYTES + held_back as u64, "{} bytes", heap.bytes());
    }
}

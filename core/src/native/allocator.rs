//! One thread's free lists. Compiled code pops and pushes them directly.
//!
//! A list hands out what was freed last, which is in the cache. But by that alone each copy of a
//! structure would be more scattered than the one before, and a consumer would hoard what a producer
//! on another thread needs. So the lists are now and then emptied into the chunks' maps, and filled
//! from there in the order of addresses. That takes as long as a small rule for each block, so a list
//! that is still compact stays whole.

use super::chunk::{Chunk, GROUPS, Packing};
use super::heap::{Heap, Supply};
use crate::limits::SYMBOL_PORTS;

/// How many groups of a chunk's map fill a list.
const GROUPS_PER_LIST: usize = 8;

/// A list is compact if no more than so many of its first steps are leaps, of more than so many bytes.
const SAMPLED_STEPS: usize = 64;
const MOST_LEAPS: usize = 11;
const LONGEST_STEP: usize = 256;

/// A thread takes back no more than so many blocks of a list that it gave up, once the heap is this large.
/// To find where they end takes time, which a smaller heap is not worth.
const MOST_TAKEN_BACK: usize = 1 << 10;
const SMALL_HEAP_BYTES: u64 = 4 << 20;

/// A free block's first word is the address of the next, or zero.
#[repr(C)]
pub(super) struct Allocator<'a> {
    pub(super) heads: [usize; SYMBOL_PORTS.max],
    /// For each class, a list that nothing is freed to.
    orderly_heads: Vec<usize>,
    /// For each class, the list that this thread last left to the heap.
    given_heads: Vec<usize>,
    pub(super) heap: &'a Heap,
    /// For each class, the chunk that only this thread takes blocks from, and its next group.
    cursors: Vec<Option<(Chunk, usize)>>,
}

fn next_of(block: usize) -> *mut usize {
    std::ptr::with_exposed_provenance_mut(block)
}

/// # Safety
///
/// The blocks must be free and the caller's.
unsafe fn linked(blocks: impl Iterator<Item = usize>) -> usize {
    let mut head = 0;
    // SAFETY: each link is `head` or the first word of one of the blocks.
    unsafe {
        *blocks.fold(&raw mut head, |link, block| {
            *link = block;
            next_of(block)
        }) = 0;
    }
    head
}

/// # Safety
///
/// The list must be of free blocks of a live heap, which the caller gives up.
unsafe fn mark_free(mut block: usize, is_shared: bool) {
    while block != 0 {
        // SAFETY: the block is the caller's until it is marked.
        let (chunk, next) = unsafe { (Chunk::around(block), *next_of(block)) };
        chunk.mark_free(std::mem::replace(&mut block, next), is_shared);
    }
}

/// # Safety
///
/// The list must be of free blocks of a live heap, which are the caller's.
unsafe fn is_compact(mut block: usize) -> bool {
    let mut leaps = 0;
    for _ in 0..SAMPLED_STEPS {
        if block == 0 {
            return false;
        }
        // SAFETY: the block is on the list.
        let next = unsafe { *next_of(block) };
        leaps += usize::from(next.abs_diff(block) > LONGEST_STEP);
        block = next;
    }
    leaps <= MOST_LEAPS
}

/// Ends a list after so many blocks, and gives the rest.
///
/// # Safety
///
/// The list must not be empty, and be of free blocks of a live heap, which are the caller's.
unsafe fn split_off(mut block: usize, length: usize) -> usize {
    // SAFETY: each block is on the list.
    unsafe {
        for _ in 1..length {
            match *next_of(block) {
                0 => break,
                next => block = next,
            }
        }
        next_of(block).replace(0)
    }
}

impl<'a> Allocator<'a> {
    pub(super) fn new(heap: &'a Heap) -> Self {
        let classes = heap.class_count();
        Self {
            heads: [0; _],
            orderly_heads: vec![0; classes],
            given_heads: vec![0; classes],
            heap,
            cursors: vec![None; classes],
        }
    }

    #[inline]
    pub(super) fn allocate(&mut self, class: usize) -> usize {
        self.take_from(class, Packing::Loose)
    }

    /// A block that closely follows the last from here in memory, as long as the heap can afford that.
    #[inline]
    pub(super) fn allocate_in_order(&mut self, class: usize) -> usize {
        self.take_from(class, Packing::Tight)
    }

    #[inline]
    fn take_from(&mut self, class: usize, packing: Packing) -> usize {
        let block = match *self.head(class, packing) {
            0 => self.new_list(class, packing),
            block => block,
        };
        // SAFETY: a block on a free list belongs to this thread.
        *self.head(class, packing) = unsafe { *next_of(block) };
        block
    }

    #[inline]
    fn head(&mut self, class: usize, packing: Packing) -> &mut usize {
        match packing {
            Packing::Loose => &mut self.heads[class],
            Packing::Tight => &mut self.orderly_heads[class],
        }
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
    pub(super) fn new_list(&mut self, class: usize, packing: Packing) -> usize {
        loop {
            let (chunk, first) = match self.cursors[class] {
                Some((chunk, group @ ..GROUPS)) => (chunk, group),
                Some((chunk, _)) if chunk.is_roomy(class, packing) => (chunk, 0),
                used => match self.heap.exchange(class, packing, used.map(|(chunk, _)| chunk)) {
                    Supply::Used(chunk) => (chunk, 0),
                    Supply::List(head) => {
                        self.cursors[class] = None;
                        // Or a consumer that also allocates would keep all that it frees from its producer.
                        if head == self.given_heads[class] && self.heap.bytes() > SMALL_HEAP_BYTES {
                            // SAFETY: the heap gave this list to this call alone.
                            unsafe { self.give(class, split_off(head, MOST_TAKEN_BACK)) };
                        }
                        return head;
                    }
                    Supply::New(chunk) => {
                        self.cursors[class] = Some((chunk, GROUPS));
                        // SAFETY: the heap cut this chunk for this call alone.
                        return unsafe { linked(chunk.blocks(class)) };
                    }
                },
            };
            let groups = first..first + GROUPS_PER_LIST;
            self.cursors[class] = Some((chunk, groups.end));
            // SAFETY: blocks that are taken off a map are this thread's.
            if let head @ 1.. = unsafe { linked(groups.flat_map(|group| chunk.take_free(group))) } {
                return head;
            }
        }
    }

    /// Empties the scattered lists into the maps. The others go to the heap whole if that `is_shared` with another
    /// busy thread.
    pub(super) fn give_back(&mut self, is_shared: bool) {
        for head in &mut self.heads[..self.cursors.len()] {
            // SAFETY: the list is this thread's, and nothing leads to it once it is taken.
            unsafe {
                if !is_compact(*head) {
                    mark_free(std::mem::take(head), is_shared);
                }
            }
        }
        if is_shared {
            self.give_back_whole();
        }
    }

    /// Leaves every list to the heap as it is. An idle thread may not touch the maps.
    pub(super) fn give_back_whole(&mut self) {
        for class in 0..self.cursors.len() {
            let list = std::mem::take(&mut self.heads[class]);
            // SAFETY: the list is this thread's, and nothing leads to it afterwards.
            unsafe { self.give(class, list) };
        }
    }

    /// # Safety
    ///
    /// The list must be of free blocks of this class, which the caller gives up.
    unsafe fn give(&mut self, class: usize, list: usize) {
        if list != 0 {
            self.given_heads[class] = list;
            // SAFETY: as the caller promises.
            unsafe { self.heap.keep_list(class, list) };
        }
    }

    /// Puts this thread's free cells on the maps, and all that the heap keeps in lists. No other thread
    /// may be busy.
    pub(super) fn mark_free_cells(&mut self) {
        for list in self.heap.take_lists(0).into_iter().chain([std::mem::take(&mut self.heads[0])])
        {
            // SAFETY: the list is this thread's, and nothing leads to it afterwards.
            unsafe { mark_free(list, false) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::chunk::CHUNK_BYTES;
    use super::*;

    #[test]
    fn blocks_that_were_freed_in_any_order_come_back_in_the_order_of_addresses() {
        for is_large in [false, true] {
            let heap = Heap::new(4).unwrap();
            let mut allocator = Allocator::new(&heap);
            // Also beside a large structure, or whatever runs after that would stay scattered.
            while is_large && heap.bytes() < 32 << 20 {
                allocator.allocate(2);
            }
            let blocks: Vec<usize> = (0..1_000).map(|_| allocator.allocate(3)).collect();
            // SAFETY: nothing names the blocks, and 77 has no factor in common with their number.
            (0..1_000).for_each(|index| unsafe { allocator.free(3, blocks[index * 77 % 1_000]) });
            allocator.give_back(false);
            assert_eq!(blocks, (0..1_000).map(|_| allocator.allocate(3)).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_compact_list_stays_whole_and_goes_to_others_only_if_the_heap_is_shared() {
        for is_shared in [false, true] {
            let heap = Heap::new(4).unwrap();
            let mut allocators = [(); 2].map(|()| Allocator::new(&heap));
            let blocks: Vec<usize> = (0..1_000).map(|_| allocators[0].allocate(3)).collect();
            // SAFETY: nothing names the blocks.
            blocks.iter().for_each(|&block| unsafe { allocators[0].free(3, block) });
            allocators[0].give_back(is_shared);
            assert_eq!(allocators[usize::from(is_shared)].allocate(3), blocks[999]);
        }
    }

    #[test]
    fn blocks_in_order_avoid_half_empty_chunks_until_a_third_of_the_heap_is_theirs() {
        const BLOCKS: usize = 100_000;
        let heap = Heap::new(3).unwrap();
        let mut allocator = Allocator::new(&heap);
        let blocks: Vec<usize> = (0..BLOCKS).map(|_| allocator.allocate(2)).collect();
        let every_other = (0..BLOCKS / 2).map(|index| blocks[2 * index * 77 % BLOCKS]);
        // SAFETY: nothing names the blocks, and each comes once.
        every_other.for_each(|block| unsafe { allocator.free(2, block) });
        allocator.give_back(false);
        let (before, old) = (heap.bytes(), rustc_hash::FxHashSet::from_iter(blocks));
        let new: Vec<usize> =
            (0..BLOCKS * 9 / 10).map(|_| allocator.allocate_in_order(2)).collect();
        // The first may fill the rest of the last chunk.
        assert!(new[BLOCKS / 10..BLOCKS * 4 / 10].iter().all(|block| !old.contains(block)));
        assert!(heap.bytes() < before * 16 / 10, "{} bytes after {before}", heap.bytes());
    }

    #[test]
    fn memory_that_one_thread_frees_reaches_the_one_that_allocates() {
        let heap = Heap::new(3).unwrap();
        let [mut producer, mut consumer] = [(); 2].map(|()| Allocator::new(&heap));
        for _ in 0..100 {
            for _ in 0..4 * CHUNK_BYTES / size_of::<[u64; 2]>() {
                // SAFETY: the block is new, and nothing names it.
                unsafe { consumer.free(2, producer.allocate(2)) };
            }
            consumer.give_back(true);
        }
        // Four chunks' worth is in use at once, and the maps take a little of each.
        assert!(heap.bytes() <= 6 * CHUNK_BYTES as u64, "{} bytes", heap.bytes());
    }

    #[test]
    fn a_consumer_that_also_allocates_leaves_most_of_what_it_freed_to_its_producer() {
        let heap = Heap::new(3).unwrap();
        let [mut producer, mut consumer] = [(); 2].map(|()| Allocator::new(&heap));
        let blocks: Vec<usize> = (0..SMALL_HEAP_BYTES / 8).map(|_| producer.allocate(2)).collect();
        // SAFETY: nothing names the blocks.
        blocks.iter().for_each(|&block| unsafe { consumer.free(2, block) });
        consumer.give_back(true);
        let before = heap.bytes();
        consumer.allocate(2);
        for _ in MOST_TAKEN_BACK..blocks.len() {
            producer.allocate(2);
        }
        assert_eq!(heap.bytes(), before);
    }
}

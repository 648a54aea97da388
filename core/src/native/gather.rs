//! Moves the nodes of a long, scattered list next to each other.
//!
//! One word names each node, so nothing else has to learn where it went.

use super::allocator::Allocator;
use super::chunk::Chunk;
use super::heap::Heap;
use super::prefetch::prefetch;
use super::word::{WORD_BYTES, Word};

/// A list is judged by stretches of so many nodes. One is scattered if so many of them are not
/// near a recent one: a few runs that are woven together cost the cache nothing.
const STRETCH: usize = 64;
const SCATTERED: usize = 44;

/// Once nodes move, only a stretch that is nearly dense ends that. A list that was moved in pieces would
/// jump between two places, which no prefetcher follows.
const STILL_SCATTERED: usize = 22;

/// The nodes that fit in a neighbourhood, and the neighbourhoods that count as recent.
const NEIGHBOURS: usize = 4;
const RECENT: usize = 256;

/// The first nodes stay where they are. A list that ends among them is in the cache anyway.
const LEFT_IN_PLACE: usize = 8 * STRETCH;
const MOST_WALKED: usize = 1 << 20;

/// A net of fewer nodes is in the cache too. Its heap would not tell: on several threads, that also has room for what a
/// stream's producer is ahead by, which is walked only once.
const SMALLEST_NET: i64 = 1 << 17;

/// The part of a limit on memory within which a copy is made.
const PART_OF_LIMIT: u64 = 4;

/// A list that was split still runs towards higher addresses.
const PREFETCHED_BYTES: [usize; 2] = [1024, 1088];

/// The interactions until the next look, which double with each that moves nothing. Beyond that, the
/// nodes that were walked must be earned, so that no program spends its time here.
const SHORTEST_PAUSE: usize = 1 << 8;
const LONGEST_PAUSE: usize = 1 << 12;
const PAUSE_PER_NODE_IN_VAIN: usize = 8;
const NODES_MOVED_PER_INTERACTION: usize = 2;

pub(super) struct Gatherer {
    largest_heap: u64,
    pause: usize,
}

/// The nodes behind one that the caller owns. It may keep no address of any of them.
pub(super) struct List {
    pub(super) first: Word,
    pub(super) arity: usize,
    /// Whether another thread is busy in the same heap.
    pub(super) is_shared: bool,
    pub(super) nodes_in_net: i64,
}

impl Gatherer {
    pub(super) fn new(max_memory: Option<u64>) -> Self {
        Self { largest_heap: max_memory.unwrap_or(u64::MAX) / PART_OF_LIMIT, pause: SHORTEST_PAUSE }
    }

    /// Gathers a list if that pays, and gives the interactions until the next look.
    ///
    /// # Safety
    ///
    /// The list must be what it says, in the allocator's heap.
    pub(super) unsafe fn look(&mut self, list: &List, allocator: &mut Allocator) -> usize {
        let List { first, arity, .. } = *list;
        // SAFETY: the node has these fields.
        let tail = (0..arity).rfind(|&field| unsafe { *first.field(field) }.tag() == first.tag());
        // SAFETY: as above.
        let walked = tail.map_or(0, |tail| unsafe { self.walk(list, tail, allocator) });
        if walked > LEFT_IN_PLACE {
            self.pause = SHORTEST_PAUSE;
            return walked / NODES_MOVED_PER_INTERACTION;
        }
        self.pause = (2 * self.pause).min(LONGEST_PAUSE);
        self.pause.max(walked * PAUSE_PER_NODE_IN_VAIN)
    }

    fn is_worth_copying(&self, list: &List, heap: &Heap) -> bool {
        list.nodes_in_net >= SMALLEST_NET && heap.bytes() < self.largest_heap && !heap.is_refused()
    }

    /// Goes on while the list is scattered, and gives the number of nodes that it has passed.
    ///
    /// # Safety
    ///
    /// As for [`Gatherer::look`], and the tail must be one of the fields.
    unsafe fn walk(&self, list: &List, tail: usize, allocator: &mut Allocator) -> usize {
        let shift = (NEIGHBOURS * list.arity.max(2) * WORD_BYTES).next_power_of_two().ilog2();
        let (mut recent, mut place) = (Recent([0; RECENT]), list.first.field(tail));
        let (mut walked, mut strangers) = (0, STRETCH);
        while strangers >= (if walked > LEFT_IN_PLACE { STILL_SCATTERED } else { SCATTERED })
            && walked < MOST_WALKED
            && self.is_worth_copying(list, allocator.heap)
        {
            strangers = 0;
            for _ in 0..STRETCH {
                // SAFETY: all that the first node leads to is the caller's.
                let Some(node) = (unsafe { Word::behind_wires(place).map(|own| &mut *own) }) else {
                    return walked;
                };
                if node.tag() != list.first.tag() {
                    return walked;
                }
                for bytes in PREFETCHED_BYTES {
                    prefetch(Word::wire(node.address() + bytes));
                }
                strangers += usize::from(recent.adds(node.address() >> shift));
                if walked >= LEFT_IN_PLACE {
                    // SAFETY: the one word that names the node is replaced.
                    *node = unsafe { moved(*node, list, allocator) };
                }
                (place, walked) = (node.field(tail), walked + 1);
            }
        }
        walked
    }
}

/// # Safety
///
/// The node must be of the list, and the caller gives it up.
unsafe fn moved(old: Word, list: &List, allocator: &mut Allocator) -> Word {
    let new = Word::node(old.tag(), allocator.allocate_in_order(list.arity));
    for field in 0..list.arity {
        // SAFETY: both nodes have this field. A plain loop would become a call, too slow for so few.
        unsafe { *new.field(field) = old.field(field).read_volatile() };
    }
    // SAFETY: the node is in the heap.
    unsafe { Chunk::around(old.address()) }.mark_free(old.address(), list.is_shared);
    new
}

/// A set of neighbourhoods, which forgets one when another takes its slot.
struct Recent([u32; RECENT]);

impl Recent {
    fn adds(&mut self, neighbourhood: usize) -> bool {
        const GOLDEN_RATIO: u32 = 0x9E37_79B1;
        let key = neighbourhood as u32;
        let slot = key.wrapping_mul(GOLDEN_RATIO) >> (u32::BITS - RECENT.ilog2());
        std::mem::replace(&mut self.0[slot as usize], key) != key
    }
}

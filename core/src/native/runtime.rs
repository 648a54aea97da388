//! What compiled code calls: linking, and taking over a call that cannot fire.

use std::sync::atomic::AtomicU64;

use super::cell::Cells;
use super::chunk::Packing;
use super::gather::List;
use super::stint::Stint;
use super::word::Word;
use super::worker::{Pair, Worker, stack_top};
use crate::plan::Tag;

/// A slice ends when it needs new cells after it has added more nodes than these. A loop whose input has not come would
/// fill a whole long one with nodes that wait.
const MOST_WAITING: i64 = 1 << 16;

/// What a routine may need at any point, but seldom does.
#[derive(Clone, Copy)]
#[repr(usize)]
pub(super) enum Service {
    Refill,
    Gather,
    EndSlice,
}

impl Cells for Worker<'_> {
    fn is_wire(word: u64) -> bool {
        Word(word).is_wire()
    }

    fn is_solitary(&self) -> bool {
        self.is_solitary
    }

    unsafe fn cell(&self, wire: u64) -> &AtomicU64 {
        // SAFETY: the cell is an aligned word of the heap that is not free, and while it is shared all
        // access is atomic.
        unsafe { AtomicU64::from_ptr(Word(wire).field(0).cast()) }
    }

    unsafe fn free_cell(&mut self, wire: u64) {
        // SAFETY: no word names the cell any more.
        unsafe { self.allocator.free(0, Word(wire).address()) }
    }
}

impl Worker<'_> {
    #[inline]
    pub(super) fn new_wire(&mut self) -> Word {
        let wire = Word::wire(self.allocator.allocate(0));
        // SAFETY: the cell is new.
        unsafe { *wire.field(0) = Word::EMPTY };
        wire
    }

    /// A node whose fields are still to be written.
    #[inline]
    pub(super) fn new_node(&mut self, tag: Tag, arity: usize) -> Word {
        Word::node(tag, if arity == 0 { 0 } else { self.allocator.allocate(arity) })
    }

    /// # Safety
    ///
    /// The word must be a symbol's node, and no other may name it any more.
    pub(super) unsafe fn free_node(&mut self, node: Word) {
        if let arity @ 1.. = self.team.plans.kind(node.tag()).arity() {
            // SAFETY: the caller has given the block up.
            unsafe { self.allocator.free(arity, node.address()) };
        }
    }

    /// Connects two words.
    ///
    /// # Safety
    ///
    /// The caller must own both words, and gives them up.
    #[inline]
    pub(super) unsafe extern "C" fn link(&mut self, a: Word, b: Word) {
        // SAFETY: the words are the caller's.
        if let Some([a, b]) = unsafe { self.connect(a.0, b.0) }.map(|pair| pair.map(Word)) {
            let [owner, facing] = if b.outranks(a) { [b, a] } else { [a, b] };
            if self.pairs.len() == self.pairs.capacity() {
                return self.push_on_full_stack(owner, facing);
            }
            self.pairs.push([owner, facing]);
        }
    }

    /// As a tail call, this leaves `link` no registers to save.
    #[cold]
    #[inline(never)]
    extern "C" fn push_on_full_stack(&mut self, owner: Word, facing: Word) {
        self.pairs.push([owner, facing]);
        self.count_lists();
    }

    /// Keeps a pair that has no rule.
    pub(super) fn leave_stuck(&mut self, pair: Pair) {
        self.stuck.push(pair);
        self.count_lists();
    }

    /// Takes the node of a routine that cannot fire, although it faces no wire.
    ///
    /// # Safety
    ///
    /// The caller must own both words, and gives them up.
    pub(super) unsafe extern "C" fn suspend(&mut self, node: Word, facing: Word) {
        let node = match self.interrupt(node) {
            // SAFETY: both words are ours.
            Some(Stint { node, ends, rounds: 0 }) => return unsafe { self.dissolve(node, ends) },
            Some(stint) => self.wrapped(stint),
            None => node,
        };
        if facing.outranks(node) {
            // SAFETY: both words are ours.
            unsafe { self.link(facing, node) };
        } else if self.fuel.is_exhausted() {
            self.put_call_off([node, facing]);
        } else {
            // SAFETY: both words are ours.
            unsafe { self.interpret(node, facing) };
        }
    }

    /// Takes the node of a routine that cannot fire, whose gap is still to be filled.
    pub(super) extern "C" fn defer(&mut self, node: Word, facing: Word) {
        if self.fuel.is_exhausted() && !facing.is_wire() && !facing.outranks(node) {
            self.put_call_off([node, facing]);
        } else {
            self.unlinked.push([node, facing]);
        }
    }

    /// Links those nodes, once all calls have returned.
    #[cold]
    pub(super) fn link_deferred(&mut self) {
        self.count_lists();
        while let Some([node, facing]) = self.unlinked.pop() {
            // SAFETY: a routine has given both words up, and its callers have filled the gap.
            unsafe { self.link(node, facing) };
        }
    }

    fn put_call_off(&mut self, call: Pair) {
        if self.put_off.is_empty() {
            let base = self.stack_limit + self.team.budget.nesting_bytes;
            self.fuel.cut_bytes = base.saturating_sub(stack_top());
        }
        self.put_off.push(call);
    }

    /// # Safety
    ///
    /// As for [`Worker::gather`], if that is asked for.
    pub(super) unsafe extern "C" fn serve(&mut self, service: Service, word: Word) {
        match service {
            Service::Refill => self.refill(word.0 as usize),
            // SAFETY: the caller keeps the same contract.
            Service::Gather => unsafe { self.gather(word) },
            Service::EndSlice => self.fuel.exhaust(),
        }
    }

    /// Refills a free list that compiled code has found empty.
    fn refill(&mut self, class: usize) {
        // Only nodes that wait need cells. A producer of data that was cut short would scatter its batches.
        let has_many_waiting = class == 0 && self.fuel.growth() > MOST_WAITING;
        if has_many_waiting || self.team.is_out_of_memory() {
            self.fuel.exhaust();
        }
        self.allocator.heads[class] = self.allocator.new_list(class, Packing::Loose);
    }

    /// Takes the look that is due at what a loop faces.
    ///
    /// # Safety
    ///
    /// The caller must own the word, and hold no address of anything behind its node.
    unsafe fn gather(&mut self, first: Word) {
        let (plans, tag) = (self.team.plans, first.tag());
        let is_symbol = tag != Tag::WIRE && tag != plans.waiting_tag();
        let arity = if is_symbol { plans.kind(tag).arity() } else { 0 };
        let nodes_in_net = self.team.nodes() + self.fuel.growth();
        let list = List { first, arity, is_shared: !self.is_solitary, nodes_in_net };
        // SAFETY: the node is the caller's, and has so many fields.
        let interactions = unsafe { self.gatherer.look(&list, &mut self.allocator) };
        self.fuel.look_after(interactions as i64);
    }

    /// A random number below the size of one that is not zero.
    pub(super) extern "C" fn random(&mut self, bound: Word) -> Word {
        Word::of_number(bound.number().and_then(|n| self.generator.below(n)).unwrap_or_default())
    }

    pub(super) extern "C" fn fresh(&mut self) -> Word {
        Word(self.generator.draw() << 1 | 1)
    }
}

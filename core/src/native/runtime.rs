//! What compiled code calls: linking, and building the node of a call that cannot fire.

use std::sync::atomic::AtomicU64;

use super::cell::Cells;
use super::word::Word;
use super::worker::Worker;
use crate::plan::Tag;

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

    /// Connects two words.
    ///
    /// # Safety
    ///
    /// The caller must own both words, and gives them up.
    #[inline]
    pub(super) unsafe extern "C" fn link(&mut self, a: Word, b: Word) {
        // SAFETY: the words are the caller's.
        if let Some([a, b]) = unsafe { self.connect(a.0, b.0) }.map(|pair| pair.map(Word)) {
            self.pairs.push(if a.tag() >= b.tag() { [a, b] } else { [b, a] });
        }
    }

    /// Builds the node of a routine that cannot fire, from the parameters that it left. `outputs`
    /// has a bit for each that is a place. If values have come behind wires, it only fetches those,
    /// and gives 1 for the routine to try again.
    ///
    /// # Safety
    ///
    /// The caller must own `facing` and the parameters' words, and their places must be writable.
    pub(super) unsafe extern "C" fn suspend(
        &mut self,
        facing: Word,
        tag: u64,
        arity: usize,
        outputs: u64,
    ) -> u64 {
        let tag = Tag(tag as u32);
        if self.fuel.is_exhausted() {
            self.fuel.exhaust();
        }
        let (plans, parameters) = (self.team.plans, (&raw mut self.parameters).cast());
        if plans.has_numbers && !facing.is_wire() && !self.fuel.is_exhausted()
            && let Some(rule) = plans.interpreted.get(&[tag, facing.tag()])
            // SAFETY: the parameters and the facing node's fields are the pair's ports.
            && unsafe { self.fetch_values(rule, parameters, facing.field(0)) }
        {
            return 1;
        }
        let node = self.new_node(tag, arity);
        for field in 0..arity {
            let mut word = Word(self.parameters[field]);
            if outputs >> field & 1 == 1 {
                let place = std::ptr::with_exposed_provenance_mut(word.0 as usize);
                word = self.new_wire();
                // SAFETY: the caller vouches for the place.
                unsafe { *place = word };
            }
            // SAFETY: the node is new and has this field.
            unsafe { *node.field(field) = word };
        }
        if facing.is_wire() || facing.tag() > tag {
            // SAFETY: both words are ours.
            unsafe { self.link(facing, node) };
        } else if self.fuel.is_exhausted() {
            self.put_off.push([node, facing]);
        } else {
            // SAFETY: both words are ours.
            unsafe { self.interpret(node, facing) };
        }
        0
    }

    /// Refills a free list that compiled code has found empty.
    pub(super) extern "C" fn refill(&mut self, class: usize) {
        if self.team.is_out_of_memory() {
            self.fuel.exhaust();
        }
        self.allocator.heads[class] = self.allocator.new_list(class);
    }

    /// A random number below the size of one that is not zero.
    pub(super) extern "C" fn random(&mut self, bound: Word) -> Word {
        Word::of_number(bound.number().and_then(|n| self.generator.below(n)).unwrap_or_default())
    }

    pub(super) extern "C" fn fresh(&mut self) -> Word {
        Word(self.generator.draw() << 1 | 1)
    }
}

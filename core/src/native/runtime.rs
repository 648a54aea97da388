//! What compiled code calls: linking, and building the node of a call that cannot fire.

use super::cell;
use super::word::Word;
use super::worker::Worker;
use crate::plan::Tag;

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

    /// Follows full cells to a node or an empty one. Whoever finds a cell full is its last user.
    ///
    /// # Safety
    ///
    /// The caller must own the word, and gives it up.
    #[inline]
    pub(super) unsafe fn resolve(&mut self, mut word: Word) -> Word {
        while word.is_wire() {
            // SAFETY: the caller holds an end of the wire, so its cell is not free.
            let Some(left_there) = cell::look(unsafe { word.cell() }) else { break };
            // SAFETY: the other end gave the cell up when it wrote.
            unsafe { self.allocator.free(0, word.address()) };
            word = Word(left_there);
        }
        word
    }

    /// Connects two words. Of two wires the first one's cell is filled: a routine's fresh output
    /// then points to the older wire, and a loop that is put off again and again grows no chain.
    ///
    /// # Safety
    ///
    /// The caller must own both words, and gives them up.
    #[inline]
    pub(super) unsafe extern "C" fn link(&mut self, mut a: Word, mut b: Word) {
        loop {
            // SAFETY: the words are the caller's, or were left for it in a cell.
            (a, b) = unsafe { (self.resolve(a), self.resolve(b)) };
            if !a.is_wire() && !b.is_wire() {
                return self.pairs.push(if a.tag() >= b.tag() { [a, b] } else { [b, a] });
            }
            if !a.is_wire() {
                (a, b) = (b, a);
            }
            if a != b {
                // SAFETY: `a` is an end of a wire, so its cell is not free.
                let cell = unsafe { a.cell() };
                let Some(left_there) = cell::leave(cell, b.0, self.is_solitary) else { return };
                // SAFETY: the other end got there first, and gave the cell up.
                unsafe { self.allocator.free(0, a.address()) };
                a = Word(left_there);
            } else {
                // SAFETY: these are both ends of one wire, which closes into a loop and vanishes.
                return unsafe { self.allocator.free(0, a.address()) };
            }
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

//! What compiled code calls: linking, waiting, and firing the rules that are not compiled.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

use super::fuel::Fuel;
use super::word::Word;
use super::worker::Worker;
use crate::plan::{LARGEST_COMPILED, Tag, Template};

impl Worker<'_> {
    #[inline]
    fn new_wire(&mut self) -> Word {
        let wire = Word::wire(self.allocator.allocate(0));
        // SAFETY: the cell is new.
        unsafe { *wire.field(0) = Word::EMPTY };
        wire
    }

    /// A node whose fields are still to be written.
    #[inline]
    fn new_node(&mut self, tag: Tag, arity: usize) -> Word {
        Word::node(tag, if arity == 0 { 0 } else { self.allocator.allocate(arity) })
    }

    /// Follows full cells to a node or an empty one. Whoever finds a cell full is its last user.
    ///
    /// # Safety
    ///
    /// The caller must own the word, and gives it up.
    #[inline]
    unsafe fn resolve(&mut self, mut word: Word) -> Word {
        while word.is_wire() {
            // SAFETY: the caller holds an end of the wire, so its cell is not free.
            let left_there = Word(unsafe { word.cell() }.load(Acquire));
            if left_there == Word::EMPTY {
                break;
            }
            // SAFETY: the other end gave the cell up when it wrote.
            unsafe { self.allocator.free(0, word.address()) };
            word = left_there;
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
                if self.is_solitary {
                    return cell.store(b.0, Relaxed);
                }
                let left_there = Word(cell.swap(b.0, AcqRel));
                if left_there == Word::EMPTY {
                    return;
                }
                // SAFETY: the other end got there first, and gave the cell up.
                unsafe { self.allocator.free(0, a.address()) };
                a = left_there;
            } else {
                // SAFETY: these are both ends of one wire, which closes into a loop and vanishes.
                return unsafe { self.allocator.free(0, a.address()) };
            }
        }
    }

    /// Builds the node of a routine that cannot fire, from the parameters that it left. `outputs`
    /// has a bit for each that is a place.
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
    ) {
        let tag = Tag(tag as u16);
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
            unsafe { self.fire_uncompiled(node, facing) };
        }
    }

    /// Fires a pair by its template, or finds it stuck.
    ///
    /// # Safety
    ///
    /// The caller must own both nodes, and gives them up.
    pub(super) unsafe extern "C" fn fire_uncompiled(&mut self, owner: Word, facing: Word) {
        let plans = self.team.plans;
        let Some((_, template)) = plans.templates.get(&[owner.tag(), facing.tag()]) else {
            return self.stuck.push([owner, facing]);
        };
        self.operands.clear();
        for node in [facing, owner] {
            let arity = plans.kind(node.tag()).arity();
            // SAFETY: the node is ours and has this many fields.
            self.operands.extend((0..arity).map(|field| unsafe { *node.field(field) }));
            if arity > 0 {
                // SAFETY: its words have moved to the operands.
                unsafe { self.allocator.free(arity, node.address()) };
            }
        }
        self.fuel.counter += Fuel::cost(1, -2);
        // SAFETY: the operands are the words at the rule's free ports.
        unsafe { self.copy(template) };
        if template.nodes.len() > LARGEST_COMPILED {
            self.fuel.exhaust();
        }
    }

    /// Refills a free list that compiled code has found empty.
    pub(super) extern "C" fn refill(&mut self, class: usize) {
        if self.team.is_out_of_memory() {
            self.fuel.exhaust();
        }
        self.allocator.heads[class] = self.allocator.new_list(class);
    }

    /// Builds the starting net, and gives the outer ends of its free ports.
    pub(super) fn load(&mut self, template: &Template, free_count: usize) -> Vec<Word> {
        let interface: Vec<Word> = (0..free_count).map(|_| self.new_wire()).collect();
        self.operands.clone_from(&interface);
        // SAFETY: the operands are the inner ends of the new wires, one for each free port.
        unsafe { self.copy(template) };
        self.operands = Vec::new();
        interface
    }

    /// # Safety
    ///
    /// The operands must be words that this worker owns, one for each free port of the template.
    unsafe fn copy(&mut self, template: &Template) {
        let (plans, mut operands) = (self.team.plans, std::mem::take(&mut self.operands));
        let first_node = operands.len();
        operands
            .extend(template.nodes.iter().map(|&tag| self.new_node(tag, plans.kind(tag).arity())));
        operands.extend((0..template.wire_count).map(|_| self.new_wire()));
        self.fuel.node_change += template.nodes.len() as i64;

        let mut fields = template.fields.iter();
        for node in &operands[first_node..][..template.nodes.len()] {
            for (field, &operand) in (0..plans.kind(node.tag()).arity()).zip(&mut fields) {
                // SAFETY: the node is new and has this field.
                unsafe { *node.field(field) = operands[operand as usize] };
            }
        }
        for &[a, b] in &template.links {
            // SAFETY: a template uses each node and free port once, and each wire twice.
            unsafe { self.link(operands[a as usize], operands[b as usize]) };
        }
        self.operands = operands;
    }
}

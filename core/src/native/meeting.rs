//! Links two words in a whole entry, and fires the pair that this makes as a nested call.
//!
//! Where nodes meet over wires, the runtime's link and the stack of pairs take longer than the rules do.
//! Here each link has branches and a call of its own, which the processor learns apart from the others'.

use std::mem::offset_of;
use std::sync::atomic::AtomicUsize;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::clif::Emitter;
use super::word::WORD_BYTES;
use super::worker::Worker;

const NESTING_FLOOR: usize = offset_of!(Worker, fuel.nesting_floor);
const PAIRS: usize = offset_of!(Worker, traffic.pairs);
const FOLDED: usize = offset_of!(Worker, traffic.folded);

impl Emitter<'_> {
    /// The `entries` are by tag, and must outlive the code.
    pub(super) fn meet(&mut self, a: Value, b: Value, entries: &[AtomicUsize]) {
        let [wires, empty, unusual, numbers, done] = self.blocks();
        let [node, other] = self.node_first([a, b], wires);
        let partner = self.partner(other, [empty, unusual]);
        let ([owner, facing], tag) = self.owner_first([partner, node]);
        let is_node = self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, tag, 0);
        self.require(is_node, numbers);
        self.fire([owner, facing], tag, entries);
        self.jump(done, &[]);

        self.enter(empty, false);
        self.fill(other, node);
        self.jump(done, &[]);

        for (block, [a, b]) in
            [(wires, [a, b]), (unusual, [node, other]), (numbers, [owner, facing])]
        {
            self.enter(block, true);
            self.link(a, b);
            self.jump(done, &[]);
        }
        self.enter(done, false);
    }

    pub(super) fn count_folded(&mut self) {
        self.increment(FOLDED);
    }

    fn increment(&mut self, offset: usize) {
        let count = self.load_own(offset);
        let count = self.builder.ins().iadd_imm_s(count, 1);
        self.store_own(offset, count);
    }

    fn require_node(&mut self, word: Value, otherwise: Block) {
        let bits = self.tag_of(word);
        self.require(bits, otherwise);
    }

    /// The opposite of [`Emitter::require`], which would lay the other block out first.
    fn leave_if(&mut self, condition: Value, other: Block) {
        let [next] = self.blocks();
        self.builder.ins().brif(condition, other, &[], next, &[]);
        self.enter(next, false);
    }

    fn node_first(&mut self, [a, b]: [Value; 2], wires: Block) -> [Value; 2] {
        let [swapped, sorted] = self.blocks();
        self.require_node(a, swapped);
        self.jump(sorted, &[a, b]);
        self.enter(swapped, true);
        self.require_node(b, wires);
        self.jump(sorted, &[b, a]);
        self.enter(sorted, false);
        [I64; 2].map(|width| self.builder.append_block_param(sorted, width))
    }

    /// The node that a word is, or that waits on it. It takes none from a cell unless a call may nest.
    fn partner(&mut self, word: Value, [empty, unusual]: [Block; 2]) -> Value {
        let ([direct, found], bits) = (self.blocks(), self.tag_of(word));
        self.leave_if(bits, direct);
        let cell = self.address_of(word);
        let content = self.content(cell);
        let is_empty = self.builder.ins().icmp_imm_u(IntCC::Equal, content, 0);
        self.leave_if(is_empty, empty);
        self.require_node(content, unusual);
        self.require_nesting(unusual);
        self.free(0, cell);
        self.jump(found, &[content]);

        self.enter(direct, true);
        self.require_nesting(unusual);
        self.jump(found, &[word]);
        self.enter(found, false);
        self.builder.append_block_param(found, I64)
    }

    fn require_nesting(&mut self, otherwise: Block) {
        let may_nest = self.is_counter_at_least(NESTING_FLOOR);
        self.require(may_nest, otherwise);
    }

    /// With the owner's tag, which is negative for a number. To select would make the call wait longer.
    fn owner_first(&mut self, [a, b]: [Value; 2]) -> ([Value; 2], Value) {
        let ([swapped, sorted], [own, other]) =
            (self.blocks(), [a, b].map(|word| self.tag_index(word)));
        let outranks = self.builder.ins().icmp(IntCC::SignedGreaterThan, own, other);
        self.require(outranks, swapped);
        self.jump(sorted, &[a, b, own]);
        self.enter(swapped, true);
        self.jump(sorted, &[b, a, other]);
        self.enter(sorted, false);
        let [owner, facing, tag] =
            [I64, I64, I32].map(|width| self.builder.append_block_param(sorted, width));
        ([owner, facing], tag)
    }

    /// It counts as a pair from the stack, since it tells as much about the net.
    fn fire(&mut self, pair: [Value; 2], tag: Value, entries: &[AtomicUsize]) {
        self.increment(PAIRS);
        let start = self.constant(entries.as_ptr().expose_provenance());
        let index = self.builder.ins().uextend(I64, tag);
        let offset = self.builder.ins().imul_imm_u(index, WORD_BYTES as i64);
        let address = self.builder.ins().iadd(start, offset);
        let entry = self.load(address, 0);
        self.store_counter();
        self.call_address(entry, &pair);
        self.load_counter();
    }
}

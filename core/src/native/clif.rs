//! The runtime's data, as Cranelift instructions see it.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, ExtFuncData, ExternalName, FuncRef, InstBuilder, MemFlagsData,
    Signature, StackSlot, StackSlotData, StackSlotKind, Type, UserExternalName, Value,
};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, Variable};
use cranelift_module::FuncId;

use super::compile::{Job, Target};
use super::runtime::Service;
use super::word::{ADDRESS_SHIFT, TAG_MASK, WORD_BYTES, Word};
use super::worker::Worker;
use crate::plan::{Kind, Table, Tag};

const COUNTER: usize = offset_of!(Worker, fuel.counter);
const LOOK: usize = offset_of!(Worker, fuel.look);
const STACK_LIMIT: usize = offset_of!(Worker, stack_limit);
const IS_SOLITARY: usize = offset_of!(Worker, is_solitary);
const FREE_LISTS: usize = offset_of!(Worker, allocator.heads);

/// A signature of `parameters` words.
pub(super) fn signature(convention: CallConv, parameters: usize) -> Signature {
    Signature {
        params: vec![AbiParam::new(I64); parameters],
        returns: Vec::new(),
        call_conv: convention,
    }
}

/// A routine takes the fuel's counter, the facing word and its parameters. It gives the counter back,
/// and its output if it returns one.
pub(super) fn routine_signature(kind: &Kind) -> Signature {
    let returns = vec![AbiParam::new(I64); 1 + usize::from(kind.returned.is_some())];
    Signature { returns, ..signature(CallConv::Tail, 2 + kind.parameters().count()) }
}

/// It takes a [`Service`] and a word, and keeps every register. So a routine that calls nothing else has
/// none to save.
pub(super) fn preserving_signature() -> Signature {
    signature(CallConv::PreserveAll, 2)
}

/// A function under construction. Compiled code keeps the worker in the pinned register.
pub(super) struct Emitter<'a> {
    pub(super) builder: FunctionBuilder<'a>,
    /// The fuel's counter, which is in the worker only while the runtime may look at it.
    pub(super) counter: Variable,
    host_convention: CallConv,
    serve: FuncId,
    /// What is compiled later may be mapped beyond the reach of a direct call.
    is_near_routines: bool,
    has_byte_tags: bool,
    /// Whether a tag can reach into the low bits of an address.
    has_long_tags: bool,
    is_cold: bool,
    /// Where an entry keeps its caller's pinned register, which Cranelift leaves to us.
    kept: Option<StackSlot>,
}

impl<'a> Emitter<'a> {
    /// Opens the entry block, and gives the parameters.
    pub(super) fn new(
        mut builder: FunctionBuilder<'a>,
        target: &Target,
        job: Job,
    ) -> (Self, Vec<Value>) {
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        let parameters = builder.block_params(entry).to_vec();
        let counter = builder.declare_var(I64);
        let last_bits = Self::bits(target.plans.waiting_tag());
        let (has_byte_tags, has_long_tags) = (last_bits >> 8 == 0, last_bits >> ADDRESS_SHIFT != 0);
        let is_cold = false;
        (
            Self {
                builder,
                counter,
                host_convention: target.isa.default_call_conv(),
                serve: target.serve,
                is_near_routines: !matches!(job, Job::WholeEntry(_)),
                has_byte_tags,
                has_long_tags,
                is_cold,
                kept: None,
            },
            parameters,
        )
    }

    /// Starts a function that the runtime calls.
    pub(super) fn enter_from_runtime(&mut self, worker: Value) {
        let (callers, kept) = (self.builder.ins().get_pinned_reg(I64), self.stack_slot(1));
        self.builder.ins().stack_store(I64, callers, kept, 0);
        self.builder.ins().set_pinned_reg(worker);
        self.kept = Some(kept);
        self.load_counter();
    }

    /// Starts a routine. One that `nests` calls ends the slice if the stack is deep.
    pub(super) fn enter_routine(&mut self, counter: Value, nests: bool) {
        self.builder.def_var(self.counter, counter);
        if nests {
            let (top, limit) =
                (self.builder.ins().get_stack_pointer(I64), self.load_own(STACK_LIMIT));
            let has_room = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, top, limit);
            let [deep, ready] = self.blocks();
            self.builder.ins().brif(has_room, ready, &[], deep, &[]);
            self.enter(deep, true);
            self.call_preserving(Service::EndSlice, top);
            self.jump(ready, &[]);
            self.enter(ready, false);
        }
    }

    pub(super) fn load_own(&mut self, offset: usize) -> Value {
        let worker = self.builder.ins().get_pinned_reg(I64);
        self.load(worker, offset)
    }

    pub(super) fn store_own(&mut self, offset: usize, value: Value) {
        let worker = self.builder.ins().get_pinned_reg(I64);
        self.store(worker, offset, value);
    }

    pub(super) fn constant(&mut self, value: usize) -> Value {
        self.builder.ins().iconst(I64, value as i64)
    }

    pub(super) fn load(&mut self, address: Value, offset: usize) -> Value {
        self.builder.ins().load(I64, MemFlagsData::trusted(), address, offset as i32)
    }

    /// What is in a cell, which another thread may fill.
    pub(super) fn content(&mut self, cell: Value) -> Value {
        self.builder.ins().atomic_load(I64, MemFlagsData::trusted(), cell)
    }

    pub(super) fn store(&mut self, address: Value, offset: usize, value: Value) {
        self.builder.ins().store(MemFlagsData::trusted(), value, address, offset as i32);
    }

    pub(super) fn store_counter(&mut self) {
        let counter = self.builder.use_var(self.counter);
        self.store_own(COUNTER, counter);
    }

    pub(super) fn load_counter(&mut self) {
        let counter = self.load_own(COUNTER);
        self.builder.def_var(self.counter, counter);
    }

    pub(super) fn count(&mut self, cost: i64) {
        let counter = self.builder.use_var(self.counter);
        let counter = self.builder.ins().iadd_imm_s(counter, cost);
        self.builder.def_var(self.counter, counter);
    }

    pub(super) fn with_counter(&mut self, words: &[Value]) -> Vec<Value> {
        [&[self.builder.use_var(self.counter)], words].concat()
    }

    pub(super) fn has_fuel(&mut self) -> Value {
        let counter = self.builder.use_var(self.counter);
        self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, counter, 0)
    }

    pub(super) fn is_before_look(&mut self) -> Value {
        self.is_counter_at_least(LOOK)
    }

    /// It compares with the worker's field at this offset.
    pub(super) fn is_counter_at_least(&mut self, offset: usize) -> Value {
        let (counter, least) = (self.builder.use_var(self.counter), self.load_own(offset));
        self.builder.ins().icmp(IntCC::SignedGreaterThanOrEqual, counter, least)
    }

    /// Returns from a routine or an entry.
    pub(super) fn leave(&mut self, words: &[Value]) {
        let results = match self.kept {
            None => self.with_counter(words),
            Some(kept) => {
                self.store_counter();
                let callers = self.slot_word(kept, 0);
                self.builder.ins().set_pinned_reg(callers);
                Vec::new()
            }
        };
        self.builder.ins().return_(&results);
    }

    /// The bits that tell what a word is. For a node they are those of [`Emitter::bits`].
    pub(super) fn tag_of(&mut self, word: Value) -> Value {
        if self.has_byte_tags {
            return self.builder.ins().ireduce(I8, word);
        }
        self.widened_tag_of(word, I32)
    }

    pub(super) fn widened_tag_of(&mut self, word: Value, width: Type) -> Value {
        let low = if width == I64 { word } else { self.builder.ins().ireduce(width, word) };
        self.builder.ins().band_imm_u(low, TAG_MASK as i64)
    }

    /// A node's tag. The bit of a number turns to the top, which puts it beyond them all.
    pub(super) fn tag_index(&mut self, word: Value) -> Value {
        let bits = self.widened_tag_of(word, I32);
        self.builder.ins().rotr_imm_u(bits, 1)
    }

    pub(super) fn bits(tag: Tag) -> i64 {
        Word::node(tag, 0).0 as i64
    }

    pub(super) fn address_of(&mut self, word: Value) -> Value {
        let shifted = self.builder.ins().ushr_imm_u(word, i64::from(ADDRESS_SHIFT));
        if !self.has_long_tags {
            return shifted;
        }
        self.builder.ins().band_imm_s(shifted, !(TAG_MASK >> ADDRESS_SHIFT) as i64)
    }

    pub(super) fn word(&mut self, bits: Value, address: Value) -> Value {
        let shifted = self.builder.ins().ishl_imm_u(address, i64::from(ADDRESS_SHIFT));
        self.builder.ins().bor(shifted, bits)
    }

    /// It takes the [`Emitter::bits`] of two tags, and gives one of the `words`, which must outlive the
    /// code.
    pub(super) fn look_up(
        &mut self,
        table: &Table,
        words: &[u32],
        [owner, facing]: [Value; 2],
    ) -> Value {
        let bytes_per_bit = (size_of::<u32>() / Self::bits(Tag(1)) as usize) as i64;
        let start = self.constant(words.as_ptr().wrapping_sub(table.bias).expose_provenance());
        let offset = self.builder.ins().imul_imm_u(facing, table.stride as i64 * bytes_per_bit);
        let run = self.builder.ins().iadd(start, offset);
        let offset = self.builder.ins().imul_imm_u(owner, bytes_per_bit);
        let address = self.builder.ins().iadd(run, offset);
        self.builder.ins().uload32(MemFlagsData::trusted(), address, 0)
    }

    pub(super) fn new_wire(&mut self) -> Value {
        let (cell, zero) = (self.allocate(0), self.constant(0));
        self.store(cell, 0, zero);
        self.word(zero, cell)
    }

    pub(super) fn blocks<const COUNT: usize>(&mut self) -> [Block; COUNT] {
        std::array::from_fn(|_| self.builder.create_block())
    }

    /// Goes on if `condition` is not zero, and else to `otherwise`.
    pub(super) fn require(&mut self, condition: Value, otherwise: Block) {
        let next = self.builder.create_block();
        self.builder.ins().brif(condition, next, &[], otherwise, &[]);
        self.enter(next, self.is_cold);
    }

    /// The word that `usual` computes if the condition is not zero, and else that of `rare`.
    pub(super) fn either(
        &mut self,
        condition: Value,
        usual: impl FnOnce(&mut Self) -> Value,
        rare: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let ([other, done], is_cold) = (self.blocks(), self.is_cold);
        self.require(condition, other);
        let word = usual(self);
        self.jump(done, &[word]);
        self.enter(other, true);
        let word = rare(self);
        self.jump(done, &[word]);
        self.enter(done, is_cold);
        self.builder.append_block_param(done, I64)
    }

    pub(super) fn jump(&mut self, block: Block, arguments: &[Value]) {
        let arguments: Vec<BlockArg> = arguments.iter().map(|&value| value.into()).collect();
        self.builder.ins().jump(block, &arguments);
    }

    /// Goes on in a block. A cold one, with all that continues it, is laid out last.
    pub(super) fn enter(&mut self, block: Block, is_cold: bool) {
        if is_cold {
            self.builder.set_cold_block(block);
        }
        self.is_cold = is_cold;
        self.builder.switch_to_block(block);
    }

    /// Room on the stack for some words.
    pub(super) fn stack_slot(&mut self, words: usize) -> StackSlot {
        let data = StackSlotData::new(StackSlotKind::ExplicitSlot, (words * WORD_BYTES) as u32, 3);
        self.builder.create_sized_stack_slot(data)
    }

    pub(super) fn slot_address(&mut self, slot: StackSlot, index: usize) -> Value {
        self.builder.ins().stack_addr(I64, slot, (index * WORD_BYTES) as i32)
    }

    pub(super) fn slot_word(&mut self, slot: StackSlot, index: usize) -> Value {
        self.builder.ins().stack_load(I64, I64, slot, (index * WORD_BYTES) as i32)
    }

    pub(super) fn allocate(&mut self, class: usize) -> Value {
        let [refill, ready] = self.blocks();
        let block = self.builder.append_block_param(ready, I64);
        let head = self.load_own(FREE_LISTS + class * WORD_BYTES);
        self.builder.ins().brif(head, ready, &[head.into()], refill, &[]);

        let is_cold = self.is_cold;
        self.enter(refill, true);
        let argument = self.constant(class);
        self.call_preserving(Service::Refill, argument);
        let list = self.load_own(FREE_LISTS + class * WORD_BYTES);
        self.builder.ins().jump(ready, &[list.into()]);

        self.enter(ready, is_cold);
        let next = self.load(block, 0);
        self.store_own(FREE_LISTS + class * WORD_BYTES, next);
        block
    }

    pub(super) fn free(&mut self, class: usize, block: Value) {
        let head = self.load_own(FREE_LISTS + class * WORD_BYTES);
        self.store(block, 0, head);
        self.store_own(FREE_LISTS + class * WORD_BYTES, block);
    }

    pub(super) fn link(&mut self, a: Value, b: Value) {
        self.call_with_counter(Worker::link as *const (), &[a, b]);
    }

    /// While no other thread is busy, a cell that was seen empty still is.
    pub(super) fn fill(&mut self, wire: Value, node: Value) {
        let ([shared, done], is_cold) = (self.blocks(), self.is_cold);
        let worker = self.builder.ins().get_pinned_reg(I64);
        let is_solitary =
            self.builder.ins().load(I8, MemFlagsData::trusted(), worker, IS_SOLITARY as i32);
        self.require(is_solitary, shared);
        let cell = self.address_of(wire);
        self.store(cell, 0, node);
        self.jump(done, &[]);

        self.enter(shared, true);
        self.link(wire, node);
        self.jump(done, &[]);
        self.enter(done, is_cold);
    }

    pub(super) fn suspend(&mut self, node: Value, facing: Value) {
        self.call_with_counter(Worker::suspend as *const (), &[node, facing]);
    }

    pub(super) fn defer(&mut self, node: Value, facing: Value) {
        self.call_with_counter(Worker::defer as *const (), &[node, facing]);
    }

    /// For a method that may look at the fuel or end it.
    fn call_with_counter(&mut self, method: *const (), arguments: &[Value]) {
        self.store_counter();
        self.call_runtime(method, arguments);
        self.load_counter();
    }

    /// A service may look at the fuel or end it.
    pub(super) fn call_preserving(&mut self, service: Service, argument: Value) {
        self.store_counter();
        let callee = self.function(self.serve, preserving_signature());
        let service = self.constant(service as usize);
        self.builder.ins().call(callee, &[service, argument]);
        self.load_counter();
    }

    /// Calls an `extern "C"` method of the worker that takes words, and gives its word if it has one.
    pub(super) fn call_runtime(&mut self, method: *const (), arguments: &[Value]) -> Value {
        let callee = self.constant(method.expose_provenance());
        self.call_address(callee, arguments)
    }

    /// The same for a function whose address is computed.
    pub(super) fn call_address(&mut self, callee: Value, arguments: &[Value]) -> Value {
        let mut signature = signature(self.host_convention, 1 + arguments.len());
        signature.returns.push(AbiParam::new(I64));
        let signature = self.builder.import_signature(signature);
        let worker = self.builder.ins().get_pinned_reg(I64);
        let call =
            self.builder.ins().call_indirect(signature, callee, &[&[worker], arguments].concat());
        self.builder.inst_results(call)[0]
    }

    /// The whole of a function that only calls such a method.
    pub(super) fn pass_to_runtime(&mut self, method: *const (), arguments: &[Value]) {
        self.call_runtime(method, arguments);
        self.builder.ins().return_(&[]);
    }

    /// Refers to a function without borrowing the module, so that threads can compile side by side.
    pub(super) fn function(&mut self, id: FuncId, signature: Signature) -> FuncRef {
        let signature = self.builder.import_signature(signature);
        let name =
            self.builder.func.declare_imported_user_function(UserExternalName::new(0, id.as_u32()));
        let name = ExternalName::user(name);
        self.builder.import_function(ExtFuncData {
            name,
            signature,
            colocated: self.is_near_routines,
            patchable: false,
        })
    }
}

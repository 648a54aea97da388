//! The runtime's data, as Cranelift instructions see it.

use std::mem::offset_of;

use cranelift_codegen::ir::types::{I16, I32, I64};
use cranelift_codegen::ir::{
    AbiParam, ExtFuncData, ExternalName, FuncRef, InstBuilder, MemFlagsData, Signature, StackSlot,
    StackSlotData, StackSlotKind, UserExternalName, Value,
};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;
use cranelift_module::FuncId;

use super::word::{TAG_BITS, WORD_BYTES};
use super::worker::Worker;
use crate::plan::Tag;

pub(super) const COUNTER: usize = offset_of!(Worker, fuel.counter);
pub(super) const PARAMETERS: usize = offset_of!(Worker, parameters);
const FREE_LISTS: usize = offset_of!(Worker, allocator.heads);

/// A signature of `parameters` words.
pub(super) fn signature(convention: CallConv, parameters: usize) -> Signature {
    Signature {
        params: vec![AbiParam::new(I64); parameters],
        returns: Vec::new(),
        call_conv: convention,
    }
}

/// A routine takes the facing word and a parameter for each auxiliary port.
pub(super) fn routine_signature(arity: usize) -> Signature {
    signature(CallConv::Tail, 1 + arity)
}

/// Refilling takes a class. It keeps every register, so a routine that allocates but calls
/// nothing else has none to save.
pub(super) fn refill_signature() -> Signature {
    signature(CallConv::PreserveAll, 1)
}

/// A function under construction. Compiled code keeps the worker in the pinned register.
pub(super) struct Emitter<'a> {
    pub(super) builder: FunctionBuilder<'a>,
    host_convention: CallConv,
    refill: FuncId,
}

impl<'a> Emitter<'a> {
    /// Opens the entry block, and gives the parameters.
    pub(super) fn new(
        mut builder: FunctionBuilder<'a>,
        host_convention: CallConv,
        refill: FuncId,
    ) -> (Self, Vec<Value>) {
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        let parameters = builder.block_params(entry).to_vec();
        (Self { builder, host_convention, refill }, parameters)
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

    pub(super) fn store(&mut self, address: Value, offset: usize, value: Value) {
        self.builder.ins().store(MemFlagsData::trusted(), value, address, offset as i32);
    }

    pub(super) fn tag_of(&mut self, word: Value) -> Value {
        let tag = self.builder.ins().ireduce(I16, word);
        self.builder.ins().uextend(I32, tag)
    }

    pub(super) fn address_of(&mut self, word: Value) -> Value {
        self.builder.ins().ushr_imm_u(word, i64::from(TAG_BITS))
    }

    pub(super) fn word(&mut self, tag: Tag, address: Value) -> Value {
        let shifted = self.builder.ins().ishl_imm_u(address, i64::from(TAG_BITS));
        if tag == Tag(0) {
            shifted
        } else {
            self.builder.ins().bor_imm_u(shifted, i64::from(tag.0))
        }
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
        let (refill, ready) = (self.builder.create_block(), self.builder.create_block());
        let block = self.builder.append_block_param(ready, I64);
        let head = self.load_own(FREE_LISTS + class * WORD_BYTES);
        self.builder.ins().brif(head, ready, &[head.into()], refill, &[]);

        self.builder.set_cold_block(refill);
        self.builder.switch_to_block(refill);
        let (callee, argument) =
            (self.function(self.refill, refill_signature()), self.constant(class));
        self.builder.ins().call(callee, &[argument]);
        let list = self.load_own(FREE_LISTS + class * WORD_BYTES);
        self.builder.ins().jump(ready, &[list.into()]);

        self.builder.switch_to_block(ready);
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
        self.call_runtime(Worker::link as *const (), &[a, b]);
    }

    /// Calls an `extern "C"` method of the worker that takes words and returns nothing.
    pub(super) fn call_runtime(&mut self, method: *const (), arguments: &[Value]) {
        let signature =
            self.builder.import_signature(signature(self.host_convention, 1 + arguments.len()));
        let (callee, worker) =
            (self.constant(method.expose_provenance()), self.builder.ins().get_pinned_reg(I64));
        self.builder.ins().call_indirect(signature, callee, &[&[worker], arguments].concat());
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
            colocated: true,
            patchable: false,
        })
    }
}

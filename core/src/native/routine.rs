//! The frame of a symbol's routine in Cranelift IR: its ways in, and what it does when it cannot fire.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use cranelift_module::FuncId;
use rustc_hash::FxHashMap;

use super::body::{Compiler, Exit, Operand};
use super::clif::{Emitter, PARAMETERS, routine_signature};
use super::word::WORD_BYTES;
use super::worker::Worker;
use crate::plan::{Plans, Tag};

/// One symbol of a program that is being compiled.
#[derive(Clone, Copy)]
pub(super) struct Routine<'a> {
    pub(super) plans: &'a Plans,
    pub(super) ids: &'a FxHashMap<Tag, FuncId>,
    pub(super) tag: Tag,
}

impl Routine<'_> {
    /// The way in from the stack of pairs: unpacks the node, calls the routine, links its outputs.
    pub(super) fn emit_entry(self, out: &mut Emitter, parameters: &[Value]) {
        // The caller expects the pinned register to be kept, and Cranelift leaves that to us.
        let callers = out.builder.ins().get_pinned_reg(I64);
        let kept = out.stack_slot(1);
        out.builder.ins().stack_store(I64, callers, kept, 0);
        out.builder.ins().set_pinned_reg(parameters[0]);

        let is_output = &self.plans.kind(self.tag).is_output;
        let (node, slot) =
            (out.address_of(self.tag, parameters[1]), out.stack_slot(is_output.len()));
        let fields: Vec<Value> =
            (0..is_output.len()).map(|field| out.load(node, field * WORD_BYTES)).collect();
        if !fields.is_empty() {
            out.free(fields.len(), node);
        }
        out.load_counter();
        let mut arguments = vec![out.builder.use_var(out.counter), parameters[2]];
        for (index, &field) in fields.iter().enumerate() {
            arguments.push(if is_output[index] { out.slot_address(slot, index) } else { field });
        }
        let callee = out.function(self.ids[&self.tag], routine_signature(fields.len()));
        let call = out.builder.ins().call(callee, &arguments);
        out.builder.def_var(out.counter, out.builder.inst_results(call)[0]);
        out.store_counter();
        for (index, &field) in fields.iter().enumerate().filter(|(index, _)| is_output[*index]) {
            let output = out.slot_word(slot, index);
            out.link(output, field);
        }
        let callers = out.slot_word(kept, 0);
        out.builder.ins().set_pinned_reg(callers);
        out.builder.ins().return_(&[]);
    }

    /// Looks at the fuel and runs the cases. A call to the routine itself jumps back to the top.
    pub(super) fn emit(self, out: &mut Emitter, parameters: &[Value]) {
        let [top, other, suspend] = [(); 3].map(|()| out.builder.create_block());
        out.builder.def_var(out.counter, parameters[0]);
        out.jump(top, &parameters[1..]);
        let words: Vec<Value> =
            parameters[1..].iter().map(|_| out.builder.append_block_param(top, I64)).collect();

        out.builder.switch_to_block(top);
        let counter = out.builder.use_var(out.counter);
        let has_fuel = out.builder.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, counter, 0);
        out.require(has_fuel, other);
        let operands: Vec<Operand> = words.iter().map(|&word| Operand::Word(word, None)).collect();
        Compiler::new(self, out, top).cases(self.tag, &operands, &|_, _| true, Exit::Return, other);

        out.enter_cold(other);
        let resolved = emit_resolve(out, words[0], suspend);
        out.jump(top, &[&[resolved], &words[1..]].concat());

        out.enter_cold(suspend);
        self.emit_suspend(out, &words, top);
    }

    fn emit_suspend(self, out: &mut Emitter, words: &[Value], top: Block) {
        let (kind, offset) = (self.plans.kind(self.tag), |index| PARAMETERS + index * WORD_BYTES);
        for (index, &parameter) in words[1..].iter().enumerate() {
            out.store_own(offset(index), parameter);
        }
        let outputs =
            kind.is_output.iter().rev().fold(0, |bits, &own| bits << 1 | usize::from(own));
        let [tag, arity, outputs] =
            [self.tag.0 as usize, kind.arity(), outputs].map(|value| out.constant(value));
        // Nothing is kept across the call, so the routine saves no register for its sake.
        out.store_own(offset(kind.arity()), words[0]);
        out.store_counter();
        let may_retry =
            out.call_runtime(Worker::suspend as *const (), &[words[0], tag, arity, outputs]);
        out.load_counter();
        if self.plans.has_numbers {
            let [retry, done] = [(); 2].map(|()| out.builder.create_block());
            out.builder.ins().brif(may_retry, retry, &[], done, &[]);
            out.enter_cold(retry);
            let places = std::iter::once(kind.arity()).chain(0..kind.arity());
            let words: Vec<Value> = places.map(|index| out.load_own(offset(index))).collect();
            out.jump(top, &words);
            out.enter_cold(done);
        }
        let counter = out.builder.use_var(out.counter);
        out.builder.ins().return_(&[counter]);
    }
}

/// Takes the word out of a full wire, and goes to `otherwise` for anything else.
fn emit_resolve(out: &mut Emitter, word: Value, otherwise: Block) -> Value {
    let (wire, full) = (out.builder.create_block(), out.builder.create_block());
    let tag = out.tag_of(word);
    out.builder.ins().brif(tag, otherwise, &[], wire, &[]);
    out.enter_cold(wire);
    let cell = out.address_of(Tag(0), word);
    let content = out.builder.ins().atomic_load(I64, MemFlagsData::trusted(), cell);
    out.builder.ins().brif(content, full, &[], otherwise, &[]);
    out.enter_cold(full);
    out.free(0, cell);
    content
}

//! The frame of a symbol's routine in Cranelift IR: its ways in, and what it does when it cannot fire.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, FuncRef, InstBuilder, MemFlagsData, Value};
use cranelift_module::FuncId;
use rustc_hash::FxHashMap;

use super::body::emit_body;
use super::clif::{Emitter, PARAMETERS, routine_signature};
use super::word::WORD_BYTES;
use super::worker::Worker;
use crate::code::Code;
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

        let kind = self.plans.kind(self.tag);
        let (node, slot) = (out.address_of(parameters[1]), out.stack_slot(kind.arity()));
        let fields: Vec<Value> =
            (0..kind.arity()).map(|field| out.load(node, field * WORD_BYTES)).collect();
        if !fields.is_empty() {
            out.free(fields.len(), node);
        }
        out.load_counter();
        let argument = |port: usize| {
            if kind.is_output[port] { out.slot_address(slot, port) } else { fields[port] }
        };
        let words: Vec<Value> =
            std::iter::once(parameters[2]).chain(kind.parameters().map(argument)).collect();
        let returned = self.call(out, self.tag, &words);
        out.store_counter();
        for port in kind.outputs() {
            let output = returned.unwrap_or_else(|| out.slot_word(slot, port));
            out.link(output, fields[port]);
        }
        let callers = out.slot_word(kept, 0);
        out.builder.ins().set_pinned_reg(callers);
        out.builder.ins().return_(&[]);
    }

    /// Looks at the fuel and runs the cases. A call to the routine itself jumps back to the top.
    pub(super) fn emit(self, out: &mut Emitter, parameters: &[Value]) {
        let [top, other, suspend] = [(); 3].map(|()| out.builder.create_block());
        out.builder.def_var(out.counter, parameters[0]);
        let code = Code::new(self.plans, self.tag);
        let start = |out: &mut Emitter, words: &[Value]| {
            if let Some(place) = code.holder {
                out.store(words[place.index()], 0, words[0]);
            }
            out.jump(top, words);
        };
        start(out, &parameters[1..]);
        let words: Vec<Value> =
            parameters[1..].iter().map(|_| out.builder.append_block_param(top, I64)).collect();

        out.builder.switch_to_block(top);
        let counter = out.builder.use_var(out.counter);
        let has_fuel = out.builder.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, counter, 0);
        out.require(has_fuel, other);
        emit_body(self, &code, out, top, other);

        out.enter(other, true);
        let resolved = emit_resolve(out, words[0], suspend);
        start(out, &[&[resolved], &words[1..]].concat());

        out.enter(suspend, true);
        self.emit_suspend(out, &words, top);
    }

    fn emit_suspend(self, out: &mut Emitter, words: &[Value], top: Block) {
        let (kind, offset) = (self.plans.kind(self.tag), |index| PARAMETERS + index * WORD_BYTES);
        // Nothing is kept across the call, so the routine saves no register for its sake.
        let saved = || std::iter::once(kind.arity()).chain(kind.parameters()).map(offset);
        saved().zip(words).for_each(|(offset, &word)| out.store_own(offset, word));
        // The parameter for an output that is returned is its own place.
        if let Some(offset) = kind.returned.map(offset) {
            let worker = out.builder.ins().get_pinned_reg(I64);
            let place = out.builder.ins().iadd_imm_u(worker, offset as i64);
            out.store_own(offset, place);
        }
        let outputs =
            kind.is_output.iter().rev().fold(0, |bits, &own| bits << 1 | usize::from(own));
        let [tag, arity, outputs] =
            [self.tag.0 as usize, kind.arity(), outputs].map(|value| out.constant(value));
        out.store_counter();
        let may_retry =
            out.call_runtime(Worker::suspend as *const (), &[words[0], tag, arity, outputs]);
        out.load_counter();
        if self.plans.has_numbers {
            let done = out.builder.create_block();
            out.require(may_retry, done);
            let words: Vec<Value> = saved().map(|offset| out.load_own(offset)).collect();
            out.jump(top, &words);
            out.enter(done, true);
        }
        let returned = kind.returned.map(|port| out.load_own(offset(port)));
        out.leave(returned.as_slice());
    }

    pub(super) fn callee(self, out: &mut Emitter, tag: Tag) -> FuncRef {
        out.function(self.ids[&tag], routine_signature(self.plans.kind(tag)))
    }

    /// Calls a routine, and gives the output that it returns.
    pub(super) fn call(self, out: &mut Emitter, tag: Tag, words: &[Value]) -> Option<Value> {
        let (callee, arguments) = (self.callee(out, tag), out.with_counter(words));
        let call = out.builder.ins().call(callee, &arguments);
        out.builder.def_var(out.counter, out.builder.inst_results(call)[0]);
        out.builder.inst_results(call).get(1).copied()
    }
}

/// Takes the word out of a full wire, and goes to `otherwise` for anything else.
fn emit_resolve(out: &mut Emitter, word: Value, otherwise: Block) -> Value {
    let (wire, tag) = (out.builder.create_block(), out.tag_of(word));
    out.builder.ins().brif(tag, otherwise, &[], wire, &[]);
    out.enter(wire, true);
    let cell = out.address_of(word);
    let content = out.builder.ins().atomic_load(I64, MemFlagsData::trusted(), cell);
    out.require(content, otherwise);
    out.free(0, cell);
    content
}

//! Translates a symbol's plans to Cranelift IR.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, MemFlagsData, StackSlot, Value};
use cranelift_frontend::Switch;
use cranelift_module::FuncId;
use rustc_hash::FxHashMap;

use super::clif::{COUNTER, Emitter, PARAMETERS, routine_signature};
use super::fuel::Fuel;
use super::word::WORD_BYTES;
use super::worker::Worker;
use crate::plan::{self, Argument, Case, Op, Place, Plans, Tag};

/// Up to this many cases are tested one by one, which predicts better than a table.
const LONGEST_CHAIN: usize = 4;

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
        let (node, slot) = (out.address_of(parameters[1]), out.stack_slot(is_output.len()));
        let fields: Vec<Value> =
            (0..is_output.len()).map(|field| out.load(node, field * WORD_BYTES)).collect();
        if !fields.is_empty() {
            out.free(fields.len(), node);
        }
        let mut arguments = vec![parameters[2]];
        for (index, &field) in fields.iter().enumerate() {
            arguments.push(if is_output[index] { out.slot_address(slot, index) } else { field });
        }
        let callee = out.function(self.ids[&self.tag], routine_signature(fields.len()));
        out.builder.ins().call(callee, &arguments);
        for (index, &field) in fields.iter().enumerate().filter(|(index, _)| is_output[*index]) {
            let output = out.slot_word(slot, index);
            out.link(output, field);
        }
        let callers = out.slot_word(kept, 0);
        out.builder.ins().set_pinned_reg(callers);
        out.builder.ins().return_(&[]);
    }

    /// Dispatches on the facing word. A call to the routine itself jumps back to the top.
    pub(super) fn emit(self, out: &mut Emitter, parameters: &[Value]) {
        let cases = &self.plans.kind(self.tag).cases;
        let [top, dispatch, other, suspend] = [(); 4].map(|()| out.builder.create_block());
        jump(out, top, parameters);
        let parameters: Vec<Value> =
            parameters.iter().map(|_| out.builder.append_block_param(top, I64)).collect();
        let facing = parameters[0];

        out.builder.switch_to_block(top);
        let counter = out.load_own(COUNTER);
        let is_exhausted = out.builder.ins().icmp_imm_s(IntCC::SignedLessThan, counter, 0);
        out.builder.ins().brif(is_exhausted, other, &[], dispatch, &[]);

        out.builder.switch_to_block(dispatch);
        let blocks: Vec<Block> = cases.iter().map(|_| out.builder.create_block()).collect();
        emit_dispatch(
            out,
            facing,
            cases.iter().map(|case| case.facing).zip(blocks.iter().copied()),
            other,
        );

        let widest_call =
            cases.iter().flat_map(|case| &case.plan.ops).map(|op| op.local_outputs().count());
        let slot = out.stack_slot(widest_call.max().unwrap_or(0));
        for (case, block) in cases.iter().zip(blocks) {
            out.builder.switch_to_block(block);
            let cost = Fuel::cost(case.plan.interactions, case.plan.node_change);
            let counter = out.builder.ins().iadd_imm_s(counter, cost);
            out.store_own(COUNTER, counter);
            let mut values = parameters[1..].to_vec();
            values.resize(case.plan.value_count, facing);
            let node = out.address_of(facing);
            Body {
                routine: self,
                out,
                case,
                top,
                slot,
                facing,
                node,
                addresses: values.clone(),
                values,
            }
            .emit();
        }

        out.builder.set_cold_block(other);
        out.builder.switch_to_block(other);
        let resolved = emit_resolve(out, facing, suspend);
        jump(out, top, &[&[resolved], &parameters[1..]].concat());

        out.builder.set_cold_block(suspend);
        out.builder.switch_to_block(suspend);
        for (index, &parameter) in parameters[1..].iter().enumerate() {
            out.store_own(PARAMETERS + index * WORD_BYTES, parameter);
        }
        let is_output = &self.plans.kind(self.tag).is_output;
        let outputs =
            is_output.iter().rev().fold(0, |bits, &is_output| bits << 1 | usize::from(is_output));
        let [tag, arity, outputs] =
            [self.tag.0.into(), is_output.len(), outputs].map(|value| out.constant(value));
        out.call_runtime(Worker::suspend as *const (), &[facing, tag, arity, outputs]);
        out.builder.ins().return_(&[]);
    }
}

fn jump(out: &mut Emitter, block: Block, arguments: &[Value]) {
    let arguments: Vec<BlockArg> = arguments.iter().map(|&value| value.into()).collect();
    out.builder.ins().jump(block, &arguments);
}

fn emit_dispatch(
    out: &mut Emitter,
    facing: Value,
    cases: impl ExactSizeIterator<Item = (Tag, Block)>,
    other: Block,
) {
    let tag = out.tag_of(facing);
    if cases.len() > LONGEST_CHAIN {
        let mut switch = Switch::new();
        cases.for_each(|(case, block)| switch.set_entry(case.0.into(), block));
        return switch.emit(&mut out.builder, tag, other);
    }
    for (case, block) in cases {
        let next = out.builder.create_block();
        let is_case = out.builder.ins().icmp_imm_u(IntCC::Equal, tag, i64::from(case.0));
        out.builder.ins().brif(is_case, block, &[], next, &[]);
        out.builder.switch_to_block(next);
    }
    out.builder.ins().jump(other, &[]);
}

/// Takes the word out of a full wire, and goes to `otherwise` for anything else.
fn emit_resolve(out: &mut Emitter, word: Value, otherwise: Block) -> Value {
    let (wire, full) = (out.builder.create_block(), out.builder.create_block());
    let tag = out.tag_of(word);
    out.builder.ins().brif(tag, otherwise, &[], wire, &[]);
    out.builder.set_cold_block(wire);
    out.builder.switch_to_block(wire);
    let cell = out.address_of(word);
    let content = out.builder.ins().atomic_load(I64, MemFlagsData::trusted(), cell);
    out.builder.ins().brif(content, full, &[], otherwise, &[]);
    out.builder.set_cold_block(full);
    out.builder.switch_to_block(full);
    out.free(0, cell);
    content
}

/// One case of a routine.
struct Body<'a, 'f> {
    routine: Routine<'a>,
    out: &'a mut Emitter<'f>,
    case: &'a Case,
    top: Block,
    slot: StackSlot,
    facing: Value,
    /// The address of the facing node.
    node: Value,
    values: Vec<Value>,
    /// The addresses of the values that are built nodes.
    addresses: Vec<Value>,
}

impl Body<'_, '_> {
    fn emit(mut self) {
        for (position, op) in self.case.plan.ops.iter().enumerate() {
            match op {
                Op::Load { to, field } => {
                    self.values[to.index()] = self.out.load(self.node, field * WORD_BYTES)
                }
                Op::Release => {
                    self.out.free(self.routine.plans.kind(self.case.facing).arity(), self.node)
                }
                Op::Wire { to } => {
                    let (cell, empty) = (self.out.allocate(0), self.out.constant(0));
                    self.out.store(cell, 0, empty);
                    self.values[to.index()] = self.out.word(Tag(0), cell);
                }
                Op::Build { to, tag, fields, reuses } => self.build(*to, *tag, fields, *reuses),
                Op::Link(a, b) => self.out.link(self.values[a.index()], self.values[b.index()]),
                Op::Output { parameter, word } => {
                    self.out.store(self.values[parameter.index()], 0, self.values[word.index()]);
                }
                Op::Call { tag, facing, arguments } => {
                    let arguments = self.arguments(*facing, arguments);
                    if self.case.plan.loop_position(self.routine.tag) == Some(position) {
                        return jump(self.out, self.top, &arguments);
                    }
                    let callee = self
                        .out
                        .function(self.routine.ids[tag], routine_signature(arguments.len() - 1));
                    if self.case.plan.is_tail_call(position) {
                        self.out.builder.ins().return_call(callee, &arguments);
                        return;
                    }
                    self.out.builder.ins().call(callee, &arguments);
                    for (index, output) in op.local_outputs().enumerate() {
                        self.values[output.index()] = self.out.slot_word(self.slot, index);
                    }
                }
            }
        }
        self.out.builder.ins().return_(&[]);
    }

    fn build(&mut self, to: plan::Value, tag: Tag, fields: &[Option<plan::Value>], reuses: bool) {
        if fields.is_empty() {
            self.values[to.index()] = self.out.constant(tag.0.into());
            return;
        }
        let address = if reuses { self.node } else { self.out.allocate(fields.len()) };
        for (field, value) in fields.iter().enumerate() {
            if let Some(value) = value {
                self.out.store(address, field * WORD_BYTES, self.values[value.index()]);
            }
        }
        let is_same_word = reuses && tag == self.case.facing;
        self.values[to.index()] =
            if is_same_word { self.facing } else { self.out.word(tag, address) };
        self.addresses[to.index()] = address;
    }

    fn arguments(&mut self, facing: plan::Value, arguments: &[Argument]) -> Vec<Value> {
        let (mut result, mut locals) = (vec![self.values[facing.index()]], 0);
        for argument in arguments {
            result.push(match *argument {
                Argument::Word(value) | Argument::Place(Place::Parameter(value)) => {
                    self.values[value.index()]
                }
                Argument::Place(Place::Field(node, 0)) => self.addresses[node.index()],
                Argument::Place(Place::Field(node, field)) => self
                    .out
                    .builder
                    .ins()
                    .iadd_imm_u(self.addresses[node.index()], (field * WORD_BYTES) as i64),
                Argument::Place(Place::Local(_)) => {
                    locals += 1;
                    self.out.slot_address(self.slot, locals - 1)
                }
            });
        }
        result
    }
}

//! Translates plans to Cranelift IR, and copies small ones into their callers.
//!
//! A copied case skips the call, the look at the fuel and the tests of what is known, and its
//! outputs stay in registers. Whatever is not copied falls back on the call.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, StackSlot, Value};
use cranelift_frontend::{Switch, Variable};
use rustc_hash::FxHashMap;

use super::arithmetic::Calculator;
use super::clif::{Emitter, routine_signature};
use super::fuel::{FUEL_PER_FRAME, Fuel, MOST_INLINED};
use super::routine::Routine;
use super::word::WORD_BYTES;
use crate::plan::{Argument, Case, Op, Place, Plan, Tag};
use crate::{Expression, Hand, PairPort};

/// Up to this many cases are tested one by one, which predicts better than a table.
const LONGEST_CHAIN: usize = 4;

/// The greatest size of a routine that is copied whole, and of the plans without calls that are
/// copied out of any other.
const LARGEST_WHOLE: usize = 32;
const LARGEST_LEAVES: usize = 10;

/// A parameter or a value of a plan.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    /// A word with its tag, if that is known, or the address of a place.
    Word(Value, Option<Tag>),
    /// A place that is in a register.
    Local(Variable),
}

/// Where to go when a plan is done.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exit {
    Return,
    Jump(Block),
}

/// Which plans to emit.
type Choice<'c> = &'c dyn Fn(&Case, &Plan) -> bool;

pub(super) struct Compiler<'a, 'f> {
    routine: Routine<'a>,
    out: &'a mut Emitter<'f>,
    top: Block,
    /// Where a call writes its outputs.
    slot: StackSlot,
    /// The routines whose cases are being emitted.
    open: Vec<Tag>,
    budget: usize,
}

impl<'a, 'f> Compiler<'a, 'f> {
    pub(super) fn new(routine: Routine<'a>, out: &'a mut Emitter<'f>, top: Block) -> Self {
        let slot = out.stack_slot(routine.plans.most_outputs);
        Self { routine, out, top, slot, open: Vec::new(), budget: MOST_INLINED }
    }

    fn word(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Word(word, _) => word,
            Operand::Local(variable) => self.out.builder.use_var(variable),
        }
    }

    /// The cases of a routine that a facing operand can take.
    fn cases_for(&self, tag: Tag, facing: Operand) -> impl Iterator<Item = &'a Case> + use<'a> {
        let is_possible = move |case: &&Case| !matches!(facing, Operand::Word(_, Some(known)) if known != case.facing);
        self.routine.plans.kind(tag).cases.iter().filter(is_possible)
    }

    /// Dispatches on the first operand, and goes to `otherwise` unless a chosen plan applies.
    pub(super) fn cases(
        &mut self,
        tag: Tag,
        operands: &[Operand],
        choice: Choice,
        exit: Exit,
        otherwise: Block,
    ) {
        let cases =
            self.cases_for(tag, operands[0]).filter(|c| c.plans().any(|plan| choice(c, plan)));
        let cases: Vec<(&Case, Block)> =
            cases.map(|c| (c, self.out.builder.create_block())).collect();
        match (operands[0], cases.as_slice()) {
            (Operand::Word(_, Some(_)), [(_, only)]) => self.out.jump(*only, &[]),
            (facing, _) => self.dispatch(facing, &cases, otherwise),
        }
        self.open.push(tag);
        for (case, block) in cases {
            self.out.builder.switch_to_block(block);
            self.case(case, operands, choice, exit, otherwise);
        }
        self.open.pop();
    }

    fn dispatch(&mut self, facing: Operand, cases: &[(&Case, Block)], otherwise: Block) {
        let (word, plans) = (self.word(facing), self.routine.plans);
        let (numbers, nodes): (Vec<_>, Vec<_>) =
            cases.iter().partition(|(c, _)| plans.is_number(c.facing));
        let out = &mut *self.out;
        let branch = |out: &mut Emitter, condition, block| {
            let next = out.builder.create_block();
            out.builder.ins().brif(condition, block, &[], next, &[]);
            out.builder.switch_to_block(next);
        };
        for &(_, block) in numbers {
            let is_number = out.builder.ins().band_imm_u(word, 1);
            branch(out, is_number, block);
        }
        let tag = out.tag_of(word);
        if nodes.len() > LONGEST_CHAIN {
            // The bit of numbers turns to the top, so that the table has no gaps.
            let (mut switch, index) = (Switch::new(), out.builder.ins().rotr_imm_u(tag, 1));
            nodes.iter().for_each(|(case, block)| switch.set_entry(case.facing.0.into(), *block));
            return switch.emit(&mut out.builder, index, otherwise);
        }
        for &(case, block) in nodes {
            let is_case =
                out.builder.ins().icmp_imm_u(IntCC::Equal, tag, Emitter::bits(case.facing));
            branch(out, is_case, block);
        }
        out.jump(otherwise, &[]);
    }

    fn case(
        &mut self,
        case: &Case,
        operands: &[Operand],
        choice: Choice,
        exit: Exit,
        otherwise: Block,
    ) {
        let facing = self.word(operands[0]);
        let node = self.out.address_of(case.facing, facing);
        let mut values = FxHashMap::from_iter([(PairPort { hand: Hand::Left, port: 0 }, facing)]);
        let mut all_bits = None;
        for &at in &case.values {
            let operand = match at.hand {
                Hand::Left => Operand::Word(self.out.load(node, (at.port - 1) * WORD_BYTES), None),
                Hand::Right => operands[at.port],
            };
            let word = *values.entry(at).or_insert(self.word(operand));
            if !matches!(operand, Operand::Word(_, Some(tag)) if self.routine.plans.is_number(tag))
            {
                all_bits =
                    Some(all_bits.map_or(word, |bits| self.out.builder.ins().band(bits, word)));
            }
        }
        if let Some(bits) = all_bits {
            let are_numbers = self.out.builder.ins().band_imm_u(bits, 1);
            self.out.require(are_numbers, otherwise);
        }
        let mut guards = Calculator::new(&case.guards, &values, otherwise);
        guards.draw(self.out);
        let count = case
            .branches
            .iter()
            .rposition(|(_, plan)| choice(case, plan))
            .map_or(0, |last| last + 1);
        for (guard, plan) in &case.branches[..count] {
            let next = self.out.builder.create_block();
            if let Some(guard) = *guard {
                let holds = guards.truth(self.out, guard);
                self.out.require(holds, next);
            }
            if choice(case, plan) {
                let mut numbers = Calculator::new(&plan.expressions, &values, otherwise);
                numbers.draw(self.out);
                let mut own = operands[1..].to_vec();
                own.resize(plan.value_count, operands[0]);
                for &(to, id) in &plan.numbers {
                    own[to.index()] = Operand::Word(numbers.word(self.out, id), Some(Tag::NUMBER));
                }
                self.plan(case.facing, [facing, node], plan, own, exit);
            } else {
                self.out.jump(otherwise, &[]);
            }
            if guard.is_none() {
                return;
            }
            self.out.builder.switch_to_block(next);
        }
        self.out.jump(otherwise, &[]);
    }

    /// `facing` and `node` are the word and the address of the facing node.
    fn plan(
        &mut self,
        facing_tag: Tag,
        [facing, node]: [Value; 2],
        plan: &Plan,
        mut values: Vec<Operand>,
        exit: Exit,
    ) {
        let counter = self.out.builder.use_var(self.out.counter);
        let counter = self
            .out
            .builder
            .ins()
            .iadd_imm_s(counter, Fuel::cost(plan.interactions, plan.node_change));
        self.out.builder.def_var(self.out.counter, counter);
        let mut addresses = vec![node; values.len()];
        for (position, op) in plan.ops.iter().enumerate() {
            match *op {
                Op::Load { to, field } => {
                    values[to.index()] =
                        Operand::Word(self.out.load(node, field * WORD_BYTES), None)
                }
                Op::Release => self.out.free(self.routine.plans.kind(facing_tag).arity(), node),
                Op::Wire { to } => {
                    let (cell, empty) = (self.out.allocate(0), self.out.constant(0));
                    self.out.store(cell, 0, empty);
                    values[to.index()] = Operand::Word(self.out.word(Tag(0), cell), Some(Tag(0)));
                }
                Op::Build { to, tag, ref fields, .. } if fields.is_empty() => {
                    values[to.index()] =
                        Operand::Word(self.out.constant(Emitter::bits(tag) as usize), Some(tag))
                }
                Op::Build { to, tag, ref fields, reuses } => {
                    let address = if reuses { node } else { self.out.allocate(fields.len()) };
                    for (field, value) in
                        fields.iter().enumerate().filter_map(|(f, v)| Some((f, (*v)?)))
                    {
                        let word = self.word(values[value.index()]);
                        self.out.store(address, field * WORD_BYTES, word);
                    }
                    let word = if reuses && tag == facing_tag {
                        facing
                    } else {
                        self.out.word(tag, address)
                    };
                    (values[to.index()], addresses[to.index()]) =
                        (Operand::Word(word, Some(tag)), address);
                }
                Op::Link(a, b) => {
                    let [a, b] = [a, b].map(|value| self.word(values[value.index()]));
                    self.out.link(a, b);
                }
                Op::Output { parameter, word } => {
                    let word = self.word(values[word.index()]);
                    match values[parameter.index()] {
                        Operand::Word(address, _) => self.out.store(address, 0, word),
                        Operand::Local(variable) => self.out.builder.def_var(variable, word),
                    }
                }
                Op::Call { tag, facing, ref arguments } => {
                    let mut operands = vec![values[facing.index()]];
                    operands.extend(
                        arguments.iter().map(|&own| self.operand(own, &mut values, &addresses)),
                    );
                    if plan.is_tail_call(position) {
                        return self.call(tag, &operands, exit);
                    }
                    let after = self.out.builder.create_block();
                    self.call(tag, &operands, Exit::Jump(after));
                    self.out.builder.switch_to_block(after);
                    for output in op.local_outputs() {
                        values[output.index()] =
                            Operand::Word(self.word(values[output.index()]), None);
                    }
                }
            }
        }
        self.leave(exit);
    }

    fn operand(
        &mut self,
        argument: Argument,
        values: &mut [Operand],
        addresses: &[Value],
    ) -> Operand {
        match argument {
            Argument::Word(value) | Argument::Place(Place::Parameter(value)) => {
                values[value.index()]
            }
            Argument::Place(Place::Field(node, 0)) => Operand::Word(addresses[node.index()], None),
            Argument::Place(Place::Field(node, field)) => {
                let offset = (field * WORD_BYTES) as i64;
                Operand::Word(
                    self.out.builder.ins().iadd_imm_u(addresses[node.index()], offset),
                    None,
                )
            }
            Argument::Place(Place::Local(value)) => {
                values[value.index()] = Operand::Local(self.out.builder.declare_var(I64));
                values[value.index()]
            }
        }
    }

    fn leave(&mut self, exit: Exit) {
        match exit {
            Exit::Jump(block) => self.out.jump(block, &[]),
            Exit::Return => {
                let counter = self.out.builder.use_var(self.out.counter);
                self.out.builder.ins().return_(&[counter]);
            }
        }
    }

    fn call(&mut self, tag: Tag, operands: &[Operand], exit: Exit) {
        if (tag, exit) == (self.routine.tag, Exit::Return) {
            let words: Vec<Value> = operands.iter().map(|&operand| self.word(operand)).collect();
            return self.out.jump(self.top, &words);
        }
        self.inline(tag, operands, exit);
        let (mut arguments, mut locals) =
            (vec![self.out.builder.use_var(self.out.counter)], Vec::new());
        for &operand in operands {
            arguments.push(match operand {
                Operand::Word(word, _) => word,
                Operand::Local(variable) => {
                    locals.push(variable);
                    self.out.slot_address(self.slot, locals.len() - 1)
                }
            });
        }
        let callee =
            self.out.function(self.routine.ids[&tag], routine_signature(operands.len() - 1));
        if exit == Exit::Return {
            self.out.builder.ins().return_call(callee, &arguments);
            return;
        }
        let loan = Fuel::cost(FUEL_PER_FRAME as u32, 0);
        arguments[0] = self.out.builder.ins().iadd_imm_s(arguments[0], loan);
        let call = self.out.builder.ins().call(callee, &arguments);
        let counter = self.out.builder.inst_results(call)[0];
        let counter = self.out.builder.ins().iadd_imm_s(counter, -loan);
        self.out.builder.def_var(self.out.counter, counter);
        for (index, variable) in locals.into_iter().enumerate() {
            let word = self.out.slot_word(self.slot, index);
            self.out.builder.def_var(variable, word);
        }
        self.leave(exit);
    }

    /// Copies the first of these that is small enough: a whole routine that is not recursive, its
    /// plans without calls, or those of them for a number. It goes on where the rest is left to do.
    fn inline(&mut self, tag: Tag, operands: &[Operand], exit: Exit) {
        let cases: Vec<&Case> = self.cases_for(tag, operands[0]).collect();
        let calls = || cases.iter().flat_map(|case| case.plans()).flat_map(Plan::calls);
        let is_recursive = self.open.contains(&tag)
            || calls().any(|op| matches!(op, Op::Call { tag: own, .. } if *own == tag));
        // A guard that is tested here and again in the call must give the same both times.
        let is_random = |(_, own)| matches!(own, Expression::Random(_) | Expression::Fresh);
        let is_leaf = |case: &Case, plan: &Plan| {
            plan.calls().next().is_none() && !case.guards.iter().any(is_random)
        };
        let plans = self.routine.plans;
        let choices: [(Choice, usize); 3] = [
            (&|_, _| !is_recursive, LARGEST_WHOLE),
            (&is_leaf, LARGEST_LEAVES),
            (&|case, plan| plans.is_number(case.facing) && is_leaf(case, plan), LARGEST_LEAVES),
        ];
        for (index, (choice, largest)) in choices.into_iter().enumerate() {
            let chosen = |case: &&Case| {
                let size: usize =
                    case.plans().filter(|plan| choice(case, plan)).map(Plan::size).sum();
                if size > 0 { size + case.guards.iter().len() / 3 } else { 0 }
            };
            let size: usize = cases.iter().map(chosen).sum();
            if (1..=largest.min(self.budget)).contains(&size) {
                self.budget -= size;
                let rest = self.out.builder.create_block();
                self.cases(tag, operands, choice, exit, rest);
                return if index == 0 {
                    self.out.enter_cold(rest)
                } else {
                    self.out.builder.switch_to_block(rest)
                };
            }
        }
    }
}

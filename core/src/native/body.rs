//! Translates steps to Cranelift IR.

use std::ops::RangeInclusive;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, FuncRef, InstBuilder, JumpTableData, StackSlot, Value};
use cranelift_frontend::Variable;

use super::arithmetic::Computed;
use super::clif::{Emitter, routine_signature};
use super::compile::Target;
use super::fuel::Fuel;
use super::runtime::Service;
use super::word::WORD_BYTES;
use super::worker::Worker;
use crate::code::{self, Argument, Code, Label, Mark, Source, Step, Test, Word};
use crate::plan::Tag;

/// Up to this many cases are tested one by one, which predicts better than a table.
const LONGEST_CHAIN: usize = 5;

/// A table has no more entries than this for each case.
const SPARSEST_TABLE: usize = 64;

struct Translator<'a, 'f> {
    target: &'a Target<'a>,
    out: &'a mut Emitter<'f>,
    top: Block,
    values: Vec<Option<Computed>>,
    variables: Vec<Variable>,
    blocks: Vec<Option<Block>>,
    /// Where a call writes its outputs.
    slot: StackSlot,
}

/// The `arguments` are those of the code's parameters.
pub(super) fn emit_body(target: &Target, code: &Code, out: &mut Emitter, arguments: &[Value]) {
    let (mut values, blocks) = (vec![None; code.value_count], vec![None; code.label_count]);
    let top = out.builder.create_block();
    for (parameter, &argument) in code.parameters.iter().zip(arguments) {
        values[parameter.index()] = Some(out.builder.append_block_param(top, I64).into());
        if code.holder == Some(*parameter) {
            out.store(argument, 0, arguments[0]);
        }
    }
    out.jump(top, arguments);
    out.enter(top, false);
    let variables = (0..code.variable_count).map(|_| out.builder.declare_var(I64)).collect();
    let slot = out.stack_slot(code.most_outputs());
    let mut translator = Translator { target, out, top, values, variables, blocks, slot };
    code.steps.iter().for_each(|step| translator.step(step));
}

impl Translator<'_, '_> {
    fn computed(&mut self, word: Word) -> Computed {
        match word {
            Word::Value(value) => self.values[value.index()].expect("a value is assigned first"),
            Word::Number(number) => self.out.number(number.get()),
            Word::Nothing => self.out.constant(0).into(),
            Word::Atom(tag) => self.out.constant(Emitter::bits(tag) as usize).into(),
        }
    }

    fn word(&mut self, word: Word) -> Value {
        self.computed(word).word
    }

    fn words(&mut self, words: &[Word]) -> Vec<Value> {
        words.iter().map(|&word| self.word(word)).collect()
    }

    fn value(&mut self, value: code::Value) -> Value {
        self.word(Word::Value(value))
    }

    fn block(&mut self, label: Label) -> Block {
        *self.blocks[label.index()].get_or_insert_with(|| self.out.builder.create_block())
    }

    fn step(&mut self, step: &Step) {
        match *step {
            Step::Let(to, source) => self.values[to.index()] = Some(self.source(source)),
            Step::Set(variable, word) => {
                let word = self.word(word);
                self.out.builder.def_var(self.variables[variable.index()], word);
            }
            Step::Store { address, field, word } => {
                let (address, word) = (self.value(address), self.word(word));
                self.out.store(address, field * WORD_BYTES, word);
            }
            Step::Free { address, fields } => {
                let address = self.value(address);
                self.out.free(fields, address);
            }
            Step::Link(a, b) => {
                let (a, b) = (self.word(a), self.word(b));
                self.out.link(a, b);
            }
            Step::Meet(a, b) => {
                let (a, b) = (self.word(a), self.word(b));
                self.out.meet(a, b, &self.target.nested_entries);
            }
            Step::Fill { wire, node } => {
                let (wire, node) = (self.word(wire), self.word(node));
                self.out.fill(wire, node);
            }
            Step::Suspend { node, facing } => {
                let (node, facing) = (self.word(node), self.word(facing));
                self.out.suspend(node, facing);
            }
            Step::Defer { node, facing } => {
                let (node, facing) = (self.word(node), self.word(facing));
                self.out.defer(node, facing);
            }
            Step::Gather(list) => {
                let list = self.word(list);
                self.out.call_preserving(Service::Gather, list);
            }
            Step::Prefetch(word) => {
                let word = self.word(word);
                self.out.prefetch(word);
            }
            Step::Count { interactions, node_change, .. } => {
                self.out.count(Fuel::cost(interactions, node_change))
            }
            Step::CountFolded => self.out.count_folded(),
            Step::CountRound { tag, otherwise } => {
                let otherwise = self.block(otherwise);
                self.out.count_round(tag, otherwise);
            }
            Step::Call { tag, ref arguments, result } => self.call(tag, arguments, result),
            Step::Require { ref test, otherwise } => {
                let otherwise = self.block(otherwise);
                let holds = self.test(test);
                self.out.require(holds, otherwise);
            }
            Step::Label { label, is_cold } => {
                let block = self.block(label);
                self.out.enter(block, is_cold);
            }
            Step::Jump(label) => {
                let block = self.block(label);
                self.out.jump(block, &[]);
            }
            Step::Switch { word, ref cases, otherwise } => self.switch(word, cases, otherwise),
            Step::Repeat(ref words) => {
                let words = self.words(words);
                self.out.jump(self.top, &words);
            }
            Step::TailCall { tag, ref arguments } => {
                let (callee, words) = (self.callee(tag), self.words(arguments));
                let arguments = self.out.with_counter(&words);
                self.out.builder.ins().return_call(callee, &arguments);
            }
            Step::Return(word) => {
                let words = self.words(word.as_slice());
                self.out.leave(&words);
            }
        }
    }

    fn source(&mut self, source: Source) -> Computed {
        Computed::from(match source {
            Source::Variable(variable) => {
                self.out.builder.use_var(self.variables[variable.index()])
            }
            Source::Address(word) => {
                let word = self.word(word);
                self.out.address_of(word)
            }
            Source::Load(address, field) => {
                let address = self.value(address);
                self.out.load(address, field * WORD_BYTES)
            }
            Source::Content(cell) => {
                let cell = self.value(cell);
                self.out.content(cell)
            }
            Source::Field(address, field) => {
                let address = self.value(address);
                self.out.builder.ins().iadd_imm_u(address, (field * WORD_BYTES) as i64)
            }
            Source::Node(mark, address) => {
                let bits = self.bits(mark);
                let address = self.value(address);
                self.out.word(bits, address)
            }
            Source::Atom(node) => self.bits(Mark::Like(node)),
            Source::LookUp(table, marks) => {
                let marks = marks.map(|mark| self.bits(mark));
                let Target { plans, tables, .. } = self.target;
                self.out.look_up(&plans.tables[table.index()], &tables[table.index()], marks)
            }
            Source::Allocation(fields) => self.out.allocate(fields),
            Source::Wire => self.out.new_wire(),
            Source::Binary(operator, a, b) => {
                let (a, b) = (self.computed(a), self.computed(b));
                return self.out.binary(operator, a, b);
            }
            Source::Select(test, a, b) => {
                let (holds, a, b) = (self.test(&Test::IsTrue(test)), self.word(a), self.word(b));
                self.out.builder.ins().select(holds, a, b)
            }
            Source::Wrap32(number) => {
                let number = self.computed(number);
                self.out.wrap32(number)
            }
            Source::Random(bound) => {
                let bound = self.word(bound);
                self.out.call_runtime(Worker::random as *const (), &[bound])
            }
            Source::Fresh => self.out.call_runtime(Worker::fresh as *const (), &[]),
        })
    }

    fn bits(&mut self, mark: Mark) -> Value {
        let word = self.word(mark.word());
        if let Mark::Like(_) = mark { self.out.widened_tag_of(word, I64) } else { word }
    }

    fn test(&mut self, test: &Test) -> Value {
        match test {
            Test::HasFuel => self.out.has_fuel(),
            Test::IsBeforeLook => self.out.is_before_look(),
            Test::IsWire(word) => self.test(&Test::IsAmong(*word, Tag::WIRE..=Tag::WIRE)),
            Test::IsWord(content) => self.word(*content),
            Test::IsAmong(word, tags) => {
                let word = self.word(*word);
                let is_outside = self.is_outside(word, tags);
                self.out.builder.ins().icmp_imm_u(IntCC::Equal, is_outside, 0)
            }
            Test::AreNumbers(words) => {
                let (words, builder) = (self.words(words), &mut self.out.builder);
                let all =
                    words[1..].iter().fold(words[0], |all, &own| builder.ins().band(all, own));
                builder.ins().band_imm_u(all, 1)
            }
            Test::IsTrue(word) => {
                let number = self.computed(*word);
                self.out.truth(number)
            }
        }
    }

    fn switch(&mut self, word: Word, cases: &[(RangeInclusive<Tag>, Label)], otherwise: Label) {
        let (word, otherwise) = (self.word(word), self.block(otherwise));
        let last = cases.iter().map(|(tags, _)| tags.end().0 as usize).max().unwrap_or(0);
        let has_table = cases.len() > LONGEST_CHAIN && last <= SPARSEST_TABLE * cases.len();
        let mut table = vec![otherwise; if has_table { last + 1 } else { 0 }];
        for (tags, label) in cases {
            let block = self.block(*label);
            if has_table && !self.target.plans.is_number(*tags.start()) {
                table[tags.start().0 as usize..=tags.end().0 as usize].fill(block);
                continue;
            }
            // Cranelift lays a branch's second target out first.
            let (is_other, next) = (self.is_outside(word, tags), self.out.builder.create_block());
            self.out.builder.ins().brif(is_other, next, &[], block, &[]);
            self.out.builder.switch_to_block(next);
        }
        if !has_table {
            return self.out.jump(otherwise, &[]);
        }
        let index = self.out.tag_index(word);
        let pool = &mut self.out.builder.func.dfg;
        let targets: Vec<_> = table.into_iter().map(|block| pool.block_call(block, &[])).collect();
        let table = JumpTableData::new(pool.block_call(otherwise, &[]), &targets);
        let table = self.out.builder.create_jump_table(table);
        self.out.builder.ins().br_table(index, table);
    }

    fn is_outside(&mut self, word: Value, tags: &RangeInclusive<Tag>) -> Value {
        let (first, last) = tags.clone().into_inner();
        if self.target.plans.is_number(first) {
            let bit = self.out.builder.ins().band_imm_u(word, 1);
            return self.out.builder.ins().icmp_imm_u(IntCC::Equal, bit, 0);
        }
        if first == last {
            let bits = self.out.tag_of(word);
            return self.out.builder.ins().icmp_imm_u(IntCC::NotEqual, bits, Emitter::bits(first));
        }
        let index = self.out.tag_index(word);
        let offset = self.out.builder.ins().iadd_imm_s(index, -i64::from(first.0));
        let most = i64::from(last.0 - first.0);
        self.out.builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, offset, most)
    }

    fn callee(&mut self, tag: Tag) -> FuncRef {
        let Target { plans, routines, .. } = self.target;
        self.out.function(routines[&tag], routine_signature(plans.kind(tag)))
    }

    fn call(&mut self, tag: Tag, arguments: &[Argument], result: Option<code::Variable>) {
        let mut outputs = 0..;
        let word = |argument: &Argument| match *argument {
            Argument::Word(word) => self.word(word),
            Argument::Output(_) => self.out.slot_address(self.slot, outputs.next().unwrap_or(0)),
            Argument::Loan(variable) => {
                let place = self.out.slot_address(self.slot, outputs.next().unwrap_or(0));
                let word = self.out.builder.use_var(self.variables[variable.index()]);
                self.out.store(place, 0, word);
                place
            }
        };
        let words: Vec<Value> = arguments.iter().map(word).collect();
        let (callee, words) = (self.callee(tag), self.out.with_counter(&words));
        let call = self.out.builder.ins().call(callee, &words);
        let results = self.out.builder.inst_results(call).to_vec();
        self.out.builder.def_var(self.out.counter, results[0]);
        if let (Some(variable), Some(&word)) = (result, results.get(1)) {
            self.out.builder.def_var(self.variables[variable.index()], word);
        }
        for (index, variable) in arguments.iter().filter_map(Argument::output).enumerate() {
            let word = self.out.slot_word(self.slot, index);
            self.out.builder.def_var(self.variables[variable.index()], word);
        }
    }
}

//! The ways into a routine from the stack of pairs.

use super::draft::Draft;
use super::inlining::Choice;
use super::nodes::{Destination, Operand, Spare, Spares};
use super::{Call, Code, Evaluator, Exit, Label, Mark, Source, Step, Test, Value, Variable, Word};
use crate::plan::{Loan, Plans, Tag};

/// The greatest size of a routine that a whole entry is made for.
pub(crate) const LARGEST_IN_ENTRY: usize = 256;

impl Code {
    /// It takes the symbol's node and the one that faces it, unpacks the first, calls the routine and
    /// links its outputs.
    pub(crate) fn entry(plans: &Plans, tag: Tag) -> Self {
        let mut evaluator = Evaluator::for_entry(plans, tag, false);
        evaluator.fire(tag, false);
        evaluator.link_outputs(false);
        evaluator.draft.finish()
    }

    /// An entry with its own copy of the rules, for a net whose nodes meet over wires. It expects each
    /// call to face one, a function that goes on waiting stays in its node, and a pair that it makes
    /// may fire at once. That of a fold's step is a loop, which also fires the steps that follow.
    pub(crate) fn whole_entry(plans: &Plans, tag: Tag) -> Option<Self> {
        let mut room = LARGEST_IN_ENTRY;
        let mut fits = |&own: &Tag| {
            let size = plans.kind(own).cases.iter().map(|case| Choice::All.size_in(case)).sum();
            room.checked_sub(size).map(|left| room = left).is_some()
        };
        let tag = Some(tag).filter(&mut fits)?;
        let mut evaluator = Evaluator::for_entry(plans, tag, true);
        let steps = Vec::from_iter(plans.folds.chain(tag).filter(|own| *own == tag || fits(own)));
        for &other in steps.iter().filter(|&&own| own != tag) {
            let otherwise = evaluator.draft.label();
            let test = Test::IsAmong(Word::Value(evaluator.pair()[0]), other..=other);
            evaluator.draft.push(Step::Require { test, otherwise });
            evaluator.fire_whole(other, &steps);
            evaluator.draft.enter(otherwise, false);
        }
        evaluator.fire_whole(tag, &steps);
        Some(evaluator.draft.finish())
    }
}

/// Starts an entry again, if its result goes to one of these steps.
fn unwind(draft: &mut Draft, steps: &[Tag], output: Variable, far: Word) {
    let result = Word::Value(draft.value(Source::Variable(output)));
    let [has_result, on_wire, otherwise] = [(); 3].map(|()| draft.label());
    let require_step = |draft: &mut Draft, word, otherwise| {
        let found = draft.label();
        let cases = steps.iter().map(|&step| (step..=step, found)).collect();
        draft.push(Step::Switch { word, cases, otherwise });
        draft.enter(found, false);
    };
    draft.push(Step::Require { test: Test::IsWire(result), otherwise: has_result });
    draft.push(Step::Jump(otherwise));
    draft.enter(has_result, false);
    draft.push(Step::Require { test: Test::HasFuel, otherwise });
    require_step(draft, far, on_wire);
    draft.push(Step::Repeat(vec![far, result]));

    draft.enter(on_wire, false);
    draft.push(Step::Require { test: Test::IsWire(far), otherwise });
    let cell = draft.value(Source::Address(far));
    let waiting = Word::Value(draft.value(Source::Content(cell)));
    require_step(draft, waiting, otherwise);
    draft.push(Step::Free { address: cell, fields: 0 });
    draft.push(Step::Repeat(vec![waiting, result]));
    draft.enter(otherwise, false);
}

/// Leaves an output's node on a wire that nothing waits on. The consumer of an earlier output may fire at once and need
/// it, as a loop needs the state that comes with a value. Each round would then start with a hole, and leave one for the next.
fn deliver_early(draft: &mut Draft, output: Variable, wire: Word) {
    let [empty, fills, next] = [(); 3].map(|()| draft.label());
    let node = Word::Value(draft.value(Source::Variable(output)));
    draft.push(Step::Require { test: Test::IsWord(node), otherwise: next });
    draft.push(Step::Require { test: Test::IsWire(wire), otherwise: next });
    let cell = draft.value(Source::Address(wire));
    let content = Word::Value(draft.value(Source::Content(cell)));
    for (test, label) in [(Test::IsWord(content), empty), (Test::IsWire(node), fills)] {
        draft.push(Step::Require { test, otherwise: label });
        draft.push(Step::Jump(next));
        draft.enter(label, false);
    }
    draft.push(Step::Fill { wire, node });
    draft.push(Step::Set(output, Word::Nothing));
    draft.push(Step::Jump(next));
    draft.enter(next, false);
}

impl<'a> Evaluator<'a> {
    fn for_entry(plans: &'a Plans, tag: Tag, is_whole: bool) -> Self {
        let mut evaluator = Self::new(plans, Draft::new(0..2, 2));
        for output in 0..2 {
            evaluator.lend(Loan { copier: tag, output }, is_whole);
        }
        evaluator
    }

    fn pair(&self) -> [Value; 2] {
        [0, 1].map(|position| self.draft.parameters[position])
    }

    /// Fires the pair, whose owner has this tag. It leaves the outputs to be linked.
    fn fire(&mut self, tag: Tag, is_whole: bool) {
        let ([node, facing], after) = (self.pair(), self.draft.label());
        let routine = self.plans.folds.resuming(tag);
        let call = self.unpack(routine, node, Operand::unknown(facing), Exit::Jump(after));
        if is_whole {
            let unusual = self.draft.label();
            self.cases(&call, Choice::All, unusual);
            self.draft.enter(unusual, true);
        }
        self.call_proper(call);
        self.draft.enter(after, false);
    }

    fn fire_whole(&mut self, tag: Tag, steps: &[Tag]) {
        if self.plans.folds.first_steps.contains(&tag) {
            self.draft.push(Step::CountFolded);
        }
        self.fire(tag, true);
        if let ([(output, far)], [_, ..]) = (&self.far_ends[..], steps) {
            unwind(&mut self.draft, steps, *output, *far);
        }
        self.link_outputs(true);
    }

    /// The call that a symbol's node stands for.
    fn unpack(&mut self, tag: Tag, node: Value, facing: Operand, exit: Exit) -> Call {
        let word = Word::Value(node);
        let address = self.draft.value(Source::Address(word));
        let (mut operands, mut fields) = (vec![facing], Vec::new());
        for (field, &is_output) in self.plans.kind(tag).is_output.iter().enumerate() {
            let value = self.draft.value(Source::Load(address, field));
            fields.push(Word::Value(value));
            operands.push(if is_output { self.output_to(value) } else { Operand::unknown(value) });
        }
        let mark = Mark::Known(self.plans.kind(tag).viewed.unwrap_or(tag));
        let node = (!fields.is_empty()).then_some(Spare { mark, word, address, fields });
        Call { tag, operands, spares: Spares(node.into_iter().collect()), exit }
    }

    fn output_to(&mut self, far_end: Value) -> Operand {
        let variable = self.draft.variable();
        self.far_ends.push((variable, Word::Value(far_end)));
        Operand::Place(Destination::Variable(variable))
    }

    fn link_outputs(&mut self, is_whole: bool) {
        let draft = &mut self.draft;
        for &(variable, far) in self.far_ends.iter().skip(1).filter(|_| is_whole) {
            deliver_early(draft, variable, far);
        }
        for (variable, far) in self.far_ends.drain(..) {
            let (output, next) =
                (Word::Value(draft.value(Source::Variable(variable))), draft.label());
            if is_whole {
                draft.push(Step::Require { test: Test::IsWord(output), otherwise: next });
            }
            draft.push(if is_whole { Step::Meet(output, far) } else { Step::Link(output, far) });
            draft.push(Step::Jump(next));
            draft.enter(next, false);
        }
        draft.push(Step::Return(None));
    }

    /// Calls a borrower instead of the copier, if its function waits for that copy. So a loan goes on where the
    /// end of a slice, or a part that had not come yet, has had it settled.
    fn lend(&mut self, loan: Loan, is_whole: bool) {
        let [copier, original] = self.pair();
        let borrowers = self.plans.facing_borrowers(loan);
        if borrowers.is_empty() {
            return;
        }
        let (address, otherwise) =
            (self.draft.value(Source::Address(Word::Value(copier))), self.draft.label());
        let wire = Word::Value(self.draft.value(Source::Load(address, loan.output)));
        self.draft.push(Step::Require { test: Test::IsWire(wire), otherwise });
        let cell = self.draft.value(Source::Address(wire));
        let waiting = self.draft.value(Source::Content(cell));
        let labels: Vec<Label> = borrowers.iter().map(|_| self.draft.label()).collect();
        let cases = (borrowers.iter().zip(&labels))
            .flat_map(|((_, symbols), &label)| symbols.iter().map(move |&tag| (tag..=tag, label)));
        self.draft.push(Step::Switch {
            word: Word::Value(waiting),
            cases: cases.collect(),
            otherwise,
        });
        for ((tag, symbols), label) in borrowers.into_iter().zip(labels) {
            self.draft.enter(label, false);
            let far_end = self.draft.value(Source::Load(address, 1 - loan.output));
            self.draft.push(Step::Free { address: cell, fields: 0 });
            self.draft.push(Step::Free { address, fields: 2 });
            let (lent, after) = (self.output_to(far_end), self.draft.label());
            self.draft.push(Step::Set(self.far_ends[0].0, Word::Value(original)));
            let mut call =
                Call { tag, ..self.unpack(symbols[0], waiting, lent, Exit::Jump(after)) };
            if self.plans.kind(tag).is_family() {
                call.operands.push(Operand::unknown(self.draft.value(Source::Atom(waiting))));
            }
            self.call_proper(call);
            self.draft.enter(after, false);
            self.link_outputs(is_whole);
        }
        self.draft.enter(otherwise, false);
    }
}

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
    /// links its outputs. That of a fold's step is whole from the start, since it loops and so would never get hot.
    pub(crate) fn entry(plans: &Plans, tag: Tag) -> Self {
        let whole = plans.folds.steps.contains(&tag).then(|| Self::whole_entry(plans, tag));
        whole.flatten().unwrap_or_else(|| entry(plans, tag, false))
    }

    /// An entry with its own copy of the rules, for a net whose nodes meet over wires. It expects each
    /// call to face one, a function that goes on waiting stays in its node, and a pair that it makes
    /// may fire at once.
    pub(crate) fn whole_entry(plans: &Plans, tag: Tag) -> Option<Self> {
        let size: usize = plans.kind(tag).cases.iter().map(|case| Choice::All.size_in(case)).sum();
        (size <= LARGEST_IN_ENTRY).then(|| entry(plans, tag, true))
    }
}

fn entry(plans: &Plans, tag: Tag, is_whole: bool) -> Code {
    let mut evaluator = Evaluator::new(plans, Draft::new(0..2, 2));
    let (node, facing) = (Value::new(0), Value::new(1));
    for output in 0..2 {
        evaluator.lend(Loan { copier: tag, output }, [node, facing], is_whole);
    }
    let after = evaluator.draft.label();
    let routine = plans.folds.resuming(tag);
    let call = evaluator.unpack(routine, node, Operand::unknown(facing), Exit::Jump(after));
    if is_whole {
        let unusual = evaluator.draft.label();
        evaluator.cases(&call, Choice::All, unusual);
        evaluator.draft.enter(unusual, true);
    }
    evaluator.call_proper(call);
    evaluator.draft.enter(after, false);
    if plans.folds.steps.contains(&tag)
        && let [(output, far)] = evaluator.far_ends[..]
    {
        unwind(&mut evaluator.draft, tag, output, far);
    }
    evaluator.link_outputs(is_whole);
    evaluator.draft.finish()
}

/// Starts the entry of a fold's step again, if its result goes to another of its kind.
fn unwind(draft: &mut Draft, step: Tag, output: Variable, far: Word) {
    let result = Word::Value(draft.value(Source::Variable(output)));
    let [has_result, on_wire, otherwise] = [(); 3].map(|()| draft.label());
    draft.push(Step::Require { test: Test::IsWire(result), otherwise: has_result });
    draft.push(Step::Jump(otherwise));
    draft.enter(has_result, false);
    draft.push(Step::Require { test: Test::HasFuel, otherwise });
    draft.push(Step::Require { test: Test::IsAmong(far, step..=step), otherwise: on_wire });
    draft.push(Step::Repeat(vec![far, result]));

    draft.enter(on_wire, false);
    draft.push(Step::Require { test: Test::IsWire(far), otherwise });
    let cell = draft.value(Source::Address(far));
    let waiting = Word::Value(draft.value(Source::Content(cell)));
    draft.push(Step::Require { test: Test::IsAmong(waiting, step..=step), otherwise });
    draft.push(Step::Free { address: cell, fields: 0 });
    draft.push(Step::CountWaiting);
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

impl Evaluator<'_> {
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
    fn lend(&mut self, loan: Loan, [copier, original]: [Value; 2], is_whole: bool) {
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

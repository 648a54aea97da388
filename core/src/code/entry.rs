//! The ways into a routine from the stack of pairs.

use super::draft::Draft;
use super::inlining::Choice;
use super::nodes::{Destination, Operand, Spare, Spares};
use super::{Call, Code, Evaluator, Exit, Mark, Source, Step, Test, Value, Word};
use crate::plan::{Plans, Tag};

/// The greatest size of a routine that a whole entry is made for.
pub(crate) const LARGEST_IN_ENTRY: usize = 256;

impl Code {
    /// It takes the symbol's node and the one that faces it, unpacks the first, calls the routine and
    /// links its outputs.
    pub(crate) fn entry(plans: &Plans, tag: Tag) -> Self {
        entry(plans, tag, false)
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
    let after = evaluator.draft.label();
    let call = evaluator.unpack(tag, Exit::Jump(after));
    if is_whole {
        let unusual = evaluator.draft.label();
        evaluator.cases(&call, Choice::All, unusual);
        evaluator.draft.enter(unusual, true);
    }
    evaluator.call_proper(call);
    let Evaluator { mut draft, far_ends, .. } = evaluator;
    draft.enter(after, false);
    for (variable, far) in far_ends {
        let (output, next) = (Word::Value(draft.value(Source::Variable(variable))), draft.label());
        if is_whole {
            draft.push(Step::Require { test: Test::IsWord(output), otherwise: next });
        }
        draft.push(if is_whole { Step::Meet(output, far) } else { Step::Link(output, far) });
        draft.push(Step::Jump(next));
        draft.enter(next, false);
    }
    draft.push(Step::Return(None));
    draft.finish()
}

impl Evaluator<'_> {
    /// The call that the entry's pair stands for.
    fn unpack(&mut self, tag: Tag, exit: Exit) -> Call {
        let word = Word::Value(Value::new(0));
        let address = self.draft.value(Source::Address(word));
        let (mut operands, mut fields) = (vec![Operand::unknown(Value::new(1))], Vec::new());
        for (field, &is_output) in self.plans.kind(tag).is_output.iter().enumerate() {
            let value = self.draft.value(Source::Load(address, field));
            fields.push(Word::Value(value));
            operands.push(if is_output {
                let variable = self.draft.variable();
                self.far_ends.push((variable, Word::Value(value)));
                Operand::Place(Destination::Variable(variable))
            } else {
                Operand::unknown(value)
            });
        }
        let node =
            (!fields.is_empty()).then_some(Spare { mark: Mark::Known(tag), word, address, fields });
        Call { tag, operands, spares: Spares(node.into_iter().collect()), exit }
    }
}

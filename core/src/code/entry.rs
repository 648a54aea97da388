//! The way into a routine from the stack of pairs.

use super::draft::Draft;
use super::nodes::{Destination, Operand, Spares};
use super::{Call, Code, Evaluator, Exit, Source, Step, Value, Word};
use crate::plan::{Plans, Tag};

impl Code {
    /// It takes the symbol's node and the one that faces it, unpacks the first, calls the routine and
    /// links its outputs.
    pub(crate) fn entry(plans: &Plans, tag: Tag) -> Self {
        let (kind, mut draft) = (plans.kind(tag), Draft::new(0..2, 2));
        let node = Word::Value(Value::new(0));
        let address = draft.value(Source::Address(node));
        let (mut operands, mut outputs) = (vec![Operand::unknown(Value::new(1))], Vec::new());
        for (field, &is_output) in kind.is_output.iter().enumerate() {
            let value = draft.value(Source::Load(address, field));
            operands.push(if is_output {
                let variable = draft.variable();
                outputs.push((variable, Word::Value(value)));
                Operand::Place(Destination::Variable(variable))
            } else {
                Operand::unknown(value)
            });
        }
        if let fields @ 1.. = kind.arity() {
            draft.push(Step::Free { address, fields });
        }
        let after = draft.label();
        // A copy of the routine would gain little, and double the time to compile.
        let mut evaluator = Evaluator { budget: 0, ..Evaluator::new(plans, draft) };
        evaluator.call(Call { tag, operands, spares: Spares::default(), exit: Exit::Jump(after) });
        let mut draft = evaluator.draft;
        draft.enter(after, false);
        for (variable, far) in outputs {
            let output = Word::Value(draft.value(Source::Variable(variable)));
            draft.push(Step::Link(output, far));
        }
        draft.push(Step::Return(None));
        draft.finish()
    }
}

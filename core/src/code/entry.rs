//! The ways into a routine from the stack of pairs.

use super::draft::Draft;
use super::inlining::Choice;
use super::nodes::{Destination, Operand, Spare, Spares};
use super::{Call, Code, Evaluator, Exit, Mark, Source, Value, Word};
use crate::plan::{Plans, Tag};

/// The greatest size of a routine that a whole entry is made for.
pub(crate) const LARGEST_IN_ENTRY: usize = 256;

impl Code {
    /// It takes the symbol's node and the one that faces it, unpacks the first, calls the routine and
    /// links its outputs.
    pub(crate) fn entry(plans: &Plans, tag: Tag) -> Self {
        let (mut evaluator, call) = unpacked(plans, tag);
        evaluator.call_proper(call);
        evaluator.draft.finish()
    }

    /// An entry with its own copy of the rules, for a net whose nodes meet over wires. It expects each
    /// call to face one, and a function that goes on waiting stays in its node.
    pub(crate) fn whole_entry(plans: &Plans, tag: Tag) -> Option<Self> {
        let size: usize = plans.kind(tag).cases.iter().map(|case| Choice::All.size_in(case)).sum();
        (size <= LARGEST_IN_ENTRY).then(|| {
            let (mut evaluator, call) = unpacked(plans, tag);
            let unusual = evaluator.draft.label();
            evaluator.cases(&call, Choice::All, unusual);
            evaluator.draft.enter(unusual, true);
            evaluator.call_proper(call);
            evaluator.draft.finish()
        })
    }
}

fn unpacked(plans: &Plans, tag: Tag) -> (Evaluator<'_>, Call) {
    let (kind, mut draft) = (plans.kind(tag), Draft::new(0..2, 2));
    let word = Word::Value(Value::new(0));
    let address = draft.value(Source::Address(word));
    let load = |field| Word::Value(draft.value(Source::Load(address, field)));
    let fields: Vec<Word> = (0..kind.arity()).map(load).collect();
    let operand = |(&word, &is_output): (&Word, &bool)| match is_output {
        true => Operand::Place(Destination::Far(word)),
        false => Operand::Word(word, None),
    };
    let mut operands = vec![Operand::unknown(Value::new(1))];
    operands.extend(fields.iter().zip(&kind.is_output).map(operand));
    let node =
        (!fields.is_empty()).then_some(Spare { mark: Mark::Known(tag), word, address, fields });
    let spares = Spares(node.into_iter().collect());
    (Evaluator::new(plans, draft), Call { tag, operands, spares, exit: Exit::Return })
}

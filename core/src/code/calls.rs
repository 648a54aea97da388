//! Writes a call as a copy of the routine, a jump or a call proper.

use super::inlining::Choice;
use super::nodes::{Destination, Operand};
use super::{Argument, Call, Evaluator, Exit, Source, Step, Test, Value, Word};
use crate::plan::{Kind, Mark, Op, Plan, Tag};

impl Evaluator<'_> {
    pub(super) fn call(&mut self, mut call: Call) {
        // A fold's step that faces a new wire is about to wait on it.
        let must_wait =
            self.plans.opened(call.tag).is_some() && call.operands[0].tag() == Some(Tag::WIRE);
        if (self.is_entry() || must_wait) && self.plans.kind(call.tag).function().is_none() {
            self.wait_for_facing(&mut call);
        }
        if let Some(choice) = self.choose(&call) {
            let is_wanted = |size| {
                call.operands.iter().any(|own| own.needs_block(size))
                    || self.lacks_block(call.tag, size)
                    || self.is_entry()
            };
            call.spares.take_unwanted(is_wanted).free(&mut self.draft);
            let rest = self.draft.label();
            if choice == Choice::All && self.is_round_with_copies(&call) {
                self.draft.push(Step::Require { test: Test::HasFuel, otherwise: rest });
            }
            self.cases(&call, choice, rest);
            if !self.draft.enter(rest, choice == Choice::All) {
                return;
            }
        }
        self.call_proper(call);
    }

    pub(super) fn call_proper(&mut self, Call { tag, operands, mut spares, exit }: Call) {
        let kind = self.plans.kind(tag);
        let returned = kind.returned.map(|port| operands[1 + port].clone());
        let positions = std::iter::once(0).chain(kind.parameters().map(|port| 1 + port));
        let argument = |position: usize| match operands[position] {
            Operand::Place(Destination::Variable(variable)) if kind.loan(position).is_some() => {
                Argument::Loan(variable)
            }
            Operand::Place(Destination::Variable(variable)) => Argument::Output(variable),
            ref operand => Argument::Word(spares.word(&mut self.draft, operand)),
        };
        let arguments: Vec<Argument> = positions.map(argument).collect();
        spares.free(&mut self.draft);

        let own_result = self.result.map(|result| Operand::Place(Destination::Variable(result)));
        if (exit, &returned) == (Exit::Return, &own_result)
            && let Some(arguments) = arguments.iter().map(Argument::word).collect()
        {
            return match Some(tag) == self.own {
                true => self.repeat(&operands, arguments),
                false => self.draft.push(Step::TailCall { tag, arguments }),
            };
        }
        let result = returned.as_ref().map(|place| match *place {
            Operand::Place(Destination::Variable(variable)) => variable,
            _ => self.draft.variable(),
        });
        self.draft.push(Step::Call { tag, arguments, result });
        if let (Some(Operand::Place(place @ Destination::Field(..))), Some(result)) =
            (returned, result)
        {
            let word = Word::Value(self.draft.value(Source::Variable(result)));
            self.draft.push(place.write(word));
        }
        self.leave(exit);
    }

    pub(super) fn repeat(&mut self, operands: &[Operand], arguments: Vec<Word>) {
        if let Some(&Operand::Place(place @ Destination::Field(address, field))) =
            self.holder.map(|own| &operands[own.index()])
            && !self.draft.is_loaded_from(arguments[0], address, field)
        {
            self.draft.push(place.write(arguments[0]));
        }
        self.draft.push(Step::Repeat(arguments));
    }

    pub(super) fn leave(&mut self, exit: Exit) {
        let step = match exit {
            Exit::Jump(label) => Step::Jump(label),
            Exit::Return => Step::Return(
                self.result.map(|result| Word::Value(self.draft.value(Source::Variable(result)))),
            ),
        };
        self.draft.push(step);
    }

    /// Whether a plan may build a node of this size from a position on, if only in its last call.
    pub(super) fn has_use_for_block(&self, plan: &Plan, position: usize, size: usize) -> bool {
        let last_call = plan.tail_call().filter(|_| position < plan.ops.len());
        blocks(&plan.ops[position..], size) > 0
            || last_call.is_some_and(|(tag, _)| self.lacks_block(tag, size))
    }

    pub(super) fn can_use_spare(&self, call: &Call) -> bool {
        call.spares.0.iter().any(|spare| self.lacks_block(call.tag, spare.fields.len()))
    }

    /// Whether a routine may build more nodes of this size than it consumes.
    fn lacks_block(&self, tag: Tag, size: usize) -> bool {
        let kind = self.plans.kind(tag);
        kind.cases.iter().any(|case| {
            let fits = self.plans.kind(*case.facing.start()).arity() == size;
            let consumed = usize::from(fits && kind.loan(0).is_none());
            case.plans().any(|plan| blocks(&plan.ops, size) > consumed)
        })
    }
}

fn blocks(ops: &[Op], size: usize) -> usize {
    ops.iter().filter(|op| matches!(op, Op::Build { fields, .. } if fields.len() == size)).count()
}

/// The output to which a routine's loop writes the facing node again, if there is one.
pub(super) fn holder(kind: &Kind, tag: Tag) -> Option<Value> {
    let is_loop = |plan: &&Plan| plan.tail_call().is_some_and(|(callee, _)| callee == tag);
    let port = kind.plans().filter(is_loop).find_map(|plan| {
        let node = plan.ops.iter().find_map(|op| match op {
            Op::Build { to, mark: Mark::Facing, fields } if fields.contains(&None) => Some(*to),
            _ => None,
        })?;
        plan.ops.iter().find_map(|op| match *op {
            Op::Output { parameter, word } if word == node => Some(parameter.index()),
            _ => None,
        })
    });
    port.filter(|&port| port < kind.arity() && kind.loan(0).is_none())
        .map(|port| Value::new(1 + port))
}

//! The instructions of a plan.

use super::Tag;
use crate::index::index;
use crate::{ExpressionId, Expressions};

index! {
    /// A word that a plan assigns once. The first ones are the routine's parameters, by port.
    pub(crate) Value
}

/// Somewhere that a routine writes one of its outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// A value of this plan, which is assigned when the call returns.
    Local(Value),
    /// The place that this parameter holds.
    Parameter(Value),
    /// A field, left open, of the node that this word is.
    Field(Value, usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Argument {
    Word(Value),
    Place(Place),
}

#[derive(Clone, Debug)]
pub(crate) enum Op {
    /// Reads a field of the facing node.
    Load { to: Value, field: usize },
    /// Frees the facing node.
    Release,
    /// Makes a wire, whose word serves for both of its ends.
    Wire { to: Value },
    /// Makes a node, in the memory of the facing one if `reuses`. A field without a value is
    /// left open for a call to write, or already holds what it should.
    Build { to: Value, tag: Tag, fields: Vec<Option<Value>>, reuses: bool },
    /// Connects two words.
    Link(Value, Value),
    /// Writes a word to the place that a parameter holds.
    Output { parameter: Value, word: Value },
    /// Runs a symbol's routine, with an argument for each auxiliary port.
    Call { tag: Tag, facing: Value, arguments: Vec<Argument> },
}

impl Op {
    /// The values that a call assigns, in the order of its ports.
    pub(crate) fn local_outputs(&self) -> impl Iterator<Item = Value> {
        let arguments =
            if let Op::Call { arguments, .. } = self { arguments.as_slice() } else { &[] };
        arguments.iter().filter_map(|argument| match argument {
            Argument::Place(Place::Local(value)) => Some(*value),
            _ => None,
        })
    }

    /// All the values that it assigns.
    pub(crate) fn assigned(&self) -> impl Iterator<Item = Value> {
        let own = match self {
            Op::Load { to, .. } | Op::Wire { to } | Op::Build { to, .. } => Some(*to),
            _ => None,
        };
        own.into_iter().chain(self.local_outputs())
    }
}

/// One body as straight-line code.
#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) expressions: Expressions,
    /// The values that are numbers. They are computed before anything changes, because they can fail.
    pub(crate) numbers: Vec<(Value, ExpressionId)>,
    pub(crate) ops: Vec<Op>,
    pub(crate) value_count: usize,
    /// The rule itself and those that were fired at compile time.
    pub(crate) interactions: u32,
    /// The change in the number of nodes, called ones included.
    pub(crate) node_change: i32,
}

impl Plan {
    /// A measure of its machine code.
    pub(crate) fn size(&self) -> usize {
        self.ops.len() + self.expressions.iter().len() / 2 + 1
    }

    pub(crate) fn calls(&self) -> impl Iterator<Item = &Op> {
        self.ops.iter().filter(|op| matches!(op, Op::Call { .. }))
    }

    /// Whether the op at this position is a call after which nothing is left to do.
    pub(crate) fn is_tail_call(&self, position: usize) -> bool {
        matches!(&self.ops[position..], [call @ Op::Call { .. }] if call.local_outputs().next().is_none())
    }

    /// The position of a tail call to the routine that this plan is part of, which becomes a jump.
    pub(crate) fn loop_position(&self, owner: Tag) -> Option<usize> {
        let last = self.ops.len().checked_sub(1)?;
        let calls_owner = matches!(self.ops[last], Op::Call { tag, .. } if tag == owner);
        (calls_owner && self.is_tail_call(last)).then_some(last)
    }
}

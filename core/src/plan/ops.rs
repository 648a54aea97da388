//! The instructions of a plan.

use super::{TableId, Tag};
use crate::index::index;
use crate::{Expression, ExpressionId, Expressions, Operator};

/// The most operations that are worth doing in vain.
const MOST_SPECULATED: usize = 6;

index! {
    /// A word that a plan assigns once. The first ones are the routine's parameters, by port.
    pub(crate) Value
}

/// Somewhere that a routine writes one of its outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    /// A value of this plan, which is assigned when the call returns.
    Local(Value),
    /// The place that this parameter, loan or gap holds.
    Parameter(Value),
    /// A field, left open, of the node that this word is.
    Field(Value, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Argument {
    Word(Value),
    Place(Place),
}

impl Argument {
    pub(super) fn local(output: Value) -> Self {
        Argument::Place(Place::Local(output))
    }
}

/// The tag of a node that is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mark {
    Known(Tag),
    /// That of the facing node.
    Facing,
    LookedUp(Value),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// Finds the pair's tag in a table, as a node without ports.
    LookUp { to: Value, table: TableId },
    /// Reads a field of the facing node.
    Load { to: Value, field: usize },
    /// Makes a wire, whose word serves for both of its ends.
    Wire { to: Value },
    /// Makes a node. A field without a value is left open for a call to write.
    Build { to: Value, mark: Mark, fields: Vec<Option<Value>> },
    /// Connects two words.
    Link(Value, Value),
    /// Writes a word to the place that a parameter holds.
    Output { parameter: Value, word: Value },
    /// Writes the address of a place there instead, which is the routine's gap.
    Locate { parameter: Value, place: Place },
    /// Puts a word in a new place, which is a loan.
    Lend { to: Value, word: Value },
    /// Reads the word that is in a loan's place.
    Read { to: Value, place: Value },
    /// Runs a symbol's routine, with an argument for each auxiliary port.
    Call { tag: Tag, facing: Value, arguments: Vec<Argument> },
}

impl Op {
    pub(crate) fn callee(&self) -> Option<Tag> {
        if let Op::Call { tag, .. } = *self { Some(tag) } else { None }
    }

    /// The words that it uses up.
    pub(super) fn words_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let words = match self {
            Op::LookUp { .. }
            | Op::Load { .. }
            | Op::Wire { .. }
            | Op::Read { .. }
            | Op::Locate { .. } => Vec::new(),
            Op::Build { fields, .. } => fields.iter_mut().flatten().collect(),
            Op::Link(a, b) => vec![a, b],
            Op::Output { word, .. } | Op::Lend { word, .. } => vec![word],
            Op::Call { facing, arguments, .. } => {
                let words = arguments.iter_mut().filter_map(|argument| match argument {
                    Argument::Word(word) => Some(word),
                    Argument::Place(_) => None,
                });
                std::iter::once(facing).chain(words).collect()
            }
        };
        words.into_iter()
    }

    /// The values that a call assigns, in the order of its ports.
    pub(crate) fn local_outputs(&self) -> impl Iterator<Item = Value> {
        let arguments =
            if let Op::Call { arguments, .. } = self { arguments.as_slice() } else { &[] };
        arguments.iter().filter_map(|argument| match argument {
            Argument::Place(Place::Local(value)) => Some(*value),
            _ => None,
        })
    }
}

/// The position of the last call among these.
pub(super) fn last_call(ops: &[Op]) -> Option<usize> {
    ops.iter().rposition(|op| op.callee().is_some())
}

/// One body as straight-line code.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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
    /// The routine whose call assigns a value, if one does.
    pub(super) fn maker(&self, value: Value) -> Option<Tag> {
        self.calls().find(|call| call.local_outputs().any(|own| own == value))?.callee()
    }

    /// The parts of what the rule faces.
    pub(super) fn loaded(&self) -> impl Iterator<Item = Value> {
        self.ops.iter().filter_map(|op| if let Op::Load { to, .. } = *op { Some(to) } else { None })
    }

    pub(super) fn is_loaded(&self, value: Value) -> bool {
        self.loaded().any(|own| own == value)
    }

    /// A measure of its machine code.
    pub(crate) fn size(&self) -> usize {
        self.ops.len() + self.expressions.iter().len() / 2 + 1
    }

    /// Whether the two differ in nothing but cheap numbers, so that both can be computed and one
    /// selected. That costs less than a branch that is often mispredicted.
    pub(crate) fn is_selectable_with(&self, other: &Plan) -> bool {
        let values = |plan: &Plan| plan.numbers.iter().map(|&(to, _)| to).collect::<Vec<_>>();
        (&self.ops, self.interactions, self.node_change)
            == (&other.ops, other.interactions, other.node_change)
            && values(self) == values(other)
            && is_cheap(&self.expressions)
            && is_cheap(&other.expressions)
    }

    pub(crate) fn calls(&self) -> impl Iterator<Item = &Op> {
        self.ops.iter().filter(|op| matches!(op, Op::Call { .. }))
    }

    pub(super) fn callees(&self) -> impl Iterator<Item = Tag> {
        self.ops.iter().filter_map(Op::callee)
    }

    /// Whether it calls its `owner` more than once.
    pub(super) fn forks(&self, owner: Tag) -> bool {
        self.callees().filter(|&own| own == owner).count() > 1
    }

    /// Each callee with the word that faces it.
    pub(super) fn facings(&self) -> impl Iterator<Item = (Tag, Value)> {
        self.ops.iter().filter_map(|op| match *op {
            Op::Call { tag, facing, .. } => Some((tag, facing)),
            _ => None,
        })
    }

    /// The position of the op that uses a word up.
    pub(super) fn user(&self, word: Value) -> Option<usize> {
        self.ops.iter().position(|op| op.clone().words_mut().any(|own| *own == word))
    }

    pub(super) fn new_value(&mut self) -> Value {
        self.value_count += 1;
        Value::new(self.value_count - 1)
    }

    /// Whether the op at this position is a call after which nothing is left to do.
    pub(crate) fn is_tail_call(&self, position: usize) -> bool {
        matches!(&self.ops[position..], [call @ Op::Call { .. }] if call.local_outputs().next().is_none())
    }

    /// The routine and the arguments of that call, if it has one.
    pub(crate) fn tail_call(&self) -> Option<(Tag, &[Argument])> {
        match self.ops.last()? {
            Op::Call { tag, arguments, .. } if self.is_tail_call(self.ops.len() - 1) => {
                Some((*tag, arguments))
            }
            _ => None,
        }
    }
}

/// Whether they are few, and neither draw a number nor divide by an unknown one.
fn is_cheap(all: &Expressions) -> bool {
    let cost = |(_, expression)| match expression {
        Expression::Literal(_) | Expression::Value(_) => 0,
        _ if may_fail(all, expression) => MOST_SPECULATED + 1,
        Expression::Random(_) | Expression::Fresh => MOST_SPECULATED + 1,
        Expression::Binary(..) | Expression::Wrap32(_) => 1,
    };
    all.iter().map(cost).sum::<usize>() <= MOST_SPECULATED
}

/// Whether one of `all` divides by, or draws a number below, what may be zero.
pub(super) fn may_fail(all: &Expressions, expression: Expression) -> bool {
    match expression {
        Expression::Binary(Operator::Divide | Operator::Remainder, [_, divisor])
        | Expression::Random(divisor) => {
            !matches!(all[divisor], Expression::Literal(number) if number.get() != 0)
        }
        _ => false,
    }
}

//! Arithmetic on the values of an active pair, held flat.

use std::ops::Index;

use super::number::{Generator, mixed};
use crate::Number;
use crate::index::index;

index! {
    /// An expression in [`Expressions`].
    pub ExpressionId
}

/// One of the two nodes of a rule's pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Hand {
    /// The node of [`Rule::left`](crate::Rule::left).
    Left,
    /// The node of [`Rule::right`](crate::Rule::right).
    Right,
}

/// A port of a rule's pair. As a value, port 0 is the node itself, which must be a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PairPort {
    /// Which node.
    pub hand: Hand,
    /// Which of its ports.
    pub port: usize,
}

impl PairPort {
    pub(crate) fn mirrored(self) -> Self {
        Self { hand: if self.hand == Hand::Left { Hand::Right } else { Hand::Left }, ..self }
    }
}

/// An operation on two numbers. Overflow wraps. Only 0 is false, and a truth is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// The sum.
    Add,
    /// The difference.
    Subtract,
    /// The product.
    Multiply,
    /// The quotient, rounded towards zero.
    Divide,
    /// The remainder, which has the dividend's sign.
    Remainder,
    /// Whether they are equal.
    Equal,
    /// Whether they differ.
    Unequal,
    /// Whether the first is less.
    Less,
    /// Whether the first is no greater.
    AtMost,
    /// Whether the first is greater.
    Greater,
    /// Whether the first is no less.
    AtLeast,
    /// Whether both are true. The second may fail if the first is false.
    And,
    /// Whether either is true. The second may fail if the first is true.
    Or,
}

impl Operator {
    /// Nothing stands for a division by zero.
    pub(crate) fn apply(self, a: Option<Number>, b: Option<Number>) -> Option<Number> {
        let (a, b) = (a?.get(), b.map(Number::get));
        Some(match self {
            Operator::Add => Number::wrapping(a + b?),
            Operator::Subtract => Number::wrapping(a - b?),
            Operator::Multiply => Number::wrapping(a.wrapping_mul(b?)),
            Operator::Divide => Number::wrapping(a.checked_div(b?)?),
            Operator::Remainder => Number::wrapping(a.checked_rem(b?)?),
            Operator::Equal => (a == b?).into(),
            Operator::Unequal => (a != b?).into(),
            Operator::Less => (a < b?).into(),
            Operator::AtMost => (a <= b?).into(),
            Operator::Greater => (a > b?).into(),
            Operator::AtLeast => (a >= b?).into(),
            Operator::And => (a != 0 && b? != 0).into(),
            Operator::Or => (a != 0 || b? != 0).into(),
        })
    }

    /// The operator that gives the same for the operands exchanged, if there is one.
    fn converse(self) -> Option<Operator> {
        match self {
            Operator::Subtract | Operator::Divide | Operator::Remainder => None,
            Operator::Less => Some(Operator::Greater),
            Operator::Greater => Some(Operator::Less),
            Operator::AtMost => Some(Operator::AtLeast),
            Operator::AtLeast => Some(Operator::AtMost),
            _ => Some(self),
        }
    }
}

/// One step of a computation, over earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expression {
    /// A constant.
    Literal(Number),
    /// One of the rule's values.
    Value(PairPort),
    /// An operation.
    Binary(Operator, [ExpressionId; 2]),
    /// The operand's low 32 bits, as a signed number.
    Wrap32(ExpressionId),
    /// A random number from 0 up to the operand's size, without that. It fails for 0.
    Random(ExpressionId),
    /// A label, to tell things apart: 63 random bits.
    Fresh,
}

impl Expression {
    /// The expressions that it reads.
    pub fn operands(&self) -> &[ExpressionId] {
        match self {
            Expression::Binary(_, operands) => operands,
            Expression::Wrap32(operand) | Expression::Random(operand) => {
                std::slice::from_ref(operand)
            }
            _ => &[],
        }
    }

    fn with_operands(self, moved: impl Fn(ExpressionId) -> ExpressionId) -> Self {
        match self {
            Expression::Binary(operator, operands) => Self::Binary(operator, operands.map(moved)),
            Expression::Wrap32(operand) => Self::Wrap32(moved(operand)),
            Expression::Random(operand) => Self::Random(moved(operand)),
            leaf => leaf,
        }
    }
}

/// The expressions of a net, or the guards of a rule. Each comes after its operands, and is
/// computed once however many others use it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Expressions(Vec<Expression>);

impl Expressions {
    /// Adds an expression.
    ///
    /// # Panics
    ///
    /// If an operand was not added here.
    pub fn add(&mut self, expression: Expression) -> ExpressionId {
        assert!(expression.operands().iter().all(|operand| operand.index() < self.0.len()));
        self.0.push(expression);
        ExpressionId::new(self.0.len() - 1)
    }

    /// All of them, operands first.
    pub fn iter(
        &self,
    ) -> impl DoubleEndedIterator<Item = (ExpressionId, Expression)> + ExactSizeIterator {
        self.0.iter().enumerate().map(|(index, &own)| (ExpressionId::new(index), own))
    }

    /// Adds all of `other`, and tells where each went.
    pub(crate) fn append(&mut self, other: &Self) -> impl Fn(ExpressionId) -> ExpressionId + use<> {
        let offset = self.0.len();
        let moved = move |id: ExpressionId| ExpressionId::new(offset + id.index());
        self.0.extend(other.0.iter().map(|expression| expression.with_operands(moved)));
        moved
    }

    pub(crate) fn move_values(&mut self, moved: impl Fn(PairPort) -> PairPort) {
        for expression in &mut self.0 {
            if let Expression::Value(port) = expression {
                *port = moved(*port);
            }
        }
    }

    /// Replaces `results` by the value of each expression, or nothing where that depends on a
    /// division by zero. So an operand that `And` or `Or` skips does no harm.
    pub(crate) fn evaluate(
        &self,
        value: impl Fn(PairPort) -> Number,
        generator: &mut Generator,
        results: &mut Vec<Option<Number>>,
    ) {
        results.clear();
        for expression in &self.0 {
            let at = |operand: ExpressionId| results[operand.index()];
            results.push(match *expression {
                Expression::Literal(number) => Some(number),
                Expression::Value(port) => Some(value(port)),
                Expression::Binary(operator, [a, b]) => operator.apply(at(a), at(b)),
                Expression::Wrap32(a) => at(a).map(|a| Number::wrapping((a.get() as i32).into())),
                Expression::Random(bound) => at(bound).and_then(|bound| generator.below(bound)),
                Expression::Fresh => Some(Number::wrapping(generator.draw() as i64)),
            });
        }
    }

    /// For each expression, a key that is equal for those that are written alike but for the order
    /// of operands. A literal's key is exact, and all labels have one.
    pub(crate) fn fingerprints(&self) -> Vec<u64> {
        let hash = |parts: [u64; 3]| parts.into_iter().fold(1, |all, own| mixed(all ^ own)) << 1;
        let mut keys: Vec<u64> = Vec::with_capacity(self.0.len());
        for expression in &self.0 {
            let key = |operand: ExpressionId| keys[operand.index()];
            keys.push(match *expression {
                Expression::Literal(number) => number.tagged(),
                Expression::Fresh => 0,
                Expression::Value(port) => hash([0, port.hand as u64, port.port as u64]),
                Expression::Wrap32(operand) => hash([2, key(operand), 0]),
                Expression::Random(operand) => hash([3, key(operand), 0]),
                Expression::Binary(operator, [a, b]) => {
                    let order = |operator, a, b| hash([4 + operator as u64, key(a), key(b)]);
                    let converse = operator.converse().map(|converse| order(converse, b, a));
                    order(operator, a, b).min(converse.unwrap_or(u64::MAX))
                }
            });
        }
        keys
    }
}

impl Index<ExpressionId> for Expressions {
    type Output = Expression;

    fn index(&self, id: ExpressionId) -> &Expression {
        &self.0[id.index()]
    }
}

//! Translates expressions to C statements.

use rustc_hash::FxHashSet;

use super::rules::operation;
use crate::{Expression, ExpressionId, Expressions, Operator, PairPort};

/// Declares each expression when it is first asked for. One that may divide by zero is followed by a
/// way out. Recursion is bounded by the size of a compiled rule.
pub(super) struct Calculator<'a> {
    expressions: &'a Expressions,
    prefix: char,
    port: fn(PairPort) -> String,
    declared: FxHashSet<ExpressionId>,
}

impl<'a> Calculator<'a> {
    /// Draws the random numbers at once, in the order that the reference reducer does.
    pub(super) fn new(
        expressions: &'a Expressions,
        prefix: char,
        port: fn(PairPort) -> String,
        lines: &mut Vec<String>,
    ) -> Self {
        let mut calculator = Self { expressions, prefix, port, declared: FxHashSet::default() };
        for (id, expression) in expressions.iter() {
            if matches!(expression, Expression::Random(_) | Expression::Fresh) {
                calculator.word(id, lines);
            }
        }
        calculator
    }

    pub(super) fn word(&mut self, id: ExpressionId, lines: &mut Vec<String>) -> String {
        let (name, expression) = (format!("{}{}", self.prefix, id.index()), self.expressions[id]);
        let text = match expression {
            Expression::Literal(number) => return format!("NUMBER(INT64_C({number}))"),
            Expression::Value(at) => return (self.port)(at),
            _ if !self.declared.insert(id) => return name,
            Expression::Binary(operator, operands) => {
                let [a, b] = operands.map(|operand| self.word(operand, lines));
                format!("{}({a}, {b})", operation(operator))
            }
            Expression::Wrap32(operand) => format!("wrap32({})", self.word(operand, lines)),
            Expression::Random(bound) => format!("random_below({})", self.word(bound, lines)),
            Expression::Fresh => "NUMBER(draw())".to_owned(),
        };
        let may_fail = match expression {
            Expression::Binary(operator, _) => {
                matches!(operator, Operator::Divide | Operator::Remainder)
            }
            _ => !matches!(expression, Expression::Wrap32(_)),
        };
        lines.push(format!("Word {name} = {text};"));
        lines.extend(may_fail.then(|| format!("if (!{name}) goto unusual;")));
        name
    }
}

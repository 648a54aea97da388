//! Translates expressions to Cranelift IR. A number `n` is the word `2n + 1`, in which sums and
//! comparisons need no shifts and overflow wraps at 63 bits by itself.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use rustc_hash::FxHashMap;

use super::clif::Emitter;
use super::worker::Worker;
use crate::{Expression, ExpressionId, Expressions, Operator, PairPort};

const ZERO: i64 = 1;

/// Computes expressions when they are first asked for. Each request must come on the path of all
/// earlier ones. Recursion is bounded by the size of a compiled rule.
pub(super) struct Calculator<'a> {
    expressions: &'a Expressions,
    values: &'a FxHashMap<PairPort, Value>,
    /// Where to go, before anything has changed, if there may be a division by zero.
    otherwise: Block,
    words: FxHashMap<ExpressionId, Value>,
    truths: FxHashMap<ExpressionId, Value>,
}

fn comparison(operator: Operator) -> Option<IntCC> {
    Some(match operator {
        Operator::Equal => IntCC::Equal,
        Operator::Unequal => IntCC::NotEqual,
        Operator::Less => IntCC::SignedLessThan,
        Operator::AtMost => IntCC::SignedLessThanOrEqual,
        Operator::Greater => IntCC::SignedGreaterThan,
        Operator::AtLeast => IntCC::SignedGreaterThanOrEqual,
        _ => return None,
    })
}

impl<'a> Calculator<'a> {
    pub(super) fn new(
        expressions: &'a Expressions,
        values: &'a FxHashMap<PairPort, Value>,
        otherwise: Block,
    ) -> Self {
        let (words, truths) = Default::default();
        Self { expressions, values, otherwise, words, truths }
    }

    /// Draws the random numbers, in the order that the reference reducer does.
    pub(super) fn draw(&mut self, out: &mut Emitter) {
        for (id, expression) in self.expressions.iter() {
            if matches!(expression, Expression::Random(_) | Expression::Fresh) {
                self.word(out, id);
            }
        }
    }

    /// A byte that is 1 if the expression is true, and else 0.
    pub(super) fn truth(&mut self, out: &mut Emitter, id: ExpressionId) -> Value {
        if let Some(&known) = self.truths.get(&id) {
            return known;
        }
        let truth = match self.expressions[id] {
            Expression::Binary(operator @ (Operator::And | Operator::Or), operands) => {
                let [a, b] = operands.map(|operand| self.truth(out, operand));
                let instruction = out.builder.ins();
                if operator == Operator::And {
                    instruction.band(a, b)
                } else {
                    instruction.bor(a, b)
                }
            }
            Expression::Binary(operator, operands) if let Some(test) = comparison(operator) => {
                let [a, b] = operands.map(|operand| self.word(out, operand));
                out.builder.ins().icmp(test, a, b)
            }
            _ => {
                let word = self.word(out, id);
                out.builder.ins().icmp_imm_s(IntCC::NotEqual, word, ZERO)
            }
        };
        *self.truths.entry(id).or_insert(truth)
    }

    pub(super) fn word(&mut self, out: &mut Emitter, id: ExpressionId) -> Value {
        if let Some(&known) = self.words.get(&id) {
            return known;
        }
        let word = match self.expressions[id] {
            Expression::Literal(number) => {
                return out.builder.ins().iconst(I64, number.tagged() as i64);
            }
            Expression::Value(port) => self.values[&port],
            Expression::Fresh => out.call_runtime(Worker::fresh as *const (), &[]),
            Expression::Random(bound) => {
                self.require_not_zero(out, bound);
                let bound = self.word(out, bound);
                out.call_runtime(Worker::random as *const (), &[bound])
            }
            Expression::Wrap32(operand) => {
                let plain = self.plain(out, operand);
                let low = out.builder.ins().ireduce(I32, plain);
                let wrapped = out.builder.ins().sextend(I64, low);
                tagged(out, wrapped)
            }
            Expression::Binary(operator @ (Operator::Add | Operator::Subtract), [a, b]) => {
                let (a, b) = (self.word(out, a), self.doubled(out, b));
                let instruction = out.builder.ins();
                if operator == Operator::Add {
                    instruction.iadd(a, b)
                } else {
                    instruction.isub(a, b)
                }
            }
            Expression::Binary(Operator::Multiply, [a, b]) => {
                let (a, b) = (self.doubled(out, a), self.plain(out, b));
                let product = out.builder.ins().imul(a, b);
                out.builder.ins().iadd_imm_s(product, 1)
            }
            Expression::Binary(operator @ (Operator::Divide | Operator::Remainder), [a, b]) => {
                self.require_not_zero(out, b);
                let (a, b, instruction) =
                    (self.plain(out, a), self.plain(out, b), out.builder.ins());
                let result = if operator == Operator::Divide {
                    instruction.sdiv(a, b)
                } else {
                    instruction.srem(a, b)
                };
                tagged(out, result)
            }
            Expression::Binary(..) => {
                let truth = self.truth(out, id);
                let wide = out.builder.ins().uextend(I64, truth);
                tagged(out, wide)
            }
        };
        *self.words.entry(id).or_insert(word)
    }

    fn literal(&self, id: ExpressionId) -> Option<i64> {
        if let Expression::Literal(number) = self.expressions[id] {
            Some(number.get())
        } else {
            None
        }
    }

    fn plain(&mut self, out: &mut Emitter, id: ExpressionId) -> Value {
        if let Some(literal) = self.literal(id) {
            return out.builder.ins().iconst(I64, literal);
        }
        let word = self.word(out, id);
        out.builder.ins().sshr_imm_u(word, 1)
    }

    fn doubled(&mut self, out: &mut Emitter, id: ExpressionId) -> Value {
        if let Some(literal) = self.literal(id) {
            return out.builder.ins().iconst(I64, 2 * literal);
        }
        let word = self.word(out, id);
        out.builder.ins().iadd_imm_s(word, -1)
    }

    fn require_not_zero(&mut self, out: &mut Emitter, id: ExpressionId) {
        if self.literal(id).is_none_or(|literal| literal == 0) {
            let truth = self.truth(out, id);
            out.require(truth, self.otherwise);
        }
    }
}

fn tagged(out: &mut Emitter, plain: Value) -> Value {
    let doubled = out.builder.ins().ishl_imm_u(plain, 1);
    out.builder.ins().iadd_imm_s(doubled, 1)
}

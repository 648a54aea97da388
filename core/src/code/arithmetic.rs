//! Turns a rule's expressions into steps.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::{Label, Source, Step, Test, Word};
use crate::plan::Branch;
use crate::{Expression, ExpressionId, Expressions, Operator, PairPort};

/// Computes expressions when they are first asked for. Each request must come on the path of all
/// earlier ones. Recursion is bounded by the size of a compiled rule.
pub(super) struct Calculator<'a> {
    expressions: &'a Expressions,
    values: &'a FxHashMap<PairPort, Word>,
    /// Where to go, before anything has changed, if there may be a division by zero.
    otherwise: Label,
    known: FxHashMap<ExpressionId, Word>,
    /// What is written twice, as in a guard and its branch, is one word. So there is also nothing to select between.
    computed: FxHashMap<Source, Word>,
}

pub(super) fn is_random(expression: Expression) -> bool {
    matches!(expression, Expression::Random(_) | Expression::Fresh)
}

impl<'a> Calculator<'a> {
    /// Draws the random numbers at once, in the order that the reference reducer does.
    pub(super) fn new(
        draft: &mut Draft,
        expressions: &'a Expressions,
        values: &'a FxHashMap<PairPort, Word>,
        otherwise: Label,
    ) -> Self {
        let mut calculator = Self {
            expressions,
            values,
            otherwise,
            known: FxHashMap::default(),
            computed: FxHashMap::default(),
        };
        for (id, _) in expressions.iter().filter(|&(_, expression)| is_random(expression)) {
            calculator.word(draft, id);
        }
        calculator
    }

    pub(super) fn word(&mut self, draft: &mut Draft, id: ExpressionId) -> Word {
        if let Some(&known) = self.known.get(&id) {
            return known;
        }
        let source = match self.expressions[id] {
            Expression::Literal(number) => return Word::Number(number),
            Expression::Value(port) => return self.values[&port],
            Expression::Fresh => Source::Fresh,
            Expression::Random(bound) => Source::Random(self.divisor(draft, bound)),
            Expression::Wrap32(operand) => Source::Wrap32(self.word(draft, operand)),
            Expression::Binary(operator, [a, b]) => {
                let a = self.word(draft, a);
                let b = match operator {
                    Operator::Divide | Operator::Remainder => self.divisor(draft, b),
                    _ => self.word(draft, b),
                };
                if let (Word::Number(a), Word::Number(b)) = (a, b)
                    && let Some(result) = operator.apply(Some(a), Some(b))
                {
                    return *self.known.entry(id).or_insert(Word::Number(result));
                }
                Source::Binary(operator, a, b)
            }
        };
        let word = match self.computed.get(&source).filter(|_| source.is_pure()) {
            Some(&word) => word,
            None => {
                *self.computed.entry(source).insert_entry(Word::Value(draft.value(source))).get()
            }
        };
        *self.known.entry(id).or_insert(word)
    }

    /// The numbers of the first of these branches whose guard holds, or else of the last. This must
    /// be the calculator of their guards.
    pub(super) fn numbers(&mut self, draft: &mut Draft, run: &[Branch]) -> Vec<Word> {
        let (mut selected, by_guards) = (Vec::new(), self.computed.clone());
        for (position, (guard, plan)) in run.iter().rev().enumerate() {
            let mut own = Calculator::new(draft, &plan.expressions, self.values, self.otherwise);
            own.computed = take(&mut self.computed);
            let mut words: Vec<Word> =
                plan.numbers.iter().map(|&(_, id)| own.word(draft, id)).collect();
            self.computed = own.computed;
            if let Some(guard) = guard.filter(|_| position > 0) {
                let zero_tested = self.compared_with_zero(guard);
                let test = self.word(draft, zero_tested.unwrap_or(guard));
                for (word, other) in words.iter_mut().zip(selected).filter(|(a, b)| *a != b) {
                    let [a, b] =
                        if zero_tested.is_some() { [other, *word] } else { [*word, other] };
                    *word = Word::Value(draft.value(Source::Select(test, a, b)));
                }
            }
            selected = words;
        }
        // The way to a later guard does not lead through these branches.
        self.computed = by_guards;
        selected
    }

    /// The `x` of `x == 0`. To select by that itself saves a C compiler a negation.
    fn compared_with_zero(&self, guard: ExpressionId) -> Option<ExpressionId> {
        let Expression::Binary(Operator::Equal, [a, b]) = self.expressions[guard] else {
            return None;
        };
        matches!(self.expressions[b], Expression::Literal(own) if own.get() == 0).then_some(a)
    }

    fn divisor(&mut self, draft: &mut Draft, id: ExpressionId) -> Word {
        let word = self.word(draft, id);
        if !matches!(word, Word::Number(number) if number.get() != 0) {
            draft.push(Step::Require { test: Test::IsTrue(word), otherwise: self.otherwise });
        }
        word
    }
}

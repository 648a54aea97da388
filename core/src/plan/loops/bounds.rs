//! Bounds what a rule's guards compute from numbers that lie within bounds.

use crate::{Expression, ExpressionId, Expressions, Number, Operator, PairPort};

/// The least and the greatest that a number may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Bounds(i128, i128);

impl Bounds {
    const ANY: Self = Self(Number::MIN.get() as i128, Number::MAX.get() as i128);

    /// Beyond the numbers it wraps, and then it may be any.
    pub(super) fn between(a: i128, b: i128) -> Self {
        let own = Self(a.min(b), a.max(b));
        if Self::ANY.0 <= own.0 && own.1 <= Self::ANY.1 { own } else { Self::ANY }
    }

    fn truth(may_be_true: bool, may_be_zero: bool) -> Self {
        Self((!may_be_zero).into(), may_be_true.into())
    }

    pub(super) fn may_be_true(self) -> bool {
        self != Self(0, 0)
    }

    pub(super) fn may_be_zero(self) -> bool {
        self.0 <= 0 && 0 <= self.1
    }

    fn apply(operator: Operator, a: Self, b: Self) -> Self {
        let difference @ Self(least, most) = Self(a.0 - b.1, a.1 - b.0);
        match operator {
            Operator::Add => Self::between(a.0 + b.0, a.1 + b.1),
            Operator::Subtract => Self::between(least, most),
            Operator::Multiply => {
                let mut corners = [a.0 * b.0, a.0 * b.1, a.1 * b.0, a.1 * b.1];
                corners.sort_unstable();
                Self::between(corners[0], corners[3])
            }
            Operator::Divide | Operator::Remainder => Self::ANY,
            Operator::Equal => Self::truth(difference.may_be_zero(), difference.may_be_true()),
            Operator::Unequal => Self::truth(difference.may_be_true(), difference.may_be_zero()),
            Operator::Less => Self::truth(least < 0, most >= 0),
            Operator::AtMost => Self::truth(least <= 0, most > 0),
            Operator::Greater => Self::truth(most > 0, least <= 0),
            Operator::AtLeast => Self::truth(most >= 0, least < 0),
            Operator::And => {
                Self::truth(a.may_be_true() && b.may_be_true(), a.may_be_zero() || b.may_be_zero())
            }
            Operator::Or => {
                Self::truth(a.may_be_true() || b.may_be_true(), a.may_be_zero() && b.may_be_zero())
            }
        }
    }

    pub(super) fn of_all(all: &Expressions, value: impl Fn(PairPort) -> Self) -> Vec<Self> {
        let mut found: Vec<Self> = Vec::new();
        for (_, expression) in all.iter() {
            let at = |own: ExpressionId| found[own.index()];
            found.push(match expression {
                Expression::Literal(number) => Self(number.get().into(), number.get().into()),
                Expression::Value(port) => value(port),
                Expression::Binary(operator, [a, b]) => Self::apply(operator, at(a), at(b)),
                Expression::Wrap32(_) | Expression::Random(_) | Expression::Fresh => Self::ANY,
            });
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Operator::*;

    #[test]
    fn every_result_lies_within_the_bounds_and_a_comparisons_are_tight() {
        let ranges = || {
            let around = [Number::MIN.get() + 2, 0, Number::MAX.get() - 2];
            let near = |at: i64| {
                (at - 2..=at + 2).flat_map(move |low| (low..=at + 2).map(move |high| low..=high))
            };
            around.into_iter().flat_map(near)
        };
        let tests = [Equal, Unequal, Less, AtMost, Greater, AtLeast, And, Or];
        for (a, b) in ranges().flat_map(|a| ranges().map(move |b| (a.clone(), b))) {
            let [left, right] =
                [&a, &b].map(|own| Bounds((*own.start()).into(), (*own.end()).into()));
            for operator in tests.into_iter().chain([Add, Subtract, Multiply, Divide, Remainder]) {
                let operands =
                    a.clone().flat_map(|a| b.clone().map(move |b| [a, b].map(Number::wrapping)));
                let results: Vec<i128> = operands
                    .filter_map(|[a, b]| Some(operator.apply(Some(a), Some(b))?.get().into()))
                    .collect();
                let Bounds(least, most) = Bounds::apply(operator, left, right);
                assert!(
                    results.iter().all(|own| (least..=most).contains(own)),
                    "{a:?} {operator:?} {b:?}"
                );
                let is_tight = results.contains(&least) && results.contains(&most);
                assert!(is_tight || !tests.contains(&operator), "{a:?} {operator:?} {b:?}");
            }
        }
    }
}

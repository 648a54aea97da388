//! Tells how long a loop on a number is sure to go on, if each round adds the same to its numbers.

use super::bounds::Bounds;
use super::round::{Round, divisors, origin};
use crate::{ExpressionId, Expressions, Net, Number, PairPort};

pub(crate) struct Count {
    /// The ports of the loop's state and last that of the number, each with what a round adds to it.
    steps: Vec<(PairPort, i64)>,
    divisors: Vec<PairPort>,
    guards: Expressions,
    /// For each body its guard, and whether it goes on.
    branches: Vec<(Option<ExpressionId>, bool)>,
}

impl Count {
    /// The `rounds` are those of one rule.
    pub(super) fn find(rounds: &[Round], state: &[usize]) -> Option<Self> {
        let Round { rule, hand, .. } = rounds[0];
        let own = |port| PairPort { hand, port };
        let ports =
            state.iter().map(|field| (1 + field, own(1 + field))).chain([(0, own(0).mirrored())]);
        let step = |(port, at)| origin(rounds, port).filter(|&(from, _)| from == at);
        let goes_on = |body: &Net| rounds.iter().any(|round| std::ptr::eq(round.body, body));
        Some(Self {
            steps: ports.map(step).collect::<Option<_>>()?,
            divisors: divisors(rule)?,
            guards: rule.guards.clone(),
            branches: rule.body_guards().zip(rule.bodies().map(goes_on)).collect(),
        })
    }

    /// Whether the loop is sure to do so many rounds. The `numbers` are its state, and last the one that it faces.
    pub(crate) fn lasts(&self, numbers: &[Number], rounds: u64) -> bool {
        let value = |at: PairPort| {
            let found = self.steps.iter().zip(numbers).find(|(own, _)| own.0 == at);
            let (&(_, step), first) = found.expect("a rule's values are in the state");
            let first = i128::from(first.get());
            Bounds::between(first, first + i128::from(step) * (i128::from(rounds) - 1))
        };
        let (bounds, mut is_reached) = (Bounds::of_all(&self.guards, value), true);
        let cannot_end = |&(guard, goes_on): &(Option<ExpressionId>, bool)| {
            let guard = guard.map(|own| bounds[own.index()]);
            let may_be_taken = is_reached && guard.is_none_or(Bounds::may_be_true);
            is_reached &= guard.is_some_and(Bounds::may_be_zero);
            goes_on || !may_be_taken
        };
        self.branches.iter().all(cannot_end)
            && !self.divisors.iter().any(|&at| value(at).may_be_zero())
    }

    /// What a round adds to each of those numbers.
    pub(crate) fn steps(&self) -> impl Iterator<Item = i64> {
        self.steps.iter().map(|&(_, step)| step)
    }
}

//! Tells where a loop will be some rounds on, if its numbers change by the same amount in each.

use super::bounds::Bounds;
use super::round::Round;
use crate::plan::ops::may_fail;
use crate::plan::{Plans, Tag};
use crate::{ExpressionId, Expressions, Net, Number, PairPort};

/// A node of a list, from which a loop is sure to go on to the tail.
pub(crate) struct Cell {
    pub(crate) tag: Tag,
    pub(crate) tail: usize,
    /// Its fields that must hold numbers for that.
    pub(crate) numbers: Vec<usize>,
    /// What the round adds to each number of the loop's state.
    pub(crate) steps: Vec<i64>,
}

/// How a loop goes on from a number.
pub(crate) struct Count {
    /// The ports of the loop's state and last that of the number, each with what a round adds to it.
    steps: Vec<(PairPort, i64)>,
    guards: Expressions,
    /// For each body its guard, and whether it goes on.
    branches: Vec<(Option<ExpressionId>, bool)>,
}

/// What each of one rule's `rounds` adds to the numbers at these ports of the loop's node, unless one may fail.
fn steps(rounds: &[Round], ports: impl Iterator<Item = usize>) -> Option<Vec<i64>> {
    let rule = rounds[0].rule;
    let mut expressions = rule.bodies().map(Net::expressions).chain([&rule.guards]);
    let step = |port| {
        rounds[0].step(port).filter(|&first| rounds.iter().all(|own| own.step(port) == Some(first)))
    };
    (!expressions.any(|all| all.iter().any(|(_, own)| may_fail(all, own))))
        .then(|| ports.map(step).collect())?
}

impl Cell {
    /// The `rounds` are those of one rule.
    pub(super) fn find(plans: &Plans, rounds: &[Round], state: &[usize]) -> Option<Self> {
        let Round { rule, hand, .. } = rounds[0];
        let tail = rounds[0].faced().filter(|at| at.hand != hand)?;
        let is_sure = rounds.len() == rule.bodies().count()
            && rounds.iter().all(|round| round.faced() == Some(tail));
        Some(Self {
            tag: plans.tag(rule.symbol(tail.hand)),
            tail: tail.port - 1,
            numbers: rule
                .value_ports()
                .filter(|at| at.hand != hand)
                .map(|at| at.port - 1)
                .collect(),
            steps: steps(rounds, state.iter().map(|field| 1 + field)).filter(|_| is_sure)?,
        })
    }
}

impl Count {
    /// The `rounds` are those of one rule.
    pub(super) fn find(rounds: &[Round], state: &[usize]) -> Option<Self> {
        let (first, rule) = (&rounds[0], rounds[0].rule);
        let ports = || state.iter().map(|field| 1 + field).chain([0]);
        let guards = rule.branches.iter().map(|(guard, _)| Some(*guard)).chain([None]);
        let goes_on = |body: &Net| rounds.iter().any(|round| std::ptr::eq(round.body, body));
        Some(Self {
            steps: ports().map(|port| first.value_at(port)).zip(steps(rounds, ports())?).collect(),
            guards: rule.guards.clone(),
            branches: guards.zip(rule.bodies().map(goes_on)).collect(),
        })
    }

    /// Whether the loop is sure to do so many rounds. The `numbers` are its state, and last the one that it faces.
    pub(crate) fn lasts(&self, numbers: &[Number], rounds: u64) -> bool {
        let value = |at: PairPort| {
            let (&(_, step), first) = self
                .steps
                .iter()
                .zip(numbers)
                .find(|(own, _)| own.0 == at)
                .expect("a rule's values are in the state");
            let first = i128::from(first.get());
            Bounds::between(first, first + i128::from(step) * (i128::from(rounds) - 1))
        };
        let bounds = Bounds::of_all(&self.guards, value);
        let mut is_reached = true;
        self.branches.iter().all(|&(guard, goes_on)| {
            let guard = guard.map(|own| bounds[own.index()]);
            let may_be_taken = is_reached && guard.is_none_or(Bounds::may_hold);
            is_reached &= guard.is_some_and(Bounds::may_fail);
            goes_on || !may_be_taken
        })
    }

    /// What a round adds to each of those numbers.
    pub(crate) fn steps(&self) -> impl Iterator<Item = i64> {
        self.steps.iter().map(|&(_, step)| step)
    }
}

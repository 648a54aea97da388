//! Lets the runtime have a look, now and then, at the list that a loop scatters.
//!
//! A loop rebuilds a list's cells in place. So splitting, merging, zipping and filtering leave them ever more scattered,
//! and a sort would come to wait for memory at every cell.

use super::{Evaluator, Label, Step, Test, Value, Word};
use crate::plan::{self, Argument, Case, Mark, Op, Place, Plan, Tag};

impl Evaluator<'_> {
    /// Starts a round of a routine, or goes to `unusual` if the slice has ended.
    pub(super) fn start_round(&mut self, tag: Tag, unusual: Label) {
        let has_fuel = Step::Require { test: Test::HasFuel, otherwise: unusual };
        let kind = self.plans.kind(tag);
        let scatters = |case: &Case| {
            scatters_list(case, tag) || case.plans().any(|plan| zips(plan, kind.arity()))
        };
        if kind.loan(0).is_some() || !kind.cases.iter().any(scatters) {
            return self.draft.push(has_fuel);
        }
        let (look, usual) = (self.draft.label(), self.draft.label());
        self.draft.push(Step::Require { test: Test::IsBeforeLook, otherwise: look });
        self.draft.push(Step::Jump(usual));
        self.draft.enter(look, true);
        self.draft.push(has_fuel);
        self.draft.push(Step::Gather(Word::Value(Value::new(0))));
        self.draft.push(Step::Jump(usual));
        self.draft.enter(usual, false);
    }
}

/// What a plan does that ends in a call, and keeps the facing node or skips it.
#[derive(PartialEq)]
struct Round {
    /// The field of that node which the call faces.
    followed: Option<usize>,
    keeps_node: bool,
    written: Vec<plan::Value>,
    swaps_outputs: bool,
}

impl Round {
    fn new(plan: &Plan, owner: Tag) -> Option<Self> {
        let [earlier @ .., Op::Call { tag, facing, arguments }] = plan.ops.as_slice() else {
            return None;
        };
        let keeps_node =
            earlier.iter().any(|op| matches!(op, Op::Build { mark: Mark::Facing, .. }));
        let followed = earlier.iter().find_map(|op| match *op {
            Op::Load { to, field } if to == *facing => Some(field),
            _ => None,
        });
        let written = earlier.iter().filter_map(|op| match *op {
            Op::Output { parameter, .. } => Some(parameter),
            _ => None,
        });
        let has_moved = |(port, argument): (usize, &Argument)| match argument {
            // A later value is a gap.
            Argument::Place(Place::Parameter(own)) => {
                own.index() != port && own.index() < arguments.len()
            }
            _ => false,
        };
        let swaps_outputs = *tag == owner && arguments.iter().enumerate().any(has_moved);
        let round = Self { followed, keeps_node, written: written.collect(), swaps_outputs };
        (keeps_node || *tag == owner && followed.is_some()).then_some(round)
    }
}

/// Whether the rounds of a walk change between outputs, between inputs, or between keeping and skipping. A
/// walk that changes between fields is that of a tree.
fn scatters_list(case: &Case, owner: Tag) -> bool {
    let rounds: Vec<Round> = case.plans().filter_map(|plan| Round::new(plan, owner)).collect();
    let mut fields = rounds.iter().filter_map(|round| round.followed);
    fields.next().is_some_and(|first| fields.all(|field| field == first))
        && rounds.iter().any(|round| round.keeps_node)
        && rounds.iter().any(|round| round.swaps_outputs || *round != rounds[0])
}

/// Whether it keeps the facing node, and gets that node's tail from a call that faces another input.
fn zips(plan: &Plan, arity: usize) -> bool {
    let [earlier @ .., Op::Call { facing, arguments, .. }] = plan.ops.as_slice() else {
        return false;
    };
    let is_kept = |node| {
        earlier
            .iter()
            .any(|op| matches!(*op, Op::Build { to, mark: Mark::Facing, .. } if to == node))
    };
    let is_tail =
        |own: &Argument| matches!(*own, Argument::Place(Place::Field(node, _)) if is_kept(node));
    facing.index() < arity && arguments.iter().any(is_tail)
}

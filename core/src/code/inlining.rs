//! Decides which of a routine's plans are copied into a caller.
//!
//! A copy skips the call, the look at the fuel and the tests of what is known, and its outputs stay
//! in registers. It costs time to compile, so only small ones are made.

use super::arithmetic::is_random;
use super::nodes::{Destination, Operand};
use super::{Call, Evaluator, Exit, Word};
use crate::Hand;
use crate::plan::{Case, Op, Plan, Tag};

/// The instructions of other plans that may be copied into one routine. Most run without a look at
/// the fuel.
pub(crate) const MOST_INLINED: usize = 96;

/// The greatest size of a routine that is copied whole, of one that is copied into itself, and of the
/// plans without calls that are copied out of any other.
const LARGEST_WHOLE: usize = 32;
const LARGEST_UNROLLED: usize = 20;
const LARGEST_LEAVES: usize = 10;

/// Which plans to write out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Choice {
    All,
    /// Those for data that make no calls.
    Leaves,
    /// Those of the leaves for a node without auxiliary ports.
    Atoms,
}

impl Choice {
    pub(super) fn takes(self, case: &Case, plan: &Plan) -> bool {
        // A guard that is tested here and again in the call must give the same both times.
        let is_leaf = || {
            case.faces_data
                && plan.calls().next().is_none()
                && !case.guards.iter().any(|(_, own)| is_random(own))
        };
        match self {
            Choice::All => true,
            Choice::Leaves => is_leaf(),
            Choice::Atoms => is_leaf() && !plan.ops.iter().any(|op| matches!(op, Op::Load { .. })),
        }
    }

    pub(super) fn size_in(self, case: &Case) -> usize {
        match case
            .runs()
            .map(|run| &run[0].1)
            .filter(|plan| self.takes(case, plan))
            .map(Plan::size)
            .sum()
        {
            0 => 0,
            size => size + case.guards.iter().len() / 3,
        }
    }
}

impl<'a> Evaluator<'a> {
    /// The cases that what is known of the operands does not rule out. No gap can lie in an output that is only a variable.
    pub(super) fn possible_cases(&self, call: &Call) -> Vec<&'a Case> {
        let may_be_number = |own: &Operand| own.tag().is_none_or(|tag| tag == Tag::NUMBER);
        let kind = self.plans.kind(call.tag);
        let lacks_address = kind.gap.is_none()
            && (kind.outputs().map(|port| &call.operands[1 + port]))
                .any(|own| matches!(own, Operand::Place(Destination::Variable(_))));
        kind.cases
            .iter()
            .filter(|case| !(lacks_address && case.plans().any(|own| self.plans.has_gaps(own))))
            .filter(|case| {
                call.operands[0].tag().is_none_or(|tag| case.facing.contains(&tag))
                    && case.values.iter().all(|at| match (at.hand, &call.operands[0]) {
                        (Hand::Right, _) => may_be_number(&call.operands[at.port]),
                        (Hand::Left, Operand::Unbuilt(_, fields)) => {
                            may_be_number(&fields[at.port - 1])
                        }
                        (Hand::Left, _) => true,
                    })
            })
            .collect()
    }

    /// Whether a copy of it must look at the fuel even so. Once the slice had ended, a further round of a recursion would
    /// only put its copiers off. The next would start as soon as one of those was done, and copy the others' holes.
    pub(super) fn is_round_with_copies(&self, call: &Call) -> bool {
        let plans = self.possible_cases(call).into_iter().flat_map(Case::plans);
        let mut callees = plans.flat_map(Plan::calls).filter_map(Op::callee);
        self.open.contains(&call.tag) && callees.any(|own| self.plans.kind(own).has_copiers_ports())
    }

    /// The first choice that is small enough. It is paid for from the budget.
    pub(super) fn choose(&mut self, call: &Call) -> Option<Choice> {
        let cases = self.possible_cases(call);
        let calls = || cases.iter().flat_map(|case| case.plans()).flat_map(Plan::calls);
        let is_recursive = calls().any(|op| op.callee() == Some(call.tag));
        let takes_apart = |(port, operand): (usize, &Operand)| match operand {
            Operand::Unbuilt(..) | Operand::Word(Word::Atom(_), _) if port == 0 => true,
            Operand::Unbuilt(..) => calls()
                .any(|op| matches!(op, Op::Call { facing, .. } if 1 + facing.index() == port)),
            _ => false,
        };
        let saves_a_node = call.operands.iter().enumerate().any(takes_apart);
        let is_own = Some(call.tag) == self.own;
        let whole = match self.open.iter().filter(|&&tag| tag == call.tag).count() {
            0 | 1 if saves_a_node => LARGEST_WHOLE,
            // A loop copies only its last round, and only if that can use a spare block.
            _ if is_own && call.exit == Exit::Return && !self.can_use_spare(call) => return None,
            _ if is_own && call.exit == Exit::Return => 0,
            0 if !is_recursive => LARGEST_WHOLE,
            1 if is_own => LARGEST_UNROLLED,
            _ => 0,
        };
        let choices = [
            (Choice::All, whole),
            (Choice::Leaves, LARGEST_LEAVES),
            (Choice::Atoms, LARGEST_LEAVES),
        ];
        choices.into_iter().find_map(|(choice, largest)| {
            let size: usize = cases.iter().map(|case| choice.size_in(case)).sum();
            (1..=largest.min(self.budget)).contains(&size).then(|| {
                self.budget -= size;
                choice
            })
        })
    }
}

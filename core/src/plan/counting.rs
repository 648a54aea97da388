//! Finds the loops on numbers whose rounds compiled code can count, so that a thread can stop one where another has gone on.

use rustc_hash::FxHashMap;

use super::callers::leads_to;
use super::{Plan, Plans, Tag};
use crate::RuleId;

/// The rules for a number that call their owner and something else, each with that owner. No other call in them leads
/// back to it, so whichever call of it runs meanwhile is the same loop's next round.
///
/// The plans must have no loans yet, which would hide calls.
pub(super) fn counted(plans: &Plans) -> FxHashMap<RuleId, Tag> {
    let rule = |owner| {
        let case =
            plans.kind(owner).cases.iter().find(|own| plans.is_number(*own.facing.start()))?;
        let rounds = |plan: &Plan| plan.callees().filter(|&own| own == owner).count();
        let others: Vec<Tag> =
            case.plans().flat_map(Plan::callees).filter(|&own| own != owner).collect();
        let is_loop = case.plans().map(rounds).max() == Some(1) && !others.is_empty();
        (is_loop && !leads_to(plans, others, owner)).then_some((case.rule, owner))
    };
    plans.owners().filter_map(rule).collect()
}

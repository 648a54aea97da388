//! Finds the *sorts*: recursions that fork on parts of the list that they face. A loop over all its pairs counts as one.
//!
//! On the front of its list one would unfold whole, and each later batch would pass through all its nodes.

use rustc_hash::FxHashSet;

use super::rounds::{Round, original};
use crate::plan::{Callers, Op, Plan, Plans, Tag};

/// With the functions that hand them the rest of what they face.
pub(super) fn sorts(plans: &Plans, callers: &Callers, linear: &FxHashSet<Tag>) -> FxHashSet<Tag> {
    let is_splitter = |tag| is_splitter(plans, callers, linear, tag);
    let mut found = FxHashSet::default();
    for owner in plans.owners() {
        for plan in plans.kind(owner).plans() {
            let forks = Vec::from_iter(plan.facings().filter_map(|(callee, part)| {
                let is_fork = callers.leads_back(callee, owner) && is_splitter(plan.maker(part)?);
                is_fork.then_some(callee)
            }));
            if forks.len() > 1 {
                found.extend(forks.into_iter().chain([owner]));
            }
        }
    }
    let starts_sort = |plan: &Plan| {
        plan.facings().any(|(callee, rest)| found.contains(&callee) && plan.is_loaded(rest))
    };
    let is_entry = |tag: &Tag| !linear.contains(tag) && plans.kind(*tag).plans().any(starts_sort);
    plans.owners().filter(is_entry).chain(found.iter().copied()).collect()
}

/// Whether a loop goes on with a copy of the rest of what it faces. It copies all of that in each round, so that is never long.
pub(super) fn copies_rest(plans: &Plans, round: &Round) -> bool {
    let &Op::Call { facing, .. } = round.call else { return false };
    round.is_only_recursion
        && original(plans, round.plan, facing).is_some_and(|own| round.plan.is_loaded(own))
}

/// Whether a function is a `linear` recursion that adds no nodes, and whose helper does not fork either.
fn is_splitter(plans: &Plans, callers: &Callers, linear: &FxHashSet<Tag>, tag: Tag) -> bool {
    let forks = |callee| callers.leads_back(callee, tag) && !linear.contains(&callee);
    let is_step = |plan: &Plan| plan.node_change <= 0 && !plan.callees().any(forks);
    linear.contains(&tag) && plans.kind(tag).plans().all(is_step)
}

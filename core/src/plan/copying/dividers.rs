//! Finds the recursions that fork on parts of the list that they face, as a sort does.
//!
//! On the front of its list such a *divider* would unfold whole, and each later batch would pass through all its nodes.

use rustc_hash::FxHashSet;

use super::rounds::loaded;
use crate::plan::growth::Callers;
use crate::plan::{Op, Plan, Plans, Tag};

/// With the functions that hand them the rest of what they face. A part is made by one of the `linear` recursions, whose
/// helper does not fork either, and which adds no nodes.
pub(super) fn dividers(
    plans: &Plans,
    callers: &Callers,
    linear: &FxHashSet<Tag>,
) -> FxHashSet<Tag> {
    let leads_to = |owner, tag| callers.get(&owner).is_some_and(|own| own.contains(&tag));
    let splits = |tag: Tag| {
        let is_step = |plan: &Plan| {
            plan.node_change <= 0
                && plan.callees().all(|own| linear.contains(&own) || !leads_to(tag, own))
        };
        linear.contains(&tag) && plans.kind(tag).plans().all(is_step)
    };
    let on_part = |plan: &Plan, op: &Op| {
        let &Op::Call { tag, facing, .. } = op else { return None };
        let maker = plan.calls().find(|own| own.local_outputs().any(|made| made == facing))?;
        splits(maker.callee()?).then_some(tag)
    };
    let mut found = FxHashSet::default();
    for owner in plans.owners() {
        let leads_back = |&tag: &Tag| leads_to(owner, tag);
        for plan in plans.kind(owner).plans() {
            let forks: Vec<Tag> =
                plan.calls().filter_map(|op| on_part(plan, op)).filter(leads_back).collect();
            if forks.len() > 1 {
                found.extend(forks.into_iter().chain([owner]));
            }
        }
    }
    let hands_on = |plan: &Plan| {
        plan.calls().any(|op| matches!(*op, Op::Call { tag, facing, .. } if found.contains(&tag) && loaded(plan).any(|own| own == facing)))
    };
    let is_entry = |tag: &Tag| !linear.contains(tag) && plans.kind(*tag).plans().any(hands_on);
    plans.owners().filter(is_entry).chain(found.iter().copied()).collect()
}

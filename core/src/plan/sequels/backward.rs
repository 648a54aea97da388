//! Finds the recursions that make a list from its back even so.
//!
//! In `list(r, t) >< Node(a, x, b) => list(r, x:m) ~ a, list(m, t) ~ b` the second call runs first, since its result is
//! the other's tail. No sequel could hold all the calls that are left. So it is the order of pairs that brings up the front.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::tails::{self, Fate, Reach, fate};
use crate::plan::{Callers, Op, Plans, Tag};

/// Each with the functions that take its result as a tail. One that faces a result is left out, since the call that
/// makes that runs earlier still, and is the front.
pub(super) fn find(plans: &Plans, callers: &Callers) -> FxHashSet<Tag> {
    // The front of a list would wake such a function early, and which lists will reach it is not known.
    if plans.owners().any(|own| plans.copying.needs_facing_whole(own)) {
        return FxHashSet::default();
    }
    let tails = LazyCell::new(|| tails::find(plans, Reach::AnyCall));
    let mut found = FxHashSet::default();
    for owner in plans.owners() {
        for plan in plans.kind(owner).plans() {
            for result in plan.calls().flat_map(Op::local_outputs) {
                if let Some(back) = plan.maker(result).filter(|&own| callers.leads_back(own, owner))
                    && let Fate::Call(position, port) = fate(plan, result, Reach::AnyCall)
                    && let Op::Call { tag: front, facing, .. } = plan.ops[position]
                    && plan.maker(facing).is_none_or(|own| plans.kind(own).has_copiers_ports())
                    && tails.contains(&port)
                {
                    found.extend([owner, back, front]);
                }
            }
        }
    }
    found
}

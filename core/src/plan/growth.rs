//! Finds the functions that can run at any time without costing memory.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Case, Op, Plan, Plans, Tag};

/// The symbols with compiled rules that leave no more nodes than they take, and call only their like.
pub(crate) fn never_growing(plans: &Plans) -> FxHashSet<Tag> {
    let (mut growing, mut callers) = (Vec::new(), FxHashMap::<Tag, Vec<Tag>>::default());
    for tag in plans.routines() {
        let own = || plans.kind(tag).cases.iter().flat_map(Case::plans);
        growing.extend(own().any(|plan| plan.node_change > 0).then_some(tag));
        let callee = |op: &Op| if let Op::Call { tag, .. } = *op { Some(tag) } else { None };
        let members = plans.kind(tag).members.iter().copied();
        for callee in own().flat_map(Plan::calls).filter_map(callee).chain(members) {
            callers.entry(callee).or_default().push(tag);
        }
    }
    let mut others: FxHashSet<Tag> = plans.owners().collect();
    while let Some(tag) = growing.pop() {
        others.remove(&tag);
        growing.extend(callers.remove(&tag).unwrap_or_default());
    }
    others
}

//! Sorts functions by what they call, for the order in which pairs fire.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Op, Plan, Plans, Tag};

/// The symbols with compiled rules that leave no more nodes than they take, and call only their like.
pub(crate) fn never_growing(plans: &Plans) -> FxHashSet<Tag> {
    never_reaching(plans, |plan| plan.node_change > 0)
}

/// The symbols with a compiled rule that calls itself, and others that build nothing. Steps that built data
/// for each other would only fill the memory if they were started early.
pub(crate) fn loops_over_calls(plans: &Plans) -> FxHashSet<Tag> {
    let builds = |plan: &Plan| plan.ops.iter().any(|op| matches!(op, Op::Build { .. }));
    let calculating = never_reaching(plans, builds);
    let is_step = |tag, plan| {
        let (own, others): (Vec<_>, Vec<_>) = callees(plan).partition(|&callee| callee == tag);
        !own.is_empty()
            && !others.is_empty()
            && others.iter().all(|other| calculating.contains(other))
    };
    plans.owners().filter(|&tag| plans.kind(tag).plans().any(|plan| is_step(tag, plan))).collect()
}

/// The symbols that can be the stages of a pipeline: a rule's last call, which is its only one to that
/// function, leads back to them at once or by way of one other.
pub(crate) fn stages(plans: &Plans) -> FxHashSet<Tag> {
    let next = |plan| {
        callees(plan).last().filter(|&last| callees(plan).filter(|&own| own == last).count() == 1)
    };
    let with_members = |tag: Tag| plans.kind(tag).members.iter().copied().chain([tag]);
    let steps_of = |tag| {
        plans.kind(tag).plans().filter_map(next).flat_map(with_members).map(move |next| (tag, next))
    };
    let steps: FxHashSet<(Tag, Tag)> = plans.owners().flat_map(steps_of).collect();
    steps.iter().filter(|&&(tag, next)| steps.contains(&(next, tag))).map(|step| step.0).collect()
}

/// The symbols with compiled rules, but for those that have such a plan or lead to one by calls.
fn never_reaching(plans: &Plans, is_such: impl Fn(&Plan) -> bool) -> FxHashSet<Tag> {
    let (mut reaching, mut callers) = (Vec::new(), FxHashMap::<Tag, Vec<Tag>>::default());
    for tag in plans.routines() {
        let kind = plans.kind(tag);
        reaching.extend(kind.plans().any(&is_such).then_some(tag));
        let copiers = (0..=kind.arity()).filter_map(|input| Some(kind.loan(input)?.copier));
        for callee in kind.plans().flat_map(callees).chain(kind.substitutes()).chain(copiers) {
            callers.entry(callee).or_default().push(tag);
        }
    }
    let mut others: FxHashSet<Tag> = plans.owners().collect();
    while let Some(tag) = reaching.pop() {
        others.remove(&tag);
        reaching.extend(callers.remove(&tag).unwrap_or_default());
    }
    others
}

fn callees(plan: &Plan) -> impl Iterator<Item = Tag> {
    plan.calls().filter_map(|op| if let Op::Call { tag, .. } = *op { Some(tag) } else { None })
}

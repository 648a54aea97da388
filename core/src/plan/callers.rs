//! Tells which routines call which, and which lead to a recursion.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Plan, Plans, Tag};

/// For each routine, those that call it.
pub(super) struct Callers(FxHashMap<Tag, FxHashSet<Tag>>);

impl Callers {
    pub(super) fn new(plans: &Plans) -> Self {
        let mut callers = FxHashMap::<Tag, FxHashSet<Tag>>::default();
        for caller in plans.routines() {
            for callee in successors(plans, caller) {
                callers.entry(callee).or_default().insert(caller);
            }
        }
        Self(callers)
    }

    pub(super) fn of(&self, callee: Tag) -> impl Iterator<Item = Tag> {
        self.0.get(&callee).into_iter().flatten().copied()
    }

    /// Whether a callee calls this `owner`. If the owner calls it too, that is a recursion, at once or by way of one other.
    pub(super) fn leads_back(&self, callee: Tag, owner: Tag) -> bool {
        self.0.get(&owner).is_some_and(|own| own.contains(&callee))
    }

    /// The routines that have such a plan, or lead to one by calls.
    pub(super) fn reaching(
        &self,
        plans: &Plans,
        is_such: impl Fn(&Plan) -> bool,
    ) -> FxHashSet<Tag> {
        let mut pending: Vec<Tag> =
            plans.routines().filter(|&tag| plans.kind(tag).plans().any(&is_such)).collect();
        let mut found = FxHashSet::default();
        while let Some(tag) = pending.pop() {
            if found.insert(tag) {
                pending.extend(self.of(tag));
            }
        }
        found
    }

    /// The routines that lead to a recursion which leads to such a plan.
    pub(super) fn repeating(
        &self,
        plans: &Plans,
        is_such: impl Fn(&Plan) -> bool,
    ) -> FxHashSet<Tag> {
        let leading = self.reaching(plans, is_such);
        let mut open_callees = FxHashMap::<Tag, usize>::default();
        for caller in leading.iter().flat_map(|&callee| self.of(callee)) {
            *open_callees.entry(caller).or_default() += 1;
        }
        let mut cleared: Vec<Tag> =
            leading.into_iter().filter(|tag| !open_callees.contains_key(tag)).collect();
        while let Some(callee) = cleared.pop() {
            for caller in self.of(callee) {
                let left = open_callees.entry(caller).or_default();
                *left -= 1;
                cleared.extend((*left == 0).then_some(caller));
            }
        }
        open_callees.into_iter().filter_map(|(tag, left)| (left > 0).then_some(tag)).collect()
    }
}

/// All that a routine may call, also in place of its own rules and to settle a loan.
pub(super) fn successors(plans: &Plans, tag: Tag) -> impl Iterator<Item = Tag> {
    let kind = plans.kind(tag);
    let copiers = (0..=kind.arity()).filter_map(|input| Some(kind.loan(input)?.copier));
    kind.plans().flat_map(Plan::callees).chain(kind.substitutes()).chain(copiers)
}

/// Whether any of these routines is the `goal`, or leads to that by calls.
pub(super) fn leads_to(plans: &Plans, mut pending: Vec<Tag>, goal: Tag) -> bool {
    let mut seen = FxHashSet::default();
    while let Some(tag) = pending.pop() {
        if seen.insert(tag) {
            pending.extend(successors(plans, tag));
        }
    }
    seen.contains(&goal)
}

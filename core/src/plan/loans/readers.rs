//! Finds the inputs that are worth a loan: a record that is taken apart, and whatever may go on to a recursion
//! over its nodes.
//!
//! This is only a guess. A loan that is settled at once gives the right result too.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Input, inputs};
use crate::plan::{Case, Copiers, Op, Plans, Tag};

/// For each input, those that calls pass it on to. For a facing word, those are where its node's fields go.
fn successors(plans: &Plans) -> FxHashMap<Input, Vec<Input>> {
    let mut all = FxHashMap::<Input, Vec<Input>>::default();
    // To lend to a copier would spare no copy.
    for owner in plans.routines().filter(|&tag| !plans.kind(tag).has_copiers_ports()) {
        let kind = plans.kind(owner);
        for plan in kind.plans() {
            for op in &plan.ops {
                let Op::Call { tag, facing, arguments } = op else { continue };
                for (position, word) in inputs(*facing, arguments) {
                    let is_field = |op: &Op| matches!(*op, Op::Load { to, .. } if to == word);
                    let parameter = (word.index() < kind.arity()).then(|| 1 + word.index());
                    if let Some(from) = plan.ops.iter().any(is_field).then_some(0).or(parameter) {
                        all.entry((owner, from)).or_default().push((*tag, position));
                    }
                }
            }
        }
    }
    all
}

pub(super) fn find(plans: &Plans, copiers: &Copiers) -> FxHashSet<Input> {
    let has_fields = |case: &Case| case.faces_data && plans.kind(*case.facing.start()).arity() > 0;
    let opens = |&tag: &Tag| !copiers.contains(tag) && plans.kind(tag).cases.iter().any(has_fields);
    plans.routines().filter(opens).map(|tag| (tag, 0)).chain(recursing(plans)).collect()
}

/// The inputs that lead to a facing word, and from there on and on.
fn recursing(plans: &Plans) -> FxHashSet<Input> {
    let successors = successors(plans);
    let mut predecessors = FxHashMap::<Input, Vec<Input>>::default();
    for (&input, next) in &successors {
        next.iter().for_each(|&own| predecessors.entry(own).or_default().push(input));
    }
    let before = |input: Input| predecessors.get(&input).into_iter().flatten().copied();

    let mut readers = FxHashSet::default();
    let mut pending = Vec::from_iter(successors.keys().copied().filter(|input| input.1 == 0));
    while let Some(input) = pending.pop() {
        if readers.insert(input) {
            pending.extend(before(input));
        }
    }
    pending.extend(&readers);
    while let Some(input) = pending.pop() {
        if !successors[&input].iter().any(|own| readers.contains(own)) && readers.remove(&input) {
            pending.extend(before(input));
        }
    }
    readers
}

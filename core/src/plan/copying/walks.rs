//! Finds the *walks*: recursions that go on over what they face, while other calls compute with a second input.
//!
//! One that starts before that input has come leaves a waiting node for each part, and a hole in its result. A loop that
//! starts such a walk on each round's result would do so for all its rounds.

use rustc_hash::FxHashSet;

use super::rounds::{Input, Round, words};
use crate::plan::growth::Callers;
use crate::plan::{Plan, Plans, Tag, Value};

pub(super) fn walks(plans: &Plans, callers: &Callers) -> FxHashSet<Tag> {
    plans.routines().filter(|&tag| is_walk(plans, callers, tag)).collect()
}

/// The states of a loop, if its round gives one of the `walks` two inputs that come from them.
pub(super) fn walked_states(plans: &Plans, walks: &FxHashSet<Tag>, round: &Round) -> Vec<Input> {
    let states = round.states(plans);
    let mut derived = FxHashSet::from_iter(states.iter().copied().map(Value::new));
    for op in round.plan.calls().filter(|op| op.callee() != Some(round.owner)) {
        let count = words(op).iter().filter(|(_, word)| derived.contains(word)).count();
        if count > 1 && op.callee().is_some_and(|callee| walks.contains(&callee)) {
            return states.into_iter().map(|field| (round.owner, Some(field))).collect();
        }
        derived.extend(op.local_outputs().filter(|_| count > 0));
    }
    Vec::new()
}

/// An append only keeps its second input, and a zip waits for it. A recursion may go by way of one other function.
fn is_walk(plans: &Plans, callers: &Callers, function: Tag) -> bool {
    let kind = plans.kind(function);
    let leading_back = FxHashSet::from_iter(callers.get(&function).into_iter().flatten());
    let handed_on = |(input, word): (Input, Value)| (word.index() < kind.arity()).then_some(input);
    let uses = || kind.plans().flat_map(Plan::calls).flat_map(words).filter_map(handed_on);
    kind.plans().flat_map(Plan::callees).any(|callee| leading_back.contains(&callee))
        && uses().any(|(callee, _)| callee != function && plans.kind(callee).arity() > 0)
        && !uses().any(|(callee, field)| field.is_none() && leading_back.contains(&callee))
}

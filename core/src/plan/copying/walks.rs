//! Finds the *walks*: recursions that go on over what they face, while other calls compute with a second input.
//!
//! One that starts before that input has come leaves a waiting node for each part, and a hole in its result. A loop that
//! starts such a walk on each round's result would do so for all its rounds.

use std::cell::LazyCell;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::rounds::{Input, Round, unpacks_record, words};
use crate::plan::{Callers, Op, Plan, Plans, Tag, Value};

/// A loop's states are followed into so many calls.
const MOST_FOLLOWED: usize = 8;

pub(super) struct Walks<'a> {
    plans: &'a Plans,
    callers: &'a Callers,
    /// Each with the field of its second input.
    all: FxHashMap<Tag, usize>,
    /// The recursions that fork, and pass a state from one branch to the next.
    ordered: FxHashSet<Tag>,
}

impl<'a> Walks<'a> {
    pub(super) fn new(plans: &'a Plans, callers: &'a Callers, rounds: &[Round]) -> Self {
        let walk = |tag| Some((tag, second_input(plans, callers, tag)?));
        let is_ordered = |round: &&Round| !round.is_only_recursion && !round.states.is_empty();
        let ordered = rounds.iter().filter(is_ordered).map(|round| round.owner).collect();
        Self { plans, callers, all: plans.routines().filter_map(walk).collect(), ordered }
    }

    /// Those over a structure that start no recursion which another thread could take.
    pub(super) fn light(self) -> FxHashMap<Tag, usize> {
        let Self { plans, callers, mut all, ordered } = self;
        let recursive = LazyCell::new(|| callers.repeating(plans, |_| true));
        let callees = |tag| plans.kind(tag).plans().flat_map(Plan::callees);
        let copies_or_erases =
            |tag| plans.kind(tag).has_copiers_ports() || plans.kind(tag).arity() == 0;
        all.retain(|&walk, &mut second| {
            let updates_state = |tag, facing: Value| {
                ordered.contains(&walk)
                    && facing.index() == second
                    && callees(tag).any(|own| own == tag)
            };
            let is_task = |(tag, facing)| {
                tag != walk
                    && recursive.contains(&tag)
                    && !copies_or_erases(tag)
                    && !updates_state(tag, facing)
            };
            plans.faces_structures(walk)
                && !plans.kind(walk).plans().flat_map(Plan::facings).any(is_task)
        });
        all
    }

    /// Whether a loop's `states` come to be two inputs of a walk, if only by way of helpers and records. One is enough
    /// if an ordered walk faces it, since that makes the other.
    pub(super) fn are_given(&self, states: &[Input]) -> bool {
        let Some(&(function, _)) = states.first() else { return false };
        let mut reached = IndexSet::from([states.to_vec()]);
        for next in 0..MOST_FOLLOWED {
            let Some(inputs) = reached.get_index(next) else { break };
            for taken in handed_on(self.plans, inputs) {
                let (callee, field) = taken[0];
                if callee == function {
                    continue;
                }
                let has_both = taken.len() > 1 || field.is_none() && self.ordered.contains(&callee);
                let is_walk = self.all.contains_key(&callee);
                if has_both && is_walk && !self.callers.leads_back(callee, function) {
                    return true;
                }
                if field.is_some() || unpacks_record(self.plans, callee) {
                    reached.insert(taken);
                }
            }
        }
        false
    }
}

/// For each call in a function's rules that takes anything which comes from these `inputs`, its inputs that do.
fn handed_on(plans: &Plans, inputs: &[Input]) -> Vec<Vec<Input>> {
    let (function, _) = inputs[0];
    let has_record = inputs.contains(&(function, None)) && unpacks_record(plans, function);
    let mut found = Vec::new();
    for plan in plans.kind(function).plans() {
        let fields = inputs.iter().filter_map(|&(_, field)| field.map(Value::new));
        let mut derived = FxHashSet::from_iter(fields.chain(plan.loaded().filter(|_| has_record)));
        for op in &plan.ops {
            let taken = words(op).into_iter().filter(|(_, word)| derived.contains(word));
            let taken: Vec<Input> = taken.map(|(input, _)| input).collect();
            if !taken.is_empty() {
                derived.extend(op.local_outputs());
                found.push(taken);
            } else if let Op::Build { to, fields, .. } = op
                && fields.iter().flatten().any(|own| derived.contains(own))
            {
                derived.insert(*to);
            }
        }
    }
    found
}

/// An append only keeps its second input, and a zip waits for it. A recursion may go by way of one other function.
fn second_input(plans: &Plans, callers: &Callers, function: Tag) -> Option<usize> {
    let kind = plans.kind(function);
    let leads_back = |callee| callers.leads_back(callee, function);
    let is_field = |(_, word): &(Input, Value)| word.index() < kind.arity();
    let uses = || kind.plans().flat_map(Plan::calls).flat_map(words).filter(is_field);
    let recurses = kind.plans().flat_map(Plan::callees).any(leads_back);
    let zips = || uses().any(|((callee, field), _)| field.is_none() && leads_back(callee));
    let computes =
        |&((callee, _), _): &(Input, Value)| callee != function && plans.kind(callee).arity() > 0;
    uses().find(computes).filter(|_| recurses && !zips()).map(|(_, word)| word.index())
}

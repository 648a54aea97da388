//! Finds the *tables*, which a function had better not start without, and the inputs that become such tables.
//!
//! A loop copies its table in each round, and a recursion that forks on a number divides it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::growth::{Callers, callers, reaching};
use super::{Argument, Case, Op, Plan, Plans, Tag, Value};

/// An input of a routine: a field, or else what it faces.
type Input = (Tag, Option<usize>);

#[derive(Default)]
pub(crate) struct Copying {
    /// The symbols that go on with a copy, by a rule's last call or its only recursive one.
    pub(crate) loops: FxHashSet<Tag>,
    /// The stages that keep a copy for their next round and the recursions that divide, each with the field of that.
    pub(crate) tables: FxHashMap<Tag, usize>,
    /// The tables, and the inputs that become one.
    inputs: FxHashSet<Input>,
    /// The loops whose rounds make a *state* for the next, and make that a table or start a stage that copies. Each has
    /// the field of its state.
    pub(crate) iterations: FxHashMap<Tag, usize>,
}

impl Copying {
    pub(super) fn new(plans: &Plans, stages: &FxHashSet<Tag>) -> Self {
        let callers = callers(plans);
        let mut found = Self { loops: loops(plans, &callers), ..Self::default() };
        for (owner, plan, (callee, field), word) in last_arguments(plans) {
            let Some(original) = original(plans, plan, word) else { continue };
            let Some(field) = field else { continue };
            let comes_back = |own: &Plan| own.callees().last() == Some(owner);
            let is_kept = if callee == owner {
                original.index() == field
            } else {
                plans.kind(callee).plans().any(comes_back)
            };
            // A loop that faces each round's result cannot get ahead of its table.
            let waits = matches!(plan.ops.last(), Some(&Op::Call { facing, .. }) if is_result(plans, plan, facing));
            if is_kept && !waits && stages.contains(&callee) {
                found.tables.insert(callee, field);
            }
        }
        found.tables.extend(divided(plans));
        if found.loops.is_empty() && found.tables.is_empty() {
            return found;
        }
        found.inputs = found.inputs_to_tables(plans, &callers, stages);
        let is_copying_stage = |tag: Tag| found.loops.contains(&tag) && stages.contains(&tag);
        let copying = reaching(plans, &callers, |plan| plan.callees().any(is_copying_stage));
        for (owner, plan, input @ (callee, field), word) in last_arguments(plans) {
            let round_copies = || plan.callees().any(|own| own != owner && copying.contains(&own));
            if callee == owner
                && is_result(plans, plan, word)
                && (found.inputs.contains(&input) || round_copies())
            {
                found.iterations.extend(field.map(|field| (owner, field)));
            }
        }
        found
    }

    /// Whether a function makes a table of what it faces.
    pub(crate) fn is_starter(&self, tag: Tag) -> bool {
        self.inputs.contains(&(tag, None))
    }

    pub(crate) fn becomes_table(&self, tag: Tag, field: usize) -> bool {
        self.inputs.contains(&(tag, Some(field)))
    }

    /// It leaves out what a stage faces, since only an element of that becomes a table.
    fn inputs_to_tables(
        &self,
        plans: &Plans,
        callers: &Callers,
        stages: &FxHashSet<Tag>,
    ) -> FxHashSet<Input> {
        let mut inputs: FxHashSet<Input> =
            self.tables.iter().map(|(&tag, &field)| (tag, Some(field))).collect();
        let mut pending: Vec<Tag> = self.tables.keys().copied().collect();
        while let Some(callee) = pending.pop() {
            for &caller in FxHashSet::from_iter(callers.get(&callee).into_iter().flatten()) {
                let (kind, before) = (plans.kind(caller), inputs.len());
                for plan in kind.plans() {
                    let sources = sources(plan, &inputs);
                    let is_loaded =
                        |op: &Op| matches!(op, Op::Load { to, .. } if sources.contains(to));
                    if !stages.contains(&kind.function().unwrap_or(caller))
                        && plan.ops.iter().any(is_loaded)
                    {
                        inputs.insert((caller, None));
                    }
                    let fields =
                        sources.iter().map(|own| own.index()).filter(|&own| own < kind.arity());
                    inputs.extend(fields.map(|field| (caller, Some(field))));
                }
                pending.extend((inputs.len() > before).then_some(caller));
            }
        }
        inputs
    }
}

/// The fields that a recursion takes apart, if it forks on a number alone. On the front of such an input it would
/// unfold whole, and leave all its calls waiting.
fn divided(plans: &Plans) -> impl Iterator<Item = (Tag, usize)> {
    let forks = |&owner: &Tag| {
        let on_numbers =
            plans.kind(owner).cases.iter().filter(|case| plans.is_number(*case.facing.start()));
        on_numbers
            .flat_map(Case::plans)
            .any(|plan| plan.callees().filter(|&own| own == owner).count() > 1)
    };
    plans.owners().filter(forks).flat_map(|owner| {
        let kind = plans.kind(owner);
        kind.plans().flat_map(Plan::calls).filter_map(move |op| match op {
            Op::Call { facing, .. } if facing.index() < kind.arity() => {
                Some((owner, facing.index()))
            }
            _ => None,
        })
    })
}

/// A recursion by way of another function leaves that one's node with the copy, so it counts too.
fn loops(plans: &Plans, callers: &Callers) -> FxHashSet<Tag> {
    let mut found = FxHashSet::default();
    for owner in plans.owners() {
        let callers = FxHashSet::from_iter(callers.get(&owner).into_iter().flatten());
        let leads_back = |callee: Tag| callers.contains(&callee);
        for plan in plans.kind(owner).plans() {
            let takes_copy =
                |op: &Op| words(op).iter().any(|&(_, word)| original(plans, plan, word).is_some());
            found.extend(plan.ops.last().is_some_and(takes_copy).then_some(owner));
            let recursions = plan.calls().filter(|op| op.callee().is_some_and(leads_back));
            if let [only] = Vec::from_iter(recursions)[..]
                && takes_copy(only)
            {
                found.extend(only.callee().into_iter().chain([owner]));
            }
        }
    }
    found
}

/// The words that a call takes.
fn words(op: &Op) -> Vec<(Input, Value)> {
    let Op::Call { tag, facing, arguments } = op else { return Vec::new() };
    let field = |(field, argument): (usize, &Argument)| match *argument {
        Argument::Word(word) => Some(((*tag, Some(field)), word)),
        Argument::Place(_) => None,
    };
    arguments.iter().enumerate().filter_map(field).chain([((*tag, None), *facing)]).collect()
}

/// Each word that a symbol's rule gives to its last call.
fn last_arguments(plans: &Plans) -> impl Iterator<Item = (Tag, &Plan, Input, Value)> {
    plans.owners().flat_map(|owner| {
        plans.kind(owner).plans().flat_map(move |plan| {
            let words = plan.ops.last().into_iter().flat_map(words);
            words.map(move |(input, word)| (owner, plan, input, word))
        })
    })
}

/// What a value is a copy of, or has been lent from.
fn original(plans: &Plans, plan: &Plan, copy: Value) -> Option<Value> {
    let is_copier = |tag| plans.kind(tag).has_copiers_ports();
    let first = plan.ops.iter().rev().fold(copy, |value, op| match *op {
        Op::Read { to, place: from } | Op::Lend { to, word: from } if to == value => from,
        Op::Call { tag, facing, .. }
            if is_copier(tag) && op.local_outputs().any(|own| own == value) =>
        {
            facing
        }
        _ => value,
    });
    (first != copy).then_some(first)
}

/// Whether a call has made a value, other than by copying.
fn is_result(plans: &Plans, plan: &Plan, value: Value) -> bool {
    plan.calls().flat_map(Op::local_outputs).any(|own| own == value)
        && original(plans, plan, value).is_none()
}

/// The values that go into one of these inputs, if only by way of nodes and calls.
fn sources(plan: &Plan, inputs: &FxHashSet<Input>) -> FxHashSet<Value> {
    let mut found = FxHashSet::default();
    for op in plan.ops.iter().rev() {
        match op {
            Op::Read { to, place: from } | Op::Lend { to, word: from } if found.contains(to) => {
                found.insert(*from);
            }
            Op::Build { to, fields, .. } if found.contains(to) => {
                found.extend(fields.iter().flatten())
            }
            _ => {
                let is_source = op.local_outputs().any(|own| found.contains(&own));
                let used =
                    words(op).into_iter().filter(|(input, _)| is_source || inputs.contains(input));
                found.extend(used.map(|(_, word)| word));
            }
        }
    }
    found
}

//! Finds the *tables*, which a function had better not start without, and the inputs that become such tables.
//!
//! A loop copies its table in each round, a recursion that forks on a number divides it, and a light walk needs it for each part.

mod rounds;
mod sorts;
mod walks;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Callers, Case, Op, Plan, Plans, Tag, Value};
use rounds::{Input, Round, is_result, original, rounds, unpacks_record, words};
use walks::Walks;

#[derive(Debug, Default)]
pub(crate) struct Copying {
    /// The symbols that go on with a copy, by a rule's last call or its only recursive one.
    pub(crate) loops: FxHashSet<Tag>,
    /// The loops that keep a copy for their next round, the recursions that divide and the light walks, each with the field of that.
    pub(crate) tables: FxHashMap<Tag, usize>,
    /// The tables that are copied or divided, the states that a walk is given, and the inputs that become either.
    inputs: FxHashSet<Input>,
    /// The loops whose rounds make a *state* for the next, and make that a table, give it to a walk or start a loop
    /// that copies something else. Each has the inputs of its states.
    pub(crate) iterations: FxHashMap<Tag, BTreeSet<Option<usize>>>,
    /// The walks that start nothing which another thread could take, each with the field of its second input.
    pub(crate) light_walks: FxHashMap<Tag, usize>,
    /// The recursions that fork on parts of a list, or go over all its pairs. They wait for it only on the thread that makes it, so they can be shared.
    pub(crate) sorts: FxHashSet<Tag>,
}

impl Copying {
    /// For plans that have no gaps and no loans yet, which would hide a recursion and a copy.
    pub(super) fn new(plans: &Plans) -> Self {
        let callers = Callers::new(plans);
        let rounds = rounds(plans, &callers);
        let mut found = Self { tables: divided(plans).collect(), ..Self::default() };
        let linear = rounds.iter().filter(|round| round.is_only_recursion).map(|round| round.owner);
        let linear: FxHashSet<Tag> = linear.filter(|&own| !unpacks_record(plans, own)).collect();
        found.sorts = sorts::sorts(plans, &callers, &linear);
        let all_pairs = rounds.iter().filter(|round| sorts::copies_rest(plans, round));
        found.sorts.extend(all_pairs.map(|round| round.owner));
        rounds.iter().for_each(|round| found.add_copies(plans, round));
        let walks = Walks::new(plans, &callers, &rounds);
        let states: FxHashSet<&[Input]> = rounds.iter().map(|round| &round.states[..]).collect();
        let walked = states.into_iter().filter(|own| walks.are_given(own)).flatten().copied();
        let tables = found.tables.iter().map(|(&tag, &field)| (tag, Some(field)));
        let awaited: FxHashSet<Input> = tables.chain(walked).collect();
        if !found.loops.is_empty() || !awaited.is_empty() {
            found.inputs = inputs_to(awaited, plans, &callers, &linear);
            found.add_iterations(plans, &callers, &rounds, &linear);
        }
        // A walk needs only the front of its second input, so that is not awaited whole.
        found.light_walks = walks.light();
        for (&walk, &second) in &found.light_walks {
            found.tables.entry(walk).or_insert(second);
        }
        found
    }

    fn add_iterations(
        &mut self,
        plans: &Plans,
        callers: &Callers,
        rounds: &[Round],
        linear: &FxHashSet<Tag>,
    ) {
        // One with a table waits for that by itself.
        let copies_stream = |tag: Tag| {
            self.loops.contains(&tag) && linear.contains(&tag) && !self.tables.contains_key(&tag)
        };
        let copying = callers.reaching(plans, |plan| plan.callees().any(copies_stream));
        for &Round { owner, plan, ref states, .. } in rounds {
            let round_copies = || plan.callees().any(|own| own != owner && copying.contains(&own));
            for &(callee, field) in states {
                if self.is_awaited(callee, field) || round_copies() {
                    self.iterations.entry(callee).or_default().insert(field);
                }
            }
        }
    }

    fn add_copies(&mut self, plans: &Plans, round: &Round) {
        let &Round { owner, plan, call, is_only_recursion, .. } = round;
        // A loop that faces each round's result cannot get ahead of its table.
        let waits = matches!(*call, Op::Call { facing, .. } if is_result(plans, plan, facing));
        for ((callee, field), word) in words(call) {
            let Some(original) = original(plans, plan, word) else { continue };
            self.loops.insert(owner);
            if !is_only_recursion {
                continue;
            }
            // A recursion by way of another function leaves that one's node with the copy.
            self.loops.insert(callee);
            if let Some(field) = field
                && (callee != owner || original.index() == field)
                && !waits
            {
                self.tables.insert(callee, field);
            }
        }
    }

    /// Whether a function makes a table of a field or else of what it faces, or gives that to a walk.
    pub(crate) fn is_awaited(&self, tag: Tag, field: Option<usize>) -> bool {
        self.inputs.contains(&(tag, field))
    }

    pub(crate) fn is_starter(&self, tag: Tag) -> bool {
        self.is_awaited(tag, None)
    }

    /// Whether a function had better not start on the front of what it faces.
    pub(crate) fn needs_facing_whole(&self, tag: Tag) -> bool {
        self.is_starter(tag) || self.sorts.contains(&tag)
    }

    /// Whether it is an iteration whose rounds cannot overlap.
    pub(crate) fn awaits_state(&self, tag: Tag) -> bool {
        self.iterations.get(&tag).into_iter().flatten().any(|&field| self.is_awaited(tag, field))
    }
}

/// Adds the inputs that go into these. It leaves out what a `linear` recursion faces, since only an element of that does.
fn inputs_to(
    mut inputs: FxHashSet<Input>,
    plans: &Plans,
    callers: &Callers,
    linear: &FxHashSet<Tag>,
) -> FxHashSet<Input> {
    let mut pending: Vec<Tag> = inputs.iter().map(|&(tag, _)| tag).collect();
    while let Some(callee) = pending.pop() {
        for caller in callers.of(callee) {
            let (kind, before) = (plans.kind(caller), inputs.len());
            for plan in kind.plans() {
                let sources = sources(plan, &inputs);
                if !linear.contains(&caller) && plan.loaded().any(|own| sources.contains(&own)) {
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

/// The fields that a recursion takes apart, if it forks on a number alone. On the front of such an input it would
/// unfold whole, and leave all its calls waiting.
fn divided(plans: &Plans) -> impl Iterator<Item = (Tag, usize)> {
    let forks = |&owner: &Tag| {
        let on_numbers =
            plans.kind(owner).cases.iter().filter(|case| plans.is_number(*case.facing.start()));
        on_numbers.flat_map(Case::plans).any(|plan| plan.forks(owner))
    };
    plans.owners().filter(forks).flat_map(|owner| {
        let kind = plans.kind(owner);
        let faced = kind.plans().flat_map(Plan::facings).map(|(_, facing)| facing.index());
        faced.filter(|&own| own < kind.arity()).map(move |field| (owner, field))
    })
}

/// The values that go into one of these inputs, if only by way of nodes and calls.
fn sources(plan: &Plan, inputs: &FxHashSet<Input>) -> FxHashSet<Value> {
    let mut found = FxHashSet::default();
    for op in plan.ops.iter().rev() {
        match op {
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

//! Finds the *tables*, which a function had better not start without, and the inputs that become such tables.
//!
//! A loop copies its table in each round, and a recursion that forks on a number divides it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::growth::{Callers, callers, reaching};
use super::{Argument, Case, Op, Plan, Plans, Tag, Value};

/// An input of a routine: a field, or else what it faces.
type Input = (Tag, Option<usize>);

/// A call by which a rule goes on.
struct Round<'a> {
    owner: Tag,
    plan: &'a Plan,
    call: &'a Op,
    /// Whether it is the rule's only call that leads back, at once or by way of one other function.
    is_only_recursion: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Copying {
    /// The symbols that go on with a copy, by a rule's last call or its only recursive one.
    pub(crate) loops: FxHashSet<Tag>,
    /// The loops that keep a copy for their next round and the recursions that divide, each with the field of that.
    pub(crate) tables: FxHashMap<Tag, usize>,
    /// The tables, and the inputs that become one.
    inputs: FxHashSet<Input>,
    /// The loops whose rounds make a *state* for the next, and make that a table or start a loop that copies
    /// something else. Each has the field of its state.
    pub(crate) iterations: FxHashMap<Tag, usize>,
}

impl Copying {
    /// For plans that have no sequels and no loans yet, which would hide a recursion and a copy.
    pub(super) fn new(plans: &Plans) -> Self {
        let callers = callers(plans);
        let rounds = rounds(plans, &callers);
        let mut found = Self { tables: divided(plans).collect(), ..Self::default() };
        rounds.iter().for_each(|round| found.add_copies(plans, round));
        if found.loops.is_empty() && found.tables.is_empty() {
            return found;
        }
        let linear = rounds.iter().filter(|round| round.is_only_recursion);
        let linear: FxHashSet<Tag> = linear.map(|round| round.owner).collect();
        found.inputs = found.inputs_to_tables(plans, &callers, &linear);
        // One with a table waits for that by itself.
        let copies_stream = |tag: Tag| {
            found.loops.contains(&tag) && linear.contains(&tag) && !found.tables.contains_key(&tag)
        };
        let copying = reaching(plans, &callers, |plan| plan.callees().any(copies_stream));
        for &Round { owner, plan, call, .. } in &rounds {
            let round_copies = || plan.callees().any(|own| own != owner && copying.contains(&own));
            for (input @ (callee, field), word) in words(call) {
                if callee == owner
                    && is_result(plans, plan, word)
                    && (found.inputs.contains(&input) || round_copies())
                {
                    found.iterations.extend(field.map(|field| (owner, field)));
                }
            }
        }
        found
    }

    fn add_copies(&mut self, plans: &Plans, round: &Round) {
        let &Round { owner, plan, call, is_only_recursion } = round;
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

    /// Whether a function makes a table of what it faces.
    pub(crate) fn is_starter(&self, tag: Tag) -> bool {
        self.inputs.contains(&(tag, None))
    }

    pub(crate) fn becomes_table(&self, tag: Tag, field: usize) -> bool {
        self.inputs.contains(&(tag, Some(field)))
    }

    /// It leaves out what a `linear` recursion faces, since only an element of that becomes a table.
    fn inputs_to_tables(
        &self,
        plans: &Plans,
        callers: &Callers,
        linear: &FxHashSet<Tag>,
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
                    if !linear.contains(&caller) && plan.ops.iter().any(is_loaded) {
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

/// The last call of each symbol's rule, and its only recursive one.
fn rounds<'a>(plans: &'a Plans, callers: &Callers) -> Vec<Round<'a>> {
    let mut found = Vec::new();
    for owner in plans.owners() {
        let callers = FxHashSet::from_iter(callers.get(&owner).into_iter().flatten());
        let leads_back = |op: &Op| op.callee().is_some_and(|callee| callers.contains(&callee));
        for plan in plans.kind(owner).plans() {
            let is_linear = plan.calls().filter(|op| leads_back(op)).count() == 1;
            let last = plan.calls().count().saturating_sub(1);
            for (position, call) in plan.calls().enumerate() {
                let is_only_recursion = is_linear && leads_back(call);
                if is_only_recursion || position == last {
                    found.push(Round { owner, plan, call, is_only_recursion });
                }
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

/// What a value is a copy of.
fn original(plans: &Plans, plan: &Plan, copy: Value) -> Option<Value> {
    let is_copier = |tag| plans.kind(tag).has_copiers_ports();
    let first = plan.ops.iter().rev().fold(copy, |value, op| match *op {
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

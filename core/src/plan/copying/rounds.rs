//! Finds the calls by which recursions go on, and where their words come from.

use crate::plan::{Argument, Callers, Op, Plan, Plans, Tag, Value};

/// An input of a routine: a field, or else what it faces.
pub(super) type Input = (Tag, Option<usize>);

/// A call by which a rule goes on.
pub(super) struct Round<'a> {
    pub(super) owner: Tag,
    pub(super) plan: &'a Plan,
    pub(super) call: &'a Op,
    /// Whether it is the rule's only call that leads back, at once or by way of one other function.
    pub(super) is_only_recursion: bool,
    /// The inputs by which a recursion hands on what other calls of the rule have made.
    pub(super) states: Vec<Input>,
}

/// The inputs by which a call takes what others have made. To face a result is to wait for it, unless that is a record.
fn states(plans: &Plans, plan: &Plan, call: &Op) -> Vec<Input> {
    let is_state = |&((callee, field), word): &(Input, Value)| {
        (field.is_some() || unpacks_record(plans, callee)) && holds_result(plans, plan, word)
    };
    words(call).into_iter().filter(is_state).map(|(input, _)| input).collect()
}

/// Whether a function takes only one kind of node apart, and does not go on to a part of it.
pub(super) fn unpacks_record(plans: &Plans, function: Tag) -> bool {
    let goes_on = |plan: &Plan| {
        plan.facings().any(|(callee, part)| callee == function && plan.is_loaded(part))
    };
    matches!(&plans.kind(function).cases[..], [case]
        if !plans.is_number(*case.facing.start())
            && case.facing.start() == case.facing.end()
            && !case.plans().any(goes_on))
}

/// Whether a value is a result, or a new node with one in it.
fn holds_result(plans: &Plans, plan: &Plan, value: Value) -> bool {
    let mut parts = vec![value];
    for op in plan.ops.iter().rev() {
        if let Op::Build { to, fields, .. } = op
            && parts.contains(to)
        {
            parts.extend(fields.iter().flatten());
        }
    }
    parts.into_iter().any(|part| is_result(plans, plan, part))
}

/// The last call of each symbol's rule, and its only recursive one.
pub(super) fn rounds<'a>(plans: &'a Plans, callers: &Callers) -> Vec<Round<'a>> {
    let mut found = Vec::new();
    for owner in plans.owners() {
        let leads_back =
            |op: &Op| op.callee().is_some_and(|callee| callers.leads_back(callee, owner));
        for plan in plans.kind(owner).plans() {
            let is_linear = plan.calls().filter(|op| leads_back(op)).count() == 1;
            let last = plan.calls().count().saturating_sub(1);
            for (position, call) in plan.calls().enumerate() {
                let is_only_recursion = is_linear && leads_back(call);
                if is_only_recursion || position == last {
                    let recurses = is_only_recursion || call.callee() == Some(owner);
                    let states = if recurses { states(plans, plan, call) } else { Vec::new() };
                    found.push(Round { owner, plan, call, is_only_recursion, states });
                }
            }
        }
    }
    found
}

/// The words that a call takes.
pub(super) fn words(op: &Op) -> Vec<(Input, Value)> {
    let Op::Call { tag, facing, arguments } = op else { return Vec::new() };
    let field = |(field, argument): (usize, &Argument)| match *argument {
        Argument::Word(word) => Some(((*tag, Some(field)), word)),
        Argument::Place(_) => None,
    };
    arguments.iter().enumerate().filter_map(field).chain([((*tag, None), *facing)]).collect()
}

/// What a value is a copy of.
pub(super) fn original(plans: &Plans, plan: &Plan, copy: Value) -> Option<Value> {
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
pub(super) fn is_result(plans: &Plans, plan: &Plan, value: Value) -> bool {
    plan.maker(value).is_some() && original(plans, plan, value).is_none()
}

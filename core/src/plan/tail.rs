//! Turns a call whose outputs only go into new nodes into a tail call.
//!
//! In `r . S(t), x . Add(y, t)` the node `S` is built first with its field open, and `Add` is told
//! to write there. No other thread can see an open field: a routine's outputs are linked into the
//! net only after it has returned.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ops::last_call;
use super::{Argument, Op, Place, Plan, Plans, Tag, Value};

pub(super) fn hoist_over_last_call(ops: &mut Vec<Op>) {
    let Some(last) = last_call(ops) else { return };
    if ops[last..].iter().any(|op| matches!(op, Op::Link(..) | Op::Read { .. } | Op::Locate { .. }))
    {
        return;
    }
    let mut call = ops.remove(last);
    if let Op::Call { arguments, .. } = &mut call {
        for argument in arguments {
            if let Argument::Place(Place::Local(output)) = *argument {
                *argument = Argument::Place(open_place_of(output, ops, last));
            }
        }
    }
    ops.push(call);
}

/// Removes the one use of `value`, which is at or after `from`, and gives the place it went to.
pub(super) fn open_place_of(value: Value, ops: &mut Vec<Op>, from: usize) -> Place {
    for position in from..ops.len() {
        match &mut ops[position] {
            &mut Op::Output { parameter, word } if word == value => {
                ops.remove(position);
                return Place::Parameter(parameter);
            }
            Op::Build { to, fields, .. } => {
                if let Some(field) = fields.iter().position(|field| *field == Some(value)) {
                    fields[field] = None;
                    return Place::Field(*to, field);
                }
            }
            _ => {}
        }
    }
    unreachable!("every output of a call is used once")
}

/// The routines that can return their one output in a register and lose no tail call by it: those
/// whose tail calls never lead to one that writes to an open field, fills gaps or has several outputs.
pub(super) fn returning(plans: &Plans) -> Vec<Tag> {
    let (mut pending, mut callers) = (Vec::new(), FxHashMap::<Tag, Vec<Tag>>::default());
    for tag in plans.routines() {
        let kind = plans.kind(tag);
        let has_gaps = kind.plans().any(|plan| plans.has_gaps(plan));
        pending.extend((kind.outputs().count() != 1 || has_gaps).then_some(tag));
        kind.substitutes().for_each(|other| callers.entry(other).or_default().push(tag));
        for (callee, arguments) in kind.plans().filter_map(Plan::tail_call) {
            for argument in arguments {
                match argument {
                    Argument::Place(Place::Field(..)) => pending.push(tag),
                    Argument::Place(_) => callers.entry(callee).or_default().push(tag),
                    Argument::Word(_) => {}
                }
            }
        }
    }
    let mut writing = FxHashSet::default();
    while let Some(tag) = pending.pop() {
        writing.insert(tag);
        pending.extend(callers.remove(&tag).unwrap_or_default());
    }
    plans.routines().filter(|tag| !writing.contains(tag)).collect()
}

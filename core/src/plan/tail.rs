//! Turns a call whose outputs only go into new nodes into a tail call.
//!
//! In `r . S(t), x . Add(y, t)` the node `S` is built first with its field open, and `Add` is told
//! to write there. No other thread can see an open field: a routine's outputs are linked into the
//! net only after it has returned.

use super::{Argument, Op, Place, Value};

pub(super) fn hoist_over_last_call(ops: &mut Vec<Op>) {
    let Some(last) = ops.iter().rposition(|op| matches!(op, Op::Call { .. })) else { return };
    if ops[last..].iter().any(|op| matches!(op, Op::Link(..))) {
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
fn open_place_of(value: Value, ops: &mut Vec<Op>, from: usize) -> Place {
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

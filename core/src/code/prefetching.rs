//! Asks for the branches of a tree before a walk gets to them.
//!
//! A search mispredicts half its turns, and a fold comes to a second branch only after the first. In a tree that
//! is too large for the cache, each would then wait for one node at a time.

use crate::Hand;
use crate::plan::{Case, Op, Plan};

/// The fields of the facing node that a call may face, but not always the very next.
pub(super) fn later_branches(case: &Case) -> Vec<usize> {
    let faced: Vec<Vec<Option<usize>>> = case.plans().map(faced_fields).collect();
    let is_next = |field| faced.iter().filter_map(|own| own.first()).all(|&own| own == Some(field));
    let is_value =
        |field| case.values.iter().any(|at| (at.hand, at.port) == (Hand::Left, 1 + field));
    let mut fields: Vec<usize> = faced.iter().flatten().flatten().copied().collect();
    fields.sort_unstable();
    fields.dedup();
    fields.retain(|&field| case.faces_data && !is_next(field) && !is_value(field));
    fields
}

/// For each call, the field that it faces, if it faces one.
fn faced_fields(plan: &Plan) -> Vec<Option<usize>> {
    let faced = |call: &Op| {
        plan.ops.iter().find_map(|op| match (op, call) {
            (Op::Load { to, field }, Op::Call { facing, .. }) if to == facing => Some(*field),
            _ => None,
        })
    };
    plan.calls().map(faced).collect()
}

//! Finds the *tails*: the ports whose word a function never looks at, but only makes a part of its outputs.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::plan::{Argument, Op, Plan, Plans, Tag, Value};
use crate::{Hand, PairPort};

/// An auxiliary port of a routine.
pub(super) type Port = (Tag, usize);

/// Where a word ends up in a plan, by itself or within new nodes.
pub(super) enum Fate {
    Output,
    /// With the position of that call.
    Call(usize, Port),
    Other,
}

/// The calls that may take a tail. Only by the last can a sequel go with it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    LastCall,
    AnyCall,
}

pub(super) fn fate(plan: &Plan, word: Value, reach: Reach) -> Fate {
    let Some(position) = plan.user(word) else { return Fate::Other };
    let is_effect = |op: &Op| matches!(op, Op::Call { .. } | Op::Link(..));
    match &plan.ops[position..] {
        [Op::Build { to, .. }, ..] => fate(plan, *to, reach),
        [_, later @ ..] if reach == Reach::LastCall && later.iter().any(is_effect) => Fate::Other,
        [Op::Output { .. }, ..] => Fate::Output,
        [Op::Call { tag, arguments, .. }, ..] => (arguments.iter())
            .position(|&own| own == Argument::Word(word))
            .map_or(Fate::Other, |port| Fate::Call(position, (*tag, port))),
        _ => Fate::Other,
    }
}

pub(super) fn find(plans: &Plans, reach: Reach) -> FxHashSet<Port> {
    let (mut tails, mut others) = (FxHashSet::default(), Vec::new());
    let mut passers = FxHashMap::<Port, Vec<Port>>::default();
    for tag in plans.routines() {
        let kind = plans.kind(tag);
        for port in 0..kind.arity() {
            let may_be_tail = |plan| match fate(plan, Value::new(port), reach) {
                Fate::Output => true,
                Fate::Call(_, next) => {
                    passers.entry(next).or_default().push((tag, port));
                    true
                }
                Fate::Other => false,
            };
            let at = PairPort { hand: Hand::Right, port: 1 + port };
            let is_number = kind.cases.iter().any(|case| case.values.contains(&at));
            if !kind.is_family() && !is_number && kind.plans().all(may_be_tail) {
                tails.insert((tag, port));
            } else {
                others.push((tag, port));
            }
        }
    }
    while let Some(port) = others.pop() {
        tails.remove(&port);
        others.extend(passers.remove(&port).unwrap_or_default());
    }
    tails
}

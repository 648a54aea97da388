//! Finds the *tails*: the ports whose word a function never looks at, but only makes a part of an output.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Gap;
use crate::plan::{Argument, Op, Plan, Plans, Value};
use crate::{Hand, PairPort};

/// The positions of the ops that build a word into new nodes, each into the next, and the last of those or else the word.
pub(super) fn wrapping(plan: &Plan, mut word: Value) -> (Vec<usize>, Value) {
    let mut builds = Vec::new();
    while let Some(position) = plan.user(word)
        && let Op::Build { to, .. } = plan.ops[position]
    {
        builds.push(position);
        word = to;
    }
    (builds, word)
}

/// The calls by which a word gets to an output, if all their ports for it are tails. Each has its position.
pub(super) fn way(plan: &Plan, word: Value) -> Option<Vec<(usize, Gap)>> {
    let (_, word) = wrapping(plan, word);
    let position = plan.user(word)?;
    match &plan.ops[position] {
        Op::Output { .. } => Some(Vec::new()),
        call @ Op::Call { tag, arguments, .. } => {
            let port = arguments.iter().position(|&own| own == Argument::Word(word))?;
            let mut calls = way_of_result(plan, call)?;
            calls.insert(0, (position, Gap { function: *tag, port }));
            Some(calls)
        }
        _ => None,
    }
}

/// The same for a call's output. If it has several, none may go by another call.
pub(super) fn way_of_result(plan: &Plan, call: &Op) -> Option<Vec<(usize, Gap)>> {
    let ways: Vec<_> = call.local_outputs().map(|own| way(plan, own)).collect::<Option<_>>()?;
    (ways.len() == 1 || ways.iter().all(Vec::is_empty)).then(|| ways.concat())
}

pub(super) fn find(plans: &Plans) -> FxHashSet<Gap> {
    let (mut tails, mut others) = (FxHashSet::default(), Vec::new());
    let mut passers = FxHashMap::<Gap, Vec<Gap>>::default();
    for function in plans.routines() {
        let kind = plans.kind(function);
        for port in 0..kind.arity() {
            let own = Gap { function, port };
            let may_be_tail = |plan| {
                let calls = way(plan, Value::new(port));
                for &(_, next) in calls.iter().flatten() {
                    passers.entry(next).or_default().push(own);
                }
                calls.is_some()
            };
            let at = PairPort { hand: Hand::Right, port: 1 + port };
            let is_number = kind.cases.iter().any(|case| case.values.contains(&at));
            if !kind.is_family() && !is_number && kind.plans().all(may_be_tail) {
                tails.insert(own);
            } else {
                others.push(own);
            }
        }
    }
    while let Some(port) = others.pop() {
        tails.remove(&port);
        others.extend(passers.remove(&port).unwrap_or_default());
    }
    tails
}

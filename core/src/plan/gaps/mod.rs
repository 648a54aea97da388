//! Makes a list from its front, although the rules give one call's result to another as its tail.
//!
//! In `flatten(r) >< x:xs => append(r, t) ~ x, flatten(t) ~ xs` the recursion would have to run first, and so make
//! all of its result, from the back, before a consumer saw any. Instead `append` gets one more routine, which takes no
//! word for `t` but leaves a *gap* where that belongs, and returns its place. The recursion then goes last, and writes
//! there. No other thread sees a gap: if such a routine cannot fire, its node is linked only once all calls have returned.

mod tails;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::callers::leads_to;
use super::ops::last_call;
use super::tail::open_place_of;
use super::{Argument, Case, Kind, Op, Place, Plan, Plans, Tag, Value};
use tails::{way_of_result, wrapping};

/// A routine with one has the ports of its function, but the tail is an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Gap {
    /// The routine that takes the tail instead, and where.
    pub(crate) function: Tag,
    pub(crate) port: usize,
}

struct Opener<'a> {
    plans: &'a Plans,
    tails: FxHashSet<Gap>,
    /// In the order of their routines' tags, which follow those of the `plans`.
    gaps: IndexSet<Gap, FxBuildHasher>,
}

/// Puts the fronts first in all plans, and adds the routines that leave gaps.
pub(super) fn open(plans: &mut Plans) {
    let mut opener = Opener { plans, tails: tails::find(plans), gaps: IndexSet::default() };
    let forward = |tag| rewritten(plans.kind(tag), |plan| opener.put_front_first(tag, plan));
    let forward: Vec<_> = (1..=plans.kinds.len() as u32).map(Tag).map(forward).collect();
    let mut added = Vec::new();
    // One that passes its tail on may ask for more.
    while let Some(&gap) = opener.gaps.get_index(added.len()) {
        let function = plans.kind(gap.function);
        let cases = rewritten(function, |plan| opener.leave_gap(Value::new(gap.port), plan));
        let mut is_output = function.is_output.clone();
        is_output[gap.port] = true;
        let (members, borrower, returned, gap) = (Vec::new(), None, Some(gap.port), Some(gap));
        added.push(Kind { is_output, returned, cases, members, borrower, gap, ..*function });
    }
    plans.kinds.iter_mut().zip(forward).for_each(|(kind, cases)| kind.cases = cases);
    plans.kinds.extend(added);
}

fn rewritten(kind: &Kind, mut rewrite: impl FnMut(&mut Plan)) -> Vec<Case> {
    let mut cases = kind.cases.clone();
    cases.iter_mut().flat_map(|case| &mut case.branches).for_each(|(_, plan)| rewrite(plan));
    cases
}

impl Opener<'_> {
    /// Moves a recursive call to the end, if its result goes into the last one's as a tail. Not so any other call, or a loop
    /// that adds to an accumulator would become a deep recursion.
    fn put_front_first(&mut self, owner: Tag, plan: &mut Plan) {
        let last = last_call(&plan.ops);
        let are_tails = |calls: Vec<(usize, Gap)>| {
            calls.last().map(|&(position, _)| position) == last
                && calls.iter().all(|(_, port)| self.tails.contains(port))
        };
        let makes_back = |op: &Op| {
            op.callee().is_some_and(|callee| {
                way_of_result(plan, op).is_some_and(are_tails)
                    && leads_to(self.plans, vec![callee], owner)
            })
        };
        if let Some(position) = plan.ops.iter().position(makes_back) {
            let call = plan.ops.remove(position);
            self.put_last(plan, call);
        }
    }

    /// Makes a plan of a function answer with the place of its `tail`.
    fn leave_gap(&mut self, tail: Value, plan: &mut Plan) {
        let place = self.place_for(plan, tail);
        if let (Place::Parameter(gap), Some(Op::Call { arguments, .. })) =
            (place, plan.ops.last_mut())
            && let Some(own) = arguments.iter_mut().find(|own| **own == Argument::local(gap))
        {
            *own = Argument::Place(Place::Parameter(tail));
        } else {
            plan.ops.push(Op::Locate { parameter: tail, place });
        }
    }

    /// Adds a call, after those that take its result. It writes to the places where its outputs belong.
    fn put_last(&mut self, plan: &mut Plan, mut call: Op) {
        let Op::Call { arguments, .. } = &mut call else { unreachable!("it is a call") };
        for argument in arguments {
            if let Argument::Place(Place::Local(output)) = *argument {
                *argument = Argument::Place(self.place_for(plan, output));
            }
        }
        plan.ops.push(call);
    }

    /// Removes the use of a word that only goes into an output, and gives the place where it belongs.
    fn place_for(&mut self, plan: &mut Plan, word: Value) -> Place {
        let (builds, tail) = wrapping(plan, word);
        let user = plan.user(tail).expect("every plan uses a tail");
        if plan.ops[user].callee().is_some() {
            let call = plan.ops.remove(user);
            let nodes = Vec::from_iter(builds.iter().rev().map(|&own| plan.ops.remove(own)));
            self.put_last(plan, call);
            let gap = self.open_last_call(plan, tail);
            plan.ops.extend(nodes.into_iter().rev());
            plan.ops.push(Op::Output { parameter: gap, word: tail });
        }
        open_place_of(word, &mut plan.ops, 0)
    }

    /// Has the last call leave a gap instead of taking this `tail`, and gives the value for its place.
    fn open_last_call(&mut self, plan: &mut Plan, tail: Value) -> Value {
        let gap = plan.new_value();
        let Some(Op::Call { tag, arguments, .. }) = plan.ops.last_mut() else {
            unreachable!("a call was just put last")
        };
        let port = arguments.iter().position(|&own| own == Argument::Word(tail));
        let port = port.expect("the call takes the tail");
        let (index, _) = self.gaps.insert_full(Gap { function: *tag, port });
        *tag = Tag((self.plans.kinds.len() + 1 + index) as u32);
        arguments[port] = Argument::local(gap);
        gap
    }
}

//! Lets a deep recursion whose callers only wait for its result go on as a loop.
//!
//! In `sum(r) >< x:xs => sum(s) ~ xs, plus(r, x) ~ s` each call of `plus`, a *step*, waits on the machine stack. That is
//! fastest while the input lasts, but at the end of a batch or a slice each must become a node on a wire of its own. So
//! such a *fold* gets an *open* view, which has no outputs but takes their far ends as words. It builds the steps in
//! front of those, and calls itself last. A pair from the stack, which has had to stop once already, goes on by that.
//! The steps form a *chain*, which an entry finishes in one loop.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Argument, Callers, Op, Plan, Plans, Tag, Value, Views};
use crate::{End, Net, NodeId};

#[derive(Debug, Default)]
pub(crate) struct Folds {
    /// By function.
    open_views: FxHashMap<Tag, Tag>,
    /// For each fold, the functions by which it goes on. Those count as folds too.
    recursions: FxHashMap<Tag, Vec<Tag>>,
    /// For each step, all the steps of its folds.
    chains: FxHashMap<Tag, BTreeSet<Tag>>,
    /// Those that take a recursion's result, and so fire about once in a round.
    pub(crate) first_steps: FxHashSet<Tag>,
}

/// What the recursive rules of one function call.
#[derive(Default)]
struct Rounds {
    recursions: Vec<Tag>,
    steps: Vec<Tag>,
    first_steps: Vec<Tag>,
    /// The functions that must be called to leave a step, as `Add(r, s) ~ x` must, and those steps.
    called: Vec<Tag>,
}

impl Folds {
    /// Adds the views, but not their cases. The plans must have no families, gaps or loans yet.
    pub(super) fn new(plans: &mut Plans, views: &Views) -> Self {
        let callers = Callers::new(plans);
        let linear: FxHashMap<Tag, Rounds> = plans
            .owners()
            .filter_map(|own| Some((own, Rounds::of(plans, &callers, own)?)))
            .collect();
        // A step that recurses, as in an insertion sort, outweighs its waiting. One with two outputs breaks the chain.
        let is_simple = |step: &Tag| {
            plans.kind(*step).outputs().count() == 1
                && linear.get(step).is_some_and(|own| own.recursions.is_empty())
        };
        let (mut found, mut opened) = (Self::default(), BTreeSet::new());
        for (&owner, Rounds { recursions, steps, first_steps, called }) in &linear {
            let is_fold = !steps.is_empty()
                && steps.iter().all(is_simple)
                && recursions.iter().all(|own| linear.contains_key(own));
            if !is_fold {
                continue;
            }
            let folds = || recursions.iter().copied().chain([owner]);
            found.recursions.extend(folds().map(|own| (own, linear[&own].recursions.clone())));
            let chain = Vec::from_iter(
                folds().flat_map(|own| &linear[&own].steps).copied().filter(is_simple),
            );
            chain.iter().for_each(|&step| found.chains.entry(step).or_default().extend(&chain));
            found.first_steps.extend(first_steps);
            opened.extend(folds().chain(called.iter().copied()));
        }
        for function in opened {
            let view = views.of(plans, function, vec![false; plans.kind(function).arity()]);
            found.open_views.extend(view.map(|view| (function, view)));
        }
        found
    }

    /// The steps that may follow this one, which is among them.
    pub(crate) fn chain(&self, step: Tag) -> impl Iterator<Item = Tag> {
        self.chains.get(&step).into_iter().flatten().copied()
    }

    /// The routine that a symbol's entry calls.
    pub(crate) fn resuming(&self, symbol: Tag) -> Tag {
        *self.recursions.get(&symbol).and(self.open_views.get(&symbol)).unwrap_or(&symbol)
    }
}

impl Plans {
    /// The function of which a routine is the open view, or stands in for that.
    pub(crate) fn opened(&self, routine: Tag) -> Option<Tag> {
        self.kind(routine).viewed.filter(|own| self.folds.open_views.contains_key(own))
    }

    /// Whether it is the open view of a fold.
    pub(super) fn is_open_fold(&self, routine: Tag) -> bool {
        self.opened(routine).is_some_and(|own| self.folds.recursions.contains_key(&own))
    }

    /// The nodes of a body in the `caller` that are called by their open view, if they have one. Those are the
    /// last calls, and a fold's recursion with all that waits for it.
    pub(super) fn open_calls(&self, caller: Tag, body: &Net) -> FxHashMap<NodeId, Tag> {
        let Some(function) = self.opened(caller) else { return FxHashMap::default() };
        let tag = |node| self.tag(body.symbol(node));
        let users = |node| {
            self.kind(tag(node)).outputs().map(move |port| body.across(End::Port(node, port + 1)))
        };
        let recursions = self.folds.recursions.get(&function).map_or(&[][..], Vec::as_slice);
        let is_last = |node| users(node).all(|end| matches!(end, End::Free(_)));
        let mut pending = Vec::from_iter(
            body.nodes().filter(|&own| recursions.contains(&tag(own)) || is_last(own)),
        );
        let mut found = FxHashSet::default();
        while let Some(node) = pending.pop() {
            if found.insert(node) {
                pending.extend(users(node).filter_map(|end| match end {
                    End::Port(user, _) => Some(user),
                    End::Free(_) => None,
                }));
            }
        }
        let view = |node| Some((node, *self.folds.open_views.get(&tag(node))?));
        found.into_iter().filter_map(view).collect()
    }
}

impl Rounds {
    /// Nothing if a rule recurses twice, or if anything but steps takes the result. A recursion may be by way of one
    /// other function.
    fn of(plans: &Plans, callers: &Callers, owner: Tag) -> Option<Self> {
        let mut found = Self::default();
        let leads_back = |op: &&Op| op.callee().is_some_and(|own| callers.leads_back(own, owner));
        for plan in plans.kind(owner).plans() {
            match plan.calls().filter(leads_back).collect::<Vec<_>>()[..] {
                [] => {}
                [call] => {
                    found.recursions.extend(call.callee());
                    let first = found.steps.len();
                    found.add_steps(plans, plan, call)?;
                    found.first_steps.extend(found.steps.get(first));
                }
                _ => return None,
            }
        }
        Some(found)
    }

    /// Adds what lies between the outputs of a call and those of its plan.
    fn add_steps(&mut self, plans: &Plans, plan: &Plan, call: &Op) -> Option<()> {
        for result in call.local_outputs() {
            let user = &plan.ops[plan.user(result)?];
            match *user {
                Op::Output { .. } => {}
                Op::Call { tag, facing, .. } if facing == result && plans.is_symbol(tag) => {
                    self.steps.push(tag);
                    self.add_steps(plans, plan, user)?;
                }
                Op::Call { tag, ref arguments, .. } if plans.is_symbol(tag) => {
                    let port = arguments.iter().position(|own| *own == Argument::Word(result))?;
                    let step = step_of(plans, tag, Value::new(port))?;
                    self.steps.push(step);
                    self.called.extend([tag, step]);
                    self.add_steps(plans, plan, user)?;
                }
                _ => return None,
            }
        }
        Some(())
    }
}

/// Whether its outputs are those of the plan.
fn is_last(plan: &Plan, call: &Op) -> bool {
    let is_output = |position: usize| matches!(plan.ops[position], Op::Output { .. });
    call.local_outputs().all(|own| plan.user(own).is_some_and(is_output))
}

/// The function that faces a `parameter` of this one, if that is all that this one does, and it calls nothing.
fn step_of(plans: &Plans, function: Tag, parameter: Value) -> Option<Tag> {
    let [plan] = plans.kind(function).plans().collect::<Vec<_>>()[..] else { return None };
    let [call @ &Op::Call { tag, facing, .. }] = plan.calls().collect::<Vec<_>>()[..] else {
        return None;
    };
    let is_leaf =
        plans.is_symbol(tag) && plans.kind(tag).plans().flat_map(Plan::calls).count() == 0;
    (facing == parameter && is_last(plan, call) && is_leaf).then_some(tag)
}

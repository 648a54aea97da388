//! Lets a deep recursion whose callers only wait for its result go on as a loop.
//!
//! In `sum(r) >< x:xs => sum(s) ~ xs, plus(r, x) ~ s` each call of `plus`, a *step*, waits on the machine stack. That is
//! fastest while the input lasts, but at the end of a batch or a slice each must become a node on a wire of its own. So
//! such a *fold* gets an *open* view, which has no outputs but takes their far ends as words. It builds the steps in
//! front of those, and calls itself last. A pair from the stack, which has had to stop once already, goes on by that.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::growth::{Callers, callers};
use super::{Argument, Op, Plan, Plans, Tag, Value, Views};

#[derive(Debug, Default)]
pub(crate) struct Folds {
    /// By function.
    open_views: FxHashMap<Tag, Tag>,
    /// For each fold, the functions by which it goes on. Those count as folds too.
    recursions: FxHashMap<Tag, Vec<Tag>>,
    pub(crate) steps: FxHashSet<Tag>,
}

/// What the recursive rules of one function call.
#[derive(Default)]
struct Rounds {
    recursions: Vec<Tag>,
    steps: Vec<Tag>,
    /// The functions that must be called to leave a step, as `Add(r, s) ~ x` must, and those steps.
    called: Vec<Tag>,
}

impl Folds {
    /// Adds the views, but not their cases. The plans must have no families, sequels or loans yet.
    pub(super) fn new(plans: &mut Plans, views: &Views) -> Self {
        let callers = callers(plans);
        let linear: FxHashMap<Tag, Rounds> = plans
            .owners()
            .filter_map(|own| Some((own, Rounds::of(plans, &callers, own)?)))
            .collect();
        // A step that recurses, as in an insertion sort, outweighs its waiting.
        let is_simple = |step: &Tag| linear.get(step).is_some_and(|own| own.recursions.is_empty());
        let (mut found, mut opened) = (Self::default(), BTreeSet::new());
        for (&owner, Rounds { recursions, steps, called }) in &linear {
            let is_fold = !steps.is_empty()
                && steps.iter().all(is_simple)
                && recursions.iter().all(|own| linear.contains_key(own));
            if !is_fold {
                continue;
            }
            let folds = || recursions.iter().copied().chain([owner]);
            found.recursions.extend(folds().map(|own| (own, linear[&own].recursions.clone())));
            found.steps.extend(steps);
            opened.extend(folds().chain(called.iter().copied()));
        }
        for function in opened {
            let view = views.of(plans, function, vec![false; plans.kind(function).arity()]);
            found.open_views.extend(view.map(|view| (function, view)));
        }
        found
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

    /// The routine by which the `caller` calls a function, which `is_last` if its outputs are the caller's.
    pub(super) fn routine_for(&self, caller: Tag, function: Tag, is_last: bool) -> Tag {
        let Folds { open_views, recursions, .. } = &self.folds;
        let goes_on = |own| recursions.get(&own).is_some_and(|all| all.contains(&function));
        let is_open = self.opened(caller).is_some_and(|own| is_last || goes_on(own));
        *open_views.get(&function).filter(|_| is_open).unwrap_or(&function)
    }
}

impl Rounds {
    /// Nothing if a rule recurses twice, or if anything but steps takes the result. A recursion may be by way of one
    /// other function.
    fn of(plans: &Plans, callers: &Callers, owner: Tag) -> Option<Self> {
        let (callers, mut found) = (FxHashSet::from_iter(callers.get(&owner)?), Self::default());
        let leads_back = |op: &&Op| op.callee().is_some_and(|own| callers.contains(&own));
        for plan in plans.kind(owner).plans() {
            match plan.calls().filter(leads_back).collect::<Vec<_>>()[..] {
                [] => {}
                [call] => {
                    found.recursions.extend(call.callee());
                    found.add_steps(plans, plan, call)?;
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
                Op::Call { tag, ref arguments, .. }
                    if plans.is_symbol(tag) && is_last(plan, user) =>
                {
                    let port = arguments.iter().position(|own| *own == Argument::Word(result))?;
                    let step = step_of(plans, tag, Value::new(port))?;
                    self.steps.push(step);
                    self.called.extend([tag, step]);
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

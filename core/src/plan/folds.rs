//! Lets a deep recursion whose callers only wait for its number go on as a loop.
//!
//! In `sum(r) >< x:xs => sum(s) ~ xs, plus(r, x) ~ s` each call of `plus`, the *step*, waits on the machine stack. That is
//! fastest while the input lasts, but at the end of a batch or a slice each must become a node on a wire of its own. So
//! such a *fold* gets a view that takes its output as a word, builds the step in front of that and calls itself last.
//! A pair from the stack, which has had to stop once already, goes on by that view.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::growth::{Callers, callers};
use super::{Argument, Kind, Mark, Op, Plan, Plans, Tag, Value};

#[derive(Debug, Default)]
pub(crate) struct Folds {
    /// By function. A helper by way of which a fold goes on has one too.
    pub(crate) views: FxHashMap<Tag, Tag>,
    pub(crate) steps: FxHashSet<Tag>,
}

/// A rule's recursive call, and the step that faces its result unless that is the output.
struct Round {
    call: Call,
    step: Option<Call>,
}

#[derive(Clone, Copy)]
struct Call {
    position: usize,
    tag: Tag,
    facing: Value,
}

struct Survey<'a> {
    plans: &'a Plans,
    callers: Callers,
}

impl Folds {
    /// Adds the views. The plans must have no families, sequels or loans yet, which would hide calls.
    pub(super) fn new(plans: &mut Plans) -> Self {
        let survey = Survey { plans, callers: callers(plans) };
        let (mut functions, mut steps) = (BTreeSet::new(), FxHashSet::default());
        for owner in plans.owners() {
            if let Some((step, callee)) = survey.fold(owner) {
                functions.extend([owner, callee]);
                steps.insert(step);
            }
        }
        let tags = (plans.kinds.len() as u32 + 1..).map(Tag);
        let views = functions.iter().copied().zip(tags).collect();
        let added: Vec<Kind> = functions.iter().map(|&own| survey.view(own, &views)).collect();
        plans.kinds.extend(added);
        Self { views, steps }
    }
}

impl Survey<'_> {
    /// Whether it calls the owner, which it may be.
    fn leads_back(&self, owner: Tag, callee: Tag) -> bool {
        self.callers.get(&owner).is_some_and(|all| all.contains(&callee))
    }

    /// Whether it is a function with one output, none of whose rules recurses twice.
    fn is_linear(&self, tag: Tag) -> bool {
        let recursions =
            |plan: &Plan| plan.callees().filter(|&own| self.leads_back(tag, own)).count();
        self.plans.is_symbol(tag)
            && self.plans.kind(tag).outputs().count() == 1
            && self.plans.kind(tag).plans().all(|plan| recursions(plan) <= 1)
    }

    fn round(&self, owner: Tag, plan: &Plan) -> Option<Round> {
        let last = maker(plan, output(plan)?.2)?;
        if self.leads_back(owner, last.tag) {
            return Some(Round { call: last, step: None });
        }
        let call = maker(plan, last.facing).filter(|own| self.leads_back(owner, own.tag))?;
        let mut faced = self.plans.kind(last.tag).cases.iter().map(|case| *case.facing.start());
        let is_step = self.plans.is_symbol(last.tag) && faced.all(|tag| self.plans.is_number(tag));
        is_step.then_some(Round { call, step: Some(last) })
    }

    /// A function's step and what it goes on with, if all its rounds that have a step agree on those.
    fn fold(&self, owner: Tag) -> Option<(Tag, Tag)> {
        let rounds = self.plans.kind(owner).plans().filter_map(|plan| self.round(owner, plan));
        let mut all = rounds.filter_map(|round| Some((round.step?.tag, round.call.tag)));
        let first @ (_, callee) = all.next()?;
        (all.all(|own| own == first) && self.is_linear(owner) && self.is_linear(callee))
            .then_some(first)
    }

    fn view(&self, function: Tag, views: &FxHashMap<Tag, Tag>) -> Kind {
        let kind = self.plans.kind(function);
        let mut cases = kind.cases.clone();
        for (_, plan) in cases.iter_mut().flat_map(|case| &mut case.branches) {
            let (position, far_end, word) = output(plan).expect("a plan writes its output");
            let round = self.round(function, plan);
            match round.and_then(|own| Some((*views.get(&own.call.tag)?, own))) {
                Some((view, round)) => hand_on(plan, (position, far_end), round, view),
                None => plan.ops[position] = Op::Link(word, far_end),
            }
        }
        let (is_output, members, viewed) = (vec![false; kind.arity()], Vec::new(), Some(function));
        Kind { is_output, cases, members, viewed, borrower: None, ..*kind }
    }
}

/// The position, the parameter and the word of a plan's first output.
fn output(plan: &Plan) -> Option<(usize, Value, Value)> {
    plan.ops.iter().enumerate().find_map(|(position, op)| match *op {
        Op::Output { parameter, word } => Some((position, parameter, word)),
        _ => None,
    })
}

/// The call whose only output this is.
fn maker(plan: &Plan, word: Value) -> Option<Call> {
    plan.ops.iter().enumerate().find_map(|(position, op)| match *op {
        Op::Call { tag, facing, .. } if op.local_outputs().eq([word]) => {
            Some(Call { position, tag, facing })
        }
        _ => None,
    })
}

/// Ends a plan with a call of the view, for whose output it gives the step's node, or else the far end of its own.
fn hand_on(
    plan: &mut Plan,
    (output, far_end): (usize, Value),
    Round { call, step }: Round,
    view: Tag,
) {
    let words = |call: Call, output: Value| {
        let Op::Call { arguments, .. } = &plan.ops[call.position] else {
            unreachable!("it is a call")
        };
        arguments.iter().map(move |argument| match *argument {
            Argument::Word(word) => word,
            Argument::Place(_) => output,
        })
    };
    let build = step.map(|step| {
        let fields = words(step, far_end).map(Some).collect();
        Op::Build { to: step.facing, mark: Mark::Known(step.tag), fields }
    });
    let arguments =
        words(call, step.map_or(far_end, |step| step.facing)).map(Argument::Word).collect();
    // Each of these comes before the one that takes its result.
    for position in
        [output].into_iter().chain(step.map(|step| step.position)).chain([call.position])
    {
        plan.ops.remove(position);
    }
    plan.ops.extend(build.into_iter().chain([Op::Call {
        tag: view,
        facing: call.facing,
        arguments,
    }]));
}

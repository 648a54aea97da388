//! Turns a recursion whose result another call only appends to its own into a loop.
//!
//! In `flatten(r) >< x:xs => append(r, t) ~ x, flatten(t) ~ xs` the recursion would have to run first, and so make
//! all of its result, from the back, before a consumer saw any. Instead `append` gets one more routine, which takes
//! the inputs of that call in place of `t`, and makes the call, its *sequel*, last. Once `t` is within a new node,
//! that is passed on with a *hole*, an open field for the sequel to write. A routine that cannot fire *parts* from
//! its sequel: it makes both calls, with a wire between them. So no other thread ever sees a hole.

mod backward;
mod tails;

use std::mem::replace;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::tail::open_place_of;
use super::{Argument, Callers, Case, Kind, Op, Place, Plan, Plans, Tag, Value, WIDEST_COMPILED};
use tails::{Fate, Port, Reach, fate};

/// Each takes as long to compile as its function, which could have one for every caller.
const MOST_WITH_SEQUELS: usize = 32;

/// A routine with one has the ports of its function, the sequel's auxiliary inputs, and with a hole
/// the sequel's facing word and the hole's place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sequel {
    /// The routine that takes the sequel's result instead.
    pub(crate) function: Tag,
    /// Where that does. This has the node with the hole, or else the sequel's facing word.
    pub(crate) port: usize,
    pub(crate) has_hole: bool,
    /// The sequel's routine, and its one output.
    pub(crate) callee: Tag,
    pub(crate) output: usize,
}

/// A call that is still to be made.
struct Pending {
    callee: Tag,
    facing: Value,
    inputs: Vec<Argument>,
    hole: Option<Place>,
}

struct Chainer<'a> {
    plans: &'a Plans,
    tails: FxHashSet<Port>,
    callers: &'a Callers,
    /// In the order of their routines' tags, which follow those of the `plans`.
    sequels: IndexSet<Sequel, FxBuildHasher>,
}

/// Gives sequels to calls in all plans, and adds the routines that take them. It notes the recursions that can be none.
pub(super) fn chain(plans: &mut Plans) {
    let (tails, callers) = (tails::find(plans, Reach::LastCall), Callers::new(plans));
    let mut chainer = Chainer { plans, tails, callers: &callers, sequels: IndexSet::default() };
    let looping = |tag| rewritten(plans.kind(tag), |plan| _ = chainer.make_loop(tag, plan));
    let looping: Vec<_> = (1..=plans.kinds.len() as u32).map(Tag).map(looping).collect();
    let mut added = Vec::new();
    // One that passes its sequel on may ask for more.
    while let Some(&sequel) = chainer.sequels.get_index(added.len()) {
        let (function, is_output) = (plans.kind(sequel.function), chainer.directions(sequel));
        let cases = rewritten(function, |plan| chainer.take_sequel(sequel, plan));
        let (members, borrower, sequel) = (Vec::new(), None, Some(sequel));
        added.push(Kind { is_output, cases, members, borrower, sequel, ..*function });
    }
    plans.kinds.iter_mut().zip(looping).for_each(|(kind, cases)| kind.cases = cases);
    plans.kinds.extend(added);
    plans.backward = backward::find(plans, &callers);
}

fn rewritten(kind: &Kind, mut rewrite: impl FnMut(&mut Plan)) -> Vec<Case> {
    let mut cases = kind.cases.clone();
    cases.iter_mut().flat_map(|case| &mut case.branches).for_each(|(_, plan)| rewrite(plan));
    cases
}

/// Moves the call at a position to the end of its plan, and leaves a wire for its `result`.
fn put_last(plan: &mut Plan, position: usize, result: Value) {
    let (mut call, output) =
        (replace(&mut plan.ops[position], Op::Wire { to: result }), Value::new(plan.value_count));
    plan.value_count += 1;
    call.others_mut().into_iter().filter(|own| **own == result).for_each(|own| *own = output);
    plan.ops.extend([call, Op::Link(output, result)]);
}

impl Chainer<'_> {
    /// For each port of the routine with a sequel, whether it is an output.
    fn directions(&self, sequel: Sequel) -> Vec<bool> {
        let inputs = vec![false; self.plans.kind(sequel.callee).arity() - 1];
        let hole: &[bool] = if sequel.has_hole { &[false, true] } else { &[] };
        [&self.plans.kind(sequel.function).is_output, &inputs, hole].concat()
    }

    /// Gives a plan's last call a sequel, if that takes the `word` at a tail and there are not too many.
    fn give(&mut self, plan: &mut Plan, word: Value, call: &Pending) -> Option<()> {
        let Fate::Call(position, (function, port)) = fate(plan, word, Reach::LastCall) else {
            return None;
        };
        let (is_in_node, callee) = (plan.user(word)? < position, call.callee);
        let output = self.plans.kind(callee).outputs().next()?;
        let sequel =
            Sequel { function, port, has_hole: is_in_node || call.hole.is_some(), callee, output };
        let has_room = self.sequels.len() < MOST_WITH_SEQUELS || self.sequels.contains(&sequel);
        let fits = has_room && self.directions(sequel).len() <= WIDEST_COMPILED;
        (fits && self.tails.contains(&(function, port))).then_some(())?;

        let hole = call.hole.or_else(|| is_in_node.then(|| open_place_of(word, &mut plan.ops, 0)));
        let Op::Call { tag, arguments, .. } = &mut plan.ops[position] else {
            unreachable!("the word goes to a call")
        };
        *tag = Tag((self.plans.kinds.len() + 1 + self.sequels.insert_full(sequel).0) as u32);
        arguments.extend(&call.inputs);
        match hole {
            Some(hole) => arguments.extend([Argument::Word(call.facing), Argument::Place(hole)]),
            None => arguments[port] = Argument::Word(call.facing),
        }
        Some(())
    }

    /// Makes a plan's one recursive call the sequel of its last. The recursion may be by way of one other routine.
    fn make_loop(&mut self, owner: Tag, plan: &mut Plan) -> Option<()> {
        let leads_back = |callee| self.callers.leads_back(callee, owner);
        let is_recursive = |(_, op): &(usize, &Op)| op.callee().is_some_and(leads_back);
        let recursive = Vec::from_iter(plan.ops.iter().enumerate().filter(is_recursive));
        let [(position, op @ Op::Call { tag, facing, arguments })] = recursive[..] else {
            return None;
        };
        let [result] = Vec::from_iter(op.local_outputs()).try_into().ok()?;
        if self.would_spoil_loan(plan, op, result) {
            put_last(plan, position, result);
            return None;
        }
        let inputs = arguments.iter().copied().filter(|own| matches!(own, Argument::Word(_)));
        let call = Pending { callee: *tag, facing: *facing, inputs: inputs.collect(), hole: None };
        self.give(plan, result, &call)?;
        plan.ops.remove(position);
        Some(())
    }

    /// Whether a copier serves both a `recursion` and the call that takes its result as a tail. With a sequel that call
    /// would have both copies, and so could borrow neither.
    fn would_spoil_loan(&self, plan: &Plan, recursion: &Op, result: Value) -> bool {
        let Fate::Call(last, port) = fate(plan, result, Reach::LastCall) else { return false };
        let Op::Call { facing, .. } = plan.ops[last] else { return false };
        let is_shared = |op: &Op| {
            op.callee().is_some_and(|own| self.plans.kind(own).is_copier())
                && op.local_outputs().any(|own| own == facing)
                && op
                    .local_outputs()
                    .any(|own| recursion.clone().words_mut().any(|word| *word == own))
        };
        // One that builds for each node that it reads is faster in the nodes of a copy.
        let only_reads = |own: &Plan| {
            matches!(fate(own, Value::new(port.1), Reach::LastCall), Fate::Call(..))
                && !own.ops.iter().any(|op| matches!(op, Op::Build { .. }))
        };
        self.tails.contains(&port)
            && self.plans.kind(port.0).plans().any(only_reads)
            && plan.calls().any(is_shared)
    }

    /// Makes a plan of the function pass its sequel on, or call it.
    fn take_sequel(&mut self, sequel: Sequel, plan: &mut Plan) {
        let further = self.plans.kind(sequel.function).arity()..self.directions(sequel).len();
        plan.add_parameters(further.clone());
        let (word, further) = (Value::new(sequel.port), Vec::from_iter(further.map(Value::new)));
        let (inputs, facing, hole) = match further[..] {
            [ref inputs @ .., facing, hole] if sequel.has_hole => {
                (inputs, facing, Some(Place::Parameter(hole)))
            }
            ref inputs => (inputs, word, None),
        };
        let inputs = inputs.iter().copied().map(Argument::Word).collect();
        let call = Pending { callee: sequel.callee, facing, inputs, hole };
        if self.give(plan, word, &call).is_some() {
            return;
        }
        let (position, mut arguments) =
            (plan.user(word).expect("every plan uses a tail"), call.inputs);
        let place = hole.unwrap_or_else(|| {
            let result = Value::new(plan.value_count);
            plan.value_count += 1;
            plan.ops[position]
                .words_mut()
                .filter(|own| **own == word)
                .for_each(|own| *own = result);
            Place::Local(result)
        });
        arguments.insert(sequel.output, Argument::Place(place));
        plan.ops.insert(position, Op::Call { tag: sequel.callee, facing, arguments });
    }
}

//! Turns a recursion whose result another call only appends to its own into a loop.
//!
//! In `flatten(r) >< x:xs => append(r, t) ~ x, flatten(t) ~ xs` the recursion would have to run first, and so make
//! all of its result, from the back, before a consumer saw any. Instead `append` gets one more routine, which takes
//! the arguments of that call in place of `t`. It makes the call, its *sequel*, once it knows where `t` belongs.
//! If it cannot fire, it *parts* from the sequel: it makes both calls, with a wire between them.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Argument, Case, Kind, Op, Place, Plan, Plans, Tag, Value, WIDEST_COMPILED};
use crate::{Hand, PairPort};

/// Each takes as long to compile as its function, which could have one for every caller.
const MOST_WITH_SEQUELS: usize = 32;

/// An auxiliary port of a routine.
type Port = (Tag, usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sequel {
    /// The routine that takes the sequel's result instead.
    pub(crate) function: Tag,
    /// Where that does. Here it is the sequel's facing word, whose other inputs follow the function's ports.
    pub(crate) port: usize,
    /// The sequel's routine, which has one output.
    pub(crate) callee: Tag,
}

struct Chainer<'a> {
    plans: &'a Plans,
    tails: FxHashSet<Port>,
    /// Each routine with each that it calls.
    calls: FxHashSet<(Tag, Tag)>,
    /// In the order of their routines' tags, which follow those of the `plans`.
    sequels: IndexSet<Sequel, FxBuildHasher>,
}

/// Gives sequels to calls in all plans, and adds the routines that take them.
pub(super) fn chain(plans: &mut Plans) {
    let calls_of = |tag| plans.kind(tag).plans().flat_map(Plan::callees).map(move |own| (tag, own));
    let (tails, calls) = (tails(plans), plans.routines().flat_map(calls_of).collect());
    let mut chainer = Chainer { plans, tails, calls, sequels: IndexSet::default() };
    let looping = |tag| rewritten(plans.kind(tag), |plan| _ = chainer.make_loop(tag, plan));
    let looping: Vec<_> = (1..=plans.kinds.len() as u32).map(Tag).map(looping).collect();
    let mut added = Vec::new();
    // One that passes its sequel on may ask for more.
    while let Some(&sequel) = chainer.sequels.get_index(added.len()) {
        let function = plans.kind(sequel.function);
        let cases = rewritten(function, |plan| chainer.take_sequel(sequel, plan));
        let mut is_output = function.is_output.clone();
        is_output.resize(chainer.arity(sequel), false);
        let (members, borrower, sequel) = (Vec::new(), None, Some(sequel));
        added.push(Kind { is_output, cases, members, borrower, sequel, ..*function });
    }
    plans.kinds.iter_mut().zip(looping).for_each(|(kind, cases)| kind.cases = cases);
    plans.kinds.extend(added);
}

fn rewritten(kind: &Kind, mut rewrite: impl FnMut(&mut Plan)) -> Vec<Case> {
    let mut cases = kind.cases.clone();
    cases.iter_mut().flat_map(|case| &mut case.branches).for_each(|(_, plan)| rewrite(plan));
    cases
}

/// The position after which a plan only builds and writes its outputs.
fn last_effect(plan: &Plan) -> Option<usize> {
    plan.ops.iter().rposition(|op| matches!(op, Op::Call { .. } | Op::Link(..)))
}

/// The position of the op that uses a word up.
fn user(plan: &Plan, word: Value) -> Option<usize> {
    plan.ops.iter().position(|op| op.clone().words_mut().any(|own| *own == word))
}

/// The auxiliary port at which a call takes a word.
fn taker(op: &Op, word: Value) -> Option<Port> {
    let Op::Call { tag, arguments, .. } = op else { return None };
    Some((*tag, arguments.iter().position(|&own| own == Argument::Word(word))?))
}

/// The *tails*: ports whose word is only ever written to an output, or passed on to such a port by a last call.
fn tails(plans: &Plans) -> FxHashSet<Port> {
    let (mut tails, mut others) = (FxHashSet::default(), Vec::new());
    let mut passers = FxHashMap::<Port, Vec<Port>>::default();
    for tag in plans.routines() {
        let kind = plans.kind(tag);
        for port in 0..kind.arity() {
            let (word, at) = (Value::new(port), PairPort { hand: Hand::Right, port: 1 + port });
            let mut keeps_to_the_end = |plan: &Plan| {
                let Some(position) = user(plan, word) else { return false };
                let next = taker(&plan.ops[position], word);
                next.inspect(|&next| passers.entry(next).or_default().push((tag, port)));
                Some(position + usize::from(next.is_some())) > last_effect(plan)
            };
            let is_number = kind.cases.iter().any(|case| case.values.contains(&at));
            if !kind.is_family() && !is_number && kind.plans().all(&mut keeps_to_the_end) {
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

impl Chainer<'_> {
    fn arity(&self, sequel: Sequel) -> usize {
        self.plans.kind(sequel.function).arity() + self.plans.kind(sequel.callee).arity() - 1
    }

    /// Lets a call take a sequel in place of a `word`, unless that is no tail or there are too many.
    fn give(&mut self, call: &mut Op, word: Value, callee: Tag, inputs: &[Value]) -> Option<()> {
        let (function, port) = taker(call, word).filter(|port| self.tails.contains(port))?;
        let sequel = Sequel { function, port, callee };
        let has_room = self.sequels.len() < MOST_WITH_SEQUELS || self.sequels.contains(&sequel);
        let Op::Call { tag, arguments, .. } = call else { return None };
        (has_room && self.arity(sequel) <= WIDEST_COMPILED).then(|| {
            *tag = Tag((self.plans.kinds.len() + 1 + self.sequels.insert_full(sequel).0) as u32);
            arguments[port] = Argument::Word(inputs[0]);
            arguments.extend(inputs[1..].iter().copied().map(Argument::Word));
        })
    }

    /// Makes a plan's one recursive call the sequel of its last, if that takes the result as a tail. The recursion
    /// may be by way of one other routine.
    fn make_loop(&mut self, owner: Tag, plan: &mut Plan) -> Option<()> {
        let leads_back = |callee| self.calls.contains(&(callee, owner));
        let is_recursive = |(_, op): &(usize, &Op)| op.callee().is_some_and(leads_back);
        let recursive = Vec::from_iter(plan.ops.iter().enumerate().filter(is_recursive));
        let [(position, call @ &Op::Call { tag, .. })] = recursive[..] else { return None };
        let [result] = Vec::from_iter(call.local_outputs()).try_into().ok()?;
        let inputs = Vec::from_iter(call.clone().words_mut().map(|word| *word));
        let last = last_effect(plan)?;
        self.give(&mut plan.ops[last], result, tag, &inputs)?;
        plan.ops.remove(position);
        Some(())
    }

    /// Makes a plan of the function pass its sequel on, or call it.
    fn take_sequel(&mut self, sequel: Sequel, plan: &mut Plan) {
        let Sequel { function, port, callee } = sequel;
        let further = self.plans.kind(function).arity()..self.arity(sequel);
        plan.add_parameters(further.clone());
        let inputs = Vec::from_iter(std::iter::once(port).chain(further).map(Value::new));
        let (facing, result) = (inputs[0], Value::new(plan.value_count));
        let position = user(plan, facing).expect("every plan uses a tail");
        if self.give(&mut plan.ops[position], facing, callee, &inputs).is_some() {
            return;
        }
        plan.value_count += 1;
        plan.ops[position].words_mut().filter(|own| **own == facing).for_each(|own| *own = result);
        let mut arguments = Vec::from_iter(inputs[1..].iter().copied().map(Argument::Word));
        arguments.insert(self.plans.output_of(sequel), Argument::Place(Place::Local(result)));
        plan.ops.insert(position, Op::Call { tag: callee, facing, arguments });
    }
}

impl Plans {
    /// The port of a sequel's one output.
    pub(crate) fn output_of(&self, sequel: Sequel) -> usize {
        self.kind(sequel.callee).outputs().next().expect("a sequel has an output")
    }
}

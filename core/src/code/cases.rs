//! Writes out a routine's cases: the dispatch, the guards and the plans.

use rustc_hash::FxHashMap;

use super::arithmetic::Calculator;
use super::inlining::Choice;
use super::nodes::{Destination, Operand, Spare, Spares};
use super::prefetching::later_branches;
use super::{Call, Evaluator, Exit, Label, Mark, Source, Step, Test, Value, Word};
use crate::plan::{self, Argument, Branch, Case, Op, Place, Plan, TableId, Tag};
use crate::{Hand, PairPort};

/// The node that a case takes apart.
#[derive(Clone)]
struct Facing {
    mark: Mark,
    /// Its word and its address, if it is in memory and not lent.
    block: Option<(Word, Value)>,
    /// Those that are at hand.
    fields: Vec<Option<Operand>>,
}

/// The values of a plan that is being written out.
struct Values {
    operands: Vec<Option<Operand>>,
    /// Those of the nodes that were built with open fields.
    addresses: FxHashMap<plan::Value, Value>,
}

impl Values {
    fn new(call: &Call, plan: &Plan) -> Self {
        let mut operands: Vec<_> = call.operands[1..].iter().cloned().map(Some).collect();
        operands.resize(plan.value_count, None);
        Self { operands, addresses: FxHashMap::default() }
    }

    /// An unbuilt node is gone from here once it has been used.
    fn take(&mut self, value: plan::Value) -> Operand {
        let slot = &mut self.operands[value.index()];
        let operand = slot.take_if(|own| matches!(own, Operand::Unbuilt(..)));
        operand.or_else(|| slot.clone()).expect("a plan assigns a value before it uses it")
    }

    fn place(&mut self, value: plan::Value) -> Destination {
        let Operand::Place(place) = self.take(value) else {
            unreachable!("an output's parameter is a place")
        };
        place
    }

    fn assign(&mut self, value: plan::Value, operand: Operand) {
        self.operands[value.index()] = Some(operand);
    }
}

impl Evaluator<'_> {
    /// Goes to `otherwise`, with nothing changed, unless a chosen plan applies.
    pub(super) fn cases(&mut self, call: &Call, choice: Choice, otherwise: Label) {
        let cases = self.possible_cases(call).into_iter().filter(|case| choice.size_in(case) > 0);
        let cases: Vec<(&Case, Label)> = cases.map(|case| (case, self.draft.label())).collect();
        let facing = self.looked_at(&call.operands[0]);
        self.draft.push(match facing {
            Operand::Word(word, None) => {
                let cases = cases.iter().map(|(case, label)| (case.facing.clone(), *label));
                Step::Switch { word, cases: cases.collect(), otherwise }
            }
            _ => Step::Jump(cases[0].1),
        });
        self.open.push(call.tag);
        for (case, label) in cases {
            self.draft.enter(label, false);
            self.case(call, &facing, case, choice, otherwise);
        }
        self.open.pop();
    }

    /// An input as it is, or what is in the place of a loan.
    pub(super) fn looked_at(&mut self, input: &Operand) -> Operand {
        match *input {
            Operand::Place(place) => Operand::unknown(self.draft.value(place.content())),
            _ => input.clone(),
        }
    }

    fn facing(&mut self, operand: &Operand, case: &Case, is_lent: bool) -> Facing {
        let (first, last) = case.facing.clone().into_inner();
        let mark = match *operand {
            Operand::Word(Word::Value(value), None) if first != last => Mark::Like(value),
            _ => Mark::Known(operand.tag().unwrap_or(first)),
        };
        let (block, fields) = match (operand, self.plans.kind(first).arity()) {
            (Operand::Unbuilt(_, fields), _) => (None, fields.iter().cloned().map(Some).collect()),
            (&Operand::Word(word, _), arity @ 1..) if is_lent => {
                let address = self.draft.value(Source::Address(word));
                let loan = |field| Some(Operand::Place(Destination::Field(address, field)));
                (None, (0..arity).map(loan).collect())
            }
            (&Operand::Word(word, _), arity @ 1..) => {
                (Some((word, self.draft.value(Source::Address(word)))), vec![None; arity])
            }
            _ => (None, Vec::new()),
        };
        Facing { mark, block, fields }
    }

    fn field(&mut self, facing: &mut Facing, field: usize) -> Operand {
        let load = || {
            let (_, address) = facing.block.expect("only a node in memory has fields to load");
            Operand::unknown(self.draft.value(Source::Load(address, field)))
        };
        facing.fields[field].get_or_insert_with(load).clone()
    }

    fn case(
        &mut self,
        call: &Call,
        faced: &Operand,
        case: &Case,
        choice: Choice,
        otherwise: Label,
    ) {
        let mut facing = self.facing(faced, case, self.plans.kind(call.tag).loan(0).is_some());
        if choice == Choice::All {
            for field in later_branches(case) {
                let branch = self.field(&mut facing, field);
                if let Operand::Word(word, None) = self.looked_at(&branch) {
                    self.draft.push(Step::Prefetch(word));
                }
            }
        }
        let (mut numbers, mut untested) = (FxHashMap::default(), Vec::new());
        if let Operand::Word(word, _) = *faced {
            numbers.insert(PairPort { hand: Hand::Left, port: 0 }, word);
        }
        for &at in &case.values {
            let operand = match at.hand {
                Hand::Left => self.field(&mut facing, at.port - 1),
                Hand::Right => call.operands[at.port].clone(),
            };
            let Operand::Word(word, tag) = self.looked_at(&operand) else {
                unreachable!("the case is possible")
            };
            if at.hand == Hand::Left && matches!(operand, Operand::Place(_)) {
                // A number that the copier takes as a value needs no settling.
                facing.fields[at.port - 1] = Some(Operand::Word(word, Some(Tag::NUMBER)));
            }
            numbers.insert(at, word);
            untested.extend(tag.is_none().then_some(word));
        }
        if !untested.is_empty() {
            self.draft.push(Step::Require { test: Test::AreNumbers(untested), otherwise });
        }
        let mut guards = Calculator::new(&mut self.draft, &case.guards, &numbers, otherwise);
        let runs: Vec<&[Branch]> = case.runs().collect();
        let chosen = runs.iter().rposition(|run| choice.takes(case, &run[0].1));
        for run in &runs[..chosen.map_or(0, |last| last + 1)] {
            let ((guard, plan), next) = (&run[run.len() - 1], self.draft.label());
            match guard.map(|guard| guards.word(&mut self.draft, guard)) {
                Some(Word::Number(known)) if known.get() == 0 => continue,
                None | Some(Word::Number(_)) => {}
                Some(word) => {
                    self.draft.push(Step::Require { test: Test::IsTrue(word), otherwise: next })
                }
            }
            if choice.takes(case, plan) {
                let mut values = Values::new(call, plan);
                for (&(to, _), word) in
                    plan.numbers.iter().zip(guards.numbers(&mut self.draft, run))
                {
                    values.assign(to, Operand::Word(word, Some(Tag::NUMBER)));
                }
                if let Some(&tag) = self.plans.counted.get(&case.rule) {
                    self.draft.push(Step::CountRound { tag, otherwise });
                }
                let Plan { interactions, node_change, .. } = *plan;
                self.draft.push(Step::Count { rule: case.rule, interactions, node_change });
                self.plan(call, facing.clone(), plan, values);
            } else {
                self.draft.push(Step::Jump(otherwise));
            }
            if !self.draft.enter(next, false) {
                return;
            }
        }
        self.draft.push(Step::Jump(otherwise));
    }

    fn plan(&mut self, call: &Call, mut facing: Facing, plan: &Plan, mut values: Values) {
        let fields: Vec<Operand> =
            (0..facing.fields.len()).map(|field| self.field(&mut facing, field)).collect();
        let mut spares = call.spares.clone();
        if let Some((word, address)) = facing.block {
            let fields = fields.iter().map(|own| spares.word(&mut self.draft, own)).collect();
            spares.0.push(Spare { mark: facing.mark, word, address, fields });
        }
        let link = if self.is_entry() { Step::Meet } else { Step::Link };
        for (position, op) in plan.ops.iter().enumerate() {
            let mut word = |value| spares.word(&mut self.draft, &values.take(value));
            match *op {
                Op::Load { to, field } => values.assign(to, fields[field].clone()),
                Op::Wire { to } => {
                    let wire = Word::Value(self.draft.value(Source::Wire));
                    values.assign(to, Operand::Word(wire, Some(Tag::WIRE)));
                }
                Op::LookUp { to, table } => {
                    values.assign(to, self.look_up(call, facing.mark, table))
                }
                Op::Build { to, mark, ref fields } => {
                    let mark = match mark {
                        plan::Mark::Known(tag) => Mark::Known(tag),
                        plan::Mark::Facing => facing.mark,
                        plan::Mark::LookedUp(value) => values.take(value).mark(),
                    };
                    self.build(to, mark, fields, &mut values, &mut spares);
                }
                Op::Link(a, b) => {
                    let step = link(word(a), word(b));
                    self.draft.push(step);
                }
                Op::Output { parameter, word: value } => {
                    let (word, place) = (word(value), values.place(parameter));
                    let held = self
                        .holder
                        .map(|own| (Destination::Field(own, 0), Word::Value(Value::new(0))));
                    if held != Some((place, word)) {
                        self.draft.push(place.write(word));
                    }
                }
                Op::Locate { parameter, place } => {
                    let gap = self.operand(Argument::Place(place), &mut values);
                    let address = spares.word(&mut self.draft, &gap);
                    self.draft.push(values.place(parameter).write(address));
                }
                Op::Lend { to, word: value } => {
                    let (word, place) = (word(value), Destination::Variable(self.draft.variable()));
                    self.draft.push(place.write(word));
                    values.assign(to, Operand::Place(place));
                }
                Op::Read { to, place } => {
                    let word = self.looked_at(&values.take(place));
                    values.assign(to, word);
                }
                Op::Call { tag, facing, ref arguments } => {
                    let mut operands = vec![values.take(facing)];
                    operands.extend(arguments.iter().map(|&own| self.operand(own, &mut values)));
                    if plan.is_tail_call(position) {
                        return self.call(Call { tag, operands, spares, exit: call.exit });
                    }
                    let is_wanted_later = |size| {
                        values.operands.iter().flatten().any(|own| own.needs_block(size))
                            || self.has_use_for_block(plan, position + 1, size)
                    };
                    let (spares, after) =
                        (spares.take_unwanted(is_wanted_later), self.draft.label());
                    self.call(Call { tag, operands, spares, exit: Exit::Jump(after) });
                    self.draft.enter(after, false);
                    for output in op.local_outputs() {
                        let operand = match self.looked_at(&values.take(output)) {
                            Operand::Word(Word::Value(gap), _)
                                if self.plans.kind(tag).gap.is_some() =>
                            {
                                Operand::Place(Destination::Field(gap, 0))
                            }
                            word => word,
                        };
                        values.assign(output, operand);
                    }
                }
            }
        }
        spares.free(&mut self.draft);
        self.leave(call.exit);
    }

    fn look_up(&mut self, call: &Call, facing: Mark, table: TableId) -> Operand {
        match (self.owner(call), facing) {
            (Mark::Known(owner), Mark::Known(facing)) => {
                Operand::atom(self.plans.tables[table.index()].get(owner, facing))
            }
            (owner, _) => {
                Operand::unknown(self.draft.value(Source::LookUp(table, [owner, facing])))
            }
        }
    }

    /// The symbol that is called, which a family has for its last operand.
    pub(super) fn owner(&self, call: &Call) -> Mark {
        if self.plans.kind(call.tag).is_family() {
            return call.operands[call.operands.len() - 1].mark();
        }
        let functions =
            std::iter::successors(Some(call.tag), |&own| self.plans.kind(own).function());
        Mark::Known(functions.last().unwrap_or(call.tag))
    }

    fn build(
        &mut self,
        to: plan::Value,
        mark: Mark,
        fields: &[Option<plan::Value>],
        values: &mut Values,
        spares: &mut Spares,
    ) {
        let fields: Vec<_> = fields.iter().map(|own| Some(values.take((*own)?))).collect();
        let operand = match (mark, fields.iter().cloned().collect::<Option<Vec<_>>>()) {
            (Mark::Known(tag), _) if fields.is_empty() => Operand::atom(tag),
            _ if fields.is_empty() => Operand::Word(mark.word(), None),
            (Mark::Known(tag), Some(closed)) => Operand::Unbuilt(tag, closed),
            _ => {
                let word = |own: &Option<_>| Some(spares.word(&mut self.draft, own.as_ref()?));
                let fields: Vec<Option<Word>> = fields.iter().map(word).collect();
                let (word, address) = spares.build(&mut self.draft, mark, &fields);
                values.addresses.insert(to, address);
                Operand::Word(word, None)
            }
        };
        values.assign(to, operand);
    }

    fn operand(&mut self, argument: Argument, values: &mut Values) -> Operand {
        match argument {
            Argument::Word(value) | Argument::Place(Place::Parameter(value)) => values.take(value),
            Argument::Place(Place::Field(node, field)) => {
                Operand::Place(Destination::Field(values.addresses[&node], field))
            }
            Argument::Place(Place::Local(value)) => {
                values.assign(value, Operand::Place(Destination::Variable(self.draft.variable())));
                values.take(value)
            }
        }
    }
}

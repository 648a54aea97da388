//! What a call does when none of its cases applies: it looks behind wires, and else becomes a node.
//! A family leaves that to its member, and a borrower to its function.

use std::collections::BTreeSet;

use super::nodes::{Destination, Operand, Spares};
use super::{Call, Evaluator, Exit, Label, Mark, Source, Step, Test, Value, Word};
use crate::plan::{Borrower, Case, Tag};
use crate::{Hand, PairPort};

/// The auxiliary ports of one node of a case that must hold numbers.
fn value_ports(case: &Case, hand: Hand) -> impl Iterator<Item = usize> {
    case.values.iter().filter(move |at| at.hand == hand).map(|&PairPort { port, .. }| port)
}

impl Evaluator<'_> {
    /// The `call` is the routine's own, and nothing has changed since it started.
    pub(super) fn wait(&mut self, call: &Call) {
        let kind = self.plans.kind(call.tag);
        if let Some(borrower) = &kind.borrower {
            self.take_parameters_from_wires(call, [0]);
            return self.settle_loans(call, borrower);
        }
        if kind.is_family() {
            return self.leave_to_member(call);
        }
        let values = kind.cases.iter().flat_map(|own| value_ports(own, Hand::Right));
        self.take_parameters_from_wires(call, values.chain([0]).collect::<BTreeSet<_>>());
        self.take_fields_from_wires(call);
        if kind.gap.is_none() {
            return self.suspend(call);
        }
        let node = self.node(call);
        self.draft.push(Step::Defer { node, facing: Word::Value(Value::new(0)) });
        self.leave(call.exit);
    }

    /// Makes a call on a cold path, and goes on after it.
    fn call_rarely(&mut self, tag: Tag, operands: Vec<Operand>) {
        let after = self.draft.label();
        self.call_proper(Call {
            tag,
            operands,
            spares: Spares::default(),
            exit: Exit::Jump(after),
        });
        self.draft.enter(after, true);
    }

    fn settle_loans(&mut self, call: &Call, borrower: &Borrower) {
        let mut call = Call { tag: borrower.function, ..call.clone() };
        for (operand, loan) in call.operands.iter_mut().zip(&borrower.loans) {
            let Some(loan) = loan else { continue };
            let copy = Operand::Place(Destination::Variable(self.draft.variable()));
            let [first, second] = loan.outputs(copy.clone(), operand.clone());
            let operands = vec![self.looked_at(operand), first, second];
            self.call_rarely(loan.copier, operands);
            *operand = self.looked_at(&copy);
        }
        self.call_proper(call);
    }

    fn leave_to_member(&mut self, call: &Call) {
        let (members, mut call) = (&self.plans.kind(call.tag).members, call.clone());
        let Some(Operand::Word(word, _)) = call.operands.pop() else {
            unreachable!("a family's last parameter is its member")
        };
        let labels: Vec<Label> = members.iter().map(|_| self.draft.label()).collect();
        let cases = members.iter().zip(&labels).skip(1).map(|(&tag, &label)| (tag..=tag, label));
        self.draft.push(Step::Switch { word, cases: cases.collect(), otherwise: labels[0] });
        self.budget = 0;
        for (&tag, label) in members.iter().zip(labels) {
            self.draft.enter(label, true);
            self.call(Call { tag, ..call.clone() });
        }
    }

    fn own_arguments(&self) -> Vec<Word> {
        self.draft.parameters.iter().copied().map(Word::Value).collect()
    }

    /// Goes on with what the other end of a wire has left.
    fn take_from_wire(&mut self, word: Word, [no_wire, empty]: [Label; 2]) -> Word {
        self.draft.push(Step::Require { test: Test::IsWire(word), otherwise: no_wire });
        let address = self.draft.value(Source::Address(word));
        let content = Word::Value(self.draft.value(Source::Content(address)));
        self.draft.push(Step::Require { test: Test::IsWord(content), otherwise: empty });
        self.draft.push(Step::Free { address, fields: 0 });
        content
    }

    /// Starts again if a word has come for one of these ports.
    fn take_parameters_from_wires(&mut self, call: &Call, ports: impl IntoIterator<Item = usize>) {
        for port in ports {
            let (operand, next) = (&call.operands[port], self.draft.label());
            let Operand::Word(wire, _) = self.looked_at(operand) else {
                unreachable!("a parameter is a word or a loan")
            };
            let content = self.take_from_wire(wire, [next; 2]);
            if let Operand::Place(loan) = operand {
                self.draft.push(loan.write(content));
            }
            let arguments = self.own_arguments().into_iter();
            let arguments = arguments.map(|own| if own == wire { content } else { own }).collect();
            self.repeat(&call.operands, arguments);
            self.draft.enter(next, true);
        }
    }

    /// Starts again if a number of the facing node has come.
    fn take_fields_from_wires(&mut self, call: &Call) {
        let facing = Word::Value(Value::new(0));
        for case in &self.plans.kind(call.tag).cases {
            for field in value_ports(case, Hand::Left).map(|port| port - 1) {
                let next = self.draft.label();
                let test = Test::IsAmong(facing, case.facing.clone());
                self.draft.push(Step::Require { test, otherwise: next });
                let address = self.draft.value(Source::Address(facing));
                let wire = Word::Value(self.draft.value(Source::Load(address, field)));
                let word = self.take_from_wire(wire, [next; 2]);
                self.draft.push(Step::Store { address, field, word });
                self.draft.push(Step::Repeat(self.own_arguments()));
                self.draft.enter(next, true);
            }
        }
    }

    /// Lets a call go on only once a word has come to face it, and else leaves its node on the wire.
    pub(super) fn wait_for_facing(&mut self, call: &mut Call) {
        let Operand::Word(wire @ Word::Value(_), None | Some(Tag::WIRE)) = call.operands[0] else {
            return;
        };
        let (facing, ready, empty) =
            (self.draft.variable(), self.draft.label(), self.draft.label());
        self.draft.push(Step::Set(facing, wire));
        let content = self.take_from_wire(wire, [ready, empty]);
        self.draft.push(Step::Set(facing, content));
        self.draft.push(Step::Jump(ready));
        self.draft.enter(empty, false);
        let node = self.node(call);
        self.draft.push(Step::Fill { wire, node });
        self.leave(call.exit);
        self.draft.enter(ready, false);
        call.operands[0] = Operand::unknown(self.draft.value(Source::Variable(facing)));
    }

    fn suspend(&mut self, call: &Call) {
        let (node, facing, unusual) =
            (self.node(call), Word::Value(Value::new(0)), self.draft.label());
        self.draft.push(Step::Require { test: Test::IsWire(facing), otherwise: unusual });

        self.draft.push(Step::Fill { wire: facing, node });
        self.leave(call.exit);
        self.draft.enter(unusual, true);
        self.draft.push(Step::Suspend { node, facing });
        self.leave(call.exit);
    }

    /// Builds the node of a call, and answers with a new wire for each output. For one of an entry's, the
    /// node keeps the far end instead. A gap stays open.
    fn node(&mut self, call: &Call) -> Word {
        let (kind, mut spares) = (self.plans.kind(call.tag), call.spares.clone());
        let mark = kind.viewed.map_or_else(|| self.owner(call), Mark::Known);
        let operands = &call.operands[1..][..kind.arity() - usize::from(kind.is_family())];
        let gap = kind.gap.map(|own| own.port);
        let field = |(port, operand): (usize, &Operand)| match *operand {
            _ if gap == Some(port) => None,
            Operand::Place(Destination::Variable(output))
                if let Some(&(_, far)) = self.far_ends.iter().find(|own| own.0 == output) =>
            {
                self.draft.push(Step::Set(output, Word::Nothing));
                Some(far)
            }
            Operand::Place(place) => {
                let wire = Word::Value(self.draft.value(Source::Wire));
                self.draft.push(place.write(wire));
                Some(wire)
            }
            _ => Some(spares.word(&mut self.draft, operand)),
        };
        let fields: Vec<Option<Word>> = operands.iter().enumerate().map(field).collect();
        let built = (!fields.is_empty()).then(|| spares.build(&mut self.draft, mark, &fields));
        if let (Some(port), Some((_, address)), Some(result)) = (gap, built, self.result) {
            let place = self.draft.value(Source::Field(address, port));
            self.draft.push(Step::Set(result, Word::Value(place)));
        }
        spares.free(&mut self.draft);
        built.map_or(mark.word(), |(node, _)| node)
    }
}

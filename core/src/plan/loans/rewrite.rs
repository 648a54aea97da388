//! Rewrites a routine's plans to make loans, pass them on and settle them.

use rustc_hash::FxHashMap;

use super::{Borrower, Lender, Loan, inputs};
use crate::plan::ops::last_call;
use crate::plan::{Argument, Case, Op, Place, Plan, Plans, Tag, Value};
use crate::{Hand, PairPort};

/// One plan, as far as it is rewritten.
struct Rewriter<'a> {
    lender: &'a mut Lender,
    plan: Plan,
    /// The values that are loans, until they are used. Those that this plan made come with their other copies.
    loans: FxHashMap<Value, (Loan, Option<Value>)>,
}

impl Lender {
    /// The cases of a function that is given these `loans`, without those that a copier would not merely copy for.
    pub(super) fn cases(
        &mut self,
        plans: &Plans,
        function: Tag,
        loans: &[Option<Loan>],
    ) -> Vec<Case> {
        plans.kind(function).cases.iter().filter_map(|case| self.case(plans, case, loans)).collect()
    }

    fn case(&mut self, plans: &Plans, case: &Case, loans: &[Option<Loan>]) -> Option<Case> {
        let own_values = match loans[0] {
            Some(Loan { copier, .. }) => {
                let mut all = case.facing_tags().map(|data| self.copiers.values(copier, data));
                let first = all.next()??;
                all.all(|own| own == Some(first)).then(|| first.to_vec())?
            }
            None => Vec::new(),
        };
        // What the copier takes as a value is no loan, and costs it no further interaction.
        let loan_at = |at: PairPort| match at.hand {
            Hand::Left => loans[0].filter(|_| !own_values.contains(&at)),
            Hand::Right => loans[at.port],
        };
        let mut interactions = u32::from(loans[0].is_some());
        for Loan { copier, .. } in case.values.iter().copied().filter_map(loan_at) {
            self.copiers.values(copier, Tag::NUMBER).filter(|_| plans.has_numbers)?;
            interactions += 1;
        }
        // Of two nodes, the copier's rule makes two and one more for each field.
        let node_change = loans[0].map_or(0, |_| plans.kind(*case.facing.start()).arity() as i32);

        let mut case = case.clone();
        case.values.extend(&own_values);
        case.values.sort();
        case.values.dedup();
        for (_, plan) in &mut case.branches {
            plan.interactions += interactions;
            plan.node_change += node_change;
            let ops = std::mem::take(&mut plan.ops);
            let mut rewriter =
                Rewriter { lender: self, plan: plan.clone(), loans: FxHashMap::default() };
            let fields = ops.iter().filter_map(|op| match *op {
                Op::Load { to, field } => {
                    Some((to, PairPort { hand: Hand::Left, port: 1 + field }))
                }
                _ => None,
            });
            let parameters = (1..loans.len())
                .map(|port| (Value::new(port - 1), PairPort { hand: Hand::Right, port }));
            let lent = parameters
                .chain(fields)
                .filter_map(|(value, at)| Some((value, (loan_at(at)?, None))));
            rewriter.loans.extend(lent);
            *plan = rewriter.rewritten(ops);
        }
        Some(case)
    }
}

impl Rewriter<'_> {
    fn rewritten(mut self, mut ops: Vec<Op>) -> Plan {
        let last = last_call(&ops);
        for position in 0..ops.len() {
            let mut op = ops[position].clone();
            let returned = self.pass_loans(&mut op);
            op.words_mut().for_each(|word| self.settle(word));
            if Some(position) == last {
                // It must stay the last, or a loop would become a recursion.
                ops[position + 1..]
                    .iter_mut()
                    .flat_map(Op::words_mut)
                    .for_each(|word| self.settle(word));
            }
            let op = self.loan_for(&op, &mut ops[position + 1..]).unwrap_or(op);
            self.plan.ops.push(op);
            self.plan.ops.extend(returned);
        }
        self.plan
    }

    /// Calls a borrower instead, if that is worth it, and gives the ops that take this plan's own loans back.
    fn pass_loans(&mut self, op: &mut Op) -> Vec<Op> {
        let Op::Call { tag, facing, arguments } = op else { return Vec::new() };
        let (mut loans, mut passed) = (vec![None; 1 + arguments.len()], Vec::new());
        for (position, word) in inputs(*facing, arguments) {
            if let Some(&(loan, _)) = self.loans.get(&word)
                && self.lender.readers.contains(&(*tag, position))
            {
                loans[position] = Some(loan);
                passed.push(word);
            }
        }
        let wanted = (!passed.is_empty()).then_some(Borrower { function: *tag, loans });
        let Some(borrower) = wanted.and_then(|own| self.lender.tag_of(own)) else {
            return Vec::new();
        };
        *tag = borrower;
        let read = |place| Some(Op::Read { to: self.loans.remove(&place)?.1?, place });
        passed.into_iter().filter_map(read).collect()
    }

    /// Replaces a word that is still a loan by the copy that it stands for.
    fn settle(&mut self, word: &mut Value) {
        let Some((loan, kept)) = self.loans.remove(word) else { return };
        let [original, copy] = [(); 2].map(|()| self.plan.new_value());
        let place = std::mem::replace(word, copy);
        let kept = kept.map_or(Argument::Place(Place::Parameter(place)), Argument::local);
        let arguments = loan.outputs(Argument::local(copy), kept).to_vec();
        let call = Op::Call { tag: loan.copier, facing: original, arguments };
        self.plan.ops.extend([Op::Read { to: original, place }, call]);
    }

    /// What replaces the call of a copier, if a reader is done with one copy before the other is needed.
    fn loan_for(&mut self, op: &Op, later: &mut [Op]) -> Option<Op> {
        let &Op::Call { tag: copier, facing: word, .. } = op else { return None };
        let copies: [Value; 2] = Vec::from_iter(op.local_outputs()).try_into().ok()?;
        let user =
            later.iter_mut().position(|op| op.words_mut().any(|own| copies.contains(own)))?;
        let Op::Call { tag, facing, arguments } = &later[user] else { return None };
        let used = inputs(*facing, arguments).filter(|(_, own)| copies.contains(own));
        let [(position, to)] = Vec::from_iter(used).try_into().ok()?;
        let output = usize::from(to == copies[1]);
        let Lender { copiers, readers, .. } = &self.lender;
        (copiers.contains(copier) && readers.contains(&(*tag, position))).then(|| {
            self.loans.insert(to, (Loan { copier, output }, Some(copies[1 - output])));
            Op::Lend { to, word }
        })
    }
}

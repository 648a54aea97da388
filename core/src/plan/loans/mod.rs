//! Lends a structure to a function that only reads it, in place of making a copy for that.
//!
//! In `Dup(a, b) ~ xs, sum(r) ~ a` the copy `a` is built only to be taken apart. A *loan* stands for a copier
//! that has not fired yet. It is the place where the original is, and where the other copy is to be. A *borrower*
//! is one more routine of a function, which takes loans for some of its words. It reads their nodes where they
//! are, and counts the copier's interactions with its own. Where it needs a word of its own, or cannot fire, it
//! *settles* the loan by calling the copier after all. So no loan outlives a call, and the runtimes know of none.

mod readers;
mod rewrite;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Argument, Copiers, Kind, Plans, Tag, Value};
use crate::Program;

/// Each takes as long to compile as its function, which could have one for every set of its ports.
const MOST_BORROWERS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Loan {
    pub(crate) copier: Tag,
    /// Which of the copier's two outputs is lent.
    pub(crate) output: usize,
}

impl Loan {
    /// Puts what stands for the lent copy and for the other in the order of the copier's ports.
    pub(crate) fn outputs<T>(self, lent: T, kept: T) -> [T; 2] {
        if self.output == 0 { [lent, kept] } else { [kept, lent] }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Borrower {
    /// The routine that takes words instead.
    pub(crate) function: Tag,
    /// For the facing word, and then for each auxiliary port.
    pub(crate) loans: Vec<Option<Loan>>,
}

/// A routine's facing word as 0, or 1 more than an auxiliary port.
type Input = (Tag, usize);

struct Lender {
    copiers: Copiers,
    readers: FxHashSet<Input>,
    /// In the order of their tags, which start at the first.
    borrowers: IndexSet<Borrower, FxBuildHasher>,
    first: Tag,
}

impl Lender {
    /// Nothing if there are too many.
    fn tag_of(&mut self, borrower: Borrower) -> Option<Tag> {
        let has_room = self.borrowers.len() < MOST_BORROWERS;
        let known = self.borrowers.get_index_of(&borrower);
        let index = known.or_else(|| has_room.then(|| self.borrowers.insert_full(borrower).0))?;
        Some(Tag(self.first.0 + index as u32))
    }
}

/// The words of a call by their [`Input`] positions.
fn inputs(facing: Value, arguments: &[Argument]) -> impl Iterator<Item = (usize, Value)> {
    let word = |(port, argument): (usize, &Argument)| match *argument {
        Argument::Word(word) => Some((1 + port, word)),
        Argument::Place(_) => None,
    };
    std::iter::once((0, facing)).chain(arguments.iter().enumerate().filter_map(word))
}

impl Plans {
    /// The borrowers that take only this loan, for their facing word. Each comes with the symbols that it can
    /// stand in for, and no symbol comes twice.
    pub(crate) fn facing_borrowers(&self, loan: Loan) -> Vec<(Tag, Vec<Tag>)> {
        let mut served = FxHashSet::default();
        let with_symbols = |tag: Tag| {
            let kind = self.kind(tag);
            let Borrower { function, loans } = kind.borrower.as_ref()?;
            (loans[0] == Some(loan) && loans[1..].iter().all(Option::is_none)).then_some(())?;
            let is_symbol = |&own: &Tag| self.is_symbol(own);
            let symbols = kind.members.iter().copied().chain([*function]).filter(is_symbol);
            let symbols: Vec<Tag> = symbols.filter(|&own| served.insert(own)).collect();
            (!symbols.is_empty()).then_some((tag, symbols))
        };
        let first = self.kinds.partition_point(|kind| kind.borrower.is_none());
        (first as u32 + 1..=self.kinds.len() as u32).map(Tag).filter_map(with_symbols).collect()
    }
}

/// Makes loans in all plans, and adds the borrowers that they call.
pub(super) fn lend(program: &Program, plans: &mut Plans) {
    let copiers = Copiers::find(program, plans);
    if copiers.is_empty() {
        return;
    }
    let (readers, first) = (readers::find(plans, &copiers), Tag(plans.kinds.len() as u32 + 1));
    let mut lender = Lender { copiers, readers, borrowers: IndexSet::default(), first };
    let lending = |tag| lender.cases(plans, tag, &vec![None; 1 + plans.kind(tag).arity()]);
    let lending: Vec<_> = (1..first.0).map(Tag).map(lending).collect();
    let mut borrowers = Vec::new();
    // A borrower's calls may ask for more.
    while let Some(borrower) = lender.borrowers.get_index(borrowers.len()).cloned() {
        let cases = lender.cases(plans, borrower.function, &borrower.loans);
        let function = plans.kind(borrower.function);
        let (is_output, members) = (function.is_output.clone(), function.members.clone());
        borrowers.push(Kind { is_output, cases, members, borrower: Some(borrower), ..*function });
    }
    plans.kinds.iter_mut().zip(lending).for_each(|(kind, cases)| kind.cases = cases);
    plans.kinds.extend(borrowers);
}

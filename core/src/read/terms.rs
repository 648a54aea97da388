//! Nested terms in an arena, so that neither walking nor dropping them recurses.

use std::ops::{Index, Range};

use crate::index::index;
use crate::{Diagnostic, Span, Symbol};

use super::counted;

index! {
    /// A term in [`Terms`].
    pub TermId
}

/// A name, perhaps with arguments.
#[derive(Clone, Debug)]
pub struct Term<Kind> {
    /// What the syntax knows about it.
    pub kind: Kind,
    /// The name or operator.
    pub name: Span,
    arguments: Range<usize>,
}

/// All the terms of a program.
#[derive(Clone, Debug)]
pub struct Terms<Kind> {
    terms: Vec<Term<Kind>>,
    arguments: Vec<TermId>,
}

impl<Kind> Default for Terms<Kind> {
    fn default() -> Self {
        Self { terms: Vec::new(), arguments: Vec::new() }
    }
}

impl<Kind> Terms<Kind> {
    /// Adds a term over arguments that were added before.
    pub fn add(&mut self, kind: Kind, name: Span, arguments: &[TermId]) -> TermId {
        let start = self.arguments.len();
        self.arguments.extend(arguments);
        self.terms.push(Term { kind, name, arguments: start..self.arguments.len() });
        TermId::new(self.terms.len() - 1)
    }

    /// All of them.
    pub fn iter(&self) -> impl Iterator<Item = &Term<Kind>> {
        self.terms.iter()
    }

    /// A term's arguments.
    pub fn arguments(&self, term: TermId) -> &[TermId] {
        &self.arguments[self[term].arguments.clone()]
    }

    /// Checks that a term has one argument for each auxiliary port of its symbol. `declared`
    /// says how the symbol came by its ports, as in "declared".
    pub fn check_arity(
        &self,
        term: TermId,
        symbol: &Symbol,
        declared: &str,
    ) -> Result<(), Diagnostic> {
        let (name, given) = (&symbol.name, self.arguments(term).len());
        if given == symbol.arity() {
            return Ok(());
        }
        let wanted = counted(symbol.arity(), "argument");
        Err(Diagnostic::error("arity", format!("`{name}` takes {wanted}, but is given {given}"))
            .with_label(self[term].name, format!("given {}", counted(given, "argument")))
            .with_label(symbol.span, format!("{declared} here with {wanted}")))
    }
}

impl<Kind> Index<TermId> for Terms<Kind> {
    type Output = Term<Kind>;

    fn index(&self, term: TermId) -> &Term<Kind> {
        &self.terms[term.index()]
    }
}

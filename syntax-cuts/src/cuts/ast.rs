//! A parsed program. Names are spans into the source.

use inet_core::Span;
use inet_core::read::{Comments, TermId, Terms};

pub(crate) const ZERO: &str = "Z";
pub(crate) const SUCCESSOR: &str = "S";
pub(crate) const CONS: &str = "Cons";
pub(crate) const ERASE: &str = "erase";
pub(crate) const DUP: &str = "dup";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TermKind {
    /// A wire, or a constructor without ports.
    Name,
    /// A constructor with brackets.
    Application,
    /// `3'c`.
    Numeral,
    /// `head :: tail`.
    List,
}

pub(crate) type Cut = [TermId; 2];

pub(crate) struct Constructor {
    pub(crate) name: Span,
    pub(crate) ports: Vec<Span>,
    pub(crate) principal: Option<Span>,
    pub(crate) deriving: Vec<Span>,
    /// Each `cut` clause's pattern and replacement.
    pub(crate) clauses: Vec<(TermId, Vec<Cut>)>,
}

pub(crate) enum LetBody {
    Cuts(Vec<Cut>),
    Term(TermId),
}

pub(crate) enum Statement {
    Cons(Constructor),
    Rule(Cut, Vec<Cut>),
    Let(Span, Vec<Span>, LetBody),
}

#[derive(Default)]
pub(crate) struct Ast {
    /// The statements of each file.
    pub(crate) files: Vec<Vec<Statement>>,
    pub(crate) terms: Terms<TermKind>,
    pub(crate) comments: Comments,
}

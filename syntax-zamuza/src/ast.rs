//! A parsed program. Names are spans into the source.

use inet_core::read::{Comments, TermId, Terms};
use inet_core::{Direction, Span};

/// The net that runs.
pub(crate) const MAIN: &str = "Main";

#[derive(Clone, Copy, Debug)]
pub(crate) enum TermKind {
    Symbol,
    /// `#x` fills an input and `@x` an output. The span has the sigil too.
    Variable(Direction, Span),
}

/// An arrow's tail and head, whichever way it is written.
pub(crate) type Equation = [TermId; 2];

/// White space can separate equations, so no finite lookahead tells the next equation from the
/// next rule. The grammar therefore sees a flat run of items, which are then grouped.
pub(crate) enum Item {
    /// `constructor >> reducer =>`.
    RuleHead(Equation),
    /// `Name <| terms |>`.
    NetHead(Span, Vec<TermId>),
    Equation(Equation),
    /// `_`.
    Nothing,
    /// `,` or `;`.
    Separator,
    /// `:: equation`.
    TopEquation(Equation),
    /// `$ = term` and its two arrow forms.
    TopResult(TermId),
}

pub(crate) enum Head {
    Rule(Equation),
    Net(Span, Vec<TermId>),
    /// The older top-level forms, which together are the net that runs.
    TopLevel(Vec<TermId>),
}

pub(crate) struct Statement {
    pub(crate) span: Span,
    pub(crate) head: Head,
    pub(crate) equations: Vec<Equation>,
}

#[derive(Default)]
pub(crate) struct Ast {
    /// The statements of each file.
    pub(crate) files: Vec<Vec<Statement>>,
    pub(crate) terms: Terms<TermKind>,
    pub(crate) comments: Comments,
}

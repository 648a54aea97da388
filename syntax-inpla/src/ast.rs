//! A parsed program. Names are spans into the source.

use inet_core::read::{Comments, TermId, Terms};
use inet_core::{Operator, Span};

/// Whatever nests is a term, so that nothing recurses. A term without a name has its whole span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A wire, a variable, a constant, or a symbol with a capital.
    Name,
    /// A symbol with brackets.
    Call,
    /// `int x`.
    Int,
    /// `%f`.
    Percent,
    /// `(t)`.
    Group,
    /// `(*L)t`.
    Reuse,
    Tuple,
    List,
    Cons,
    Digits,
    Negate,
    Not,
    Random,
    Binary(Operator),
    Equation,
    /// `a, b << f(x)`, whose last argument is the call.
    Abbreviation,
    /// `a = e`.
    Binding,
    /// Bindings, and then equations.
    Body,
    /// A condition and two bodies or choices.
    Choice,
}

#[derive(Clone)]
pub(crate) enum Statement {
    Rule { head: [TermId; 2], span: Span, body: TermId },
    Net(TermId),
    Show(Vec<Span>),
    ShowUnary(Span),
    ShowInterface,
    Free(Vec<Span>),
    FreeInterface,
    Constant(Span, TermId),
    Use(Span),
    MemoryFigures(Span),
    Exit,
}

#[derive(Default)]
pub(crate) struct Ast {
    /// With each `use` replaced by its file.
    pub(crate) statements: Vec<Statement>,
    /// How many of them are earlier inputs of a dialogue.
    pub(crate) history: usize,
    /// The rules of `built-in.in`.
    pub(crate) built_in: Vec<Statement>,
    /// The files in other syntaxes that are used.
    pub(crate) foreign: Vec<inet_core::Program>,
    pub(crate) terms: Terms<Kind>,
    pub(crate) comments: Comments,
    pub(crate) warnings: Vec<inet_core::Diagnostic>,
}

impl Ast {
    /// The term inside any brackets.
    pub(crate) fn ungrouped(&self, mut term: TermId) -> TermId {
        while self.terms[term].kind == Kind::Group {
            term = self.terms.arguments(term)[0];
        }
        term
    }
}

//! A parsed program. Names are spans into the source.

use inet_core::read::{Comments, TermId, Terms};
use inet_core::{Infix, Span};

use super::lex::binding;

/// Wires and values have one grammar. A term without a name has its whole span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A wire, a value, or a symbol without arguments.
    Name,
    /// A name with brackets, or an operator. What is in square brackets comes after the arguments.
    Call {
        has_value: bool,
    },
    /// An operator before its one operand.
    Prefix,
    /// Operators of one level that group in opposite ways.
    Mixed,
    /// `_`.
    Hole,
    Tuple,
    /// `3n`.
    Numeral,
    Digits,
    /// `"text"`.
    Text,
    Equation,
    /// An item in square brackets.
    Computation,
}

/// What a `cons` or a `def` starts with. A parameter may be `_`.
pub(crate) struct Head {
    pub(crate) name: Span,
    /// The type of its value, and that value's name.
    pub(crate) value: Option<(Span, Option<Span>)>,
    pub(crate) parameters: Vec<Span>,
}

/// A block, under a guard unless it is the last.
pub(crate) type Branch = (Option<TermId>, Vec<TermId>);

pub(crate) struct Clause {
    pub(crate) span: Span,
    pub(crate) patterns: Vec<TermId>,
    pub(crate) branches: Vec<Branch>,
}

pub(crate) enum Statement {
    Cons { head: Head, deriving: Option<Vec<Span>> },
    Def { head: Head, results: Vec<Span>, clauses: Vec<Clause> },
    Match(Clause),
    Let(Vec<TermId>),
}

#[derive(Default)]
pub(crate) struct Ast {
    /// The statements of each file.
    pub(crate) files: Vec<Vec<Statement>>,
    pub(crate) terms: Terms<Kind>,
    pub(crate) comments: Comments,
}

/// An operator with its value, if it has one.
pub(crate) type Sign = (Span, Option<TermId>);

/// Groups a flat chain of operators by their levels.
pub(crate) fn grouped(
    terms: &mut Terms<Kind>,
    text: &str,
    first: TermId,
    rest: Vec<(Sign, TermId)>,
) -> TermId {
    let mut waiting: Vec<(TermId, Sign, Infix)> = Vec::new();
    let apply = |terms: &mut Terms<Kind>, (left, (span, value), _): (_, Sign, _), right| {
        let arguments: Vec<TermId> = [left, right].into_iter().chain(value).collect();
        terms.add(Kind::Call { has_value: value.is_some() }, span, &arguments)
    };
    let mut operand = first;
    for (sign, next) in rest {
        let own = binding(&text[sign.0.range()]).expect("the lexer took it for an operator");
        while let Some(&(_, (earlier, _), other)) =
            waiting.last().filter(|(.., other)| other.level <= own.level)
        {
            if other.level == own.level && other.groups_right != own.groups_right {
                return terms.add(Kind::Mixed, earlier.to(sign.0), &[]);
            }
            let Some(tighter) = waiting.pop_if(|_| other.level < own.level || !own.groups_right)
            else {
                break;
            };
            operand = apply(terms, tighter, operand);
        }
        waiting.push((operand, sign, own));
        operand = next;
    }
    waiting.into_iter().rev().fold(operand, |right, left| apply(terms, left, right))
}

//! Rules: what replaces an active pair.

use crate::index::index;
use crate::{Net, Program, Span, SymbolId};

index! {
    /// A rule of a [`Program`].
    pub RuleId
}

/// The net that replaces an active pair of two symbols.
///
/// The body's interface is the auxiliary ports of `left` followed by those of `right`. Where the
/// source tells them apart, `left` is the data and `right` is the function that consumes it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// One symbol of the pair.
    pub left: SymbolId,
    /// The other symbol.
    pub right: SymbolId,
    /// The replacement.
    pub body: Net,
    /// Where the rule's head is written.
    pub span: Option<Span>,
    /// Whether `inet` supplied the rule, for erasing or duplicating.
    pub is_derived: bool,
}

impl Rule {
    /// A rule written at `span`.
    pub fn new(left: SymbolId, right: SymbolId, body: Net, span: Option<Span>) -> Self {
        Self { left, right, body, span, is_derived: false }
    }

    /// The symbol and port that a free port of the body stands for.
    pub fn exposed(&self, program: &Program, free: usize) -> (SymbolId, usize) {
        match free.checked_sub(program[self.left].arity()) {
            None => (self.left, free + 1),
            Some(offset) => (self.right, offset + 1),
        }
    }

    /// The same rule with its two sides exchanged.
    pub fn swapped(&self, program: &Program) -> Rule {
        let (middle, count) = (program[self.left].arity(), self.body.free_count());
        let nodes = self.body.nodes().map(|node| (node, self.body.symbol(node), None));
        let body = self.body.rearranged((middle..count).chain(0..middle), nodes);
        Rule { left: self.right, right: self.left, body, ..*self }
    }

    /// Whether two rules of one program rewrite the same pair in the same way.
    pub fn is_same_as(&self, other: &Rule, program: &Program) -> bool {
        if (self.left, self.right) == (other.left, other.right) {
            self.body.is_isomorphic_to(&other.body, program)
        } else {
            (self.left, self.right) == (other.right, other.left)
                && self.body.is_isomorphic_to(&other.swapped(program).body, program)
        }
    }
}

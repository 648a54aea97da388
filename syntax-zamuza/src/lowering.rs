//! What is known of a program while it is lowered.

use std::collections::HashMap;

use inet_core::read::{Size, TermId};
use inet_core::{Diagnostic, Program, Role, Sources, Symbol, SymbolId};

use crate::ast::Ast;
use crate::directions::Evidence;

pub(crate) struct Lowering<'a> {
    pub(crate) sources: &'a Sources,
    pub(crate) ast: &'a Ast,
    pub(crate) program: Program,
    pub(crate) symbols: HashMap<&'a str, SymbolId>,
    pub(crate) evidence: Evidence,
    pub(crate) size: Size,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Lowering<'_> {
    /// A term's symbol. A new one gets this term's number of arguments.
    pub(crate) fn declare(&mut self, term: TermId) -> SymbolId {
        let span = self.ast.terms[term].name;
        let id = *self.symbols.entry(self.sources.slice(span)).or_insert_with(|| {
            let mut symbol =
                Symbol::new(self.sources.slice(span), self.ast.terms.arguments(term).len());
            symbol.span = Some(span);
            self.program.add_symbol(symbol)
        });
        self.sources.mention(span, Role::Symbol, self.program[id].span);
        id
    }
}

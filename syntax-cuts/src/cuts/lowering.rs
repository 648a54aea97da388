//! What is known of a program while it is lowered.

use std::collections::HashMap;

use inet_core::read::{Size, TermId, with_suggestion};
use inet_core::{Diagnostic, Program, Role, Sources, Span, SymbolId};

use crate::cuts::ast::{Ast, CONS, TermKind};

pub(crate) struct Lowering<'a> {
    pub(crate) sources: &'a Sources,
    pub(crate) ast: &'a Ast,
    pub(crate) program: Program,
    pub(crate) symbols: HashMap<&'a str, SymbolId>,
    /// The results of the `let`s so far.
    pub(crate) results: HashMap<&'a str, Span>,
    pub(crate) size: Size,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Lowering<'_> {
    /// Records an error and gives nothing, or gives the value.
    pub(crate) fn report<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|error| self.diagnostics.push(error)).ok()
    }

    /// A constructor that the sugar at `span` stands on.
    pub(crate) fn required(
        &self,
        name: &str,
        declaration: &str,
        arity: usize,
        span: Span,
    ) -> Result<SymbolId, Diagnostic> {
        let found = self.symbols.get(name).copied();
        if let Some(symbol) = found.filter(|_| self.sources.slice(span) == name) {
            self.sources.mention(span, Role::Symbol, self.program[symbol].span);
        }
        found.filter(|&symbol| self.program[symbol].arity() == arity).ok_or_else(|| {
            let message = format!("this needs the constructor `{name}`");
            Diagnostic::error("missing-constructor", message)
                .with_label(span, "used here")
                .with_label(
                    found.and_then(|symbol| self.program[symbol].span),
                    "this has another number of ports",
                )
                .with_help(format!("declare it as `{declaration}`"))
                .with_fix(
                    found.is_none().then(|| Span::new(span.source(), 0..0)),
                    format!("{declaration}\n"),
                )
                .unfinished()
        })
    }

    /// The constructor that a name or a `::` applies.
    pub(crate) fn constructor(&self, term: TermId) -> Result<SymbolId, Diagnostic> {
        let span = self.ast.terms[term].name;
        if self.ast.terms[term].kind == TermKind::List {
            return self.required(CONS, "cons Cons(head, tail)", 2, span);
        }
        let name = self.sources.slice(span);
        let &symbol = self.symbols.get(name).ok_or_else(|| {
            let ports: Vec<String> =
                ('a'..='z').take(self.ast.terms.arguments(term).len()).map(String::from).collect();
            let declaration = format!("cons {name}({})", ports.join(", ")).replace("()", "");
            let error =
                Diagnostic::error("unknown-name", format!("there is no constructor `{name}`"))
                    .with_label(span, "not declared")
                    .with_help(format!("declare it with `{declaration}`"))
                    .with_fix(Span::new(span.source(), 0..0), format!("{declaration}\n"))
                    .unfinished();
            with_suggestion(error, name, self.symbols.keys().copied(), self.diagnostics.len())
        })?;
        self.sources.mention(span, Role::Symbol, self.program[symbol].span);
        self.ast.terms.check_arity(term, &self.program[symbol], "declared")?;
        Ok(symbol)
    }
}

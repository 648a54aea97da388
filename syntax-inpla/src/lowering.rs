//! What is known of a program while it is lowered.

use inet_core::limits::{Limit, SYMBOL_PORTS};
use inet_core::read::{Size, TermId, counted};
use inet_core::{Diagnostic, Number, Program, Role, Sources, Span, Symbol, SymbolId};
use rustc_hash::FxHashMap;

use crate::ast::{Ast, Kind, Statement};
use crate::symbols::{CONS, NIL, NUMBER, function, new_symbol, tuple_name};

pub(crate) struct Lowering<'a> {
    pub(crate) sources: &'a Sources,
    pub(crate) ast: &'a Ast,
    pub(crate) program: Program,
    pub(crate) symbols: FxHashMap<String, SymbolId>,
    /// Each with where it is set, unless that is the command line.
    pub(crate) constants: FxHashMap<&'a str, (Number, Option<Span>)>,
    /// Each `f` that is written after a `%`.
    pub(crate) named_functions: Vec<Span>,
    pub(crate) size: Size,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) error_count: usize,
}

impl<'a> Lowering<'a> {
    pub(crate) fn new(
        sources: &'a Sources,
        ast: &'a Ast,
        program: Program,
        max_nodes: Limit,
    ) -> Self {
        let symbols = program.symbols().map(|id| (program[id].name.clone(), id)).collect();
        let (constants, named_functions, diagnostics, error_count) = Default::default();
        Self {
            sources,
            ast,
            program,
            symbols,
            constants,
            named_functions,
            size: Size::new(max_nodes),
            diagnostics,
            error_count,
        }
    }

    pub(crate) fn name(&self, term: TermId) -> &'a str {
        self.sources.slice(self.ast.terms[term].name)
    }

    pub(crate) fn refuse(&mut self, error: Diagnostic) {
        self.error_count += 1;
        self.diagnostics.push(error);
    }

    /// Records an error and gives nothing, or gives the value.
    pub(crate) fn report<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|error| self.refuse(error)).ok()
    }

    pub(crate) fn number_symbol(&mut self, span: Span) -> SymbolId {
        let mut symbol = Symbol::number(NUMBER);
        symbol.span = Some(span);
        self.program.number_symbol().unwrap_or_else(|| self.program.add_symbol(symbol))
    }

    /// The symbol of this name, which its first use declares.
    pub(crate) fn symbol(
        &mut self,
        name: &str,
        arity: usize,
        span: Span,
    ) -> Result<SymbolId, Diagnostic> {
        let known = self.symbols.get(name).copied();
        if self.sources.slice(span) == name
            && name.starts_with(char::is_alphabetic)
            && function(name).is_none()
        {
            self.sources.mention(
                span,
                Role::Symbol,
                known.and_then(|known| self.program[known].span),
            );
        }
        if let Some(known) = known {
            let (wanted, given) =
                (counted(self.program[known].arity(), "argument"), counted(arity, "argument"));
            return (self.program[known].arity() == arity).then_some(known).ok_or_else(|| {
                Diagnostic::error("arity", format!("`{name}` takes {wanted}, but is given {arity}"))
                    .with_label(span, format!("given {given}"))
                    .with_label(self.program[known].span, format!("first used here with {wanted}"))
            });
        }
        SYMBOL_PORTS.check(arity + 1, span)?;
        let mut symbol = new_symbol(name, arity);
        symbol.span = Some(span);
        let id = self.program.add_symbol(symbol);
        self.symbols.insert(name.to_owned(), id);
        Ok(id)
    }

    /// The name of the symbol at the top of a term, unless that is an expression.
    pub(crate) fn symbol_name(&self, term: TermId) -> Option<String> {
        let count = self.ast.terms.arguments(term).len();
        Some(match self.ast.terms[term].kind {
            Kind::Name | Kind::Call => self.name(term).to_owned(),
            Kind::Percent => format!("%{}", self.name(term)),
            Kind::Tuple => tuple_name(count),
            Kind::List if count == 0 => NIL.to_owned(),
            Kind::List | Kind::Cons => CONS.to_owned(),
            _ => return None,
        })
    }

    /// Only the built-in rules may write a name that starts with `_`.
    pub(crate) fn check_spelling(&self, term: TermId) -> Result<(), Diagnostic> {
        let span = self.ast.terms[term].name;
        let is_own = |own: &Statement| matches!(own, Statement::Rule { span: s, .. } if s.source() == span.source());
        if !self.name(term).starts_with('_') || self.ast.built_in.first().is_some_and(is_own) {
            return Ok(());
        }
        Err(Diagnostic::error("syntax", "a name starts with a letter")
            .with_label(span, "this starts with `_`"))
    }
}

//! Parses any dialect into statements.

mod forth;
pub(crate) mod fth;
mod lexemes;
mod postfix;
mod swallowed;

use inet_core::limits::REPORTED_ERRORS;
use inet_core::read::{Comments, expected};
use inet_core::{Diagnostic, SourceId, Sources, Span};
use pest::RuleType;
use pest::iterators::{Pair, Pairs};

use crate::Dialect;
use crate::ast::Statement;
pub(crate) use lexemes::lexemes;

/// A file's statements, unless it has a mistake.
pub(crate) fn parse(
    dialect: Dialect,
    sources: &Sources,
    file: SourceId,
    comments: &mut Comments,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Vec<Statement>> {
    let earlier = diagnostics.len();
    let mut context = Context { sources, file, comments, diagnostics };
    let statements = match dialect {
        Dialect::Postfix => postfix::parse(&mut context),
        Dialect::Forth => forth::parse(&mut context),
        Dialect::Fth => fth::parse(&mut context),
    };
    (!diagnostics[earlier..].iter().any(Diagnostic::is_error)).then_some(statements)
}

struct Context<'a> {
    sources: &'a Sources,
    file: SourceId,
    comments: &'a mut Comments,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Context<'_> {
    fn span<R: RuleType>(&self, pair: &Pair<R>) -> Span {
        Span::new(self.file, pair.as_span().start()..pair.as_span().end())
    }

    /// The first token of the next statement, if there is one.
    fn following<R: RuleType>(&self, statements: &Pairs<R>) -> Option<Span> {
        Some(self.span(&statements.peek()?.into_inner().next()?))
    }

    /// The spans of the names inside a word.
    fn names<R: RuleType, const N: usize>(&self, pair: Pair<R>) -> [Span; N] {
        let mut inner = pair.into_inner();
        [(); N]
            .map(|()| self.span(&inner.next().expect("the grammar gives the word this many names")))
    }

    /// Part of a span, less some bytes at each end.
    fn inside(&self, span: Span, front: usize, back: usize) -> Span {
        Span::new(self.file, span.range().start + front..span.range().end - back)
    }

    fn expected(&self, found: Option<Span>, wanted: &str) -> Diagnostic {
        expected(self.sources, self.file, found, wanted)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        let is_full = self.diagnostics.len() > REPORTED_ERRORS.max;
        if !is_full || !self.diagnostics.last().is_some_and(Diagnostic::is_error) {
            self.diagnostics.push(diagnostic);
        }
    }
}

//! Parses files, and after a mistake goes on at the next line that is not indented.

use inet_core::limits::REPORTED_ERRORS;
use inet_core::read::{Terms, parse_error};
use inet_core::{Diagnostic, SourceId, Sources, Span};
use lalrpop_util::lalrpop_mod;

use crate::ast::{Ast, Item, TermKind};
use crate::group::group;
use crate::lex::{Spanned, Token, lex};

lalrpop_mod!(
    #[allow(unreachable_pub, clippy::all, clippy::unwrap_used)]
    grammar
);

pub(crate) fn parse(sources: &Sources, files: &[SourceId]) -> Result<Ast, Vec<Diagnostic>> {
    let (mut ast, mut errors) = (Ast::default(), Vec::new());
    for &file in files {
        let statements = lex(sources, file, &mut ast.comments)
            .and_then(|tokens| items(sources, file, &tokens, &mut ast.terms))
            .and_then(|items| group(sources, items));
        match statements {
            Ok(statements) => ast.files.push(statements),
            Err(more) => errors.extend(more),
        }
    }
    if errors.is_empty() { Ok(ast) } else { Err(errors) }
}

fn items(
    sources: &Sources,
    file: SourceId,
    tokens: &[Spanned],
    terms: &mut Terms<TermKind>,
) -> Result<Vec<(Span, Item)>, Vec<Diagnostic>> {
    let starts_statement = |&(start, token, _): &Spanned| {
        matches!(token, Token::Name | Token::Colons | Token::Dollar)
            && sources.text(file)[..start].ends_with('\n')
    };
    let (mut rest, mut errors) = (tokens.iter().copied().peekable(), Vec::new());
    while errors.len() <= REPORTED_ERRORS.max {
        match grammar::ItemsParser::new().parse(file, terms, rest.by_ref().map(Ok)) {
            Ok(items) if errors.is_empty() => return Ok(items),
            Ok(_) => break,
            Err(error) => errors.push(parse_error(sources, file, error)),
        }
        while rest.next_if(|token| !starts_statement(token)).is_some() {}
    }
    Err(errors)
}

//! Parses files, and after a mistake goes on at the next line that is not indented.

use inet_core::limits::REPORTED_ERRORS;
use inet_core::read::{Spanned, Terms, parse_error, parse_files};
use inet_core::{Diagnostic, SourceId, Sources, Span};
use lalrpop_util::lalrpop_mod;

use crate::ast::{Ast, Item, TermKind};
use crate::group::group;
use crate::lex::{LEXICON, Token};

lalrpop_mod!(
    #[allow(unreachable_pub, clippy::all, clippy::unwrap_used)]
    grammar
);

pub(crate) fn parse(sources: &Sources, files: &[SourceId]) -> Result<Ast, Vec<Diagnostic>> {
    let mut ast = Ast::default();
    ast.files = parse_files(files, |file| {
        let tokens = LEXICON.lex(sources, file, &mut ast.comments)?;
        group(sources, items(sources, file, &tokens, &mut ast.terms)?)
    })?;
    Ok(ast)
}

fn items(
    sources: &Sources,
    file: SourceId,
    tokens: &[Spanned<Token>],
    terms: &mut Terms<TermKind>,
) -> Result<Vec<(Span, Item)>, Vec<Diagnostic>> {
    let starts_statement = |&(start, token, _): &Spanned<Token>| {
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

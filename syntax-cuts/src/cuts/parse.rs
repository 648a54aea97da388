//! Parses each statement on its own, so that one mistake hides no other.

use inet_core::read::{parse_each, parse_files};
use inet_core::{Diagnostic, SourceId, Sources};
use lalrpop_util::lalrpop_mod;

use crate::cuts::ast::Ast;
use crate::cuts::lex::{LEXICON, Token};

lalrpop_mod!(
    #[allow(unreachable_pub, clippy::all, clippy::unwrap_used)]
    grammar,
    "/cuts/grammar.rs"
);

pub(crate) fn parse(sources: &Sources, files: &[SourceId]) -> Result<Ast, Vec<Diagnostic>> {
    let mut ast = Ast::default();
    ast.files = parse_files(files, |file| {
        let tokens = LEXICON.lex(sources, file, &mut ast.comments)?;
        let statements =
            tokens.chunk_by(|_, next| !matches!(next.1, Token::Cons | Token::Rule | Token::Let));
        parse_each(sources, file, statements, |tokens| {
            grammar::StatementParser::new().parse(file, &mut ast.terms, tokens)
        })
    })?;
    Ok(ast)
}

//! Parses each statement on its own, so that one mistake hides no other.

use inet_core::read::{parse_each, parse_files};
use inet_core::{Diagnostic, SourceId, Sources};
use lalrpop_util::lalrpop_mod;

use super::ast::Ast;
use super::layout::with_separators;
use super::lex::LEXICON;

lalrpop_mod!(
    #[allow(unreachable_pub, clippy::all, clippy::unwrap_used)]
    grammar,
    "/defs/grammar.rs"
);

pub(crate) fn parse(sources: &Sources, files: &[SourceId]) -> Result<Ast, Vec<Diagnostic>> {
    let mut ast = Ast::default();
    ast.files = parse_files(files, |file| {
        let tokens =
            with_separators(sources, file, &LEXICON.lex(sources, file, &mut ast.comments)?)?;
        let statements = tokens.chunk_by(|_, next| !next.1.starts_statement());
        parse_each(sources, file, statements, |tokens| {
            grammar::StatementParser::new().parse(file, sources.text(file), &mut ast.terms, tokens)
        })
    })?;
    Ok(ast)
}

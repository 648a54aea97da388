//! Parses each statement on its own, so that one mistake hides no other.

use inet_core::read::parse_error;
use inet_core::{Diagnostic, SourceId, Sources};
use lalrpop_util::{ParseError, lalrpop_mod};

use crate::ast::Ast;
use crate::lex::{Spanned, Token, lex};

lalrpop_mod!(
    #[allow(unreachable_pub, clippy::all, clippy::unwrap_used)]
    grammar
);

pub(crate) fn parse(sources: &Sources, files: &[SourceId]) -> Result<Ast, Vec<Diagnostic>> {
    let (mut ast, mut errors) = (Ast::default(), Vec::new());
    for &file in files {
        let tokens = lex(sources, file, &mut ast.comments).unwrap_or_else(|strays| {
            errors.extend(strays);
            Vec::new()
        });
        let continues =
            |_: &Spanned, next: &Spanned| !matches!(next.1, Token::Cons | Token::Rule | Token::Let);
        let (mut statements, mut pieces) = (Vec::new(), tokens.chunk_by(continues).peekable());
        while let Some(piece) = pieces.next() {
            let parsed = grammar::StatementParser::new().parse(
                file,
                &mut ast.terms,
                piece.iter().copied().map(Ok),
            );
            match (parsed, pieces.peek()) {
                (Ok(statement), _) => statements.push(statement),
                (Err(ParseError::UnrecognizedEof { expected, .. }), Some(next)) => {
                    errors.push(parse_error(
                        sources,
                        file,
                        ParseError::UnrecognizedToken { token: next[0], expected },
                    ));
                }
                (Err(error), _) => errors.push(parse_error(sources, file, error)),
            }
        }
        ast.files.push(statements);
    }
    if errors.is_empty() { Ok(ast) } else { Err(errors) }
}

//! Lexing and parsing for the syntaxes that have a `lalrpop` grammar.

use std::convert::Infallible;
use std::iter::{Copied, Map};
use std::slice;

use lalrpop_util::ParseError;

use super::lexeme::space_terms;
use super::{Class, Comments, Lexeme, Scanner, parse_error, unclosed_comment};
use crate::limits::REPORTED_ERRORS;
use crate::{Diagnostic, SourceId, Sources};

/// A token between the offsets of its start and its end.
pub type Spanned<Token> = (usize, Token, usize);

type Lexed<Token> = Result<Spanned<Token>, Infallible>;

/// Tokens as a generated parser takes them.
pub type Feed<'a, Token> =
    Map<Copied<slice::Iter<'a, Spanned<Token>>>, fn(Spanned<Token>) -> Lexed<Token>>;

/// How a syntax's text falls into tokens and comments.
#[derive(Clone, Copy, Debug)]
pub struct Lexicon<Token: 'static> {
    /// What starts a comment that ends with its line.
    pub line_comment: Option<&'static str>,
    /// What starts and what ends any other comment.
    pub block_comment: Option<[&'static str; 2]>,
    /// Takes the name, keyword or number that starts with this character, if one does.
    pub word: fn(&mut Scanner, char) -> Option<Result<Token, Diagnostic>>,
    /// All other tokens. Of two that start alike, the longer comes first.
    pub punctuation: &'static [(&'static str, Token)],
}

impl<Token: Copy> Lexicon<Token> {
    /// A file's tokens, or an error for each piece of text that is none.
    pub fn lex(
        &self,
        sources: &Sources,
        file: SourceId,
        comments: &mut Comments,
    ) -> Result<Vec<Spanned<Token>>, Vec<Diagnostic>> {
        self.lex_until(sources, file, comments, |_| false)
    }

    /// The same for a language in which some tokens end the text.
    pub fn lex_until(
        &self,
        sources: &Sources,
        file: SourceId,
        comments: &mut Comments,
        is_over: impl Fn(&[Spanned<Token>]) -> bool,
    ) -> Result<Vec<Spanned<Token>>, Vec<Diagnostic>> {
        let (mut scanner, mut tokens, mut errors) =
            (Scanner::new(sources, file), Vec::new(), Vec::new());
        while let Some(first) = scanner.peek_after_space()
            && errors.len() <= REPORTED_ERRORS.max
            && !is_over(&tokens)
        {
            let start = scanner.offset();
            let outcome = match self.comment(&mut scanner) {
                Some(comment) => comment.map(|text| comments.add(scanner.span_from(start), text)),
                None => self
                    .token(&mut scanner, first)
                    .map(|token| tokens.push((start, token, scanner.offset()))),
            };
            errors.extend(outcome.err());
        }
        if errors.is_empty() { Ok(tokens) } else { Err(errors) }
    }

    /// All the pieces of a text, even of a broken one. `describe` sets what is particular to the
    /// syntax, given each token with its position among the lexemes. Lines inside brackets are indented by `step`.
    pub fn lexemes(
        &self,
        sources: &Sources,
        file: SourceId,
        step: usize,
        describe: impl FnOnce(&mut [Lexeme], &[(usize, Token)]),
    ) -> Vec<Lexeme> {
        let (mut scanner, mut lexemes, mut tokens) =
            (Scanner::new(sources, file), Vec::new(), Vec::new());
        while let Some(first) = scanner.peek_after_space() {
            let start = scanner.offset();
            let class = match self.comment(&mut scanner) {
                Some(_) => Class::Comment,
                None => self.token(&mut scanner, first).map_or(Class::Stray, |token| {
                    tokens.push((lexemes.len(), token));
                    Class::Punctuation
                }),
            };
            lexemes.push(Lexeme::new(scanner.span_from(start), class));
        }
        describe(&mut lexemes, &tokens);
        space_terms(sources, &mut lexemes, step);
        lexemes
    }

    fn token(&self, scanner: &mut Scanner, first: char) -> Result<Token, Diagnostic> {
        (self.word)(scanner, first)
            .or_else(|| scanner.take_any(self.punctuation).map(Ok))
            .unwrap_or_else(|| Err(scanner.take_stray()))
    }

    fn comment<'a>(&self, scanner: &mut Scanner<'a>) -> Option<Result<&'a str, Diagnostic>> {
        let start = scanner.offset();
        if self.line_comment.is_some_and(|opening| scanner.take(opening)) {
            return Some(Ok(scanner.take_while(|character| character != '\n')));
        }
        let [_, closing] = self.block_comment.filter(|[opening, _]| scanner.take(opening))?;
        let opening = scanner.span_from(start);
        Some(scanner.take_through(closing).ok_or_else(|| unclosed_comment(opening, closing)))
    }
}

/// Parses each of the `pieces` of a file's tokens on its own, so that one mistake hides no other.
pub fn parse_each<'t, Token: Copy + 't, Parsed>(
    sources: &Sources,
    file: SourceId,
    pieces: impl Iterator<Item = &'t [Spanned<Token>]>,
    mut parse: impl FnMut(Feed<'t, Token>) -> Result<Parsed, ParseError<usize, Token, Infallible>>,
) -> Result<Vec<Parsed>, Vec<Diagnostic>> {
    let (mut pieces, mut parsed, mut errors) = (pieces.peekable(), Vec::new(), Vec::new());
    while let Some(piece) = pieces.next().filter(|_| errors.len() <= REPORTED_ERRORS.max) {
        match (parse(piece.iter().copied().map(Ok as fn(_) -> _)), pieces.peek()) {
            (Ok(statement), _) => parsed.push(statement),
            (Err(ParseError::UnrecognizedEof { expected, .. }), Some(&&[token, ..])) => {
                let error = ParseError::UnrecognizedToken { token, expected };
                errors.push(parse_error(sources, file, error));
            }
            (Err(error), _) => errors.push(parse_error(sources, file, error)),
        }
    }
    if errors.is_empty() { Ok(parsed) } else { Err(errors) }
}

/// What `parse` makes of each file, or the errors of them all.
pub fn parse_files<Parsed>(
    files: &[SourceId],
    mut parse: impl FnMut(SourceId) -> Result<Parsed, Vec<Diagnostic>>,
) -> Result<Vec<Parsed>, Vec<Diagnostic>> {
    let mut errors = Vec::new();
    let sound = |&file| parse(file).map_err(|more| errors.extend(more)).ok();
    let parsed = files.iter().filter_map(sound).collect();
    if errors.is_empty() { Ok(parsed) } else { Err(errors) }
}

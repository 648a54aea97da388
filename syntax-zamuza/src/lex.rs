//! Splits text into tokens.

use inet_core::limits::REPORTED_ERRORS;
use inet_core::read::{Comments, Scanner, unclosed_comment};
use inet_core::{Diagnostic, SourceId, Sources};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Name,
    Nothing,
    Hash,
    At,
    Dollar,
    Open,
    Close,
    Comma,
    Equals,
    Colons,
    RightArrow,
    LeftArrow,
    MeetsRight,
    MeetsLeft,
    Becomes,
    OpenNet,
    CloseNet,
}

pub(crate) type Spanned = (usize, Token, usize);

const PUNCTUATION: &[(&str, Token)] = &[
    ("(", Token::Open),
    (")", Token::Close),
    ("#", Token::Hash),
    ("@", Token::At),
    (",", Token::Comma),
    (";", Token::Comma),
    ("->", Token::RightArrow),
    ("<-", Token::LeftArrow),
    (">>", Token::MeetsRight),
    ("<<", Token::MeetsLeft),
    ("=>", Token::Becomes),
    ("<|", Token::OpenNet),
    ("|>", Token::CloseNet),
    ("::", Token::Colons),
    ("=", Token::Equals),
    ("$", Token::Dollar),
];

pub(crate) fn lex(
    sources: &Sources,
    file: SourceId,
    comments: &mut Comments,
) -> Result<Vec<Spanned>, Vec<Diagnostic>> {
    let (mut scanner, mut tokens, mut errors) =
        (Scanner::new(sources, file), Vec::new(), Vec::new());
    while scanner.peek_after_space().is_some() && errors.len() <= REPORTED_ERRORS.max {
        let start = scanner.offset();
        if scanner.take("/*") {
            let opening = scanner.span_from(start);
            match scanner.take_through("*/") {
                Some(text) => comments.add(scanner.span_from(start), text),
                None => errors.push(unclosed_comment(opening, "*/")),
            }
        } else if let Some(name) = scanner.take_name() {
            let primes = scanner.take_while(|character| character == '\'');
            let token = if name == "_" && primes.is_empty() { Token::Nothing } else { Token::Name };
            tokens.push((start, token, scanner.offset()));
        } else if let Some(token) = scanner.take_any(PUNCTUATION) {
            tokens.push((start, token, scanner.offset()));
        } else {
            errors.push(scanner.take_stray());
        }
    }
    if errors.is_empty() { Ok(tokens) } else { Err(errors) }
}

//! Splits text into tokens.

use inet_core::Diagnostic;
use inet_core::read::{Lexicon, Scanner, is_name_part};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Cons,
    Rule,
    Let,
    Deriving,
    Cut,
    Name,
    Numeral,
    Open,
    Close,
    Comma,
    Dot,
    Equals,
    Colons,
}

pub(crate) const LEXICON: Lexicon<Token> = Lexicon {
    line_comment: Some("#"),
    block_comment: None,
    word: |scanner, first| match first.is_ascii_digit() {
        true => Some(numeral(scanner)),
        false => scanner.take_name().map(word).map(Ok),
    },
    punctuation: PUNCTUATION,
};

const PUNCTUATION: &[(&str, Token)] = &[
    ("(", Token::Open),
    (")", Token::Close),
    (",", Token::Comma),
    (".", Token::Dot),
    ("=", Token::Equals),
    ("::", Token::Colons),
];

/// A keyword, or else a name.
pub(crate) fn word(text: &str) -> Token {
    match text {
        "cons" => Token::Cons,
        "rule" => Token::Rule,
        "let" => Token::Let,
        "deriving" => Token::Deriving,
        "cut" => Token::Cut,
        _ => Token::Name,
    }
}

fn numeral(scanner: &mut Scanner) -> Result<Token, Diagnostic> {
    let start = scanner.offset();
    let digits = scanner.take_while(|character| character.is_ascii_digit());
    if scanner
        .take_while(|character| matches!(character, '\'' | '’' | '＇') || is_name_part(character))
        == "'c"
    {
        return Ok(Token::Numeral);
    }
    Err(Diagnostic::error("syntax", "a numeral ends in `'c`")
        .with_label(scanner.span_from(start), "neither a numeral nor a name")
        .with_help(format!("write `{digits}'c`, with an ASCII apostrophe")))
}

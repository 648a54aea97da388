//! Splits text into tokens.

use inet_core::limits::REPORTED_ERRORS;
use inet_core::read::{Comments, Scanner, is_name_part};
use inet_core::{Diagnostic, SourceId, Sources};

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

pub(crate) type Spanned = (usize, Token, usize);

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

pub(crate) fn lex(
    sources: &Sources,
    file: SourceId,
    comments: &mut Comments,
) -> Result<Vec<Spanned>, Vec<Diagnostic>> {
    let (mut scanner, mut tokens, mut errors) =
        (Scanner::new(sources, file), Vec::new(), Vec::new());
    while let Some(first) = scanner.peek_after_space() {
        let start = scanner.offset();
        let token = if scanner.take("#") {
            let text = scanner.take_while(|character| character != '\n');
            comments.add(scanner.span_from(start), text);
            continue;
        } else if first.is_ascii_digit() {
            numeral(&mut scanner)
        } else if let Some(name) = scanner.take_name() {
            Ok(word(name))
        } else {
            scanner.take_any(PUNCTUATION).ok_or_else(|| scanner.take_stray())
        };
        match token {
            Ok(token) => tokens.push((start, token, scanner.offset())),
            Err(_) if errors.len() > REPORTED_ERRORS.max => break,
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() { Ok(tokens) } else { Err(errors) }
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

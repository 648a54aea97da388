//! Splits text into tokens.

use inet_core::read::{Class, Indent, Lexeme, Lexicon, Scanner, Start, is_name_part};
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
    let span = scanner.span_from(start);
    Err(Diagnostic::error("syntax", "a numeral ends in `'c`")
        .with_label(span, "neither a numeral nor a name")
        .with_help(format!("write `{digits}'c`, with an ASCII apostrophe"))
        .with_fix(span, format!("{digits}'c")))
}

pub(crate) fn lexemes(sources: &Sources, file: SourceId) -> Vec<Lexeme> {
    LEXICON.lexemes(sources, file, 2, |lexemes, tokens| {
        let mut inner = 0;
        for &(position, token) in tokens {
            let lexeme = &mut lexemes[position];
            lexeme.indent = Indent::Column(inner);
            lexeme.class = match token {
                Token::Cons | Token::Rule | Token::Let => {
                    (lexeme.start, lexeme.indent, inner) = (Start::Statement, Indent::Column(0), 2);
                    Class::Keyword
                }
                Token::Cut => {
                    (lexeme.start, lexeme.indent, inner) = (Start::Clause, Indent::Column(2), 4);
                    Class::Keyword
                }
                Token::Deriving => Class::Keyword,
                Token::Name => Class::Name,
                Token::Numeral => Class::Number,
                Token::Dot | Token::Equals => Class::Connective,
                Token::Colons => Class::Operator,
                Token::Open | Token::Close | Token::Comma => Class::Punctuation,
            };
        }
    })
}

//! Splits text into tokens.

use inet_core::read::{Lexicon, Scanner, is_name_part};
use inet_core::{Diagnostic, Infix};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Cons,
    Def,
    Match,
    Let,
    Deriving,
    If,
    Else,
    Name,
    Hole,
    Numeral,
    Digits,
    Text,
    Operator,
    Equals,
    Arrow,
    Bar,
    Open,
    Close,
    OpenValue,
    CloseValue,
    Comma,
    Semicolon,
}

impl Token {
    pub(crate) fn starts_statement(self) -> bool {
        matches!(self, Token::Cons | Token::Def | Token::Match | Token::Let)
    }
}

/// The first character of an operator sets its level. The tightest come first.
const LEVELS: [&str; 8] = ["*/%", "+-", ":", "<>", "=!", "&", "^", "|"];

pub(crate) const LEXICON: Lexicon<Token> = Lexicon {
    line_comment: Some("#"),
    block_comment: None,
    word: |scanner, first| match first {
        '0'..='9' => Some(number(scanner)),
        '"' => {
            scanner.take("\"");
            scanner.take_while(|own| !matches!(own, '"' | '\n'));
            scanner.take("\"");
            Some(Ok(Token::Text))
        }
        _ if is_sign(first) => Some(operator(scanner)),
        _ => {
            let name = scanner.take_name()?;
            // The methods of embedded values have dots in their names.
            let mut ahead = scanner.clone();
            while ahead.take(".") && ahead.take_name().is_some() {
                *scanner = ahead.clone();
            }
            Some(Ok(word(name)))
        }
    },
    punctuation: &[
        ("(", Token::Open),
        (")", Token::Close),
        ("[", Token::OpenValue),
        ("]", Token::CloseValue),
        (",", Token::Comma),
        (";", Token::Semicolon),
    ],
};

fn is_sign(character: char) -> bool {
    LEVELS.iter().any(|level| level.contains(character))
}

/// How a name binds, if it is an operator.
pub(crate) fn binding(name: &str) -> Option<Infix> {
    let first = name
        .chars()
        .next()
        .filter(|_| name.chars().all(is_sign) && !matches!(name, ":" | "=" | "=>" | "|"))?;
    let level = (0..).zip(LEVELS).find(|(_, level)| level.contains(first))?.0;
    Some(Infix { level, groups_right: name.ends_with(':') })
}

/// A keyword, or else a name.
pub(crate) fn word(text: &str) -> Token {
    match text {
        "cons" => Token::Cons,
        "def" => Token::Def,
        "match" => Token::Match,
        "let" => Token::Let,
        "deriving" => Token::Deriving,
        "if" => Token::If,
        "else" => Token::Else,
        "_" => Token::Hole,
        _ => Token::Name,
    }
}

fn operator(scanner: &mut Scanner) -> Result<Token, Diagnostic> {
    let start = scanner.offset();
    match scanner.take_while(is_sign) {
        "=" => Ok(Token::Equals),
        "=>" => Ok(Token::Arrow),
        "|" => Ok(Token::Bar),
        ":" => Err(Diagnostic::error("syntax", "a lone `:` is reserved")
            .with_label(scanner.span_from(start), "this is no operator")
            .with_help("lists are usually written with `::`, after `cons head :: tail`")
            .with_fix(scanner.span_from(start), "::")),
        _ => Ok(Token::Operator),
    }
}

fn number(scanner: &mut Scanner) -> Result<Token, Diagnostic> {
    let start = scanner.offset();
    let digits = scanner.take_while(|character| character.is_ascii_digit());
    match scanner.take_while(|character| character == '\'' || is_name_part(character)) {
        "" => Ok(Token::Digits),
        "n" => Ok(Token::Numeral),
        _ => Err(Diagnostic::error("syntax", "a numeral ends in `n`")
            .with_label(scanner.span_from(start), "neither a numeral nor a name")
            .with_help(format!("write `{digits}n`"))
            .with_fix(scanner.span_from(start), format!("{digits}n"))),
    }
}

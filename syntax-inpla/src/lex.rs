//! Splits text into tokens.

use inet_core::Diagnostic;
use inet_core::read::{Lexicon, Scanner, is_name_part};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Name,
    Digits,
    Path,
    Otherwise,
    Interface,
    Const,
    Use,
    Free,
    Prnat,
    Memstat,
    Exit,
    Int,
    Let,
    In,
    End,
    Where,
    If,
    Then,
    Else,
    Rand,
    Meets,
    Arrow,
    From,
    Equal,
    Unequal,
    AtMost,
    AtLeast,
    And,
    Or,
    Less,
    Greater,
    Is,
    Not,
    Bar,
    Tilde,
    Plus,
    Minus,
    Star,
    Slash,
    Percent,
    Colon,
    Semicolon,
    Comma,
    Open,
    Close,
    OpenList,
    CloseList,
    OpenBindings,
    CloseBindings,
}

pub(crate) const LEXICON: Lexicon<Token> = Lexicon {
    line_comment: Some("//"),
    block_comment: Some(["/*", "*/"]),
    word: |scanner, first| match first {
        '"' => Some(path(scanner)),
        '0'..='9' => Some(digits(scanner)),
        _ if first == '_' || first.is_alphabetic() && is_name_part(first) => {
            Some(Ok(word(scanner.take_while(is_part))))
        }
        _ => None,
    },
    punctuation: PUNCTUATION,
};

const PUNCTUATION: &[(&str, Token)] = &[
    ("><", Token::Meets),
    ("=>", Token::Arrow),
    ("<<", Token::From),
    ("==", Token::Equal),
    ("!=", Token::Unequal),
    ("<=", Token::AtMost),
    (">=", Token::AtLeast),
    ("&&", Token::And),
    ("||", Token::Or),
    ("<", Token::Less),
    (">", Token::Greater),
    ("=", Token::Is),
    ("!", Token::Not),
    ("|", Token::Bar),
    ("~", Token::Tilde),
    ("+", Token::Plus),
    ("-", Token::Minus),
    ("*", Token::Star),
    ("/", Token::Slash),
    ("%", Token::Percent),
    (":", Token::Colon),
    (";", Token::Semicolon),
    (",", Token::Comma),
    ("(", Token::Open),
    (")", Token::Close),
    ("[", Token::OpenList),
    ("]", Token::CloseList),
    ("{", Token::OpenBindings),
    ("}", Token::CloseBindings),
];

fn is_part(character: char) -> bool {
    is_name_part(character) || matches!(character, '\'' | '.')
}

/// A keyword, or else a name.
pub(crate) fn word(text: &str) -> Token {
    match text {
        "const" => Token::Const,
        "use" => Token::Use,
        "free" => Token::Free,
        "prnat" => Token::Prnat,
        "memstat" => Token::Memstat,
        "exit" => Token::Exit,
        "int" => Token::Int,
        "let" => Token::Let,
        "in" => Token::In,
        "end" => Token::End,
        "where" => Token::Where,
        "if" => Token::If,
        "then" => Token::Then,
        "else" => Token::Else,
        "rand" => Token::Rand,
        "ifce" | "interface" => Token::Interface,
        "and" => Token::And,
        "or" => Token::Or,
        "not" => Token::Not,
        "_" => Token::Otherwise,
        _ => Token::Name,
    }
}

/// Whether a name is a symbol or a constant even without brackets.
pub(crate) fn is_capital(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

fn digits(scanner: &mut Scanner) -> Result<Token, Diagnostic> {
    let start = scanner.offset();
    scanner.take_while(|character| character.is_ascii_digit());
    // As in Inpla, a keyword may follow at once.
    let mut ahead = scanner.clone();
    let rest = ahead.take_while(is_part);
    if rest.is_empty() || word(rest) != Token::Name {
        return Ok(Token::Digits);
    }
    *scanner = ahead;
    Err(Diagnostic::error("syntax", "this is neither a number nor a name")
        .with_label(scanner.span_from(start), "a number is decimal digits and nothing else"))
}

fn path(scanner: &mut Scanner) -> Result<Token, Diagnostic> {
    let start = scanner.offset();
    scanner.take("\"");
    scanner.take_while(|character| !matches!(character, '"' | '\n'));
    scanner.take("\"").then_some(Token::Path).ok_or_else(|| {
        Diagnostic::error("syntax", "this path is never closed")
            .with_label(scanner.span_from(start), "a `\"` must end it on the same line")
    })
}

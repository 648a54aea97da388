//! Splits text into tokens.

use inet_core::read::Lexicon;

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

pub(crate) const LEXICON: Lexicon<Token> = Lexicon {
    line_comment: None,
    block_comment: Some(["/*", "*/"]),
    word: |scanner, _| {
        let (name, primes) = (scanner.take_name()?, scanner.take_while(|next| next == '\''));
        Some(Ok(if name == "_" && primes.is_empty() { Token::Nothing } else { Token::Name }))
    },
    punctuation: PUNCTUATION,
};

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

//! Splits text into tokens.

use inet_core::read::{Class, Indent, Lexeme, Lexicon, Start};
use inet_core::{SourceId, Sources};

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

pub(crate) fn lexemes(sources: &Sources, file: SourceId) -> Vec<Lexeme> {
    use Token::*;
    LEXICON.lexemes(sources, file, 2, |lexemes, tokens| {
        // A statement shows only at the sign after its first term, which starts here.
        let (mut term, mut depth) = (0, 0_usize);
        for &(position, token) in tokens {
            if matches!(token, Name | Colons | Dollar)
                && (depth == 0
                    || sources.text(file)[..lexemes[position].span.range().start].ends_with('\n'))
            {
                (term, depth) = (position, 0);
            }
            depth =
                (depth + usize::from(token == Open)).saturating_sub(usize::from(token == Close));
            let lexeme = &mut lexemes[position];
            lexeme.indent = Indent::Column(if token == CloseNet { 0 } else { 4 });
            lexeme.is_aligned = matches!(token, MeetsRight | MeetsLeft);
            lexeme.class = match token {
                Name | Nothing => Class::Name,
                Hash | At | Open | Close | Comma => Class::Punctuation,
                Dollar | Colons => Class::Keyword,
                _ => Class::Connective,
            };
            if matches!(token, MeetsRight | MeetsLeft | OpenNet | Colons | Equals) {
                (lexemes[term].start, lexemes[term].indent) = (Start::Statement, Indent::Column(0));
            }
        }
    })
}

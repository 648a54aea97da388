//! The three dialects as an editor or a formatter sees them.

use inet_core::read::{Class, Indent, Lexeme, Start, code_of};
use inet_core::{SourceId, Sources, Span};
use pest::RuleType;
use pest::iterators::Pair;

use super::{forth, fth, postfix};
use crate::Dialect;
use crate::machine::scalars::Scalar;

/// Cuts a word such as `(add)-result` into its names and what lies between them.
pub(super) fn push_word<R: RuleType>(
    file: SourceId,
    word: Pair<R>,
    class: Class,
    lexemes: &mut Vec<Lexeme>,
) {
    let (first, whole, text) = (lexemes.len(), word.as_span(), word.get_input());
    let mut push = |start: usize, end: usize, class| {
        let pieces =
            text[start..end].split(inet_core::read::is_space).filter(|own| !own.is_empty());
        for piece in pieces {
            let start = piece.as_ptr().addr() - text.as_ptr().addr();
            let mut lexeme = Lexeme::new(Span::new(file, start..start + piece.len()), class);
            lexeme.is_joined = lexemes.len() > first;
            lexemes.push(lexeme);
        }
    };
    let mut done = whole.start();
    for name in word.into_inner().map(|inner| inner.as_span()).filter(|own| own.as_str() != "!") {
        push(done, name.start(), Class::Punctuation);
        push(name.start(), name.end(), Class::Name);
        done = name.end();
    }
    if done == whole.start() {
        return lexemes.push(Lexeme::new(Span::new(file, whole.start()..whole.end()), class));
    }
    push(done, whole.end(), Class::Punctuation);
}

fn of_fth(sources: &Sources, file: SourceId) -> Vec<Lexeme> {
    let class = |text: &str| match text {
        _ if text.starts_with("//") => Class::Comment,
        _ if text.starts_with('"') => Class::Text,
        _ if fth::OPENERS.contains(&text) || text == "end" => Class::Keyword,
        _ if Dialect::Fth.builtins().iter().any(|(own, _)| *own == text) => Class::BuiltIn,
        _ if Scalar::parse(text).is_some() => Class::Number,
        "--" => Class::Connective,
        "(" | ")" => Class::Punctuation,
        _ => Class::Name,
    };
    fth::pieces(sources, file)
        .into_iter()
        .map(|span| Lexeme::new(span, class(sources.slice(span))))
        .collect()
}

pub(crate) fn lexemes(dialect: Dialect, sources: &Sources, file: SourceId) -> Vec<Lexeme> {
    let mut lexemes = match dialect {
        Dialect::Postfix => postfix::lexemes(sources, file),
        Dialect::Forth => forth::lexemes(sources, file),
        Dialect::Fth => of_fth(sources, file),
    };
    let (mut is_open, mut is_after_whole) = (false, true);
    for (_, lexeme) in code_of(&mut lexemes) {
        let (text, is_keyword) = (sources.slice(lexeme.span), lexeme.class == Class::Keyword);
        let opens = is_keyword && !matches!(text, "end" | "then" | "from");
        // A line of forth that lacks its `.` stays where it is, and so keeps its warning.
        let is_inside = match dialect {
            Dialect::Forth => !sources.text(file)[..lexeme.span.range().start].ends_with("\n\n"),
            _ => !matches!(text, "end" | "then"),
        };
        lexeme.indent = Indent::Column(if is_open && !opens && is_inside { 2 } else { 0 });
        if opens || is_after_whole {
            lexeme.start = Start::Statement;
        }
        is_after_whole = (is_keyword && text == "end") || lexeme.class == Class::Text;
        is_open = opens || (is_open && !is_after_whole);
    }
    lexemes
}

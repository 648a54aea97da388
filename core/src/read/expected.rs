//! Parse errors in the language's words.

use std::convert::Infallible;

use lalrpop_util::ParseError;

use super::{is_space, listed};
use crate::{Diagnostic, SourceId, Sources, Span};

/// The error for finding the token at `found`, or the end of the file, in place of `wanted`.
pub fn expected(
    sources: &Sources,
    file: SourceId,
    found: Option<Span>,
    wanted: &str,
) -> Diagnostic {
    if let Some(span) = found {
        let message = format!("expected {wanted}, found `{}`", sources.slice(span));
        return Diagnostic::error("syntax", message).with_label(span, "unexpected here");
    }
    let text = sources.text(file).trim_end_matches(is_space);
    let last = text.char_indices().next_back().map_or(0, |(offset, _)| offset);
    Diagnostic::error("syntax", format!("expected {wanted}, found the end of the file"))
        .with_label(Span::new(file, last..text.len()), "the text ends after this")
        .unfinished()
}

/// Words an error of a `lalrpop` parser. Its terminals must be named as they are spelled, or by a
/// phrase that starts with `a ` or `an `.
pub fn parse_error<T>(
    sources: &Sources,
    file: SourceId,
    error: ParseError<usize, T, Infallible>,
) -> Diagnostic {
    let (found, terminals) = match error {
        ParseError::UnrecognizedEof { expected, .. } => (None, expected),
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            (Some(start..end), expected)
        }
        ParseError::ExtraToken { token: (start, _, end) } => (Some(start..end), Vec::new()),
        ParseError::InvalidToken { location } => (Some(location..location), Vec::new()),
    };
    let phrase = |terminal: &String| match terminal.trim_matches('"') {
        phrase if phrase.starts_with("a ") || phrase.starts_with("an ") => phrase.to_owned(),
        spelling => format!("`{spelling}`"),
    };
    let wanted = match terminals.as_slice() {
        [] => "the end of the file".to_owned(),
        _ => listed(terminals.iter().map(phrase), "or"),
    };
    expected(sources, file, found.map(|range| Span::new(file, range)), &wanted)
}

/// The error for a comment that starts at `opening` and lacks its `closing` delimiter.
pub fn unclosed_comment(opening: Span, closing: &str) -> Diagnostic {
    Diagnostic::error("syntax", "this comment is never closed")
        .with_label(opening, "it starts here")
        .with_help(format!("end it with `{closing}`"))
        .unfinished()
}

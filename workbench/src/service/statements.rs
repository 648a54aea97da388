//! Finds a statement in a text, and changes parts of a text.

use std::ops::Range;

use inet_core::Span;
use inet_core::read::{Class, Lexeme, Start};

/// The statement that has the byte at `offset`, or just its clause.
pub fn statement_around(lexemes: &[Lexeme], offset: usize) -> Option<Span> {
    let after = lexemes.partition_point(|own| own.span.range().start <= offset);
    let first = lexemes[..after].iter().rposition(|own| own.start != Start::Nothing).unwrap_or(0);
    let level = lexemes.get(first)?.start.max(Start::Clause);
    let rest = lexemes[first + 1..].iter().take_while(|own| own.start < level);
    Some(
        lexemes[first].span.to(rest
            .filter(|own| own.class != Class::Comment)
            .last()
            .unwrap_or(&lexemes[first])
            .span),
    )
}

/// A text with spaces in place of some parts, so that all else keeps its offset and its line.
pub fn without(text: &str, parts: impl IntoIterator<Item = Range<usize>>) -> String {
    let mut bytes = text.as_bytes().to_vec();
    for part in parts {
        bytes[part].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A text with `new` in place of some parts, which do not overlap.
pub fn replaced(text: &str, parts: &[Span], new: &str) -> String {
    let (mut parts, mut changed, mut copied) = (parts.to_vec(), String::new(), 0);
    parts.sort();
    for part in parts.into_iter().map(Span::range) {
        changed.extend([&text[std::mem::replace(&mut copied, part.end)..part.start], new]);
    }
    changed + &text[copied..]
}

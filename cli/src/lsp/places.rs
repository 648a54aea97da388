//! Places as the protocol counts them: lines from 0, and UTF-16 units within a line.

use inet_core::{Sources, Span};
use serde::Serialize;
use serde_json::Value;
use url::Url;

use crate::files::names::{name_of, path_of};

/// The name under which a document is read, from which its imports start.
pub(super) fn name(uri: &str) -> String {
    Url::parse(uri)
        .ok()
        .and_then(|url| url.to_file_path().ok())
        .map_or(uri.to_owned(), |path| name_of(&path))
}

/// The address of a file on the disk.
pub(super) fn uri(name: &str) -> Option<String> {
    let path = path_of(name);
    Url::from_file_path(std::path::absolute(&path).ok().filter(|_| path.is_file())?)
        .ok()
        .map(String::from)
}

#[derive(Serialize)]
struct Position {
    line: usize,
    character: usize,
}

#[derive(Serialize)]
pub(super) struct Range {
    start: Position,
    end: Position,
}

pub(super) fn range(sources: &Sources, span: Span) -> Range {
    let [start, end] = [span.start(), span.end()].map(|place| {
        let before = &sources.text(place.source())[..place.range().start];
        let line = &before[before.rfind('\n').map_or(0, |end| end + 1)..];
        Position { line: sources.position(place).0 - 1, character: line.encode_utf16().count() }
    });
    Range { start, end }
}

/// A position past the end of its line is at that end.
pub(super) fn offset(text: &str, position: &Value) -> usize {
    let number =
        |key: &str| position[key].as_u64().and_then(|own| usize::try_from(own).ok()).unwrap_or(0);
    let start: usize = text.split_inclusive('\n').take(number("line")).map(str::len).sum();
    let mut units = 0;
    let is_before = |own: &char| {
        units += own.len_utf16();
        *own != '\n' && units <= number("character")
    };
    start + text[start..].chars().take_while(is_before).map(char::len_utf8).sum::<usize>()
}

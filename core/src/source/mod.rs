//! Source texts and places in them.

mod encoding;
mod names;

use std::ops::Range;
use std::sync::OnceLock;

use crate::index::index;
pub use encoding::encoded_like;
pub use names::{Findings, Mention, Role};

index! {
    /// A text in [`Sources`].
    pub SourceId
}

/// A range of bytes in one source text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    source: SourceId,
    start: u32,
    end: u32,
}

impl Span {
    /// The bytes `range` of `source`.
    pub fn new(source: SourceId, range: Range<usize>) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { source, start: narrow(range.start), end: narrow(range.end) }
    }

    /// The text that this span is in.
    pub fn source(self) -> SourceId {
        self.source
    }

    /// The byte offsets into [`Sources::text`].
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The empty span where this one starts.
    pub fn start(self) -> Span {
        Span { end: self.start, ..self }
    }

    /// The empty span where this one ends.
    pub fn end(self) -> Span {
        Span { start: self.end, ..self }
    }

    /// The span from the start of this one to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.end), ..self }
    }
}

#[derive(Clone, Debug)]
struct Source {
    name: String,
    text: String,
    first_line: usize,
    line_starts: OnceLock<Vec<usize>>,
}

/// The texts of a program, which its spans and diagnostics point into.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    sources: Vec<Source>,
    notebook: names::Notebook,
}

impl Sources {
    /// Adds a file under the name that messages show.
    ///
    /// UTF-16, UTF-32 and byte-order marks are decoded and every line ending becomes `\n`. Bytes
    /// that are not UTF-8 become U+FFFD, which every reader allows in comments only.
    pub fn add(&mut self, name: impl Into<String>, bytes: impl AsRef<[u8]>) -> SourceId {
        self.add_part(name, 1, bytes)
    }

    /// Adds the part of a file that starts on some line, as one input of a dialogue does.
    pub fn add_part(
        &mut self,
        name: impl Into<String>,
        first_line: usize,
        bytes: impl AsRef<[u8]>,
    ) -> SourceId {
        let text = encoding::decode(bytes.as_ref());
        self.sources.push(Source {
            name: name.into(),
            text,
            first_line,
            line_starts: OnceLock::new(),
        });
        SourceId::new(self.sources.len() - 1)
    }

    /// The name given to [`Sources::add`].
    pub fn name(&self, source: SourceId) -> &str {
        &self.sources[source.index()].name
    }

    /// The names of all the texts.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.sources.iter().map(|source| source.name.as_str())
    }

    /// The decoded text.
    pub fn text(&self, source: SourceId) -> &str {
        &self.sources[source.index()].text
    }

    /// The text under a span.
    pub fn slice(&self, span: Span) -> &str {
        &self.text(span.source)[span.range()]
    }

    /// The line and column where a span starts, both from 1. Columns count characters.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let (Source { text, first_line, line_starts, .. }, offset) =
            (&self.sources[span.source.index()], span.range().start);
        let starts = line_starts.get_or_init(|| {
            std::iter::once(0).chain(text.match_indices('\n').map(|(end, _)| end + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= offset) - 1;
        (line + first_line.max(&1), text[starts[line]..offset].chars().count() + 1)
    }
}

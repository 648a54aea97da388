//! The lines that a diagnostic shows.
//!
//! `miette`'s own sources hold one file, count columns in bytes and print a line whole even when
//! it is megabytes long. An excerpt holds lines of several files, counts characters and clips.

use std::ops::Range;

use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use crate::{SourceId, Sources, Span};

/// How many characters of a long line are kept on either side of where a label starts.
const MARGIN: usize = 100;

#[derive(Debug, Default)]
pub(super) struct Excerpt {
    text: String,
    lines: Vec<Line>,
}

/// One line of the excerpt: a source line, or the part of it around a label.
#[derive(Debug)]
struct Line {
    source: SourceId,
    name: String,
    number: usize,
    /// How many characters of the source line are left out before `shown`.
    clipped: usize,
    original: Range<usize>,
    shown: Range<usize>,
}

/// Keeps a file from sending control codes to the terminal.
pub(super) fn printable(character: char) -> char {
    if character.is_control() && !matches!(character, '\n' | '\t') { '?' } else { character }
}

impl Excerpt {
    /// Makes room for a span and says where it is. Spans of one source come in order.
    pub(super) fn include(&mut self, span: Span, sources: &Sources) -> Range<usize> {
        let Range { start, end } = span.range();
        let holds = |line: &Line| line.source == span.source() && start <= line.original.end;
        if !self.lines.last().is_some_and(holds) {
            self.add_line(span, sources);
        }
        let line = &self.lines[self.lines.len() - 1];
        let text = sources.text(span.source());
        let moved = |offset: usize| {
            let before = &text[line.original.start..offset.min(line.original.end)];
            line.shown.start + before.chars().map(|c| printable(c).len_utf8()).sum::<usize>()
        };
        moved(start)..moved(end)
    }

    fn add_line(&mut self, span: Span, sources: &Sources) {
        let (before, after) = sources.text(span.source()).split_at(span.range().start);
        let on_line = |character: &char| *character != '\n';
        let left = before.chars().rev().take_while(on_line).take(MARGIN);
        let right = after.chars().take_while(on_line).take(MARGIN);
        let kept_before = left.clone().count();
        let start = before.len() - left.map(char::len_utf8).sum::<usize>();
        let end = before.len() + right.map(char::len_utf8).sum::<usize>();

        let (number, column) = sources.position(span);
        let shown_start = self.text.len();
        self.text.extend(sources.text(span.source())[start..end].chars().map(printable));
        self.text.push('\n');
        self.lines.push(Line {
            source: span.source(),
            name: sources.name(span.source()).to_owned(),
            number: number - 1,
            clipped: column - 1 - kept_before,
            original: start..end,
            shown: shown_start..self.text.len(),
        });
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _before: usize,
        _after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let line_at = |offset| self.lines.iter().position(|line| line.shown.contains(&offset));
        let ends = line_at(span.offset()).zip(line_at(span.offset() + span.len()));
        let lines = ends.map(|(first, last)| &self.lines[first..=last]);
        // `miette` shows a refused span as separate snippets, which is right for distant lines.
        let adjacent = |a: &Line, b: &Line| a.source == b.source && a.number + 1 == b.number;
        let lines = lines.filter(|lines| lines.is_sorted_by(adjacent));
        let lines = lines.ok_or(MietteError::OutOfBounds)?;

        let (first, last) = (&lines[0], &lines[lines.len() - 1]);
        let shown = first.shown.start..last.shown.end;
        Ok(Box::new(MietteSpanContents::new_named(
            first.name.clone(),
            self.text[shown.clone()].as_bytes(),
            shown.into(),
            first.number,
            first.clipped + self.text[first.shown.start..span.offset()].chars().count(),
            lines.len(),
        )))
    }
}

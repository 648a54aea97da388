//! The formatter. It changes only white space, and keeps the author's line breaks.

use inet_core::read::{Class, Indent, Lexeme, is_space};
use inet_core::{Diagnostic, ReadOptions, SourceId, Sources, Syntax};
use unicode_width::UnicodeWidthStr;

use super::Analysis;

/// Arrows that would need more spaces than this to line up are left out of line.
const WIDEST_PADDING: usize = 24;

/// Blocks in blocks are indented no further, or a text could grow with the square of its length.
const DEEPEST_COLUMN: usize = 4_000;

struct Line {
    /// Its lexemes, by position.
    lexemes: std::ops::Range<usize>,
    follows_gap: bool,
    /// The first of them that lines up with its like.
    pivot: Option<usize>,
}

struct Formatter<'a> {
    sources: &'a Sources,
    lexemes: &'a [Lexeme],
    /// Where each lexeme that is laid out starts, and the spaces that align it.
    columns: Vec<usize>,
    paddings: Vec<usize>,
}

/// The text of a file in the usual layout, or its syntax errors.
pub fn format(
    sources: &Sources,
    file: SourceId,
    syntax: &dyn Syntax,
) -> Result<String, Vec<Diagnostic>> {
    if !syntax.parses(sources, file) {
        let mut errors = syntax
            .read(&mut sources.clone(), &[file], &ReadOptions::default())
            .err()
            .unwrap_or_default();
        crate::hints::explain(syntax, sources, &mut errors);
        return Err(
            crate::relatives::refusal(sources, file).map_or(errors, |refusal| vec![refusal])
        );
    }
    laid_out(sources, file, syntax, &syntax.lexemes(sources, file))
}

impl Analysis {
    /// What [`format()`] gives for the text, if it parses.
    pub fn formatted(&self) -> Option<String> {
        let parses = self.errors().next().is_none() || self.syntax.parses(&self.sources, self.file);
        parses.then(|| laid_out(&self.sources, self.file, self.syntax, self.lexemes()).ok())?
    }
}

fn laid_out(
    sources: &Sources,
    file: SourceId,
    syntax: &dyn Syntax,
    lexemes: &[Lexeme],
) -> Result<String, Vec<Diagnostic>> {
    let (columns, paddings) = (vec![0; lexemes.len()], vec![0; lexemes.len()]);
    let mut formatter = Formatter { sources, lexemes, columns, paddings };
    let text = formatter.text();
    if formatter.keeps_every_gap(sources.text(file)) {
        return Ok(text);
    }
    // Inpla reads nothing after `exit`, so such a text can hold anything.
    let mut again = Sources::default();
    let new = again.add("", &text);
    let is_same = keys(&again, &syntax.lexemes(&again, new)).eq(keys(sources, lexemes));
    match is_same {
        true => Ok(text),
        false => Err(vec![Diagnostic::error(
            "format",
            format!("`{}` cannot be formatted without changing its tokens", sources.name(file)),
        )]),
    }
}

fn keys<'a>(sources: &'a Sources, lexemes: &'a [Lexeme]) -> impl Iterator<Item = (&'a str, Class)> {
    lexemes.iter().map(|own| (sources.slice(own.span).trim_end_matches(is_space), own.class))
}

impl Formatter<'_> {
    fn slice(&self, position: usize) -> &str {
        self.sources.slice(self.lexemes[position].span).trim_end_matches(is_space)
    }

    fn lines(&self) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        for (position, lexeme) in self.lexemes.iter().enumerate() {
            let last_end =
                position.checked_sub(1).map_or(0, |last| self.lexemes[last].span.range().end);
            let breaks = self.sources.text(lexeme.span.source())
                [last_end..lexeme.span.range().start]
                .matches('\n')
                .count();
            match lines.last_mut().filter(|_| breaks == 0) {
                Some(line) => {
                    (line.lexemes.end, line.pivot) =
                        (position + 1, line.pivot.or(lexeme.is_aligned.then_some(position)))
                }
                None => lines.push(Line {
                    lexemes: position..position + 1,
                    follows_gap: breaks > 1 && position > 0,
                    pivot: None,
                }),
            }
        }
        lines
    }

    /// A comment stands where the code after it does, or inside the statement that the code closes.
    fn indent(&self, first: usize) -> Indent {
        let is_code = |own: &usize| self.lexemes[*own].class != Class::Comment;
        let Some(next) = (first..self.lexemes.len()).take(1_000).find(is_code) else {
            return Indent::Column(0);
        };
        match self.lexemes[next].indent {
            Indent::Column(0) if next > first && self.slice(next) == "end" => Indent::Column(2),
            Indent::Under(earlier, _) if earlier >= first => Indent::Column(0),
            indent => indent,
        }
    }

    fn spaces_before(&self, position: usize) -> usize {
        let is_joined =
            self.lexemes[position].is_joined && self.lexemes[position - 1].class != Class::Comment;
        usize::from(!is_joined) + self.paddings[position]
    }

    fn lay_out(&mut self, line: &Line) {
        let mut column = match self.indent(line.lexemes.start) {
            Indent::Under(earlier, more) => (self.columns[earlier] + more).min(DEEPEST_COLUMN),
            Indent::Column(column) => column,
            _ => 0,
        };
        for position in line.lexemes.clone() {
            column += if position > line.lexemes.start { self.spaces_before(position) } else { 0 };
            self.columns[position] = column;
            // A block of defs goes by characters, and anything else by what the eye sees.
            let width = |text: &str| {
                if self.lexemes[position].class == Class::Comment {
                    text.width()
                } else {
                    text.chars().count()
                }
            };
            let text = self.slice(position);
            column = text
                .rsplit_once('\n')
                .map_or_else(|| column + width(text), |(_, last)| width(last));
        }
    }

    /// Whether white space only grows and shrinks, which changes no token.
    fn keeps_every_gap(&self, text: &str) -> bool {
        let mut end = 0;
        let keeps = |(position, lexeme): (usize, &Lexeme)| {
            let gap = &text
                [std::mem::replace(&mut end, lexeme.span.range().end)..lexeme.span.range().start];
            gap.chars().all(is_space)
                && (position == 0
                    || gap.contains('\n')
                    || gap.is_empty() == (self.spaces_before(position) == 0))
        };
        self.lexemes.iter().enumerate().all(keeps) && text[end..].chars().all(is_space)
    }

    fn text(&mut self) -> String {
        let (lines, mut text) = (self.lines(), String::new());
        let continues_run = |a: &Line, b: &Line| {
            let hangs = matches!(self.indent(b.lexemes.start), Indent::Under(earlier, _) if a.pivot.is_some_and(|own| earlier >= own));
            !b.follows_gap
                && !hangs
                && a.pivot.zip(b.pivot).is_some_and(|(a, b)| self.slice(a) == self.slice(b))
        };
        for run in lines.chunk_by(continues_run).collect::<Vec<_>>() {
            run.iter().for_each(|line| self.lay_out(line));
            let pivots: Vec<usize> = run.iter().filter_map(|line| line.pivot).collect();
            let columns = || pivots.iter().map(|&pivot| self.columns[pivot]);
            let (least, most) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
            for &pivot in pivots.iter().filter(|_| most - least <= WIDEST_PADDING) {
                self.paddings[pivot] = most - self.columns[pivot];
            }
            for line in run {
                self.lay_out(line);
                text.extend(line.follows_gap.then_some('\n'));
                for position in line.lexemes.clone() {
                    let spaces = if position > line.lexemes.start {
                        self.spaces_before(position)
                    } else {
                        self.columns[position]
                    };
                    text.extend(std::iter::repeat_n(' ', spaces));
                    text += self.slice(position);
                }
                text.push('\n');
            }
        }
        text
    }
}

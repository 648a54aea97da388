//! Reads a text once, for all the questions about it.

use std::cell::OnceCell;

use inet_core::read::{Class, Lexeme};
use inet_core::{Diagnostic, Mention, Program, ReadOptions, Role, SourceId, Sources, Span, Syntax};

use super::{statement_around, without};

/// Leaving out a statement can break those that use it, so this is tried a few times.
const MOST_REPAIRS: usize = 3;

/// All that is known about one text, which may be broken.
pub struct Analysis {
    pub(super) sources: Sources,
    pub(super) file: SourceId,
    pub(super) syntax: &'static dyn Syntax,
    lexemes: OnceCell<Vec<Lexeme>>,
    diagnostics: Vec<Diagnostic>,
    /// In order, and one for each place.
    pub(super) mentions: Vec<Mention>,
    /// The program without the statements that have errors, if that leaves a valid one.
    pub(super) program: Option<Program>,
    /// The last copy of the text in which those were left out.
    pub(super) repaired: SourceId,
}

/// How a piece of text is highlighted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colour {
    /// By what kind of token it is.
    Class(Class),
    /// By what the name stands for.
    Role(Role),
}

impl Colour {
    /// The names that [`Colour::name`] gives, which are token types of the Language Server Protocol.
    pub const NAMES: [&str; 11] = [
        "comment", "keyword", "macro", "number", "string", "operator", "struct", "property",
        "variable", "function", "type",
    ];

    /// Nothing for plain text.
    pub fn name(self) -> Option<&'static str> {
        Some(match self {
            Colour::Class(Class::Comment) => "comment",
            Colour::Class(Class::Keyword) => "keyword",
            Colour::Class(Class::BuiltIn) => "macro",
            Colour::Class(Class::Number) | Colour::Role(Role::Value) => "number",
            Colour::Class(Class::Text) => "string",
            Colour::Class(Class::Operator | Class::Connective) => "operator",
            Colour::Role(Role::Symbol) => "struct",
            Colour::Role(Role::Port) => "property",
            Colour::Role(Role::Wire) => "variable",
            Colour::Role(Role::Definition) => "function",
            Colour::Role(Role::Type) => "type",
            _ => return None,
        })
    }
}

impl Analysis {
    /// Reads a text that has this `name`, from which its imports start.
    pub fn new(name: &str, text: &str, syntax: &'static dyn Syntax, options: &ReadOptions) -> Self {
        let mut sources = Sources::with_findings();
        let file = sources.add(name, text);
        let (lexemes, diagnostics, mentions, program) = Default::default();
        let mut analysis =
            Self { sources, file, syntax, lexemes, diagnostics, mentions, program, repaired: file };
        for repairs in 0..=MOST_REPAIRS {
            let outcome =
                crate::read(&mut analysis.sources, &[(analysis.repaired, syntax)], options);
            let findings = analysis.sources.take_findings();
            analysis.keep(findings.mentions);
            let errors = match outcome {
                Err(errors) => errors,
                Ok(reading) => {
                    let end = Span::new(file, 0..analysis.text().len()).end();
                    let warnings = reading.warnings.into_iter().chain(crate::lint(
                        syntax,
                        &reading.program,
                        Some(end),
                    ));
                    analysis.diagnostics.extend(warnings.filter(|_| repairs == 0));
                    analysis.program = Some(reading.program);
                    break;
                }
            };
            let places = errors
                .iter()
                .filter(|own| own.is_error())
                .filter_map(|error| analysis.blamed(error));
            let broken: Vec<_> = places
                .filter_map(|place| statement_around(analysis.lexemes(), place))
                .map(Span::range)
                .collect();
            let (old, new) = (
                analysis.sources.text(analysis.repaired),
                without(analysis.sources.text(analysis.repaired), broken),
            );
            analysis.diagnostics.extend(errors.into_iter().filter(|_| repairs == 0));
            if new == old || repairs == MOST_REPAIRS {
                break;
            }
            analysis.repaired = analysis.sources.add(name, new);
        }
        analysis
    }

    /// An offset in the statement that has an error. What is unfinished shows only at the next one.
    fn blamed(&self, error: &Diagnostic) -> Option<usize> {
        let places = error.labels.iter().filter(|(span, _)| span.source() == self.repaired);
        let start = places.map(|(span, _)| span.range().start).next()?;
        let is_late = error.code == "syntax" && error.message.starts_with("expected");
        let begins =
            statement_around(self.lexemes(), start).is_some_and(|own| own.range().start == start);
        // If leaving out the one before has not helped, the mistake is here after all.
        let before = start.checked_sub(1).and_then(|end| statement_around(self.lexemes(), end));
        let is_suspect = before.is_some_and(|own| !self.is_left_out(own.range().start));
        Some(start - usize::from(is_late && begins && is_suspect))
    }

    /// Later findings know more, but lack the statements that were left out.
    fn keep(&mut self, mut found: Vec<Mention>) {
        for mention in &mut found {
            (mention.span, mention.origin) =
                (self.original(mention.span), self.original(mention.origin));
        }
        let is_own =
            |own: &&Mention| own.span.source() == self.file && own.origin.source() == self.file;
        found = in_order(found);
        if !self.mentions.is_empty() {
            found.extend(self.mentions.iter().filter(is_own));
            found.sort_by_key(|own| own.span);
            found.dedup_by_key(|own| own.span);
        }
        self.mentions = found;
    }

    /// Diagnostics do without them, and so come sooner.
    pub(super) fn lexemes(&self) -> &[Lexeme] {
        self.lexemes.get_or_init(|| self.syntax.lexemes(&self.sources, self.file))
    }

    /// Whether a byte that is no space is in a statement that has an error.
    pub(super) fn is_left_out(&self, offset: usize) -> bool {
        let byte = |version| self.sources.text(version).as_bytes().get(offset);
        byte(self.file) != byte(self.repaired)
    }

    pub(super) fn original(&self, span: Span) -> Span {
        if span.source() == self.repaired { Span::new(self.file, span.range()) } else { span }
    }

    /// The text and its imports.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Which of the sources is the text.
    pub fn file(&self) -> SourceId {
        self.file
    }

    /// The syntax that it was read in.
    pub fn syntax(&self) -> &'static dyn Syntax {
        self.syntax
    }

    /// The text, as it was decoded.
    pub fn text(&self) -> &str {
        self.sources.text(self.file)
    }

    /// What `inet check` reports.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(super) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|own| own.is_error())
    }

    /// Every token and comment, in order.
    pub fn colours(&self) -> impl Iterator<Item = (Span, Colour)> {
        self.lexemes().iter().map(|lexeme| {
            let mention = self
                .mention_at(lexeme.span.range().end)
                .filter(|own| own.span.range().end == lexeme.span.range().end);
            (lexeme.span, mention.map_or(Colour::Class(lexeme.class), |own| Colour::Role(own.role)))
        })
    }

    /// A cursor just after a name is still on it.
    pub(super) fn mention_at(&self, offset: usize) -> Option<Mention> {
        let after = self.mentions.partition_point(|own| {
            (own.span.source(), own.span.range().start) <= (self.file, offset)
        });
        self.mentions[..after]
            .last()
            .copied()
            .filter(|own| own.span.source() == self.file && offset <= own.span.range().end)
    }
}

/// One mention for each place.
pub(super) fn in_order(mut mentions: Vec<Mention>) -> Vec<Mention> {
    mentions.sort();
    mentions.dedup_by_key(|own| own.span);
    mentions
}

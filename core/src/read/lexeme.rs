//! A text as an editor or a formatter sees it: every token and comment, with how it is laid out.

use crate::{Sources, Span};

/// What kind of token a [`Lexeme`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// A comment, with its delimiters.
    Comment,
    /// A reserved word, or a mark that starts a statement.
    Keyword,
    /// A word that is built in.
    BuiltIn,
    /// Any other name.
    Name,
    /// A number or a numeral.
    Number,
    /// A path in quotes.
    Text,
    /// What stands between two operands, or before one.
    Operator,
    /// What joins two terms, or a head to its body.
    Connective,
    /// Brackets, commas and sigils.
    Punctuation,
    /// Text that is no token.
    Stray,
}

/// What a [`Lexeme`] begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Start {
    /// Nothing that could be left out alone.
    Nothing,
    /// One of the rules that a statement holds.
    Clause,
    /// A statement.
    Statement,
}

/// Where a [`Lexeme`] stands if it is the first on its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Indent {
    /// At this column, from 0.
    Column(usize),
    /// So many columns to the right of an earlier lexeme, which is given by its position.
    Under(usize, usize),
}

/// A token or a comment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lexeme {
    /// Its text.
    pub span: Span,
    /// Its kind.
    pub class: Class,
    /// What it begins.
    pub start: Start,
    /// Whether no space comes before it.
    pub is_joined: bool,
    /// Whether it lines up with its like on neighbouring lines.
    pub is_aligned: bool,
    /// Where it stands at the start of a line.
    pub indent: Indent,
}

impl Lexeme {
    /// A lexeme in the middle of a statement, with a space before it.
    pub fn new(span: Span, class: Class) -> Self {
        let (start, indent) = (Start::Nothing, Indent::Column(0));
        Self { span, class, start, is_joined: false, is_aligned: false, indent }
    }

    /// Whether it is the first on its line.
    pub fn begins_line(&self, sources: &Sources) -> bool {
        let before = &sources.text(self.span.source())[..self.span.range().start];
        let before = before.trim_end_matches(|own| own != '\n' && super::is_space(own));
        before.is_empty() || before.ends_with('\n')
    }
}

/// The lexemes that are not comments.
pub fn code_of(lexemes: &mut [Lexeme]) -> impl Iterator<Item = (usize, &mut Lexeme)> {
    lexemes.iter_mut().enumerate().filter(|(_, lexeme)| lexeme.class != Class::Comment)
}

/// Spaces nested terms as `f(a, -b) + c[1]`, and indents what is inside brackets by `step` more than
/// the line's own indent, which must be set already.
pub(super) fn space_terms(sources: &Sources, lexemes: &mut [Lexeme], step: usize) {
    const DEEPEST: usize = 8;
    let (mut last, mut is_after_prefix, mut depth) = (None::<Lexeme>, false, 0_usize);
    for (_, lexeme) in code_of(lexemes) {
        let (text, class) = (sources.slice(lexeme.span), last.map(|last| last.class));
        let before = last.map_or("", |last| sources.slice(last.span));
        let follows_operand =
            matches!(class, Some(Class::Name | Class::Number)) || matches!(before, ")" | "]");
        let was_joined =
            last.is_some_and(|last| last.span.range().end == lexeme.span.range().start);
        let is_applied = matches!(class, Some(Class::Name | Class::BuiltIn));
        lexeme.is_joined |= match text {
            _ if matches!(before, "(" | "[") => true,
            "," | ";" | ")" | "]" => true,
            "(" if matches!(before, ")" | "]") => was_joined,
            "(" => is_applied || is_after_prefix,
            "[" => is_applied || (class == Some(Class::Operator) && was_joined),
            _ => is_after_prefix && (lexeme.class != Class::Operator || was_joined),
        };
        is_after_prefix =
            matches!(text, "#" | "@") || (lexeme.class == Class::Operator && !follows_operand);
        depth = match text {
            _ if lexeme.start != Start::Nothing => 0,
            ")" | "]" => depth.saturating_sub(1),
            _ => depth,
        };
        let (Indent::Column(columns) | Indent::Under(_, columns)) = &mut lexeme.indent;
        *columns += step * depth.min(DEEPEST);
        depth += usize::from(matches!(text, "(" | "["));
        last = Some(*lexeme);
    }
}

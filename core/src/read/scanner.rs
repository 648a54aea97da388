//! The characters that all syntaxes agree on, and a cursor for their lexers.

use crate::{Diagnostic, SourceId, Sources, Span};

/// Whether a name can start with this character: any letter, or `_`.
pub(crate) fn is_name_start(character: char) -> bool {
    character == '_' || unicode_ident::is_xid_start(character)
}

/// Whether a name can go on with this character.
pub fn is_name_part(character: char) -> bool {
    unicode_ident::is_xid_continue(character)
}

/// Whether a whole text is one plain name.
pub fn is_name(text: &str) -> bool {
    text.starts_with(is_name_start) && text.chars().all(is_name_part)
}

/// White space, with the invisible characters that pasting and joining files leave behind.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200B}' | '\u{FEFF}')
}

/// Whether a character can only be there by accident, even where names may hold punctuation.
pub fn is_stray(character: char) -> bool {
    let is_lookalike = !is_name_part(character) && ascii_lookalike(character).is_some();
    is_lookalike || character.is_control() || character == char::REPLACEMENT_CHARACTER
}

/// The ASCII that an input method or a word processor replaced with this character.
fn ascii_lookalike(character: char) -> Option<String> {
    const FULL_WIDTH_OFFSET: u32 = 0xFEE0;
    let ascii = match character {
        '！'..='～' => {
            return char::from_u32(character as u32 - FULL_WIDTH_OFFSET).map(String::from);
        }
        '。' | '｡' => ".",
        '、' => ",",
        '“' | '”' => "\"",
        '‘' | '’' | '′' => "'",
        '–' | '−' | '‐' | '‑' => "-",
        '—' => "--",
        '《' => "<",
        '》' => ">",
        '→' => "->",
        '←' => "<-",
        '⇒' => "=>",
        '￥' => "$",
        _ => return None,
    };
    Some(ascii.to_owned())
}

/// The error for the character at the start of `span`, which begins no token.
pub fn stray_character(sources: &Sources, span: Span) -> Diagnostic {
    let character = sources.slice(span).chars().next().unwrap_or_default();
    if character == char::REPLACEMENT_CHARACTER {
        return Diagnostic::error("encoding", "the file's encoding is not UTF-8")
            .with_label(span, "these bytes are not UTF-8")
            .with_help("save the file as UTF-8; GBK, Latin-1 and the like work only in comments");
    }
    let shown = match character {
        _ if character.is_control() => format!("U+{:04X}", character as u32),
        _ => format!("`{character}`"),
    };
    let error = Diagnostic::error("stray-character", format!("unexpected character {shown}"))
        .with_label(span, "this has no meaning here");
    match ascii_lookalike(character) {
        Some(ascii) => error
            .with_help(format!("write the ASCII `{ascii}` in place of {shown}"))
            .with_fix(span, ascii.repeat(sources.slice(span).chars().count())),
        None => error,
    }
}

/// A cursor in a source text.
#[derive(Clone, Debug)]
pub struct Scanner<'a> {
    sources: &'a Sources,
    source: SourceId,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    /// A cursor at the start of a text.
    pub fn new(sources: &'a Sources, source: SourceId) -> Self {
        Self { sources, source, rest: sources.text(source) }
    }

    /// The cursor's byte offset.
    pub fn offset(&self) -> usize {
        self.sources.text(self.source).len() - self.rest.len()
    }

    /// The span from `start` to the cursor.
    pub fn span_from(&self, start: usize) -> Span {
        Span::new(self.source, start..self.offset())
    }

    /// Skips white space and gives the character after it, without taking it.
    pub fn peek_after_space(&mut self) -> Option<char> {
        self.take_while(is_space);
        self.rest.chars().next()
    }

    /// Takes `prefix` if it is next.
    pub fn take(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    /// Takes the first spelling in `table` that is next.
    pub fn take_any<T: Copy>(&mut self, table: &[(&str, T)]) -> Option<T> {
        table.iter().find(|(spelling, _)| self.take(spelling)).map(|&(_, token)| token)
    }

    /// Takes the longest run of such characters.
    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let length = self.rest.find(|character| !wanted(character)).unwrap_or(self.rest.len());
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    /// Takes a name if one is next.
    pub fn take_name(&mut self) -> Option<&'a str> {
        self.rest.starts_with(is_name_start).then(|| self.take_while(is_name_part))
    }

    /// Takes all up to and including `end`, and gives what came before it. Without an `end` it
    /// takes the rest of the text.
    pub fn take_through(&mut self, end: &str) -> Option<&'a str> {
        let parts = self.rest.split_once(end);
        self.rest = parts.map_or("", |(_, rest)| rest);
        parts.map(|(taken, _)| taken)
    }

    /// Takes a character that begins no token, with its repetitions, and gives the error.
    pub fn take_stray(&mut self) -> Diagnostic {
        let (start, first) = (self.offset(), self.rest.chars().next());
        self.take_while(|character| Some(character) == first);
        stray_character(self.sources, self.span_from(start))
    }
}

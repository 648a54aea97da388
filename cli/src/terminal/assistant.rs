//! Completion and highlighting for the line that is being typed.

use std::borrow::Cow;

use inet_core::read::{Class, is_name_part};
use inet_core::{Sources, Syntax};
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

#[derive(Default)]
pub(crate) struct Assistant {
    /// Without one, nothing is highlighted.
    pub(crate) syntax: Option<&'static dyn Syntax>,
    /// The names and commands that can be completed.
    pub(crate) words: Vec<String>,
}

impl Completer for Assistant {
    type Candidate = String;

    /// Names may hold punctuation, so the longest start that some word has is taken.
    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let typed = line[..end].rsplit(char::is_whitespace).next().unwrap_or_default();
        let starts = typed.char_indices().filter(|&(at, _)| !typed[..at].ends_with(is_name_part));
        let mut options = starts.map(|(at, _)| {
            let fitting = self.words.iter().filter(|word| word.starts_with(&typed[at..]));
            (end - typed.len() + at, fitting.cloned().collect::<Vec<_>>())
        });
        Ok(options.find(|(_, words)| !words.is_empty()).unwrap_or((end, Vec::new())))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let mut sources = Sources::default();
        let file = sources.add("", line);
        let Some(syntax) = self.syntax.filter(|_| sources.text(file) == line) else {
            return line.into();
        };
        let (mut shown, mut done) = (String::new(), 0);
        for lexeme in syntax.lexemes(&sources, file) {
            let text = sources.slice(lexeme.span);
            let style = match lexeme.class {
                Class::Comment => "2",
                Class::Keyword | Class::BuiltIn => "35",
                Class::Number | Class::Text => "32",
                Class::Operator | Class::Connective => "33",
                Class::Name if self.words.iter().any(|word| word == text) => "36",
                _ => continue,
            };
            shown.extend([
                &line[done..lexeme.span.range().start],
                "\x1b[",
                style,
                "m",
                text,
                "\x1b[0m",
            ]);
            done = lexeme.span.range().end;
        }
        (shown + &line[done..]).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.syntax.is_some() && kind != CmdKind::MoveCursor
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Validator for Assistant {}

impl Helper for Assistant {}

//! What readers find out about the names in a text, for an editor to use.

use std::sync::{Mutex, PoisonError};

use crate::{Sources, Span};

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Role {
    /// A symbol.
    Symbol,
    /// A port of a symbol.
    Port,
    /// A wire, or a local of a stack language.
    Wire,
    /// A number.
    Value,
    /// Words that are expanded in place.
    Definition,
    /// A type.
    Type,
}

/// One use of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Mention {
    /// The name, without any sigil.
    pub span: Span,
    /// What it stands for.
    pub role: Role,
    /// Where that is declared or first used. All mentions of one thing have one origin.
    pub origin: Span,
}

/// All that was noted while texts were read, whether or not they were accepted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The names, in no order and perhaps repeated.
    pub mentions: Vec<Mention>,
    /// The word of a stack language that was watched, with the stack that it leaves.
    pub stack: Option<(Span, String)>,
}

/// A copy of the sources is for trying something out, so it notes nothing.
#[derive(Debug, Default)]
pub(super) struct Notebook {
    findings: Option<Mutex<Findings>>,
    /// Describing the stack after every word would take longer than reading.
    watched: Option<usize>,
}

impl Clone for Notebook {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Sources {
    /// Sources that keep what readers note about them.
    pub fn with_findings() -> Self {
        Self::noting(None)
    }

    /// Sources that keep only the stack after the word at an offset of the first text.
    pub fn watching(offset: usize) -> Self {
        Self::noting(Some(offset))
    }

    fn noting(watched: Option<usize>) -> Self {
        Self { notebook: Notebook { findings: Some(Mutex::default()), watched }, ..Self::default() }
    }

    /// Takes what has been noted so far.
    pub fn take_findings(&mut self) -> Findings {
        let mut taken = Findings::default();
        self.note(|findings| std::mem::swap(findings, &mut taken));
        taken
    }

    fn note(&self, write: impl FnOnce(&mut Findings)) {
        if let Some(findings) = &self.notebook.findings {
            write(&mut findings.lock().unwrap_or_else(PoisonError::into_inner));
        }
    }

    /// Notes that the name at `span` means what is declared at `origin`.
    pub fn mention(&self, span: Span, role: Role, origin: impl Into<Option<Span>>) {
        let origin = origin.into().unwrap_or(span);
        if self.notebook.watched.is_none() {
            self.note(|findings| findings.mentions.push(Mention { span, role, origin }));
        }
    }

    /// Notes the stack that a word leaves, if it is watched and has not run before.
    pub fn note_stack(&self, word: Span, describe: impl FnOnce() -> String) {
        if word.source().index() == 0
            && self.notebook.watched.is_some_and(|own| word.range().contains(&own))
        {
            self.note(|findings| _ = findings.stack.get_or_insert_with(|| (word, describe())));
        }
    }
}

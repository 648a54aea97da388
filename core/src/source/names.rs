//! What readers find out about the names in a text, for an editor to use.

use std::collections::HashMap;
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
    /// Words of a stack language, each with the stack that it leaves.
    pub stacks: HashMap<Span, String>,
}

/// A copy of the sources is for trying something out, so it notes nothing.
#[derive(Debug, Default)]
pub(super) struct Notebook(Option<Mutex<Findings>>);

impl Clone for Notebook {
    fn clone(&self) -> Self {
        Self(None)
    }
}

impl Sources {
    /// Sources that keep what readers note about them.
    pub fn with_findings() -> Self {
        Self { notebook: Notebook(Some(Mutex::default())), ..Self::default() }
    }

    /// Takes what has been noted so far.
    pub fn take_findings(&mut self) -> Findings {
        let mut taken = Findings::default();
        self.note(|findings| std::mem::swap(findings, &mut taken));
        taken
    }

    fn note(&self, write: impl FnOnce(&mut Findings)) {
        if let Some(findings) = &self.notebook.0 {
            write(&mut findings.lock().unwrap_or_else(PoisonError::into_inner));
        }
    }

    /// Notes that the name at `span` means what is declared at `origin`.
    pub fn mention(&self, span: Span, role: Role, origin: impl Into<Option<Span>>) {
        let origin = origin.into().unwrap_or(span);
        self.note(|findings| findings.mentions.push(Mention { span, role, origin }));
    }

    /// Notes the stack that a word leaves, unless it has run before.
    pub fn note_stack(&self, word: Span, describe: impl FnOnce() -> String) {
        self.note(|findings| _ = findings.stacks.entry(word).or_insert_with(describe));
    }
}

//! Errors, warnings and notes, with the places that they are about.

mod excerpt;
mod report;

use std::fmt;

use crate::{Sources, Span, SymbolId};

/// How serious a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Information about a result.
    Note,
    /// The program runs, but may not mean what its author thinks.
    Warning,
    /// The program is refused.
    Error,
}

/// What kind of trouble an error is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The program is wrong.
    Wrong,
    /// The program is wrong as it stands, but more text could complete it.
    Unfinished,
    /// One of the [`limits`](crate::limits) was passed.
    Limit,
}

/// One message about a program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How serious it is.
    pub severity: Severity,
    /// What kind of trouble it is.
    pub fault: Fault,
    /// A stable name for the kind of message, such as `duplicate-rule`.
    pub code: &'static str,
    /// The message, as one sentence without a full stop.
    pub message: String,
    /// The places involved, the main one first.
    pub labels: Vec<(Span, String)>,
    /// A hint at the cure.
    pub help: Option<String>,
    /// The cure itself, where it is plain: a place, and the text to put there.
    pub fix: Option<Box<(Span, String)>>,
    /// The two symbols, if it is about a pair that has no rule.
    pub pair: Option<[SymbolId; 2]>,
}

impl Diagnostic {
    /// An error.
    pub fn error(code: &'static str, message: impl Into<String>) -> Self {
        let (severity, fault) = (Severity::Error, Fault::Wrong);
        Self {
            severity,
            fault,
            code,
            message: message.into(),
            labels: Vec::new(),
            help: None,
            fix: None,
            pair: None,
        }
    }

    /// A warning.
    pub fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, message) }
    }

    /// A note.
    pub fn note(code: &'static str, message: impl Into<String>) -> Self {
        Self { severity: Severity::Note, ..Self::error(code, message) }
    }

    /// An error for a limit that was reached.
    pub fn limit(message: impl Into<String>) -> Self {
        Self { fault: Fault::Limit, ..Self::error("limit", message) }
    }

    /// Marks an error as one that more text could cure.
    pub fn unfinished(self) -> Self {
        Self { fault: Fault::Unfinished, ..self }
    }

    /// Adds a place, if there is one.
    pub fn with_label(mut self, span: impl Into<Option<Span>>, text: impl Into<String>) -> Self {
        self.labels.extend(span.into().map(|span| (span, text.into())));
        self
    }

    /// Sets the hint, and forgets the fix that went with an earlier one.
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), fix: None, ..self }
    }

    /// Sets the edit that the hint describes, if there is a place for it.
    pub fn with_fix(self, span: impl Into<Option<Span>>, text: impl Into<String>) -> Self {
        Self { fix: span.into().map(|span| Box::new((span, text.into()))), ..self }
    }

    /// Whether this refuses the program.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// This diagnostic with the source lines that it points at, for `miette` to render.
    pub fn report(&self, sources: &Sources) -> impl miette::Diagnostic + Send + Sync + use<> {
        report::Report::new(self, sources)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}

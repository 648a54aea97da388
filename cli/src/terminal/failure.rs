//! Why a command did not succeed.

use std::path::Path;
use std::{fmt, io};

use inet_core::{Diagnostic, Fault, Severity, Sources};

use super::messages;
use crate::process::signals;
use crate::process::status::Status;

#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) status: Status,
    rendered: String,
}

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub(crate) fn silent(status: Status) -> Self {
        Self { status, rendered: String::new() }
    }

    /// Fails if a signal asks the work to stop.
    pub(crate) fn check_signals() -> Outcome {
        if signals::has_come() { Err(Self::silent(Status::Interrupted)) } else { Ok(()) }
    }

    pub(crate) fn new(status: Status, diagnostic: Diagnostic) -> Self {
        Self { status, rendered: messages::rendered(&[diagnostic], &Sources::default()) }
    }

    pub(crate) fn usage(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::new(Status::Usage, Diagnostic::error("usage", message).with_help(help))
    }

    /// `verb` is what could not be done to the file, as in "read".
    pub(crate) fn file(verb: &str, path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(
            Status::Usage,
            Diagnostic::error("file", format!("cannot {verb} `{}`: {cause}", path.display())),
        )
    }

    pub(crate) fn output(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::silent(Status::ClosedPipe),
            _ => Self::new(
                Status::Usage,
                Diagnostic::error("file", format!("cannot write the output: {cause}")),
            ),
        }
    }

    /// A program that is wrong, or too large.
    pub(crate) fn refused(diagnostics: &[Diagnostic], sources: &Sources) -> Self {
        let is_limit = diagnostics.iter().any(|diagnostic| diagnostic.fault == Fault::Limit);
        Self {
            status: if is_limit { Status::Limit } else { Status::Wrong },
            rendered: messages::rendered(diagnostics, sources),
        }
    }

    /// Shows diagnostics, and fails if one is an error. If `is_strict`, every warning is.
    pub(crate) fn judge(mut all: Vec<Diagnostic>, sources: &Sources, is_strict: bool) -> Outcome {
        for warning in all.iter_mut().filter(|d| is_strict && d.severity == Severity::Warning) {
            warning.severity = Severity::Error;
        }
        if all.iter().any(Diagnostic::is_error) {
            return Err(Self::refused(&all, sources));
        }
        messages::warn(&all, sources);
        Ok(())
    }

    pub(crate) fn report(self) -> Status {
        messages::tell(&self.rendered);
        self.status
    }
}

//! Why a command did not succeed.

use std::path::Path;
use std::{fmt, io};

use inet_core::{Diagnostic, Fault, Sources};

use super::messages;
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

    pub(crate) fn report(self) -> Status {
        messages::tell(&self.rendered);
        self.status
    }
}

//! `inet fmt`.

use std::fs;
use std::path::Path;

use inet_core::{Diagnostic, Sources, encoded_like};
use inet_workbench::service::format;

use crate::args::Fmt;
use crate::files::input::{contents, detect};
use crate::files::names::is_standard_stream;
use crate::files::output;
use crate::process::status::Status;
use crate::terminal::console;
use crate::terminal::failure::{Failure, Outcome};

/// One file's trouble does not keep the others from being formatted.
pub(super) fn fmt(args: &Fmt) -> Outcome {
    let mut failed = None;
    for path in &args.files {
        match format_file(path, args) {
            Err(failure) if matches!(failure.status, Status::Interrupted | Status::ClosedPipe) => {
                return Err(failure);
            }
            Err(failure) => failed = Some(failure.report()),
            Ok(()) => {}
        }
    }
    failed.map_or(Ok(()), |status| Err(Failure::silent(status)))
}

fn format_file(path: &Path, args: &Fmt) -> Outcome {
    let ((name, old), mut sources) = (contents(path)?, Sources::default());
    let file = sources.add(&name, &old);
    let syntax = args.syntax.map_or_else(|| detect(&sources, &[file]), Ok)?;
    let text =
        format(&sources, file, syntax).map_err(|errors| Failure::refused(&errors, &sources))?;
    let new = encoded_like(&old, &text).ok_or_else(|| {
        Failure::new(
            Status::Wrong,
            Diagnostic::error("encoding", format!("`{name}` has bytes that formatting would lose")),
        )
    })?;
    match (args.check, new == old) {
        (true, false) => {
            console::print(&format!("{name}\n")).and(Err(Failure::silent(Status::Wrong)))
        }
        (false, _) if is_standard_stream(path) => console::print_bytes(&new),
        (false, false) => output::replace(path, &Sources::default(), |draft| {
            fs::write(draft, &new).map_err(|cause| Failure::file("write", path, cause))
        }),
        (_, true) => Ok(()),
    }
}

//! Writes an output file whole or not at all.

use std::path::Path;
use std::{fs, io};

use inet_core::Sources;
use same_file::Handle;

use crate::files::names::is_standard_stream;
use crate::files::names::{STDIN, behind_links, path_of};
use crate::process::signals::Scratch;
use crate::terminal::console;
use crate::terminal::failure::{Failure, Outcome};

pub(crate) fn write(path: &Path, text: &str, inputs: &Sources) -> Outcome {
    // Replacing the file behind `/dev/stdout` would lose what others write to it.
    if is_standard_stream(path) || (is_among(path, [Handle::stdout()]) && !is_input(path, inputs)) {
        return console::print(text);
    }
    replace(path, inputs, |draft| fs::write(draft, text).map_err(|cause| cannot_write(path, cause)))
}

/// Has `make` create a draft beside `path`, and moves that into place.
pub(crate) fn replace(
    path: &Path,
    inputs: &Sources,
    make: impl FnOnce(&Path) -> Outcome,
) -> Outcome {
    let failure = |cause| cannot_write(path, cause);
    let existing = match fs::metadata(path) {
        // A device or a pipe is written to, not replaced.
        Ok(existing) if !existing.is_file() => return make(path),
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(failure(cause)),
        existing => existing.ok(),
    };
    if is_input(path, inputs) {
        let message = format!("`{}` is one of the program's own files", path.display());
        return Err(Failure::usage(message, "give `-o` another name"));
    }
    let target = behind_links(path);
    let parent =
        target.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
    let folder = Scratch::new(parent);
    // The cause names the draft, which would mean nothing to the user.
    let folder = folder.map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => Failure::file("write", path, "its folder does not exist"),
        kind => failure(kind.into()),
    })?;
    let draft = folder.path().join(target.file_name().unwrap_or("output".as_ref()));
    let made = make(&draft);
    Failure::check_signals()?;
    made?;
    keep_permissions(existing, &draft).and_then(|()| fs::rename(draft, target)).map_err(failure)
}

fn cannot_write(path: &Path, cause: io::Error) -> Failure {
    match cause.kind() {
        io::ErrorKind::BrokenPipe => Failure::output(cause),
        _ => Failure::file("write", path, cause),
    }
}

fn is_input(path: &Path, inputs: &Sources) -> bool {
    let open = |name| if name == STDIN { Handle::stdin() } else { regular_file(&path_of(name)) };
    is_among(path, inputs.names().map(open))
}

fn is_among(path: &Path, files: impl IntoIterator<Item = io::Result<Handle>>) -> bool {
    regular_file(path).is_ok_and(|file| files.into_iter().flatten().any(|other| other == file))
}

/// Opening a pipe could wait for ever.
fn regular_file(path: &Path) -> io::Result<Handle> {
    if path.is_file() { Handle::from_path(path) } else { Err(io::ErrorKind::InvalidInput.into()) }
}

/// A private file stays private, and a new executable can still be run.
#[cfg(unix)]
fn keep_permissions(existing: Option<fs::Metadata>, draft: &Path) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    let Some(old) = existing.map(|existing| existing.permissions().mode()) else { return Ok(()) };
    let may_execute = fs::metadata(draft)?.permissions().mode() & (old >> 2) & 0o111;
    fs::set_permissions(draft, fs::Permissions::from_mode(old & 0o666 | may_execute))
}

#[cfg(not(unix))]
fn keep_permissions(_existing: Option<fs::Metadata>, _draft: &Path) -> io::Result<()> {
    Ok(())
}

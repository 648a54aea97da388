//! Writes an output file whole or not at all.

use std::path::{Path, PathBuf};
use std::{fs, io};

use inet_core::Sources;

use crate::console;
use crate::failure::{Failure, Outcome};
use crate::input::is_standard_stream;

pub(crate) fn write(path: &Path, text: &str, inputs: &Sources) -> Outcome {
    if is_standard_stream(path) {
        return console::print(text);
    }
    replace(path, inputs, |draft| fs::write(draft, text).map_err(|cause| cannot_write(path, cause)))
}

fn cannot_write(path: &Path, cause: io::Error) -> Failure {
    match cause.kind() {
        io::ErrorKind::BrokenPipe => Failure::output(cause),
        _ => Failure::file("write", path, cause),
    }
}

/// Has `make` create a draft beside `path`, and moves that into place.
pub(crate) fn replace(
    path: &Path,
    inputs: &Sources,
    make: impl FnOnce(&Path) -> Outcome,
) -> Outcome {
    let existing = fs::metadata(path).ok();
    // A device or a pipe is written to, not replaced.
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return make(path);
    }
    let target: PathBuf = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    if inputs.names().any(|input| fs::canonicalize(input).is_ok_and(|input| input == target)) {
        let message = format!("`{}` is one of the program's own files", path.display());
        return Err(Failure::usage(message, "give `-o` another name"));
    }
    let failure = |cause| cannot_write(path, cause);
    let parent =
        target.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
    let folder = tempfile::Builder::new()
        .prefix(".inet-")
        .tempdir_in(parent)
        .map_err(|cause| failure(cause.kind().into()))?;
    let draft = folder.path().join(target.file_name().unwrap_or("output".as_ref()));
    make(&draft)?;
    keep_permissions(existing, &draft).and_then(|()| fs::rename(draft, target)).map_err(failure)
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

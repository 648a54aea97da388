//! Opens a program's files and reads them.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use inet_core::limits::FILE_BYTES;
use inet_core::{Diagnostic, ReadOptions, Reading, SourceId, Sources, Syntax};

use crate::failure::{Failure, Outcome, Status};
use crate::loader::Files;
use crate::names::{STDIN, name_of};
use crate::recognise::{Refused, detect};
use crate::{args, console, memory};

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// All of a stream, or nothing if it is longer than a source file may be.
pub(crate) fn read_bounded(stream: impl Read) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    stream.take(FILE_BYTES.max as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= FILE_BYTES.max).then_some(bytes))
}

pub(crate) fn open(path: &Path, sources: &mut Sources) -> Outcome<SourceId> {
    let (name, bytes) = match is_standard_stream(path) {
        true => (STDIN.to_owned(), read_bounded(io::stdin())),
        false => (name_of(path), File::open(path).and_then(read_bounded)),
    };
    let bytes = bytes.map_err(|cause| Failure::file("read", path, cause))?;
    Ok(sources.add(name, bytes.ok_or_else(|| Failure::new(Status::Limit, FILE_BYTES.exceeded()))?))
}

/// A program that has been read without an error.
pub(crate) struct Input {
    pub(crate) sources: Sources,
    pub(crate) syntax: &'static dyn Syntax,
    pub(crate) reading: Reading,
}

impl Input {
    /// Reads a program and shows its warnings.
    pub(crate) fn read(paths: &[PathBuf], args: args::Reading) -> Outcome<Self> {
        Self::read_quietly(paths, args, &Files::new(args.offline)).map(Self::warned)
    }

    pub(crate) fn warned(self) -> Self {
        console::warn(&self.reading.warnings, &self.sources);
        self
    }

    pub(crate) fn read_quietly(
        paths: &[PathBuf],
        args: args::Reading,
        loader: &Files,
    ) -> Outcome<Self> {
        let mut sources = Sources::default();
        let files =
            paths.iter().map(|path| open(path, &mut sources)).collect::<Outcome<Vec<_>>>()?;
        let syntax = args.syntax.map_or_else(|| detect(paths, &sources, &files), Ok)?;
        match syntax.read(&mut sources, &files, &options(args, loader)) {
            Ok(reading) => Ok(Self { sources, syntax, reading }),
            Err(mut diagnostics) => {
                Refused { syntax, sources: &sources, files: &files }
                    .hint_offline(&mut diagnostics, |other| format!("try `--syntax {other}`"));
                Err(Failure::refused(&diagnostics, &sources))
            }
        }
    }

    /// Fails for a library that has nets but none to run.
    pub(crate) fn runnable(self) -> Outcome<Self> {
        match &self.reading.unrunnable {
            Some(error) => Err(self.refused(error.clone())),
            None => Ok(self),
        }
    }

    pub(crate) fn refused(&self, error: Diagnostic) -> Failure {
        Failure::refused(&[error], &self.sources)
    }
}

pub(crate) fn options(args: args::Reading, loader: &Files) -> ReadOptions<'_> {
    let mut options = ReadOptions::default();
    (options.loader, options.derive) = (loader, args.derive);
    options.max_nodes = memory::node_limit();
    options
}

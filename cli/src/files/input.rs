//! Opens a program's files and reads them.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use inet_core::limits::FILE_BYTES;
use inet_core::{Diagnostic, ReadOptions, Reading, SourceId, Sources, Syntax};

use super::bytes::read_bounded;
use crate::args::{self, Network};
use crate::files::loader::Files;
use crate::files::names::{STDIN, is_standard_stream, name_of};
use crate::process::memory;
use crate::process::status::Status;
use crate::terminal::failure::{Failure, Outcome};
use crate::terminal::messages;
use inet_workbench::recognise;

pub(crate) fn open(path: &Path, sources: &mut Sources) -> Outcome<SourceId> {
    contents(path).map(|(name, bytes)| sources.add(name, bytes))
}

/// A file's name in messages, and its bytes.
pub(crate) fn contents(path: &Path) -> Outcome<(String, Vec<u8>)> {
    let (name, bytes) = match is_standard_stream(path) {
        true => (STDIN.to_owned(), read_bounded(io::stdin())),
        false => (name_of(path), File::open(path).and_then(read_bounded)),
    };
    let bytes = bytes.map_err(|cause| Failure::file("read", path, cause))?;
    Ok((name, bytes.ok_or_else(|| Failure::new(Status::Limit, FILE_BYTES.exceeded()))?))
}

/// A program that has been read without an error.
pub(crate) struct Input {
    pub(crate) sources: Sources,
    pub(crate) files: Vec<SourceId>,
    /// That of the last file.
    pub(crate) syntax: &'static dyn Syntax,
    pub(crate) reading: Reading,
}

impl Input {
    /// Reads a program and shows its warnings.
    pub(crate) fn read(paths: &[PathBuf], args: &args::Reading) -> Outcome<Self> {
        Self::read_quietly(paths, args, &Files::new(args.network())).map(Self::warned)
    }

    pub(crate) fn warned(self) -> Self {
        messages::warn(&self.reading.warnings, &self.sources);
        self
    }

    pub(crate) fn read_quietly(
        paths: &[PathBuf],
        args: &args::Reading,
        loader: &Files,
    ) -> Outcome<Self> {
        let mut sources = Sources::default();
        let files =
            paths.iter().map(|path| open(path, &mut sources)).collect::<Outcome<Vec<_>>>()?;
        let syntaxes = match args.syntax {
            Some(syntax) => vec![syntax; files.len()],
            None => guessing(|options| recognise::syntaxes_of(&sources, &files, options))
                .map_err(unrecognised)?,
        };
        let (syntax, named) =
            (syntaxes[files.len() - 1], Vec::from_iter(files.iter().copied().zip(syntaxes)));
        let outcome = inet_workbench::read(&mut sources, &named, &options(args, loader));
        loader.cache_sound_modules(&sources, outcome.as_ref().err().map_or(&[], Vec::as_slice));
        match outcome {
            Ok(reading) => Ok(Self { sources, files, syntax, reading }),
            Err(mut diagnostics) => {
                let cure = |other: &str| format!("try `--syntax {other}`");
                suggest_another(syntax, &sources, &files, &mut diagnostics, cure);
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

pub(crate) fn options<'a>(args: &'a args::Reading, loader: &'a Files) -> ReadOptions<'a> {
    let mut options = ReadOptions::default();
    (options.loader, options.derive) = (loader, args.derive);
    (options.max_nodes, options.constants) = (memory::node_limit(), &args.constants);
    options
}

/// Guessing a syntax never waits for the network.
fn guessing<T>(guess: impl FnOnce(&ReadOptions) -> T) -> T {
    guess(&options(&args::Reading::default(), &Files::new(Network::Never)))
}

pub(crate) fn detect(sources: &Sources, files: &[SourceId]) -> Outcome<&'static dyn Syntax> {
    guessing(|options| recognise::syntax_of(sources, files, options)).map_err(unrecognised)
}

fn unrecognised(error: Diagnostic) -> Failure {
    Failure::new(if error.code == "usage" { Status::Usage } else { Status::Wrong }, error)
}

pub(crate) fn suggest_another(
    tried: &dyn Syntax,
    sources: &Sources,
    files: &[SourceId],
    errors: &mut Vec<Diagnostic>,
    cure: impl FnOnce(&str) -> String,
) {
    guessing(|options| recognise::suggest_another(tried, sources, files, options, errors, cure));
}

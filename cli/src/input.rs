//! Opens a program's files, finds their syntax and reads them.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use inet_core::limits::FILE_BYTES;
use inet_core::read::listed;
use inet_core::{Diagnostic, ReadOptions, Reading, SourceId, Sources, Syntax};

use crate::failure::{Failure, Outcome, Status};
use crate::loader::Files;
use crate::names::{STDIN, name_of};
use crate::{SYNTAXES, args, console, memory};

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
                if let Some(hint) = other_syntax_hint(syntax, &sources, &files) {
                    // The rest would only list how the two syntaxes differ.
                    diagnostics.splice(1.., [hint]);
                }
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

pub(crate) fn by_extension(path: &Path) -> Option<&'static dyn Syntax> {
    let extension = path.extension()?;
    SYNTAXES.iter().copied().find(|syntax| extension.eq_ignore_ascii_case(syntax.extension()))
}

/// The syntax that the extensions name, or else the only one that the text fits.
pub(crate) fn detect(
    paths: &[PathBuf],
    sources: &Sources,
    files: &[SourceId],
) -> Outcome<&'static dyn Syntax> {
    let mut named: Vec<_> = paths.iter().filter_map(|path| by_extension(path)).collect();
    named.dedup_by_key(|syntax| syntax.name());
    if let [first, second, ..] = named[..] {
        let message = format!(
            "these files are in different syntaxes, {} and {}",
            first.name(),
            second.name()
        );
        return Err(Failure::usage(
            message,
            "one program has one syntax; `inet translate` can make it so",
        ));
    }
    if let Some(syntax) = named.pop() {
        return Ok(syntax);
    }
    let mut fitting: Vec<_> = SYNTAXES
        .iter()
        .copied()
        .filter(|s| files.iter().all(|&file| s.parses(sources, file)))
        .collect();
    // Any run of bare words is grammatical postfix, so that alone proves nothing.
    let is_telling = |sources: &Sources| {
        files.iter().any(|&file| sources.text(file).contains(|c: char| c.is_ascii_punctuation()))
    };
    if fitting.len() > 1 || !is_telling(sources) {
        fitting.retain(|&syntax| is_valid(syntax, sources, files));
    }
    match fitting[..] {
        [only] => Ok(only),
        _ => {
            let choices = listed(SYNTAXES.iter().map(|syntax| syntax.name().to_owned()), "or");
            let message = format!("cannot tell the syntax of `{}`", sources.name(files[0]));
            Err(Failure::usage(message, format!("name it with `--syntax`: {choices}")))
        }
    }
}

fn is_valid(syntax: &dyn Syntax, sources: &Sources, files: &[SourceId]) -> bool {
    syntax
        .read(&mut sources.clone(), files, &options(args::Reading::default(), &Files::new(true)))
        .is_ok()
}

fn other_syntax_hint(
    tried: &dyn Syntax,
    sources: &Sources,
    files: &[SourceId],
) -> Option<Diagnostic> {
    let other = SYNTAXES
        .iter()
        .find(|other| other.name() != tried.name() && is_valid(**other, sources, files))?;
    let message = format!("this is not {}, but it is valid {}", tried.name(), other.name());
    Some(
        Diagnostic::error("wrong-syntax", message)
            .with_help(format!("try `--syntax {}`", other.name())),
    )
}

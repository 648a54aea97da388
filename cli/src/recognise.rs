//! Tells which syntax a text is in.

use std::path::{Path, PathBuf};

use inet_core::read::listed;
use inet_core::{Diagnostic, ReadOptions, SourceId, Sources, Syntax};

use crate::failure::{Failure, Outcome};
use crate::input::options;
use crate::loader::Files;
use crate::{SYNTAXES, args};

/// The names of all the syntaxes, as a phrase.
pub(crate) fn choices() -> String {
    listed(SYNTAXES.iter().map(|syntax| syntax.name().to_owned()), "or")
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
        let loader = Files::new(true);
        let options = options(args::Reading::default(), &loader);
        fitting.retain(|&syntax| is_valid(syntax, sources, files, &options));
    }
    match fitting[..] {
        [only] => Ok(only),
        _ => {
            let message = format!("cannot tell the syntax of `{}`", sources.name(files[0]));
            Err(Failure::usage(message, format!("name it with `--syntax`: {}", choices())))
        }
    }
}

fn is_valid(
    syntax: &dyn Syntax,
    sources: &Sources,
    files: &[SourceId],
    options: &ReadOptions,
) -> bool {
    syntax.read(&mut sources.clone(), files, options).is_ok()
}

/// A text that a syntax has refused.
pub(crate) struct Refused<'a> {
    pub(crate) syntax: &'a dyn Syntax,
    pub(crate) sources: &'a Sources,
    pub(crate) files: &'a [SourceId],
}

impl Refused<'_> {
    /// Names another syntax that the text is valid in, if there is one, in place of all but the
    /// first of the `diagnostics`. The rest would only list how the two syntaxes differ.
    pub(crate) fn hint(
        &self,
        diagnostics: &mut Vec<Diagnostic>,
        options: &ReadOptions,
        cure: impl FnOnce(&str) -> String,
    ) {
        let tried = self.syntax.name();
        let mut others = SYNTAXES.iter().filter(|other| other.name() != tried);
        if let Some(other) =
            others.find(|other| is_valid(**other, self.sources, self.files, options))
        {
            let message = format!("this is not {tried}, but it is valid {}", other.name());
            let hint = Diagnostic::error("wrong-syntax", message).with_help(cure(other.name()));
            diagnostics.splice(1.., [hint]);
        }
    }

    /// As [`Refused::hint`], with the imports that are on this machine.
    pub(crate) fn hint_offline(
        &self,
        diagnostics: &mut Vec<Diagnostic>,
        cure: impl FnOnce(&str) -> String,
    ) {
        self.hint(diagnostics, &options(args::Reading::default(), &Files::new(true)), cure);
    }
}

//! Tells which syntax a text is in.

use std::path::Path;

use inet_core::read::listed;
use inet_core::{Diagnostic, ReadOptions, SourceId, Sources, Syntax};

use crate::dialects::of_shared_extension;
use crate::{Cuts, Inpla, SYNTAXES};

/// The names of all the syntaxes, as a phrase.
pub fn choices() -> String {
    listed(SYNTAXES.iter().map(|syntax| syntax.name().to_owned()), "or")
}

fn by_extension(sources: &Sources, file: SourceId) -> Option<&'static dyn Syntax> {
    let extension = Path::new(sources.name(file)).extension()?;
    SYNTAXES.iter().copied().find(|syntax| extension.eq_ignore_ascii_case(syntax.extension()))
}

/// The syntax that the files' extensions name, or else the only one that their text fits. To tell
/// that, it may read them with `options`.
pub fn syntax_of(
    sources: &Sources,
    files: &[SourceId],
    options: &ReadOptions,
) -> Result<&'static dyn Syntax, Diagnostic> {
    let mut named: Vec<_> = files.iter().filter_map(|&file| by_extension(sources, file)).collect();
    named.dedup_by_key(|syntax| syntax.name());
    if let [first, second, ..] = named[..] {
        let (first, second) = (first.name(), second.name());
        let message = format!("these files are in different syntaxes, {first} and {second}");
        return Err(Diagnostic::error("usage", message)
            .with_help("one program has one syntax; `inet translate` can make it so"));
    }
    if let Some(syntax) = named.pop() {
        let is_shared = syntax.extension() == Cuts.extension();
        return Ok(if is_shared { of_shared_extension(sources, files, options) } else { syntax });
    }
    let mut fitting = SYNTAXES.to_vec();
    fitting.retain(|syntax| files.iter().all(|&file| syntax.parses(sources, file)));
    // Any run of bare words is grammatical postfix, so that alone proves nothing.
    let is_telling =
        files.iter().any(|&file| sources.text(file).contains(|c: char| c.is_ascii_punctuation()));
    if fitting.len() > 1 || !is_telling {
        fitting.retain(|&syntax| is_valid(syntax, sources, files, options));
    }
    // A text that fitted one syntax before Inpla's was known still has that one.
    if fitting.len() > 1 {
        fitting.retain(|syntax| syntax.name() != Inpla.name());
    }
    if let [only] = fitting[..] {
        return Ok(only);
    }
    let name = files.first().map_or("", |&file| sources.name(file));
    Err(Diagnostic::error("usage", format!("cannot tell the syntax of `{name}`"))
        .with_help(format!("name it with `--syntax`: {}", choices())))
}

fn is_valid(
    syntax: &dyn Syntax,
    sources: &Sources,
    files: &[SourceId],
    options: &ReadOptions,
) -> bool {
    syntax.read(&mut sources.clone(), files, options).is_ok()
}

/// For files that `tried` has refused: names another syntax that they are valid in, if there is
/// one, in place of all but the first of the `diagnostics`. The rest would only list how the two
/// syntaxes differ. `cure` words the way to switch to a syntax of some name.
pub fn suggest_another(
    tried: &dyn Syntax,
    sources: &Sources,
    files: &[SourceId],
    options: &ReadOptions,
    diagnostics: &mut Vec<Diagnostic>,
    cure: impl FnOnce(&str) -> String,
) {
    let mut others = SYNTAXES.iter().filter(|other| other.name() != tried.name());
    if let Some(other) = others.find(|other| is_valid(**other, sources, files, options)) {
        let message = format!("this is not {}, but it is valid {}", tried.name(), other.name());
        diagnostics.truncate(1);
        diagnostics.push(Diagnostic::error("wrong-syntax", message).with_help(cure(other.name())));
    }
}

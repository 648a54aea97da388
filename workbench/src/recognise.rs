//! Tells which syntax a text is in.

use std::path::Path;

use inet_core::read::listed;
use inet_core::{Diagnostic, ReadOptions, SourceId, Sources, Syntax};

use crate::dialects::of_shared_extension;
use crate::{Cuts, SYNTAXES, relatives};

/// A text that fits one of these and a later syntax has the earlier, as it had before that was known.
const FIRST_SYNTAXES: usize = 4;

/// The names of all the syntaxes, as a phrase.
pub fn choices() -> String {
    listed(SYNTAXES.iter().map(|syntax| syntax.name().to_owned()), "or")
}

/// The first syntax that has the extension of a file's name.
pub(crate) fn by_extension(name: &str) -> Option<&'static dyn Syntax> {
    let extension = Path::new(name).extension()?;
    SYNTAXES.iter().copied().find(|syntax| extension.eq_ignore_ascii_case(syntax.extension()))
}

/// The syntax of the last of the files, in which a program prints its results.
pub fn syntax_of(
    sources: &Sources,
    files: &[SourceId],
    options: &ReadOptions,
) -> Result<&'static dyn Syntax, Diagnostic> {
    Ok(syntaxes_of(sources, files, options)?.pop().unwrap_or(SYNTAXES[0]))
}

/// The syntax of each file: the one that its extension names, or that all the others have, or else
/// the only one that its text fits. To tell that, it may read them with `options`.
pub fn syntaxes_of(
    sources: &Sources,
    files: &[SourceId],
    options: &ReadOptions,
) -> Result<Vec<&'static dyn Syntax>, Diagnostic> {
    let mut named: Vec<_> = files.iter().map(|&file| by_extension(sources.name(file))).collect();
    let mut extensions: Vec<&str> = named.iter().flatten().map(|own| own.extension()).collect();
    extensions.dedup();
    if let [_] = extensions[..] {
        named = vec![named.iter().find_map(|own| *own); files.len()];
    }
    let with = |wanted: Option<&str>| {
        let chosen =
            files.iter().zip(&named).filter(|(_, own)| own.map(|own| own.extension()) == wanted);
        chosen.map(|(&file, _)| file).collect::<Vec<_>>()
    };
    let (unnamed, shared) = (with(None), with(Some(Cuts.extension())));
    let guessed = (!unnamed.is_empty()).then(|| by_text(sources, &unnamed, options)).transpose()?;
    let mut dialects = of_shared_extension(sources, &shared, options).into_iter();
    let settle = |own: &Option<&'static dyn Syntax>| match own {
        Some(syntax) if syntax.extension() == Cuts.extension() => dialects.next(),
        _ => own.or(guessed),
    };
    Ok(named.iter().filter_map(settle).collect())
}

fn by_text(
    sources: &Sources,
    files: &[SourceId],
    options: &ReadOptions,
) -> Result<&'static dyn Syntax, Diagnostic> {
    // Any run of bare words is grammatical in a stack language, so that alone proves nothing.
    let is_telling =
        files.iter().any(|&file| sources.text(file).contains(|c: char| c.is_ascii_punctuation()));
    let (first, later) = SYNTAXES.split_at(FIRST_SYNTAXES);
    let fitting = |among: &[&'static dyn Syntax]| {
        let parses = |syntax: &&dyn Syntax| files.iter().all(|&file| syntax.parses(sources, file));
        let parsing: Vec<_> = among.iter().copied().filter(parses).collect();
        let valid: Vec<_> =
            parsing.iter().copied().filter(|&own| is_valid(own, sources, files, options)).collect();
        (parsing, valid)
    };
    let [(first, valid_first), (mut later, valid_later)] = [first, later].map(fitting);
    // Nearly any text is grammatical fth.
    later.retain(|own| {
        own.extension() != "fth" || files.iter().any(|&file| sources.text(file).contains("define-"))
    });
    let relative = files.iter().find_map(|&file| relatives::refusal(sources, file));
    match (&valid_first[..], &valid_later[..], &first[..], &later[..]) {
        ([only], ..) | ([], [only], ..) => return Ok(*only),
        ([], [], [only], _) | ([], [], [], [only]) if is_telling && relative.is_none() => {
            return Ok(*only);
        }
        _ => {}
    }
    let name = files.first().map_or("", |&file| sources.name(file));
    Err(relative.unwrap_or_else(|| {
        Diagnostic::error("usage", format!("cannot tell the syntax of `{name}`"))
            .with_help(format!("name it with `--syntax`: {}", choices()))
    }))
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

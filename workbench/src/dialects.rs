//! Tells apart the languages that share the extension `.in`.

use inet_core::{ReadOptions, SourceId, Sources, Syntax};

use crate::{Cuts, Inpla};

const KEYWORDS: [&str; 6] = ["cons", "def", "match", "let", "rule", "cut"];

/// The language of files that are read together. What is grammatical as cuts is cuts.
pub(crate) fn of_shared_extension(
    sources: &Sources,
    files: &[SourceId],
    _: &ReadOptions,
) -> &'static dyn Syntax {
    let parses = |syntax: &dyn Syntax| files.iter().all(|&file| syntax.parses(sources, file));
    let lines = || files.iter().flat_map(|&file| sources.text(file).lines());
    match () {
        _ if parses(&Cuts) => &Cuts,
        _ if lines().map(vote_for_inpla).sum::<isize>() > 0 || parses(&Inpla) => &Inpla,
        _ => &Cuts,
    }
}

/// A text with a mistake fits no grammar, so each line votes. Comments count least, because
/// another language's is a common mistake.
fn vote_for_inpla(line: &str) -> isize {
    let line = line.trim();
    let code = line.split('#').next().unwrap_or_default();
    let code = code.split("//").next().unwrap_or_default().trim_end();
    let starts_with_keyword =
        code.split_whitespace().next().is_some_and(|word| KEYWORDS.contains(&word));
    match () {
        _ if line.starts_with('#') => -1,
        _ if line.starts_with("//") || line.starts_with("/*") => 0,
        _ if starts_with_keyword && !code.ends_with(';') => -3,
        _ if code.ends_with(';') || code.contains('~') || code.contains("><") => 2,
        _ => 0,
    }
}

//! Tells apart the languages that share the extension `.in`.

use inet_core::read::{Class, Start};
use inet_core::{ReadOptions, SourceId, Sources, Syntax};

use crate::{Cuts, Defs, Inpla};

const KEYWORDS: [&str; 6] = ["cons", "def", "match", "let", "rule", "cut"];

/// The language of each of the `.in` files of a program. A text that could be in several follows the
/// others, and what is valid cuts stays cuts.
pub(crate) fn of_shared_extension(
    sources: &Sources,
    files: &[SourceId],
    options: &ReadOptions,
) -> Vec<&'static dyn Syntax> {
    let plain: Vec<_> = files.iter().map(|&file| plain_language(sources, file)).collect();
    let is_valid = |syntax: &dyn Syntax| syntax.read(&mut sources.clone(), files, options).is_ok();
    let is_open = plain.iter().all(Option::is_none);
    let otherwise: &'static dyn Syntax =
        if is_open && !is_valid(&Cuts) && is_valid(&Defs) { &Defs } else { &Cuts };
    let settle = |(&file, own): (&SourceId, &Option<&'static dyn Syntax>)| {
        let like_others =
            || plain.iter().flatten().copied().find(|other| other.parses(sources, file));
        own.or_else(like_others).unwrap_or(otherwise)
    };
    files.iter().zip(&plain).map(settle).collect()
}

/// Nothing for a text that is grammatical as both cuts and defs.
fn plain_language(sources: &Sources, file: SourceId) -> Option<&'static dyn Syntax> {
    if Cuts.parses(sources, file) {
        return (!Defs.parses(sources, file)).then_some(&Cuts);
    }
    let votes = sources.text(file).lines().map(vote_for_inpla).sum::<isize>();
    Some(match () {
        _ if Defs.parses(sources, file) => &Defs,
        _ if votes > 0 || Inpla.parses(sources, file) => &Inpla,
        _ if has_marks_of_cuts(sources, file) => &Cuts,
        _ => &Defs,
    })
}

fn has_marks_of_cuts(sources: &Sources, file: SourceId) -> bool {
    let mut lexemes = Defs.lexemes(sources, file);
    lexemes.retain(|lexeme| lexeme.class != Class::Comment);
    let text = |position: usize| lexemes.get(position).map_or("", |own| sources.slice(own.span));
    let is_defs =
        |at: usize| lexemes[at].start == Start::Statement && matches!(text(at), "def" | "match");
    let is_cuts = |at: usize| match text(at) {
        "deriving" => text(at + 1) != "(",
        "rule" | "cut" => lexemes[at].begins_line(sources),
        own => own.contains(['.', '\'']) && lexemes[at].class != Class::Text,
    };
    !(0..lexemes.len()).any(is_defs) && (0..lexemes.len()).any(is_cuts)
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

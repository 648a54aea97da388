//! The programs that the playground offers.

use inet_core::{ReadOptions, Sources};
use serde::Serialize;

use crate::recognise::syntax_of;

#[derive(Serialize)]
pub(super) struct Document {
    pub(super) name: String,
    pub(super) syntax: &'static str,
    pub(super) source: String,
}

// `programs` is a copy of the repository's `examples`, because a package holds only its own files.
macro_rules! embedded {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("../../programs/", $name)))),*] };
}

pub(super) fn bundled() -> Vec<Document> {
    // The first ones follow the tutorial.
    let examples = embedded![
        "add.zz",
        "arithmetic.in",
        "gcd.in",
        "primes.in",
        "stream.in",
        "clock.in",
        "search.in",
        "lafont.in",
        "lambda.in",
        "combinators.in",
        "collatz.in",
        "quicksort.in",
        "sort.zz",
        "maximum.i",
        "difference-lists.i",
        "append.inet",
        "mirror.fth"
    ];
    let document = |(name, source): (&str, &str)| {
        let mut sources = Sources::default();
        let file = sources.add(name, source);
        Some(Document {
            name: name.to_owned(),
            syntax: syntax_of(&sources, &[file], &ReadOptions::default()).ok()?.name(),
            source: source.to_owned(),
        })
    };
    examples.into_iter().filter_map(document).collect()
}

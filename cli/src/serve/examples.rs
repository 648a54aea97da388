//! The programs that the playground offers.

use std::path::Path;

use serde::Serialize;

use crate::recognise::by_extension;

#[derive(Serialize)]
pub(super) struct Document {
    pub(super) name: String,
    pub(super) syntax: &'static str,
    pub(super) source: String,
}

// `cli/programs` is a link to `examples`, so that the published package holds the files.
macro_rules! embedded {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("../../programs/", $name)))),*] };
}

pub(super) fn bundled() -> Vec<Document> {
    let examples = embedded![
        "add.zz",
        "arithmetic.in",
        "maximum.i",
        "append.inet",
        "difference-lists.i",
        "sort.zz",
        "combinators.in",
        "stream.in",
        "clock.in",
        "search.in",
    ];
    let document = |(name, source): (&str, &str)| {
        Some(Document {
            name: name.to_owned(),
            syntax: by_extension(Path::new(name))?.name(),
            source: source.to_owned(),
        })
    };
    examples.into_iter().filter_map(document).collect()
}

//! Pieces of C text.

use std::fmt::Display;
use std::ops::Index;

use crate::Program;
use crate::plan::{Plans, Tag};
use crate::write::filled;

/// A string literal in ASCII. A `?` is escaped because two may start a trigraph.
pub(super) fn string(text: &str) -> String {
    let escaped = text.bytes().map(|byte| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// The initializer of a `Text`.
pub(super) fn padded(text: &str) -> String {
    format!("TEXT_OF({})", string(text))
}

/// A constant array. It ends in a spare zero, because C has no empty arrays.
pub(super) fn array(
    element: &str,
    name: &str,
    items: impl IntoIterator<Item = impl Display>,
) -> String {
    ending_in("0};", element, name, items)
}

/// The same for structures.
pub(super) fn records(
    element: &str,
    name: &str,
    items: impl IntoIterator<Item = String>,
) -> String {
    ending_in("{0}};", element, name, items)
}

fn ending_in(
    end: &str,
    element: &str,
    name: &str,
    items: impl IntoIterator<Item = impl Display>,
) -> String {
    let items: Vec<String> = items.into_iter().map(|item| format!("{item},")).collect();
    let pieces = items.iter().map(String::as_str).chain([end]);
    filled(pieces, &format!("static {element} const {name}[] = {{"), "    ") + "\n"
}

/// The end of an identifier for each tag, such as `Add_3`. The number keeps them apart.
pub(super) struct TagNames(Vec<String>);

impl TagNames {
    pub(super) fn new(program: &Program, plans: &Plans) -> Self {
        const LONGEST: usize = 32;
        let name = |tag: Tag| {
            let letters =
                program[plans.kind(tag).symbol].name.chars().filter(char::is_ascii_alphanumeric);
            format!("{}_{}", letters.take(LONGEST).collect::<String>(), tag.0)
        };
        Self(plans.all_tags().chain(plans.wordless_tags()).map(name).collect())
    }
}

impl Index<Tag> for TagNames {
    type Output = str;

    fn index(&self, tag: Tag) -> &str {
        &self.0[tag.index()]
    }
}

//! Names the languages for interaction nets that `inet` does not read.

use inet_core::{Diagnostic, SourceId, Sources, Span};

struct Relative {
    name: &'static str,
    /// The extensions that only it has.
    extensions: &'static [&'static str],
    /// Whether a line, without its indent, is plainly in it.
    is_typical: fn(&str) -> bool,
}

fn starts_with_any(line: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| line.starts_with(start))
}

const RELATIVES: &[Relative] = &[
    Relative {
        name: "inet-js",
        extensions: &[],
        is_typical: |line| {
            let is_call = line
                .split_whitespace()
                .nth(1)
                .is_some_and(|own| own.find('(').is_some_and(|at| at > 0));
            (starts_with_any(line, &["node ", "function ", "rule ", "type "])
                && is_call
                && !line.contains(" . ")
                && !line.contains(")-"))
                || line.starts_with("import {")
                || line.starts_with("eval ")
        },
    },
    Relative {
        name: "inet-lisp",
        extensions: &["lisp", "scm"],
        is_typical: |line| {
            starts_with_any(line, &["(define-node ", "(define-rule", "(define ", "(import "])
        },
    },
    Relative {
        name: "HVM",
        extensions: &["hvm", "hvm1", "hvm2", "hvmc"],
        is_typical: |line| {
            let is_definition =
                line.starts_with('@') && line.split_whitespace().nth(1) == Some("=");
            is_definition || starts_with_any(line, &["Main = ", "(Main) = ", "(Main "])
        },
    },
    Relative {
        name: "Bend",
        extensions: &["bend"],
        is_typical: |line| {
            starts_with_any(line, &["def ", "type ", "fold ", "bend "])
                && line.ends_with(':')
                && !line.ends_with("::")
        },
    },
    Relative {
        name: "the inet-forth that wrote `->` for `--`",
        extensions: &[],
        is_typical: |line| {
            starts_with_any(line, &["* (", "define-node "])
                && line.split_whitespace().any(|word| word == "->")
        },
    },
];

/// The one error for a file in such a language.
pub(crate) fn refusal(sources: &Sources, file: SourceId) -> Option<Diagnostic> {
    let (text, extension) =
        (sources.text(file), sources.name(file).rsplit_once('.').map(|(_, own)| own));
    // Only our own languages have these, and a slip in one can look like anything.
    if matches!(extension, Some("in" | "zz")) {
        return None;
    }
    RELATIVES.iter().find_map(|relative| {
        let line = text.lines().map(str::trim).find(|line| (relative.is_typical)(line));
        let place = line.map(|line| {
            let start = line.as_ptr().addr() - text.as_ptr().addr();
            sources.position(Span::new(file, start..start)).0
        });
        let place = place
            .or(extension.is_some_and(|own| relative.extensions.contains(&own)).then_some(1))?;
        let message = format!(
            "{}:{place}: this is {}, which `inet` does not read",
            sources.name(file),
            relative.name
        );
        Some(Diagnostic::error("other-language", message))
    })
}

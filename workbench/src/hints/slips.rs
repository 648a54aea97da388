//! The usual causes of errors that say only what a parser expected.

use inet_core::{Diagnostic, Sources, Span, Syntax};

pub(super) fn explain(syntax: &dyn Syntax, sources: &Sources, error: &mut Diagnostic) {
    let Some(&(span, _)) = error.labels.first().filter(|_| error.help.is_none()) else { return };
    let (found, before) = (sources.slice(span), &sources.text(span.source())[..span.range().start]);
    let (line, last_end) =
        (before.rsplit('\n').next().unwrap_or_default(), before.trim_end().len());
    let last_line = before.trim_end().rsplit('\n').next().unwrap_or_default();
    let after_last = Span::new(span.source(), last_end..last_end);
    let wanted = error
        .message
        .strip_prefix("expected ")
        .and_then(|own| own.rsplit_once(", found"))
        .map_or("", |(own, _)| own);
    let is_word =
        found.starts_with(char::is_alphanumeric) && !error.message.ends_with("the end of the file");
    let has_comment = ["//", "#"].iter().any(|mark| last_line.contains(mark));

    let (help, fix) = match (syntax.name(), found) {
        ("zamuza", _) if last_line.trim_start().starts_with("# ") => {
            ("`#` starts no comment in zamuza; write `/* ... */`", None)
        }
        ("zamuza", ")") if before.trim_end().ends_with('(') => {
            ("a symbol without arguments has no brackets", None)
        }
        ("zamuza", _) if found.starts_with(|own: char| own.is_ascii_digit()) => {
            ("zamuza has no numerals; 2 is `S(S(Z))`", None)
        }
        ("inpla", "=") if wanted.contains("`~`") => {
            ("two terms are joined by `~`", Some((span, "~")))
        }
        ("inpla", ">") if before.ends_with('-') => (
            "a rule's body follows `=>`",
            Some((Span::new(span.source(), last_end - 1..span.range().end), "=>")),
        ),
        ("inpla", _) if wanted == "`|`" => {
            ("the last guard is `| _ => ...`, for all other cases", None)
        }
        ("inpla", _) if wanted.contains("`;`") && is_word && line.trim().is_empty() => (
            "is a `;` missing at the end of the line before?",
            (!has_comment).then_some((after_last, ";")),
        ),
        ("cuts" | "inpla", _) if wanted.contains("`,`") && is_word => {
            ("is a comma missing before it?", (!has_comment).then_some((after_last, ",")))
        }
        ("defs", ",") if wanted.contains("`;`") => {
            ("a block's items are separated by `;`", Some((span, ";")))
        }
        ("defs", _) if wanted == "`if` or `else`" => {
            ("guards end with `else => ...`, for all other cases", None)
        }
        ("fth", _) if error.code == "stack" && line.rfind("( ") > line.rfind(" )") => {
            ("`( ... )` binds locals; a comment starts with `//`", None)
        }
        ("fth", _) if error.code == "unknown-name" && found.contains(['(', ')']) => {
            ("the brackets around locals need their spaces: `( a b )`", None)
        }
        _ => return,
    };
    *error = error
        .clone()
        .with_help(help)
        .with_fix(fix.map(|(place, _)| place), fix.map_or("", |(_, text)| text));
}

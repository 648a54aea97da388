//! A forth statement runs on to the next marker, so it swallows a line whose marker is missing.

use inet_core::{Diagnostic, Sources, Span};

/// A warning for the first line among a statement's tokens that was meant to start another.
pub(super) fn swallowed_line(sources: &Sources, tokens: &[Span]) -> Option<Diagnostic> {
    let marker = *tokens.first()?;
    let (text, spelling) = (sources.text(marker.source()), |token: Span| sources.slice(token));
    let line_start = |token: Span| text[..token.range().start].rfind('\n').map_or(0, |end| end + 1);
    let indent =
        |token| text[line_start(token)..].chars().take_while(|c| c.is_whitespace()).count();
    let mut has_unindented_line = false;
    for (index, &token) in tokens.iter().enumerate() {
        let gap =
            index.checked_sub(1).map(|last| &text[tokens[last].range().end..token.range().start]);
        if gap.is_some_and(|gap| !gap.contains('\n')) {
            continue;
        }
        if let Some(warning) = colon_definition(sources, &tokens[index..]) {
            return Some(warning);
        }
        let Some(gap) = gap.filter(|_| indent(token) <= indent(marker)) else { continue };
        let mut lines_between = gap.split('\n').skip(1).take(gap.matches('\n').count() - 1);
        let follows_empty_line = lines_between.any(|line| line.trim().is_empty());
        // The marker and the name come first. A body that is not indented at all is just a style.
        let (statement, is_suspect) = match spelling(marker) {
            "=" => ("definition", index > 2 && (follows_empty_line || !has_unindented_line)),
            "*" => ("node's ports", index > 2 && follows_empty_line),
            "!" => ("rule", index > 2 && follows_empty_line),
            _ => continue,
        };
        if is_suspect {
            let message = format!("this line joins the {statement} above");
            return Some(
                Diagnostic::warning("missing-marker", message)
                    .with_label(token, "no `.` starts a new statement here")
                    .with_label(marker, "this statement runs on")
                    .with_help(format!(
                        "write `. {}` to build a net, or indent the line if it belongs above",
                        spelling(token)
                    )),
            );
        }
        has_unindented_line = true;
    }
    None
}

/// The warning for tokens that start as a definition does in other Forths.
fn colon_definition(sources: &Sources, tokens: &[Span]) -> Option<Diagnostic> {
    let (&colon, rest) = tokens.split_first().filter(|(first, _)| sources.slice(**first) == ":")?;
    let end = rest.iter().position(|&token| matches!(sources.slice(token), ";" | ":"));
    let end = end.filter(|&end| sources.slice(rest[end]) == ";")?;
    let words: Vec<&str> = rest[..end].iter().map(|&token| sources.slice(token)).collect();
    Some(
        Diagnostic::warning("missing-marker", "`:` and `;` make no definition in this forth")
            .with_label(colon.to(rest[end]), "these are read as plain names")
            .with_help(format!("write `= {}`", words.join(" "))),
    )
}

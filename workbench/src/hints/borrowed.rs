//! Recognises the comments and connectives of one syntax in another.

use inet_core::write::Notation;
use inet_core::{Diagnostic, Sources, Span, Syntax};

use crate::Cuts;

const COMMENT_MARKS: [&str; 4] = ["//", "/*", "#", ";;"];

/// What joins two terms in some syntax, and what stands between the two sides of a rule's head.
const CONNECTIVES: [&str; 4] = ["~", "->", "<-", "."];
const MEETINGS: [&str; 3] = ["><", ">>", "<<"];

fn rule_example(syntax: &dyn Syntax) -> String {
    let addition = "cons S(x) cons Add(y, r) cut S(x) = r . S(t), x . Add(y, t)";
    let program = Cuts.read_str(addition).and_then(|own| syntax.adapt(own));
    program.ok().and_then(|own| syntax.rule_lines(&own).pop()).unwrap_or_default()
}

/// The line that has such a sign at or before an error's place, and a better error.
pub(super) fn borrowed_sign(
    syntax: &dyn Syntax,
    sources: &Sources,
    span: Span,
) -> Option<(Span, Diagnostic)> {
    let (text, start) = (sources.text(span.source()), span.range().start);
    let at = |range| Span::new(span.source(), range);
    let line_start = text[..start].rfind('\n').map_or(0, |end| end + 1);
    let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
    let (name, marks @ [opening, closing]) = (syntax.name(), syntax.comment_marks());

    let is_comment = |offset: usize, mark: &str| {
        let is_variable = name == "zamuza" && mark == "#" && !text[offset..].starts_with("# ");
        mark != opening.trim()
            && !(name == "inpla" && mark == "/*")
            && !is_variable
            && text[offset..].starts_with(mark)
    };
    let first = line_end - text[line_start..line_end].trim_start().len();
    // Zamuza takes `#` for a sigil, and defs `//` for an operator, so the error may come later.
    let previous = text[..start]
        .trim_end()
        .rfind(char::is_whitespace)
        .map_or(0, |space| text.ceil_char_boundary(space + 1));
    let places = [first, previous.max(first), start].into_iter().filter(|&offset| offset <= start);
    if let Some((offset, mark)) = places
        .flat_map(|offset| COMMENT_MARKS.map(|mark| (offset, mark)))
        .find(|&(offset, mark)| is_comment(offset, mark))
    {
        let words = text[offset + mark.len()..line_end].trim().trim_end_matches("*/").trim_end();
        let error = Diagnostic::error("syntax", format!("`{mark}` starts no comment in {name}"))
            .with_label(at(offset..offset + mark.len()), "this is another language's")
            .with_help(format!("write `{opening}...{closing}`"));
        return Some((
            at(line_start..line_end),
            error.with_fix(at(offset..line_end), marks.join(words)),
        ));
    }

    let own = match syntax.notation() {
        Notation::Terms(notation) => Some(notation.connective.trim()),
        Notation::Stack(_) => None,
    };
    let is_native = |sign: &str| match name {
        "zamuza" => sign.contains(['-', '<', '>']) && sign != "><",
        "inpla" => matches!(sign, "~" | "><" | "<<"),
        _ => own == Some(sign),
    };
    let sign = MEETINGS
        .into_iter()
        .chain(CONNECTIVES)
        .find(|sign| text[start..].starts_with(sign))
        .filter(|sign| !is_native(sign))?;
    let place = at(start..start + sign.len());
    let error = Diagnostic::error("syntax", format!("`{sign}` joins nothing in {name}"))
        .with_label(place, "this is another language's");
    let error = match own {
        _ if MEETINGS.contains(&sign) => {
            error.with_help(format!("a rule is written like `{}`", rule_example(syntax)))
        }
        Some(own) => {
            error.with_help(format!("two terms are joined by `{own}`")).with_fix(place, own)
        }
        None => error
            .with_help("words build a net on the stack: a node's name takes its inputs from there"),
    };
    Some((at(line_start..line_end), error))
}

//! Phrases for messages.

use std::cmp::Reverse;

use crate::limits::REPORTED_ERRORS;
use crate::{Diagnostic, Span};

/// "1 port", "2 ports".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a, b or c".
pub fn listed(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} {conjunction} {last}", items.join(", ")) }
}

/// Adds "did you mean" if one of the `known` names is close to `name`. Nothing is searched once
/// there are more `earlier` diagnostics than are shown.
pub fn with_suggestion<'a>(
    error: Diagnostic,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
    earlier: usize,
) -> Diagnostic {
    const LONGEST_NAME: usize = 100;
    if earlier > REPORTED_ERRORS.max || name.len() > LONGEST_NAME {
        return error;
    }
    let lowered = name.to_lowercase();
    let near = known.into_iter().filter(|known| *known != name && known.len() <= LONGEST_NAME);
    // Of equally near names the longer wins, since a letter is more often dropped than added.
    let ranked = near.map(|known| {
        (strsim::osa_distance(&lowered, &known.to_lowercase()), Reverse(known.len()), known)
    });
    match ranked.min() {
        Some((distance, _, known)) if distance <= (name.chars().count() + 1) / 3 => {
            // A place may have a sigil before the name.
            let place = error.labels.first().map(|(span, _)| (span.source(), span.range()));
            let place =
                place.filter(|(_, range)| (name.len()..=name.len() + 1).contains(&range.len()));
            let place =
                place.map(|(file, range)| Span::new(file, range.end - name.len()..range.end));
            error.with_help(format!("did you mean `{known}`?")).with_fix(place, known)
        }
        _ => error,
    }
}

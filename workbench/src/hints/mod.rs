//! Leads from an error or a warning to its cure, where the reader alone cannot.

mod borrowed;
mod missing_rules;
mod slips;

use inet_core::{Diagnostic, Sources, Span, Syntax};

use borrowed::borrowed_sign;
pub use missing_rules::{lint, with_missing_rule};

/// Gives an error a better hint if its line has a sign of another syntax at or before its place.
/// Later errors on that line only follow from it.
pub(crate) fn explain(syntax: &dyn Syntax, sources: &Sources, errors: &mut Vec<Diagnostic>) {
    let mut explained = None::<Span>;
    errors.retain_mut(|error| {
        let Some(&(span, _)) = error.labels.first().filter(|_| error.is_error()) else {
            return true;
        };
        if explained.is_some_and(|line| {
            line.source() == span.source() && line.range().contains(&span.range().start)
        }) {
            return false;
        }
        if matches!(error.code, "syntax" | "stray-character" | "unknown-name" | "layout")
            && let Some((line, better)) = borrowed_sign(syntax, sources, span)
        {
            (explained, *error) = (Some(line), better);
        } else {
            slips::explain(syntax, sources, error);
        }
        true
    });
}

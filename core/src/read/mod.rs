//! What the readers of several syntaxes need. Only a [`Syntax`](crate::Syntax) uses this module.

mod derive;
mod expected;
mod flatten;
mod generic;
mod lexeme;
mod notes;
mod scanner;
mod scope;
mod size;
mod terms;
mod tokens;
mod wording;

pub use crate::orient::Parities;
pub use derive::{annihilation, duplicating_rule, erasing_rule};
pub use expected::{expected, parse_error, unclosed_comment};
pub use flatten::{number_namesakes, pruned};
pub use generic::{Reach, supply_rules};
pub use lexeme::{Class, Indent, Lexeme, Start, code_of};
pub use notes::Comments;
pub(crate) use scanner::is_name_start;
pub use scanner::{Scanner, is_name, is_name_part, is_space, is_stray, stray_character};
pub use scope::Scope;
pub use size::Size;
pub use terms::{Term, TermId, Terms};
pub use tokens::{Feed, Lexicon, Spanned, parse_each, parse_files};
pub use wording::{counted, listed, with_suggestion};

use crate::{Diagnostic, Reading};

/// Ends a read: the reading with its warnings, or all diagnostics in source order if one is an error.
pub fn conclude(
    mut reading: Reading,
    comments: &Comments,
    mut diagnostics: Vec<Diagnostic>,
) -> Result<Reading, Vec<Diagnostic>> {
    diagnostics.sort_by_key(|diagnostic| diagnostic.labels.first().map(|(span, _)| *span));
    diagnostics.dedup();
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    reading.warnings = diagnostics;
    comments.apply(&mut reading);
    Ok(reading)
}

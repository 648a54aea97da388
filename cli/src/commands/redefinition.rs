//! Lets a dialogue give a rule, a definition or a symbol again.
//!
//! The old statement is blanked out, and then every earlier one that fails without it.

use inet_core::{Diagnostic, Span};
use inet_workbench::service::{statement_around, without};

use super::dialogue::Attempt;

/// Each round drops what depends on the last round's losses.
const MOST_ROUNDS: usize = 50;

impl Attempt {
    /// The attempt without the earlier statements that it clashes with, if that is accepted. The new
    /// input may have been joined to `old_length` bytes of an earlier one.
    pub(super) fn with_replacements(&self, old_length: usize) -> Option<Attempt> {
        let (mut notes, mut latest) = (Vec::new(), None::<Attempt>);
        for _ in 0..MOST_ROUNDS {
            let attempt = latest.as_ref().unwrap_or(self);
            let entry_of = |span: Span| {
                let position = attempt.files.iter().position(|&file| file == span.source())?;
                (position < attempt.history || span.range().start < old_length).then_some(position)
            };
            let doomed = |error: &Diagnostic| {
                let (mut places, is_clash) = (
                    error.labels.iter().map(|(span, _)| *span),
                    error.code.starts_with("duplicate-"),
                );
                match is_clash {
                    true => places.find_map(|span| Some((entry_of(span)?, span, "replaced"))),
                    false => places.next().filter(|_| latest.is_some()).and_then(|span| {
                        Some((entry_of(span)?, span, "dropped, because it no longer fits"))
                    }),
                }
            };
            let mut dialogue = attempt.dialogue.clone();
            let earlier = notes.len();
            for (position, span, fate) in attempt.errors().filter_map(doomed) {
                let lexemes = dialogue.syntax.lexemes(&attempt.sources, span.source());
                let statement = statement_around(&lexemes, span.range().start)?;
                let (entry, text) =
                    (&mut dialogue.entries[position], attempt.sources.slice(statement));
                let blanked = without(&entry.text, [statement.range()]);
                if std::mem::replace(&mut entry.text, blanked) != entry.text {
                    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
                    notes.push(Diagnostic::note("replaced", format!("{fate}: {words}")));
                }
            }
            if notes.len() == earlier {
                return None;
            }
            let next = latest.insert(dialogue.read(self.history));
            if let Ok(reading) = &mut next.outcome {
                reading.warnings.splice(0..0, notes);
                return latest;
            }
        }
        None
    }
}

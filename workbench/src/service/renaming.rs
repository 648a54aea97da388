//! Tells whether a renaming keeps a text's meaning, by reading the text again.

use inet_core::{Mention, ReadOptions, Sources, Span};
use rustc_hash::FxHashMap;

use super::analysis::in_order;
use super::{Analysis, replaced};

/// Each name with the position of the first that means the same.
fn meanings(mentions: impl Iterator<Item = Mention>) -> Vec<(Mention, usize)> {
    let mut firsts = FxHashMap::default();
    mentions
        .enumerate()
        .map(|(position, own)| (own, *firsts.entry(own.origin).or_insert(position)))
        .collect()
}

impl Analysis {
    /// Why the names at these `places` of this text cannot become `new`, if they cannot. Statements
    /// with errors are not judged.
    pub fn objection_to_renaming(
        &self,
        places: &[Span],
        new: &str,
        options: &ReadOptions,
    ) -> Option<String> {
        let is_judged =
            |span: &Span| span.source() == self.file && !self.is_left_out(span.range().start);
        let mut places: Vec<Span> = places.iter().copied().filter(is_judged).collect();
        places.sort();
        let mut sources = Sources::with_findings();
        let text = replaced(self.sources.text(self.repaired), &places, new);
        let file = sources.add(self.sources.name(self.file), text);
        let outcome = crate::read(&mut sources, &[(file, self.syntax)], options);
        if let (Err(errors), Some(_)) = (outcome, &self.program) {
            let error = errors.iter().find(|own| own.is_error())?;
            return Some(format!("that would be an error: {error}"));
        }

        let before = meanings(self.mentions.iter().copied().filter(|own| is_judged(&own.span)));
        let found = in_order(sources.take_findings().mentions);
        let after = meanings(found.into_iter().filter(|own| own.span.source() == file));
        let is_kept = |((old, first), (now, own_first)): (&(Mention, usize), &(Mention, usize))| {
            let is_renamed = places.binary_search(&old.span).is_ok();
            let length = if is_renamed { new.len() } else { old.span.range().len() };
            (old.role, first, length) == (now.role, own_first, now.span.range().len())
        };
        (before.len() != after.len() || !before.iter().zip(&after).all(is_kept))
            .then(|| format!("`{new}` is no name, or it is taken"))
    }
}

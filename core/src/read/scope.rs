//! Named wires, each of which must be written exactly twice.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::with_suggestion;
use crate::{Diagnostic, NetBuilder, Role, Sources, Span, WireId};

const USES_SHOWN: usize = 8;

type Uses<Use> = Vec<(Span, Use)>;

/// The wire names of one rule or net, with what the syntax records about each use.
#[derive(Clone, Debug)]
pub struct Scope<'a, Use = ()> {
    wires: IndexMap<&'a str, (WireId, Uses<Use>), FxBuildHasher>,
}

impl<Use> Default for Scope<'_, Use> {
    fn default() -> Self {
        Self { wires: IndexMap::default() }
    }
}

impl<'a, Use> Scope<'a, Use> {
    /// Records that `name`, written at `span`, is the wire that `piece` belongs to.
    pub fn attach(
        &mut self,
        net: &mut NetBuilder,
        piece: WireId,
        name: &'a str,
        span: Span,
        how: Use,
    ) {
        let (wire, uses) = self.wires.entry(name).or_insert_with(|| {
            net.name(piece, name, span);
            (piece, Vec::with_capacity(2))
        });
        net.join(*wire, piece);
        uses.push((span, how));
    }

    /// Where a name was first written, if it has been.
    pub fn first_use(&self, name: &str) -> Option<Span> {
        self.wires.get(name).map(|(_, uses)| uses[0].0)
    }

    /// The names that are written once, with that use.
    pub fn singles(&self) -> impl Iterator<Item = (&'a str, &(Span, Use))> {
        let once = self.wires.iter().filter(|(_, (_, uses))| uses.len() == 1);
        once.map(|(name, (_, uses))| (*name, &uses[0]))
    }

    /// The first name that is written more than once, with its first two places.
    pub fn repeated(&self) -> Option<(&'a str, [Span; 2])> {
        self.wires.iter().find_map(|(name, (_, uses))| Some((*name, [uses[0].0, uses.get(1)?.0])))
    }

    /// The names that are written exactly twice, with both uses.
    pub fn pairs(&self) -> impl Iterator<Item = (&'a str, &[(Span, Use); 2])> {
        self.wires
            .iter()
            .filter_map(|(name, (_, uses))| Some((*name, uses.as_slice().try_into().ok()?)))
    }

    /// Notes each use of each name for an editor. A use's span may start with a sigil.
    pub fn mention(&self, sources: &Sources) {
        for (name, (_, uses)) in &self.wires {
            let bare = |span: Span| {
                Span::new(
                    span.source(),
                    span.range().end.saturating_sub(name.len())..span.range().end,
                )
            };
            let written = uses.iter().map(|(span, _)| bare(*span));
            let written =
                written.filter(|span| sources.text(span.source()).get(span.range()) == Some(name));
            written.for_each(|span| sources.mention(span, Role::Wire, bare(uses[0].0)));
        }
    }

    /// Reports each name that is not written exactly twice. `noun` is the language's word for a
    /// wire, and `symbols` are names that a lone one may be a misspelling of.
    pub fn check<'s>(
        &self,
        noun: &str,
        symbols: impl Iterator<Item = &'s str> + Clone,
        errors: &mut Vec<Diagnostic>,
    ) where
        'a: 's,
    {
        for (name, (_, uses)) in &self.wires {
            let error = |times: &str| {
                Diagnostic::error("linearity", format!("the {noun} `{name}` is used {times}"))
            };
            match uses.as_slice() {
                [_, _] => {}
                [(span, _)] => {
                    let error = error("only once")
                        .with_label(*span, "its only use")
                        .with_help(format!(
                            "a {noun} has two ends; to drop a value, connect it to an eraser"
                        ))
                        .unfinished();
                    let unpaired = self.wires.iter().filter(|(_, (_, uses))| uses.len() != 2);
                    let known =
                        unpaired.map(|(name, _)| -> &'s str { name }).chain(symbols.clone());
                    errors.push(with_suggestion(error, name, known, errors.len()));
                }
                _ => {
                    let mut error = error(&format!("{} times", uses.len())).with_help(format!(
                        "a {noun} has two ends; to use a value again, copy it with a duplicator"
                    ));
                    let label = |index: usize| (uses[index].0, format!("use {}", index + 1));
                    let later = 2..uses.len().min(USES_SHOWN);
                    error.labels.extend(later.chain(0..2).map(label));
                    errors.push(error);
                }
            }
        }
    }
}

//! The names that live from one statement to the next, and the commands that print them.
//!
//! In `b ~ S(a)` with a new name `b`, nothing can reach `a` until `b` is plugged in. Until then `b`
//! *holds* `a`, which stays printable even if this was its second use.

use inet_core::read::with_suggestion;
use inet_core::session::{Session, Slot};
use inet_core::{Diagnostic, Net, Span};
use rustc_hash::FxHashMap;

use crate::wiring::Use;

struct Living {
    slot: Slot,
    span: Span,
    holder: Option<Slot>,
    /// Its second use, if that waits for its holder.
    outer: Option<(Slot, Span)>,
}

#[derive(Default)]
pub(crate) struct Names<'a> {
    pub(crate) session: Session,
    living: FxHashMap<&'a str, Living>,
    held: FxHashMap<Slot, Vec<(&'a str, Slot)>>,
    /// Where each name that is gone was last plugged in or freed.
    ended: FxHashMap<&'a str, Span>,
}

impl<'a> Names<'a> {
    /// Fails if a net's uses of a name would be its third.
    pub(crate) fn check_use(
        &self,
        name: &str,
        span: Span,
        is_local: bool,
    ) -> Result<(), Diagnostic> {
        let Some(living) = self.living.get(name).filter(|own| is_local || own.outer.is_some())
        else {
            return Ok(());
        };
        Err(Diagnostic::error("linearity", format!("the name `{name}` is used 3 times"))
            .with_label(span, if is_local { "twice in this net" } else { "use 3" })
            .with_label(living.span, "it lives on from here")
            .with_label(living.outer.map(|(_, span)| span), "use 2")
            .with_help("a name has two ends; choose another, or `free` the term that has it"))
    }

    /// Adds a net whose free ports are these names.
    pub(crate) fn add(&mut self, net: Net, singles: &[(&'a str, Span, Use<'a>)]) {
        let slots = self.session.add(net);
        let own: FxHashMap<&str, Slot> =
            singles.iter().map(|single| single.0).zip(slots.iter().copied()).collect();
        let holder = |how: &Use| match *how {
            Use::Argument(Some(root)) => {
                let slot = *own.get(root)?;
                self.living.get(root).map_or(Some(slot), |living| living.holder)
            }
            _ => None,
        };
        let holders: Vec<Option<Slot>> = singles.iter().map(|(.., how)| holder(how)).collect();
        let mut plugged = Vec::new();
        for ((&(name, span, _), slot), holder) in singles.iter().zip(slots).zip(holders) {
            let living =
                self.living.entry(name).or_insert(Living { slot, span, holder, outer: None });
            if living.slot != slot {
                living.outer = Some((slot, span));
                match holder {
                    Some(_) => self.session.bridge(living.slot, slot),
                    None => plugged.push((name, living.slot, living.holder)),
                }
                living.holder = holder.or(living.holder);
            }
            if let Some(holder) = holder {
                self.held.entry(holder).or_default().push((name, living.slot));
            }
        }
        // A name that two terms hold waits for the later one, which has its second use.
        while let Some((name, slot, holder)) = plugged.pop() {
            let Some(living) =
                self.living.get_mut(name).filter(|own| (own.slot, own.holder) == (slot, holder))
            else {
                continue;
            };
            living.holder = None;
            if let Some((outer, span)) = living.outer {
                self.session.join(slot, outer);
                self.living.remove(name);
                self.ended.insert(name, span);
                let held = self.held.remove(&slot).into_iter().flatten();
                plugged.extend(held.map(|(name, own)| (name, own, Some(slot))));
            }
        }
    }

    /// Where a living name was first written.
    pub(crate) fn origin(&self, name: &str) -> Option<Span> {
        self.living.get(name).map(|living| living.span)
    }

    pub(crate) fn slot(&self, name: &str, span: Span) -> Result<Slot, Diagnostic> {
        self.living.get(name).map(|living| living.slot).ok_or_else(|| {
            let error = Diagnostic::error("dead-name", format!("there is no living name `{name}`"))
                .with_label(span, "not alive here");
            match self.ended.get(name) {
                Some(&end) => error.with_label(end, "it ended here"),
                None => with_suggestion(
                    error.with_help("a name lives on if a net uses it just once"),
                    name,
                    self.living.keys().copied(),
                    0,
                ),
            }
        })
    }

    /// Frees a name with all that it holds, or gives the warning that another holds it.
    pub(crate) fn free(&mut self, name: &'a str, span: Span) -> Option<Diagnostic> {
        let &Living { slot, holder, .. } = self.living.get(name)?;
        if holder.is_some_and(|holder| holder != slot) {
            return Some(
                Diagnostic::warning(
                    "held-name",
                    format!("`{name}` is not freed, because another name's term holds it"),
                )
                .with_label(span, "it goes when that name is freed"),
            );
        }
        self.drop_all(vec![(name, slot)], Some(span));
        None
    }

    pub(crate) fn free_all(&mut self) {
        self.drop_all(self.in_order(|_| 0), None);
    }

    fn drop_all(&mut self, mut pending: Vec<(&'a str, Slot)>, span: Option<Span>) {
        while let Some((name, slot)) = pending.pop() {
            if let Some(outer) =
                self.living.get(name).filter(|own| own.slot == slot).map(|own| own.outer)
            {
                self.living.remove(name);
                self.ended.extend(span.map(|span| (name, span)));
                [slot]
                    .into_iter()
                    .chain(outer.map(|(outer, _)| outer))
                    .for_each(|own| self.session.free(own));
                pending.extend(self.held.remove(&slot).into_iter().flatten());
            }
        }
    }

    fn in_order(&self, key: fn(&str) -> usize) -> Vec<(&'a str, Slot)> {
        let mut all: Vec<_> =
            self.living.iter().map(|(name, living)| (*name, living.slot)).collect();
        all.sort_by_key(|&(name, slot)| (key(name), slot));
        all
    }

    pub(crate) fn show_interface(&mut self) {
        // The order of Inpla's hash table.
        let all = self.in_order(|name| {
            let at = |index: usize| usize::from(name.as_bytes()[index]);
            (at(0) + at(name.len() - 1) + at((name.len() - 1) / 2)) % 127
        });
        if all.is_empty() {
            return self.session.text("<NO-INTERFACE>\n");
        }
        let names: String = all.iter().flat_map(|(name, _)| [name, " "]).collect();
        self.session.text(names + "\n\nConnections:\n");
        self.show_each(&all, " ->", false);
        self.session.text("\n");
    }

    /// Shows the names that no other holds, from the slot `first` on.
    pub(crate) fn show_results(&mut self, first: usize) {
        let mut all = self.in_order(|_| 0);
        all.retain(|&(name, slot)| {
            slot.index() >= first && self.living[name].holder.is_none_or(|holder| holder == slot)
        });
        self.show_each(&all, " ~ ", true);
    }

    fn show_each(&mut self, all: &[(&str, Slot)], connective: &str, bridged: bool) {
        for &(name, slot) in all {
            self.session.text(format!("{name}{connective}"));
            self.session.term(slot, bridged);
            self.session.text("\n");
        }
    }
}

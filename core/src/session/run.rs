//! Carries out a session. `c/session.c` does the same.

use rustc_hash::FxHashMap;

use super::print::Printer;
use super::{Action, Session, Slot, Stage};
use crate::ir::{Top, TreeId};
use crate::orient::Parities;
use crate::{Diagnostic, Forest, Net, NetBuilder, Program, SymbolId, WireId};

/// A part of fewer trees is quick to make a net of, which may spare a stage the native engine.
const LEAST_CARRIED: usize = 1 << 13;

/// What a [`Session`] needs from whoever runs it.
pub trait Host {
    /// What stops the session.
    type Error;

    /// Calls [`Stage::reduce`].
    fn reduce(&mut self, stage: &Stage) -> Result<Forest, Self::Error>;

    /// Writes to standard output.
    fn print(&mut self, text: &str) -> Result<(), Self::Error>;

    /// Is told of each active pair that is left for good.
    fn leave(&mut self, pair: [SymbolId; 2]);

    /// Makes an error of a command that cannot be carried out.
    fn refuse(&mut self, error: Diagnostic) -> Self::Error;
}

/// What a stage left. A later stage takes it up only if it joins one of its slots.
#[derive(Default)]
pub(super) struct Part {
    pub(super) forest: Forest,
    slots: Vec<Slot>,
    /// The last slot that each open wire ends at.
    pub(super) ends: FxHashMap<WireId, Slot>,
    living: usize,
}

#[derive(Clone, Copy)]
enum Place {
    /// In the stage that is being built.
    Staged(WireId),
    Reduced(usize, TreeId),
    Gone,
}

#[derive(Default)]
pub(super) struct State {
    pub(super) parts: Vec<Part>,
    /// The inner slot of each bridge, by its outer one.
    pub(super) bridges: FxHashMap<Slot, Slot>,
    places: Vec<Place>,
    is_freed: Vec<bool>,
    stage: NetBuilder,
    staged: Vec<Slot>,
    /// The large parts that it joins, and the wires for their free ports.
    carried: Vec<Forest>,
    carried_wires: Vec<WireId>,
}

impl Session {
    /// Carries out the actions.
    pub fn run<H: Host>(&self, program: &Program, host: &mut H) -> Result<(), H::Error> {
        let is_freed = vec![false; self.names.len()];
        let (mut state, mut printer) =
            (State { is_freed, ..State::default() }, Printer::new(program, self));
        let (is_needed, mut stage) = (self.needed_stages(), 0);
        for action in &self.actions {
            match *action {
                Action::Add(ref net) if is_needed[stage] => state.add(net),
                Action::Add(ref net) => state.places.extend(vec![Place::Gone; net.free_count()]),
                Action::Join(slots) => state.join(program, slots),
                Action::Bridge([inner, outer]) => drop(state.bridges.insert(outer, inner)),
                Action::Free(slot) => state.free(slot).active_pairs().for_each(|p| host.leave(p)),
                Action::Reduce => {
                    host.print(&printer.take())?;
                    state.reduce(stage as u64, host)?;
                    stage += 1;
                }
                Action::Text(ref text) => printer.out.push_str(text),
                Action::Term(slot, bridged) => {
                    let mut printed = Ok(());
                    printer.term(&state, slot, bridged, |text| {
                        if printed.is_ok() {
                            printed = host.print(text);
                        }
                    });
                    printed?;
                }
                Action::Unary(slot, span) => {
                    if let Err(error) = printer.unary(&state, slot, span) {
                        host.print(&printer.take())?;
                        return Err(host.refuse(error));
                    }
                }
            }
        }
        state.parts.iter().flat_map(|part| part.forest.active_pairs()).for_each(|p| host.leave(p));
        host.print(&printer.take())
    }

    /// For each stage, whether it is wired to something that is not history.
    fn needed_stages(&self) -> Vec<bool> {
        let count = self.actions.iter().filter(|action| matches!(action, Action::Reduce)).count();
        let (mut groups, mut stage_of, mut stage) = (Parities::new(count + 1), Vec::new(), 0);
        for (position, action) in self.actions.iter().enumerate() {
            let slots = match action {
                Action::Join(slots) | Action::Bridge(slots) => slots.as_slice(),
                Action::Term(slot, _) | Action::Unary(slot, _) => std::slice::from_ref(slot),
                _ => &[],
            };
            for slot in slots {
                groups.relate(stage, stage_of[slot.index()], false);
            }
            if position >= self.history {
                groups.assign(stage, true);
            }
            match action {
                Action::Add(net) => stage_of.extend(vec![stage; net.free_count()]),
                Action::Reduce => stage += 1,
                _ => {}
            }
        }
        (0..=count).map(|stage| groups.value(stage).is_some()).collect()
    }
}

impl State {
    /// A slot's part and tree. Whatever is printed has been reduced.
    pub(super) fn root(&self, slot: Slot) -> Option<(usize, TreeId)> {
        if let Place::Reduced(part, tree) = self.places[slot.index()] {
            Some((part, tree))
        } else {
            None
        }
    }

    fn add(&mut self, net: &Net) {
        for wire in self.stage.append(net) {
            self.staged.push(Slot::new(self.places.len()));
            self.places.push(Place::Staged(wire));
        }
    }

    fn join(&mut self, program: &Program, slots: [Slot; 2]) {
        let wires = slots.map(|slot| {
            if let Some((part, _)) = self.root(slot) {
                let Part { forest, slots, .. } = std::mem::take(&mut self.parts[part]);
                for (slot, wire) in slots.into_iter().zip(self.take_up(program, forest)) {
                    self.staged.push(slot);
                    self.places[slot.index()] = Place::Staged(wire);
                }
            }
            std::mem::replace(&mut self.places[slot.index()], Place::Gone)
        });
        if let [Place::Staged(a), Place::Staged(b)] = wires {
            self.stage.join(a, b);
        }
    }

    /// Gives the wires at its free ports.
    fn take_up(&mut self, program: &Program, forest: Forest) -> Vec<WireId> {
        if forest.trees().len() < LEAST_CARRIED {
            return forest.add_to(program, &mut self.stage);
        }
        let wires: Vec<WireId> = forest.names.iter().map(|_| self.stage.wire()).collect();
        self.carried_wires.extend(&wires);
        self.carried.push(forest);
        wires
    }

    /// Gives what nothing can reach any more.
    fn free(&mut self, slot: Slot) -> Forest {
        self.is_freed[slot.index()] = true;
        let Some((part, _)) = self.root(slot) else { return Forest::default() };
        self.parts[part].living -= 1;
        if self.parts[part].living > 0 {
            Forest::default()
        } else {
            std::mem::take(&mut self.parts[part]).forest
        }
    }

    fn reduce<H: Host>(&mut self, number: u64, host: &mut H) -> Result<(), H::Error> {
        let (mut net, mut slots) =
            (std::mem::take(&mut self.stage), std::mem::take(&mut self.staged));
        slots.sort_unstable();
        slots.retain(|slot| match self.places[slot.index()] {
            Place::Staged(wire) => {
                net.expose(wire, None);
                true
            }
            _ => false,
        });
        self.carried_wires.drain(..).for_each(|wire| net.expose(wire, None));
        let stage = Stage { number, net: net.finish(), forests: std::mem::take(&mut self.carried) };
        let (forest, mut ends) = (host.reduce(&stage)?, FxHashMap::default());
        for (&slot, tree) in slots.iter().zip(forest.trees()) {
            self.places[slot.index()] = Place::Reduced(self.parts.len(), tree);
            if let Top::Wire(wire) = forest.top(tree) {
                ends.insert(wire, slot);
            }
        }
        let living = slots.iter().filter(|slot| !self.is_freed[slot.index()]).count();
        self.parts.push(Part { forest, slots, ends, living });
        Ok(())
    }
}

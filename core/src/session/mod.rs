//! Programs that build their net in stages, and print parts of it in between.
//!
//! A [`Script`](crate::Script) moves single ports on the reference reducer's graph. A session moves
//! whole nets, so a large result is printed as the engine leaves it, and compiled C can follow it.

mod print;
mod run;
mod stage;

pub use run::Host;
pub use stage::Stage;

use crate::index::index;
use crate::{Net, NetBuilder, Span};

index! {
    /// A free port of a net that was added to a [`Session`].
    pub Slot
}

#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// Its free ports are the next slots.
    Add(Box<Net>),
    Join([Slot; 2]),
    /// The second slot's wire is printed as the first slot's term.
    Bridge([Slot; 2]),
    Free(Slot),
    /// Ends a stage.
    Reduce,
    Text(String),
    /// With whether it is printed across bridges.
    Term(Slot, bool),
    Unary(Slot, Span),
}

/// The actions that a reader recorded, for its caller to carry out.
#[derive(Clone, Debug, Default)]
pub struct Session {
    pub(crate) actions: Vec<Action>,
    /// By slot.
    pub(crate) names: Vec<String>,
    has_open_stage: bool,
    /// How many actions are earlier inputs of a dialogue.
    history: usize,
}

impl Session {
    /// Adds a net beside the others, and gives its free ports.
    pub fn add(&mut self, net: Net) -> Vec<Slot> {
        let first = self.names.len();
        let names = (0..net.free_count()).map(|free| net.free_name(free).unwrap_or_default());
        self.names.extend(names.map(str::to_owned));
        self.actions.push(Action::Add(net.into()));
        self.has_open_stage = true;
        (first..self.names.len()).map(Slot::new).collect()
    }

    /// Connects two slots, which are then gone.
    pub fn join(&mut self, a: Slot, b: Slot) {
        self.actions.push(Action::Join([a, b]));
        self.has_open_stage = true;
    }

    /// Stands for a join that can wait, because `outer` is on a node that cannot interact yet.
    /// Until it is made, `inner` can be printed both alone and in its place.
    pub fn bridge(&mut self, inner: Slot, outer: Slot) {
        self.actions.push(Action::Bridge([inner, outer]));
    }

    /// Tells that a slot will not be used again.
    pub fn free(&mut self, slot: Slot) {
        self.actions.push(Action::Free(slot));
    }

    /// Reduces all that has been added. Printing does so first.
    pub fn reduce(&mut self) {
        self.actions.extend(std::mem::take(&mut self.has_open_stage).then_some(Action::Reduce));
    }

    fn print(&mut self, action: Action) {
        self.reduce();
        self.actions.push(action);
    }

    /// Prints a text.
    pub fn text(&mut self, text: impl Into<String>) {
        self.print(Action::Text(text.into()));
    }

    /// Prints a slot's term without spaces, and with its `bridged` parts in place of their names.
    pub fn term(&mut self, slot: Slot, bridged: bool) {
        self.print(Action::Term(slot, bridged));
    }

    /// Prints the number of `S` around a `Z`. Any other term is an error at `span`.
    pub fn unary(&mut self, slot: Slot, span: Span) {
        self.print(Action::Unary(slot, span));
    }

    /// Makes all so far the past of a dialogue. It prints nothing, and is reduced only if what
    /// follows needs it.
    pub fn end_history(&mut self) {
        self.reduce();
        self.actions
            .retain(|a| !matches!(a, Action::Text(_) | Action::Term(..) | Action::Unary(..)));
        self.history = self.actions.len();
    }

    /// All the stages as one net. Its results are the slots that are never joined, in the order
    /// that they are first printed.
    pub fn whole_net(&self) -> Net {
        let (mut net, mut wires, mut printed) = (NetBuilder::default(), Vec::new(), Vec::new());
        let mut is_gone = vec![false; self.names.len()];
        for action in &self.actions {
            match action {
                Action::Add(part) => wires.extend(net.append(part)),
                Action::Join([a, b]) | Action::Bridge([a, b]) => {
                    net.join(wires[a.index()], wires[b.index()]);
                    (is_gone[a.index()], is_gone[b.index()]) = (true, true);
                }
                Action::Term(slot, _) | Action::Unary(slot, _) => printed.push(slot.index()),
                _ => {}
            }
        }
        for slot in printed.into_iter().chain(0..self.names.len()) {
            if !std::mem::replace(&mut is_gone[slot], true) {
                net.expose(wires[slot], Some(&self.names[slot]));
            }
        }
        net.finish()
    }
}

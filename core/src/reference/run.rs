//! Reduces a graph under limits.

use super::graph::{Graph, Redex, Vertex};
use crate::ir::Generator;
use crate::reduction::{Figures, Observer, Options, Reason, Stopped};
use crate::{Net, Program};

/// How many wires are connected between two looks at the memory and the observer.
const WIRES_BETWEEN_CHECKS: usize = 1 << 15;

/// Vertices are numbered in 32 bits, which this much memory stays within.
const MOST_MEMORY: u64 = 48 << 30;

pub(crate) struct Run<'a> {
    pub(super) graph: Graph<'a>,
    pub(super) interface: Vec<Vertex>,
    pub(super) start: &'a Net,
    options: &'a Options,
    observer: &'a mut dyn Observer,
    generator: Generator,
    pub(crate) interactions: u64,
    wires_since_check: usize,
    /// The bytes in the list of the round that is firing.
    round_bytes: u64,
}

impl<'a> Run<'a> {
    pub(crate) fn new(
        program: &'a Program,
        start: &'a Net,
        options: &'a Options,
        observer: &'a mut dyn Observer,
        generator: Generator,
    ) -> Self {
        let (graph, interface) = Graph::new(program, start);
        Self {
            graph,
            interface,
            start,
            options,
            observer,
            generator,
            interactions: 0,
            wires_since_check: 0,
            round_bytes: 0,
        }
    }

    /// Fires the newest pair first, which keeps nets small. It is true if the net is normal, and
    /// false if `budget` interactions did not get it there.
    pub(crate) fn depth_first(&mut self, budget: u64) -> Result<bool, Stopped> {
        while self.interactions < budget {
            let Some(redex) = self.graph.redexes.pop() else { break };
            self.fire(redex)?;
        }
        Ok(self.graph.redexes.is_empty())
    }

    /// Fires all pairs that are active, then all that this made active, and so on.
    pub(crate) fn in_rounds(&mut self) -> Result<(), Stopped> {
        while !self.graph.redexes.is_empty() {
            let round = std::mem::take(&mut self.graph.redexes);
            self.observer.round(round.len());
            self.round_bytes = (round.capacity() * size_of::<Redex>()) as u64;
            round.into_iter().try_for_each(|redex| self.fire(redex))?;
        }
        Ok(())
    }

    pub(super) fn fire(&mut self, redex: Redex) -> Result<(), Stopped> {
        if self.options.max_interactions == Some(self.interactions) {
            return Err(self.stopped(Reason::Interactions));
        }
        let fired = self.graph.fire(redex, &mut self.generator);
        let body = fired.map_err(|error| self.stopped(Reason::Failed(error.into())))?;
        self.interactions += 1;
        self.observer.fired(redex.rule);

        self.wires_since_check += 1 + body.wire_count();
        if self.wires_since_check >= WIRES_BETWEEN_CHECKS {
            self.wires_since_check = 0;
            if self.figures().memory > self.options.max_memory.unwrap_or(u64::MAX).min(MOST_MEMORY)
            {
                return Err(self.stopped(Reason::Memory));
            }
            if self.observer.progress(self.figures()).is_break() {
                return Err(self.stopped(Reason::Interrupted));
            }
        }
        Ok(())
    }

    fn figures(&self) -> Figures {
        Figures { interactions: self.interactions, memory: self.graph.bytes() + self.round_bytes }
    }

    fn stopped(&self, reason: Reason) -> Stopped {
        Stopped { reason, figures: self.figures() }
    }

    pub(super) fn check_result_size(&self, bytes: u64) -> Result<(), Stopped> {
        self.options.check_result_size(bytes, self.figures())
    }

    /// The whole net as it stands.
    pub(crate) fn net(&self) -> Result<Net, Stopped> {
        self.check_result_size(self.graph.vertices().map(|v| self.graph.result_bytes(v)).sum())?;
        Ok(self.graph.to_net(&self.interface, Some(self.start), self.graph.vertices()))
    }
}

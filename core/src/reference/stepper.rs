//! Reduction one move at a time, with a way back.

use std::collections::VecDeque;

use super::demand::needed;
use super::graph::{Graph, Redex, Vertex};
use crate::ir::Generator;
use crate::{Diagnostic, Net, NodeId, Program, RuleId, Span};

/// What a [`Stepper`] can do next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// Fire the active pair at this position of [`Stepper::view`]'s list.
    Fire(usize),
    /// Fire all the pairs that are active now.
    Round,
    /// Fire the oldest pair, this many times or until none is left.
    Run(u64),
}

/// An active pair that has a rule, and waits for no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ActivePair {
    /// The node of the rule's left symbol, then that of its right.
    pub nodes: [NodeId; 2],
    /// The rule that applies.
    pub rule: RuleId,
}

/// A program's net on the reference reducer, under the user's control.
#[derive(Clone, Debug)]
pub struct Stepper<'a> {
    graph: Graph<'a>,
    interface: Vec<Vertex>,
    /// The pairs that can fire, oldest first.
    active: VecDeque<Redex>,
    /// In a lazy run, how deep the results are followed, and the pairs that they do not need yet.
    demand: Option<usize>,
    idle: Vec<Redex>,
    /// For each move, the position that it fired at and how many times.
    history: Vec<(usize, u64)>,
    max_memory: u64,
    seed: u64,
    generator: Generator,
    failure: Option<Diagnostic>,
}

impl<'a> Stepper<'a> {
    /// Starts at the program's net. A move ends early once the net takes `max_memory` bytes.
    pub fn new(program: &'a Program, max_memory: u64) -> Self {
        Self::with_seed(program, max_memory, 0)
    }

    /// The same, with a seed for random numbers.
    pub fn with_seed(program: &'a Program, max_memory: u64, seed: u64) -> Self {
        let mut generator = Generator::new(seed);
        let (net, failure) = match program.net().evaluated(&mut generator) {
            Ok(net) => (net, None),
            Err(error) => (Default::default(), Some(error)),
        };
        let (mut graph, interface) = Graph::new(program, &net);
        let active = std::mem::take(&mut graph.redexes).into();
        let (history, demand, idle) = Default::default();
        Self {
            graph,
            interface,
            active,
            demand,
            idle,
            history,
            max_memory,
            seed,
            generator,
            failure,
        }
    }

    /// Has each node remember where it is written: in the net, or in the rule that made it.
    pub fn with_spans(mut self) -> Self {
        self.graph.keep_spans(self.graph.program.net());
        self
    }

    /// Those places, for each node of [`Stepper::view`].
    pub fn node_spans(&self) -> Vec<Option<Span>> {
        self.node_keys().into_iter().map(|key| *self.graph.spans.as_ref()?.get(key)?).collect()
    }

    /// With a depth, a pair counts as active only while the results depend on it down to there.
    pub fn lazy(mut self, depth: Option<usize>) -> Self {
        self.demand = depth;
        self.sort_by_need();
        self
    }

    fn sort_by_need(&mut self) {
        let needed = self.demand.map(|depth| needed(&self.graph, &self.interface, depth));
        let is_needed = |redex: &Redex| {
            needed.as_ref().is_none_or(|own| redex.vertices.iter().all(|node| own.contains(node)))
        };
        self.active.extend(self.idle.extract_if(.., |redex| is_needed(redex)));
        if needed.is_some() {
            self.idle.extend(self.active.iter().filter(|redex| !is_needed(redex)));
            self.active.retain(is_needed);
        }
    }

    /// The number of pairs that could fire, but that a lazy run does not need.
    pub fn idle_count(&self) -> usize {
        self.idle.len()
    }

    /// A number for each node of [`Stepper::view`], which it keeps until it interacts.
    pub fn node_keys(&self) -> Vec<usize> {
        self.graph
            .vertices()
            .filter(|&own| self.graph.symbol(own).is_some())
            .map(Vertex::index)
            .collect()
    }

    /// The run-time error that ended the last move. The pair that failed is still there.
    pub fn failure(&self) -> Option<&Diagnostic> {
        self.failure.as_ref()
    }

    /// The interactions so far.
    pub fn interactions(&self) -> u64 {
        self.history.iter().map(|(_, count)| count).sum()
    }

    /// The number of pairs that can fire.
    pub fn active_count(&self) -> usize {
        self.active.len()
    }

    /// The number of nodes now.
    pub fn node_count(&self) -> usize {
        self.graph.node_count() - self.interface.len()
    }

    /// Whether the net has outgrown its memory.
    pub fn is_full(&self) -> bool {
        self.graph.bytes() + (self.active.capacity() * size_of::<Redex>()) as u64 > self.max_memory
    }

    /// The net now, and its pairs that can fire, oldest first.
    pub fn view(&self) -> (Net, Vec<ActivePair>) {
        let is_node = |vertex: &Vertex| self.graph.symbol(*vertex).is_some();
        let nodes: Vec<Vertex> = self.graph.vertices().filter(is_node).collect();
        let pair = |redex: &Redex| ActivePair {
            nodes: redex.vertices.map(|vertex| NodeId::new(nodes.partition_point(|&v| v < vertex))),
            rule: redex.rule,
        };
        let pairs = self.active.iter().map(pair).collect();
        (self.graph.to_net(&self.interface, Some(self.graph.program.net()), nodes), pairs)
    }

    /// Makes a move, or as much of it as `may_fire` allows, and gives its number of interactions.
    /// A move that fires nothing is not recorded.
    pub fn make(&mut self, step: Move, may_fire: impl FnMut(RuleId) -> bool) -> u64 {
        let (position, most) = match step {
            Move::Fire(position) => (position, 1),
            Move::Round => (0, self.active.len() as u64),
            Move::Run(count) => (0, count),
        };
        self.fire_at(position, most, may_fire)
    }

    /// Takes back the last move, if there is one. Replaying the others needs no memory of old nets.
    pub fn undo(&mut self) -> bool {
        self.undo_many(1) == 1
    }

    /// Takes back this many moves or all, and tells how many that were.
    pub fn undo_many(&mut self, count: usize) -> usize {
        let mut history = std::mem::take(&mut self.history);
        let count = count.min(history.len());
        history.truncate(history.len() - count);
        *self = Self::with_seed(self.graph.program, self.max_memory, self.seed).lazy(self.demand);
        for (position, count) in history {
            self.fire_at(position, count, |_| true);
        }
        count
    }

    fn fire_at(
        &mut self,
        position: usize,
        most: u64,
        mut may_fire: impl FnMut(RuleId) -> bool,
    ) -> u64 {
        let mut count = 0;
        self.failure.take_if(|_| !self.active.is_empty());
        while count < most && !self.is_full() {
            let Some(&redex) = self.active.get(position).filter(|redex| may_fire(redex.rule))
            else {
                break;
            };
            // A failure draws nothing, so that a replay gives the same numbers.
            let mut generator = self.generator;
            self.failure = self.graph.fire(redex, &mut generator).err();
            if self.failure.is_some() {
                break;
            }
            self.generator = generator;
            self.active.remove(position);
            count += 1;
            match self.demand {
                None => self.active.extend(self.graph.redexes.drain(..)),
                // A pair that is needed stays so, and looking for more takes a walk through the net.
                Some(_) => self.idle.append(&mut self.graph.redexes),
            }
            if self.demand.is_some() && self.active.is_empty() && position == 0 {
                self.sort_by_need();
            }
        }
        if count > 0 {
            self.sort_by_need();
        }
        self.history.extend((count > 0).then_some((position, count)));
        count
    }
}

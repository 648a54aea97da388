//! Bounds what a program writes.

use crate::limits::{self, Limit};
use crate::{Diagnostic, Span};

/// Counts what a program writes, since a short text can ask for any number of nodes.
#[derive(Clone, Debug)]
pub struct Size {
    max_nodes: Limit,
    nodes: usize,
    ports: usize,
}

impl Size {
    /// An empty program that may grow to `max_nodes`.
    pub fn new(max_nodes: Limit) -> Self {
        Self { max_nodes, nodes: 0, ports: 0 }
    }

    /// Counts a text that is kept, as the nodes that would take as much room.
    pub fn add_text(&mut self, bytes: usize, span: Span) -> Result<(), Diagnostic> {
        const BYTES_PER_NODE: usize = 128;
        self.add(bytes / BYTES_PER_NODE, 0, span)
    }

    /// Counts `count` nodes with `arity` auxiliary ports each, before they are built.
    pub fn add(&mut self, count: usize, arity: usize, span: Span) -> Result<(), Diagnostic> {
        self.nodes = self.nodes.saturating_add(count);
        self.ports = self.ports.saturating_add(count.saturating_mul(arity + 1));
        self.max_nodes.check(self.nodes, span)?;
        limits::PORTS.check(self.ports, span)
    }
}

//! A canonical form for the parts of a net that do not hang from its interface.
//!
//! A part's code lists what a walk from one start meets. Its canonical start is the node of its
//! rarest symbol that gives the least code. The C runtime makes the same choice.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::walk::Walk;
use crate::{End, Net, NodeId, Program, SymbolId};

pub(super) struct Part {
    /// The nodes, in the order of a walk from the canonical start.
    pub(super) nodes: Vec<NodeId>,
    /// Whether another start gives the same code.
    pub(super) is_symmetric: bool,
    code: Vec<u64>,
}

/// Isomorphic closed parts: the nodes of one of them, and how many there are.
pub(super) struct Class {
    pub(super) nodes: Vec<NodeId>,
    pub(super) count: usize,
}

pub(super) fn classes(net: &Net, program: &Program) -> Vec<Class> {
    let parts = parts(&Walk::from_interface(net), program);
    let class = |same: &[Part]| Class { nodes: same[0].nodes.clone(), count: same.len() };
    parts.chunk_by(|a, b| a.code == b.code).map(class).collect()
}

/// The components that `rooted` did not reach, sorted by their codes.
pub(super) fn parts(rooted: &Walk, program: &Program) -> Vec<Part> {
    let net = rooted.net;
    if rooted.order.len() == net.node_count() {
        return Vec::new();
    }
    let unreached = || net.nodes().filter(|&node| !rooted.has_visited(node));
    let mut symbols: Vec<SymbolId> = unreached().map(|node| net.symbol(node)).collect();
    symbols.sort_unstable();
    symbols.dedup();
    symbols.sort_by_key(|&symbol| &program[symbol].name);
    let mut search = Search {
        walk: Walk::new(net),
        ranks: symbols.into_iter().zip(0..).collect(),
        orbits: net.nodes().collect(),
        keys: net.number_keys(program),
    };

    let (mut members, mut parts) = (Walk::new(net), Vec::new());
    for node in unreached() {
        if !members.has_visited(node) {
            let first = members.visit(node) as usize;
            members.spread_from(first);
            parts.push(search.canonical(&members.order[first..]));
        }
    }
    parts.sort_by(|a, b| a.code.cmp(&b.code));
    parts
}

struct Search<'a> {
    walk: Walk<'a>,
    /// Each symbol's place in the order of names.
    ranks: FxHashMap<SymbolId, u64>,
    keys: Vec<u64>,
    /// A union-find forest of nodes that a symmetry exchanges; the least node is the root.
    orbits: Vec<NodeId>,
}

impl Search<'_> {
    fn canonical(&mut self, members: &[NodeId]) -> Part {
        let mut best = Part { nodes: Vec::new(), is_symmetric: false, code: vec![u64::MAX] };
        for start in self.rarest(members) {
            // A ring of equal nodes would take quadratic time if every start were tried.
            if self.orbit(start) != start {
                continue;
            }
            match self.code_from(start, &best.code) {
                Some(code) if code == best.code => {
                    best.is_symmetric = true;
                    for (position, &node) in best.nodes.iter().enumerate() {
                        let (a, b) = (self.orbit(node), self.orbit(self.walk.order[position]));
                        self.orbits[a.max(b).index()] = a.min(b);
                    }
                }
                Some(code) => {
                    best = Part { nodes: self.walk.order.clone(), is_symmetric: false, code }
                }
                None => {}
            }
        }
        best
    }

    fn rarest(&self, members: &[NodeId]) -> Vec<NodeId> {
        let rank = |node| self.ranks[&self.walk.net.symbol(node)];
        let mut ranked: Vec<_> = members.iter().map(|&node| (rank(node), node)).collect();
        ranked.sort_unstable();
        let rarest = ranked.chunk_by(|a, b| a.0 == b.0).min_by_key(|same| same.len());
        rarest.unwrap_or_default().iter().map(|&(_, node)| node).collect()
    }

    /// The code from `start`, or nothing as soon as it is greater than `bound`.
    fn code_from(&mut self, start: NodeId, bound: &[u64]) -> Option<Vec<u64>> {
        let net = self.walk.net;
        self.walk.restart();
        self.walk.visit(start);
        let (mut code, mut ordering, mut next) = (Vec::new(), Ordering::Equal, 0);
        while let Some(&node) = self.walk.order.get(next) {
            let known = code.len();
            code.push(self.ranks[&net.symbol(node)]);
            code.extend(net.expression(node).map(|_| self.keys[node.index()]));
            for port in 0..net.ports(node).len() {
                if let End::Port(neighbour, port) = net.across(End::Port(node, port)) {
                    code.extend([self.walk.visit(neighbour).into(), port as u64]);
                }
            }
            ordering = ordering
                .then_with(|| code[known..].cmp(&bound[known..code.len().min(bound.len())]));
            if ordering == Ordering::Greater {
                return None;
            }
            next += 1;
        }
        Some(code)
    }

    fn orbit(&mut self, mut node: NodeId) -> NodeId {
        while self.orbits[node.index()] != node {
            self.orbits[node.index()] = self.orbits[self.orbits[node.index()].index()];
            node = self.orbits[node.index()];
        }
        node
    }
}

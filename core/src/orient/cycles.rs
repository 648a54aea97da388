//! A basis of a wiring's cycles: one for each edge outside a spanning forest.

use super::equations::Equation;
use super::wiring::{Spanning, Wiring};

/// A path's sum is remembered up to this many slots. Slots cancel in pairs, so a long path over
/// few symbols stays small, and its many long cycles need not be walked.
const LARGEST_SUM: usize = 64;

pub(super) struct Cycles<'a> {
    pub(super) wiring: &'a Wiring<'a>,
    parents: Vec<Option<(usize, usize)>>,
    /// Each vertex's place in the forest's order.
    ranks: Vec<usize>,
    /// The sum of the edges from the root to each vertex.
    sums: Vec<Option<Equation>>,
}

impl<'a> Cycles<'a> {
    pub(super) fn new(wiring: &'a Wiring<'a>) -> Self {
        let Spanning { order, parents } = wiring.spanning();
        let mut cycles =
            Self { wiring, parents, ranks: vec![0; order.len()], sums: vec![None; order.len()] };
        for (rank, vertex) in order.into_iter().enumerate() {
            let sum = match cycles.parents[vertex] {
                None => Some(Equation::default()),
                Some((parent, edge)) => {
                    cycles.sums[parent].as_ref().map(|above| cycles.sum(&[edge], &[above]))
                }
            };
            cycles.ranks[vertex] = rank;
            cycles.sums[vertex] = sum.filter(|sum| sum.unknowns.len() <= LARGEST_SUM);
        }
        cycles
    }

    fn sum(&self, edges: &[usize], more: &[&Equation]) -> Equation {
        let edges = || edges.iter().map(|&edge| self.wiring.edges[edge]);
        let slots = edges()
            .flat_map(|edge| edge.slots)
            .chain(more.iter().flat_map(|sum| sum.unknowns.iter().copied()));
        let parities = edges().map(|edge| edge.differ).chain(more.iter().map(|sum| sum.is_odd));
        Equation::new(slots.collect(), parities.fold(false, |sum, is_odd| sum ^ is_odd))
    }

    /// The edges that each close a cycle.
    pub(super) fn closing_edges(&self) -> impl Iterator<Item = usize> {
        let leads_to_parent =
            |vertex: usize, edge| self.parents[vertex].is_some_and(|(_, own)| own == edge);
        (0..self.wiring.edges.len()).filter(move |&edge| {
            !self.wiring.edges[edge].vertices.iter().any(|&v| leads_to_parent(v, edge))
        })
    }

    /// What a cycle demands of the slots. The nodes' own unknowns have cancelled.
    pub(super) fn equation(&self, closing: usize) -> Equation {
        match self.wiring.edges[closing].vertices.map(|vertex| self.sums[vertex].as_ref()) {
            [Some(a), Some(b)] => self.sum(&[closing], &[a, b]),
            _ => self.sum(&self.edges(closing), &[]),
        }
    }

    /// All the edges of a cycle.
    pub(super) fn edges(&self, closing: usize) -> Vec<usize> {
        let (mut cycle, mut climbers) = (vec![closing], self.wiring.edges[closing].vertices);
        while climbers[0] != climbers[1] {
            let lower = usize::from(self.ranks[climbers[1]] > self.ranks[climbers[0]]);
            let (parent, edge) = self.parents[climbers[lower]].expect("a root has the least rank");
            climbers[lower] = parent;
            cycle.push(edge);
        }
        cycle
    }
}

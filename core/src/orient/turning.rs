//! Keeps a symbol that is used both ways from misleading the guess at the others' directions.
//!
//! One that is supplied a rule with itself, as a tuple is, is built by some nodes and taken apart by others. It counts
//! as data, and each of its nodes says what it can only when the other wires have been followed.

use super::Parities;
use super::wiring::{Edge, Slots, Wiring};
use crate::Program;

/// For each such node, the slot of its principal port and its wires.
#[derive(Default)]
pub(super) struct Turning(Vec<(usize, Vec<Edge>)>);

impl Turning {
    /// Takes their wires out of the `wirings`, and directs their symbols as data.
    pub(super) fn take(
        program: &Program,
        slots: &Slots,
        wirings: &mut [Wiring],
        parities: &mut Parities,
    ) -> Self {
        let mut turns = vec![false; program.symbols().len()];
        let with_itself = program.rules().filter(|rule| rule.is_generic && rule.left == rule.right);
        for symbol in with_itself.map(|rule| rule.left) {
            // A duplicator's directions are stated.
            turns[symbol.index()] = parities.assign(slots.of(symbol, 0), true);
            for port in (1..=program[symbol].arity()).filter(|_| turns[symbol.index()]) {
                parities.assign(slots.of(symbol, port), false);
            }
        }
        let mut nodes = Vec::new();
        for Wiring { net, edges, .. } in wirings {
            let first = nodes.len();
            let node = |node| {
                let symbol = net.symbol(node);
                turns[symbol.index()].then(|| (slots.of(symbol, 0), Vec::new()))
            };
            nodes.extend(net.nodes().map(node));
            edges.retain(|edge| {
                let mut stays = true;
                for vertex in edge.vertices {
                    if let Some(Some((_, own))) = nodes.get_mut(first + vertex) {
                        own.push(*edge);
                        stays = false;
                    }
                }
                stays
            });
        }
        Self(nodes.into_iter().flatten().collect())
    }

    /// A node that cannot be data consumes what faces it.
    pub(super) fn follow(self, parities: &mut Parities) {
        for (principal, edges) in self.0 {
            let is_turned = edges.iter().any(|edge| {
                let [a, b] = edge.slots.map(|slot| parities.value(slot));
                a.zip(b).is_some_and(|(a, b)| (a != b) != edge.differ)
            });
            for edge in edges.iter().filter(|edge| !is_turned || edge.slots.contains(&principal)) {
                parities.relate(edge.slots[0], edge.slots[1], edge.differ != is_turned);
            }
        }
    }
}

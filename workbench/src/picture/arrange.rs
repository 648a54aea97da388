//! Splits a net into trees, and orders them so that the wires between them cross little.

use std::collections::HashMap;

use inet_core::write::nested_nodes;
use inet_core::{End, Net, NodeId, Program, WireId};

use super::panel::{Panel, Side};

/// How many pairs of wires may be compared while one picture is untangled.
const EFFORT: usize = 60_000_000;

/// The two ends of a wire that is drawn at the top, the left one first. A tree hangs from each
/// end that is a principal port.
pub(super) type Arch = [End; 2];

pub(super) struct Forest<'a> {
    pub(super) net: &'a Net,
    side: Option<Side>,
    is_nested: Vec<bool>,
}

impl<'a> Forest<'a> {
    pub(super) fn new(Panel { net, side, .. }: &'a Panel) -> Self {
        Self { net, side: *side, is_nested: nested_nodes(net, |_| true) }
    }

    /// The node that hangs from an auxiliary port.
    pub(super) fn child(&self, port: End) -> Option<NodeId> {
        self.net.across(port).principal().filter(|child| self.is_nested[child.index()])
    }

    /// Where the wires that leave an arch's trees lead, from left to right.
    fn leaves(&self, [left, right]: Arch) -> Vec<End> {
        let (mut leaves, mut pending) = (Vec::new(), vec![(right, true), (left, true)]);
        while let Some((end, may_hang)) = pending.pop() {
            let Some(node) = end.principal().filter(|_| may_hang) else {
                leaves.push(end);
                continue;
            };
            let ports = (1..self.net.ports(node).len()).rev().map(|port| End::Port(node, port));
            pending.extend(ports.map(|port| (self.net.across(port), self.child(port).is_some())));
        }
        leaves
    }

    /// The wires that go on underneath, from left to right.
    fn loose_wires(&self, arch: Arch) -> Vec<WireId> {
        let ports = self
            .leaves(arch)
            .into_iter()
            .filter(|end| self.side.is_some() || matches!(end, End::Port(..)));
        ports.map(|end| self.net.wire(end)).collect()
    }

    /// The arches of each connected part, from left to right. Unless it costs a crossing, a pair
    /// is drawn as its rule is written.
    pub(super) fn components(&self, program: &Program) -> Vec<Vec<Arch>> {
        let is_root = |end: &End| end.principal().is_some_and(|node| !self.is_nested[node.index()]);
        let is_arch = |ends: &Arch| {
            ends.iter().any(is_root)
                || (self.side.is_none() && matches!(ends, [End::Free(_), End::Free(_)]))
        };
        let as_written = |[a, b]: Arch| {
            let symbols = a
                .principal()
                .zip(b.principal())
                .map(|(a, b)| (self.net.symbol(a), self.net.symbol(b)));
            let is_backwards = symbols.is_some_and(|(a, b)| {
                program.rule_for(a, b).is_some_and(|rule| program[rule].left != a)
            });
            if is_backwards && self.side != Some(Side::Head) { [b, a] } else { [a, b] }
        };
        let arches: Vec<Arch> = self
            .net
            .wires()
            .map(|wire| self.net.ends(wire))
            .filter(is_arch)
            .map(as_written)
            .collect();
        match self.side {
            Some(Side::Head) => return vec![arches],
            Some(Side::Body) => return vec![self.untangled(arches, &mut (EFFORT / 100))],
            None => {}
        }
        let mut arches_of: HashMap<WireId, Vec<usize>> = HashMap::new();
        for (index, &arch) in arches.iter().enumerate() {
            self.loose_wires(arch)
                .into_iter()
                .for_each(|wire| arches_of.entry(wire).or_default().push(index));
        }

        let (mut components, mut is_seen, mut effort) =
            (Vec::new(), vec![false; arches.len()], EFFORT);
        for first in 0..arches.len() {
            let (mut component, mut pending) = (Vec::new(), vec![first]);
            while let Some(index) = pending.pop() {
                if !std::mem::replace(&mut is_seen[index], true) {
                    component.push(arches[index]);
                    pending.extend(
                        self.loose_wires(arches[index])
                            .iter()
                            .rev()
                            .flat_map(|wire| &arches_of[wire]),
                    );
                }
            }
            components
                .extend((!component.is_empty()).then(|| self.untangled(component, &mut effort)));
        }
        components.sort_by_cached_key(|arches| self.first_result(arches).unwrap_or(usize::MAX));
        components
    }

    fn first_result(&self, arches: &[Arch]) -> Option<usize> {
        let free = |end| if let End::Free(free) = end { Some(free) } else { None };
        arches.iter().flat_map(|&arch| self.leaves(arch)).filter_map(free).min()
    }

    /// Moves and turns one arch at a time while that helps.
    fn untangled(&self, arches: Vec<Arch>, effort: &mut usize) -> Vec<Arch> {
        let turns = |[a, b]: Arch| [[a, b], [b, a]].map(|arch| (arch, self.loose_wires(arch)));
        let ways: Vec<_> = arches.into_iter().map(turns).collect();
        let mut cost = |order: &[(usize, usize)]| {
            // The row of a rule's free ports closes the circle that all the ends lie on.
            let frees = (0..self.net.free_count()).rev().filter(|_| self.side.is_some());
            let wires = order.iter().flat_map(|&(arch, way)| &ways[arch][way].1).copied();
            let wires: Vec<WireId> =
                wires.chain(frees.map(|free| self.net.wire(End::Free(free)))).collect();
            *effort = effort.checked_sub(wires.len() * (wires.len() / 8 + 20))?;
            Some(tangle(&wires))
        };
        let mut order: Vec<(usize, usize)> = (0..ways.len()).map(|arch| (arch, 0)).collect();
        let (mut least, mut has_improved) = (cost(&order), true);
        'search: while std::mem::take(&mut has_improved) {
            for (from, to, way) in (0..ways.len())
                .flat_map(|from| (0..2 * ways.len()).map(move |n| (from, n / 2, n % 2)))
            {
                let mut candidate = order.clone();
                let (arch, _) = candidate.remove(from);
                candidate.insert(to, (arch, way));
                match cost(&candidate) {
                    None => break 'search,
                    better if better < least => {
                        (order, least, has_improved) = (candidate, better, true)
                    }
                    Some(_) => {}
                }
            }
        }
        order.into_iter().map(|(arch, way)| ways[arch][way].0).collect()
    }
}

/// The crossings and then the total length of wires whose ends lie in this order.
fn tangle(ends: &[WireId]) -> (usize, usize) {
    let (mut open, mut crossings, mut length) = (Vec::new(), 0, 0);
    for wire in ends {
        length += open.len();
        match open.iter().rposition(|other| other == wire) {
            Some(position) => {
                open.remove(position);
                crossings += open.len() - position;
            }
            None => open.push(*wire),
        }
    }
    (crossings, length)
}

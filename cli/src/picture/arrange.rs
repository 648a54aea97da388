//! Splits a net into trees, and orders them so that the wires between them cross little.

use std::collections::HashMap;

use inet_core::write::nested_nodes;
use inet_core::{End, Net, NodeId, WireId};

/// How many pairs of wires may be compared while one picture is untangled.
const EFFORT: usize = 60_000_000;

/// The two ends of a wire that is drawn at the top, the left one first. A tree hangs from each
/// end that is a principal port.
pub(super) type Arch = [End; 2];

pub(super) struct Forest<'a> {
    pub(super) net: &'a Net,
    is_nested: Vec<bool>,
}

impl<'a> Forest<'a> {
    pub(super) fn new(net: &'a Net) -> Self {
        Self { net, is_nested: nested_nodes(net, |_| true) }
    }

    /// The node that hangs from an auxiliary port.
    pub(super) fn child(&self, port: End) -> Option<NodeId> {
        self.net.across(port).principal().filter(|child| self.is_nested[child.index()])
    }

    /// The wires that leave an arch downwards for another place, from left to right.
    fn loose_wires(&self, arch: Arch) -> Vec<WireId> {
        let (mut wires, mut pending) = (Vec::new(), vec![arch[1], arch[0]]);
        while let Some(end) = pending.pop() {
            match end {
                End::Port(node, 0) => {
                    let below = |port| self.child(port).map_or(port, |child| End::Port(child, 0));
                    pending.extend(
                        (1..self.net.ports(node).len())
                            .rev()
                            .map(|port| below(End::Port(node, port))),
                    );
                }
                End::Port(..) if !matches!(self.net.across(end), End::Free(_)) => {
                    wires.push(self.net.wire(end))
                }
                _ => {}
            }
        }
        wires
    }

    /// The arches of each connected part, from left to right.
    pub(super) fn components(&self) -> Vec<Vec<Arch>> {
        let is_root = |end: &End| end.principal().is_some_and(|node| !self.is_nested[node.index()]);
        let is_arch =
            |ends: &Arch| ends.iter().any(is_root) || matches!(ends, [End::Free(_), End::Free(_)]);
        let arches: Vec<Arch> =
            self.net.wires().map(|wire| self.net.ends(wire)).filter(is_arch).collect();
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
        components.sort_by_key(|arches| self.first_result(arches));
        components
    }

    fn first_result(&self, arches: &[Arch]) -> usize {
        let (mut first, mut pending) = (usize::MAX, arches.concat());
        while let Some(end) = pending.pop() {
            match end {
                End::Free(free) => first = first.min(free),
                End::Port(node, 0) => {
                    let ports = (1..self.net.ports(node).len()).map(|port| End::Port(node, port));
                    pending.extend(
                        ports
                            .filter(|&port| {
                                self.child(port).is_some()
                                    || self.net.across(port).principal().is_none()
                            })
                            .map(|port| self.net.across(port)),
                    );
                }
                End::Port(..) => {}
            }
        }
        first
    }

    /// Moves and turns one arch at a time while that helps.
    fn untangled(&self, arches: Vec<Arch>, effort: &mut usize) -> Vec<Arch> {
        let turns = |[a, b]: Arch| [[a, b], [b, a]].map(|arch| (arch, self.loose_wires(arch)));
        let ways: Vec<_> = arches.into_iter().map(turns).collect();
        let mut cost = |order: &[(usize, usize)]| {
            let wires: Vec<WireId> =
                order.iter().flat_map(|&(arch, way)| &ways[arch][way].1).copied().collect();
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

//! Walks two nets in step, pairing their nodes and symbols.

use super::{Difference, Naming};
use crate::{End, NodeId, Program, SymbolId};

/// Two nodes that correspond, and the end in the first net from which they were reached.
struct Matched {
    nodes: [NodeId; 2],
    from: Option<End>,
}

/// How far a matching had come, to return to after a wrong guess.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    nodes: usize,
    symbols: usize,
}

pub(super) struct Matching<'a> {
    pub(super) programs: [&'a Program; 2],
    pub(super) naming: Naming,
    /// The work done so far, in ports visited.
    pub(super) steps: usize,
    matched: Vec<Matched>,
    /// Each node's position in `matched`.
    positions: [Vec<Option<usize>>; 2],
    renamed: Vec<[SymbolId; 2]>,
    keys: [Vec<u64>; 2],
    partners: [Vec<Option<SymbolId>>; 2],
}

impl<'a> Matching<'a> {
    pub(super) fn new(programs: [&'a Program; 2], naming: Naming) -> Self {
        Self {
            programs,
            naming,
            steps: 0,
            matched: Vec::new(),
            positions: programs.map(|program| vec![None; program.net().node_count()]),
            renamed: Vec::new(),
            keys: programs.map(|program| program.net().number_keys(program)),
            partners: programs.map(|program| vec![None; program.symbols().len()]),
        }
    }

    pub(super) fn match_interfaces(&mut self) -> Result<(), Difference> {
        let counts = self.programs.map(|program| program.net().free_count());
        if counts[0] != counts[1] {
            let found = counts.map(|count| crate::read::counted(count, "result"));
            return Err(Difference { path: vec!["the interface".to_owned()], found });
        }
        let matched = (0..counts[0]).try_for_each(|free| self.follow([End::Free(free); 2]));
        matched.and_then(|()| self.spread_from(0)).map_err(|ends| self.difference(ends))
    }

    /// Tries to match two closed parts from these nodes. A failure leaves no trace.
    pub(super) fn match_from(&mut self, nodes: [NodeId; 2]) -> bool {
        let mark = self.mark();
        let is_match = self.pair(nodes, None) && self.spread_from(mark.nodes).is_ok();
        if !is_match {
            self.rewind(mark);
        }
        is_match
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { nodes: self.matched.len(), symbols: self.renamed.len() }
    }

    pub(super) fn rewind(&mut self, mark: Mark) {
        for Matched { nodes: [a, b], .. } in self.matched.drain(mark.nodes..) {
            (self.positions[0][a.index()], self.positions[1][b.index()]) = (None, None);
        }
        for [a, b] in self.renamed.drain(mark.symbols..) {
            (self.partners[0][a.index()], self.partners[1][b.index()]) = (None, None);
        }
    }

    /// The names that differ, in the order that they were met.
    pub(super) fn renaming(&self) -> Vec<(String, String)> {
        let [first, second] = self.programs;
        let renamed = self.renamed.iter().filter(|&&[a, _]| !first[a].is_number);
        let names = renamed.map(|&[a, b]| (&first[a].name, &second[b].name));
        names.filter(|(a, b)| a != b).map(|(a, b)| (a.clone(), b.clone())).collect()
    }

    fn spread_from(&mut self, mut next: usize) -> Result<(), [End; 2]> {
        while let Some(&Matched { nodes, .. }) = self.matched.get(next) {
            for port in 0..self.programs[0].net().ports(nodes[0]).len() {
                self.follow(nodes.map(|node| End::Port(node, port)))?;
            }
            next += 1;
        }
        Ok(())
    }

    fn follow(&mut self, ends: [End; 2]) -> Result<(), [End; 2]> {
        self.steps += 1;
        let agree = match [0, 1].map(|side| self.programs[side].net().across(ends[side])) {
            [End::Free(a), End::Free(b)] => a == b,
            [End::Port(a, p), End::Port(b, q)] => p == q && self.pair([a, b], Some(ends[0])),
            _ => false,
        };
        if agree { Ok(()) } else { Err(ends) }
    }

    fn pair(&mut self, nodes: [NodeId; 2], from: Option<End>) -> bool {
        self.steps += 1;
        let known = [0, 1].map(|side| self.positions[side][nodes[side].index()]);
        if known != [None; 2] {
            return known[0] == known[1];
        }
        if self.keys[0][nodes[0].index()] != self.keys[1][nodes[1].index()]
            || !self.pair_symbols([0, 1].map(|side| self.programs[side].net().symbol(nodes[side])))
        {
            return false;
        }
        for (positions, node) in self.positions.iter_mut().zip(nodes) {
            positions[node.index()] = Some(self.matched.len());
        }
        self.matched.push(Matched { nodes, from });
        true
    }

    fn pair_symbols(&mut self, [a, b]: [SymbolId; 2]) -> bool {
        let known = [self.partners[0][a.index()], self.partners[1][b.index()]];
        if known != [None; 2] {
            return known == [Some(b), Some(a)];
        }
        let (first, second) = (&self.programs[0][a], &self.programs[1][b]);
        let is_allowed = self.naming == Naming::Any || first.name == second.name || first.is_number;
        if !is_allowed || first.arity() != second.arity() || first.is_number != second.is_number {
            return false;
        }
        (self.partners[0][a.index()], self.partners[1][b.index()]) = (Some(b), Some(a));
        self.renamed.push([a, b]);
        true
    }

    fn difference(&self, ends: [End; 2]) -> Difference {
        let came_from = |end: &End| match end {
            End::Port(node, _) => self.matched[self.positions[0][node.index()]?].from,
            End::Free(_) => None,
        };
        let way_back = std::iter::successors(Some(ends[0]), came_from);
        let mut path: Vec<String> = way_back.map(|end| self.place(0, end)).collect();
        path.reverse();
        let far = [0, 1].map(|side| self.programs[side].net().across(ends[side]));
        Difference { path, found: [0, 1].map(|side| self.finding(side, far[side])) }
    }

    fn place(&self, side: usize, end: End) -> String {
        let (program, net) = (self.programs[side], self.programs[side].net());
        match end {
            End::Free(free) => match net.free_name(free) {
                Some(name) => format!("result {} (`{name}`)", free + 1),
                None => format!("result {}", free + 1),
            },
            End::Port(node, 0) => {
                format!("the principal port of `{}`", program[net.symbol(node)].name)
            }
            End::Port(node, port) => format!("port {port} of `{}`", program[net.symbol(node)].name),
        }
    }

    fn finding(&self, side: usize, end: End) -> String {
        let End::Port(node, _) = end else { return self.place(side, end) };
        let program = self.programs[side];
        if let Some(number) = program.net().number(node) {
            return format!("the number {number}");
        }
        let symbol = program.net().symbol(node);
        let detail = match (self.positions[side][node.index()], self.partners[side][symbol.index()])
        {
            (Some(position), _) => format!("node {} of the walk, met before", position + 1),
            (None, Some(partner)) if self.naming == Naming::Any => {
                format!("already matched with `{}`", self.programs[1 - side][partner].name)
            }
            _ => crate::read::counted(program[symbol].arity(), "auxiliary port"),
        };
        format!("{} ({detail})", self.place(side, end))
    }
}

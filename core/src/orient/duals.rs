//! Splits symbols into themselves and their duals, and writes the rules for those that can meet.

use super::direction;
use super::wiring::{Slots, Spanning, Wiring};
use crate::ir::Origin;
use crate::{End, Program, Rule, Symbol, SymbolId};

/// A symbol or its dual.
type Variant = (SymbolId, bool);

/// `is_output` must satisfy every cycle of wires.
pub(super) fn with_duals(program: &Program, slots: &Slots, is_output: &[bool]) -> Program {
    let in_net = dual_vertices(&Wiring::new(program, slots, program.net(), None), slots, is_output);
    let rules: Vec<Colouring> = program
        .rules()
        .map(|rule| {
            let is_dual = dual_vertices(&Wiring::of_rule(program, slots, rule), slots, is_output);
            Colouring { rule, is_dual }
        })
        .collect();

    let net = program.net();
    let mut closure = Closure::new(program, &rules);
    closure.admit(net.nodes().map(|node| (net.symbol(node), in_net[node.index()])).collect());
    closure.cover_every_rule();

    let mut result = Program::default();
    let variants: Vec<[SymbolId; 2]> = program
        .symbols()
        .map(|id| {
            let directions = &is_output[slots.of(id, 0)..];
            let mut add = |is_reversed, is_dual| {
                result.add_symbol(variant(&program[id], directions, is_reversed, is_dual))
            };
            match closure.is_present[id.index()] {
                [true, true] => [add(false, false), add(true, true)],
                [_, is_reversed] => [add(is_reversed, false); 2],
            }
        })
        .collect();
    let renamed = |(symbol, is_dual): Variant| variants[symbol.index()][usize::from(is_dual)];

    for (colouring, is_written) in rules.iter().zip(&closure.is_written) {
        for flip in [false, true].into_iter().filter(|&flip| is_written[usize::from(flip)]) {
            let Colouring { rule, is_dual } = colouring;
            let [left, right] = colouring.head(flip).map(renamed);
            let rule = rule.with_bodies([left, right], |body| {
                body.relabelled(|node| renamed((body.symbol(node), is_dual[node.index()] ^ flip)))
            });
            result.insert_rule(if result[left].is_consumer() {
                rule.swapped(&result)
            } else {
                rule
            });
        }
    }
    result.net = net.relabelled(|node| renamed((net.symbol(node), in_net[node.index()])));
    result
}

/// The dual keeps the name for now; making names legal gives it one of its own.
fn variant(symbol: &Symbol, is_output: &[bool], is_reversed: bool, is_dual: bool) -> Symbol {
    let mut variant = symbol.clone();
    for (port, &is_output) in variant.ports.iter_mut().zip(is_output) {
        port.direction = direction(is_output ^ is_reversed);
    }
    if is_dual {
        let origin = symbol.origin();
        variant.origin = Some(Origin { is_dual: !origin.is_dual, ..origin });
        variant.principal_position = None;
    }
    variant
}

/// Which vertices are duals. Each component can be reversed as a whole: it is turned so that its
/// results are outputs, or else so that it has few duals.
fn dual_vertices(wiring: &Wiring, slots: &Slots, is_output: &[bool]) -> Vec<bool> {
    let Spanning { order, parents } = wiring.spanning();
    let mut is_dual = vec![false; order.len()];
    for &vertex in &order {
        if let Some((parent, edge)) = parents[vertex] {
            let edge = wiring.edges[edge];
            let slots_differ = is_output[edge.slots[0]] ^ is_output[edge.slots[1]];
            is_dual[vertex] = is_dual[parent] ^ slots_differ ^ edge.differ;
        }
    }
    let vote = |is_wrong: bool| if is_wrong { 1 } else { -1 };
    let mut input_results = vec![0_i64; order.len()];
    let net = wiring.net;
    for free in (0..net.free_count()).filter(|_| wiring.rule.is_none()) {
        if let End::Port(node, port) = net.across(End::Free(free)) {
            let is_input = is_output[slots.of(net.symbol(node), port)] == is_dual[node.index()];
            input_results[node.index()] += vote(is_input);
        }
    }
    for component in order.chunk_by(|_, &next| parents[next].is_some()) {
        let results: i64 = component.iter().map(|&vertex| input_results[vertex]).sum();
        let duals: i64 = component.iter().map(|&vertex| vote(is_dual[vertex])).sum();
        for &vertex in component {
            is_dual[vertex] ^= (results, duals) > (0, 0);
        }
    }
    is_dual
}

/// One of the two ways to direct a rule; flipping every vertex gives the other.
struct Colouring<'a> {
    rule: &'a Rule,
    is_dual: Vec<bool>,
}

impl Colouring<'_> {
    fn head(&self, flip: bool) -> [Variant; 2] {
        let left = self.rule.body.node_count();
        [
            (self.rule.left, self.is_dual[left] ^ flip),
            (self.rule.right, self.is_dual[left + 1] ^ flip),
        ]
    }

    fn variants(&self, flip: bool) -> impl Iterator<Item = Variant> {
        let body = &self.rule.body;
        let nodes =
            body.nodes().map(move |node| (body.symbol(node), self.is_dual[node.index()] ^ flip));
        nodes.chain(self.head(flip))
    }
}

/// The variants that can occur, and the rules between them.
struct Closure<'a> {
    rules: &'a [Colouring<'a>],
    rules_of: Vec<Vec<usize>>,
    is_present: Vec<[bool; 2]>,
    is_written: Vec<[bool; 2]>,
}

impl<'a> Closure<'a> {
    fn new(program: &Program, rules: &'a [Colouring<'a>]) -> Self {
        let mut rules_of = vec![Vec::new(); program.symbols.len()];
        for (index, Colouring { rule, .. }) in rules.iter().enumerate() {
            rules_of[rule.left.index()].push(index);
            rules_of[rule.right.index()].push(index);
        }
        let is_present = vec![[false; 2]; rules_of.len()];
        Self { rules, rules_of, is_present, is_written: vec![[false; 2]; rules.len()] }
    }

    fn has(&self, (symbol, is_dual): Variant) -> bool {
        self.is_present[symbol.index()][usize::from(is_dual)]
    }

    fn admit(&mut self, mut pending: Vec<Variant>) {
        while let Some((symbol, is_dual)) = pending.pop() {
            if std::mem::replace(&mut self.is_present[symbol.index()][usize::from(is_dual)], true) {
                continue;
            }
            for &index in &self.rules_of[symbol.index()] {
                let colouring = &self.rules[index];
                // Both flips of a rule between a symbol and its dual are the same rule.
                let flips = if colouring.rule.left == colouring.rule.right { 1 } else { 2 };
                for flip in [false, true].into_iter().take(flips) {
                    let can_meet = colouring.head(flip).into_iter().all(|side| self.has(side));
                    if can_meet
                        && !std::mem::replace(&mut self.is_written[index][usize::from(flip)], true)
                    {
                        pending.extend(colouring.variants(flip));
                    }
                }
            }
        }
    }

    /// A rule that can never fire is still written once, so that the way back restores it. It
    /// takes the flip that needs the fewest new duals, and those of the busiest symbols.
    fn cover_every_rule(&mut self) {
        for (index, colouring) in self.rules.iter().enumerate() {
            if self.is_written[index] != [false; 2] {
                continue;
            }
            let cost = |flip| {
                let mut new: Vec<Variant> =
                    colouring.variants(flip).filter(|&v| v.1 && !self.has(v)).collect();
                new.sort_unstable();
                new.dedup();
                let rules: usize = new.iter().map(|(s, _)| self.rules_of[s.index()].len()).sum();
                (new.len(), std::cmp::Reverse(rules))
            };
            self.admit(colouring.head(cost(true) < cost(false)).to_vec());
        }
    }
}

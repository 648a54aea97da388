//! The best directions that can be had without duals.

use std::cmp::Reverse;
use std::ops::Add;

use super::Parities;
use super::turning::Turning;
use super::wiring::{Slots, Wiring};
use crate::{Direction, End, Hand, PairPort, Program, Rule, SymbolId};

pub(super) struct Likely {
    /// For each slot.
    pub(super) is_output: Vec<bool>,
    /// Whether every wire runs from an output to an input.
    pub(super) is_exact: bool,
}

/// How often the symbols are gone through for those that the last round has shown to be functions.
const FUNCTION_ROUNDS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// What programs that mix syntaxes mean depends on this guess, so it must stay as it is.
    Meaning,
    /// This one decides only how fast the rules run.
    Speed,
}

pub(super) fn guess(program: &Program, slots: &Slots, purpose: Purpose) -> Likely {
    let mut wirings = Wiring::all(program, slots);
    let follow_wires = |parities: &mut Parities, wirings: &[Wiring]| {
        let edges = wirings.iter().flat_map(|wiring| &wiring.edges);
        edges.fold(true, |all, edge| {
            all & parities.relate(edge.slots[0], edge.slots[1], edge.differ)
        })
    };
    let stated = stated(program, slots);
    let follow_source = |parities: &mut Parities| {
        for &(slot, is_output) in &stated {
            parities.assign(slot, is_output);
        }
    };

    // Where the wires can all be right, they outrank what the source declares.
    let mut parities = Parities::new(slots.count);
    let is_exact = follow_wires(&mut parities, &wirings);
    if !is_exact {
        parities = Parities::new(slots.count);
    }
    follow_source(&mut parities);
    let mut turning = Turning::default();
    if !is_exact {
        // Rules that were supplied for every symbol would make the functions look like data.
        wirings.retain(|own| purpose == Purpose::Meaning || !own.rule.is_some_and(is_supplied));
        if purpose == Purpose::Speed {
            turning = Turning::take(program, slots, &mut wirings, &mut parities);
        }
        follow_wires(&mut parities, &wirings);
    }
    follow_results(program, slots, &mut parities);
    if purpose == Purpose::Speed {
        let inner_wires = inner_wires(program, slots);
        follow_functions(program, slots, &inner_wires, &mut parities);
        turning.follow(&mut parities);
        follow_functions(program, slots, &inner_wires, &mut parities);
    }
    follow_custom(program, slots, &mut parities);
    let is_output = (0..slots.count).map(|slot| parities.value(slot) == Some(true)).collect();
    Likely { is_output, is_exact }
}

fn is_supplied(rule: &Rule) -> bool {
    rule.is_derived || rule.is_generic
}

/// The slots whose direction the source gives: by declaring it, or by deriving rules for an
/// eraser or a duplicator, which consumes at its principal port and produces at the others.
pub(super) fn stated(program: &Program, slots: &Slots) -> Vec<(usize, bool)> {
    let ports = program.symbols.iter().flat_map(|symbol| &symbol.ports).enumerate();
    let declared =
        ports.filter_map(|(slot, port)| Some((slot, port.direction? == Direction::Output)));
    let derived = program.rules().filter(|rule| rule.is_derived).flat_map(|rule| {
        let is_label = |port| rule.value_name(PairPort { hand: Hand::Right, port }).is_some();
        (0..=program[rule.right].arity())
            .map(move |port| (slots.of(rule.right, port), port > 0 && !is_label(port)))
    });
    declared.chain(derived).collect()
}

/// Results are outputs.
fn follow_results(program: &Program, slots: &Slots, parities: &mut Parities) {
    let net = program.net();
    for free in 0..net.free_count() {
        if let End::Port(node, port) = net.across(End::Free(free)) {
            parities.assign(slots.of(net.symbol(node), port), true);
        }
    }
}

/// For each slot, the wires from it to another node in the rules as written.
fn inner_wires(program: &Program, slots: &Slots) -> Vec<usize> {
    let mut counts = vec![0; slots.count];
    for body in program.rules().filter(|rule| !is_supplied(rule)).flat_map(Rule::bodies) {
        for wire in body.wires() {
            if let [End::Port(a, a_port), End::Port(b, b_port)] = body.ends(wire) {
                counts[slots.of(body.symbol(a), a_port)] += 1;
                counts[slots.of(body.symbol(b), b_port)] += 1;
            }
        }
    }
    counts
}

/// A symbol with an output among its auxiliary ports is a function, and one without any such port
/// is data. That tells which way the booleans and tuples flow that reach no result.
///
/// Where two such symbols meet, only one can be called. The other's output costs a cell wherever a rule uses it,
/// though not where a rule passes it on. So those with the most such uses go first.
fn follow_functions(
    program: &Program,
    slots: &Slots,
    inner_wires: &[usize],
    parities: &mut Parities,
) {
    let mut known = 0;
    for _ in 0..FUNCTION_ROUNDS {
        let uses = |symbol: SymbolId| {
            let ports = (1..=program[symbol].arity()).map(|port| slots.of(symbol, port));
            let outputs = ports.filter(|&slot| parities.value(slot) == Some(true));
            Some((Reverse(outputs.map(|slot| inner_wires[slot]).reduce(usize::add)?), symbol))
        };
        let mut functions: Vec<_> = program.symbols().filter_map(uses).collect();
        if functions.len() == known {
            break;
        }
        known = functions.len();
        functions.sort_unstable();
        for (_, symbol) in functions {
            parities.assign(slots.of(symbol, 0), false);
        }
    }
    for symbol in program.symbols().filter(|&symbol| program[symbol].arity() == 0) {
        parities.assign(slots.of(symbol, 0), true);
    }
}

/// Settles what is still open: a rule's left symbol is data, and data has inputs for its auxiliary
/// ports.
fn follow_custom(program: &Program, slots: &Slots, parities: &mut Parities) {
    for symbol in program.rules().map(|rule| rule.left).chain(program.symbols()) {
        parities.assign(slots.of(symbol, 0), true);
    }
    for slot in 0..slots.count {
        parities.assign(slot, false);
    }
}

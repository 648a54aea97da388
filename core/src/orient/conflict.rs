//! Finds directions that duals can make consistent, or the wires that rule them out.

use super::equations::{Equation, System};
use super::likely::stated;
use super::wiring::{Slots, Wiring};
use crate::{Diagnostic, Program};

const WIRES_SHOWN: usize = 12;

/// For each slot, whether it is an output: as in `preferred` wherever the cycles allow.
pub(super) fn solve(
    program: &Program,
    slots: &Slots,
    preferred: &[bool],
) -> Result<Vec<bool>, Diagnostic> {
    let wirings = Wiring::all(program, slots);
    let (mut system, mut cycles, mut is_solvable) = (System::new(0, slots.count), 0, true);
    for wiring in &wirings {
        wiring.for_each_cycle(|cycle| {
            cycles += 1;
            is_solvable = is_solvable && system.add(&equation(wiring, cycle, 0, None)).is_ok();
        });
        if !is_solvable {
            return Err(explain(&wirings, slots, cycles));
        }
    }
    let mut settle = |slot: usize| {
        let wish = preferred[slot];
        wish == system.add(&Equation::new(vec![slot], wish)).is_ok()
    };
    // What the source states gets its wish before what is only guessed.
    for (slot, _) in stated(program, slots) {
        settle(slot);
    }
    Ok((0..slots.count).map(settle).collect())
}

fn equation(wiring: &Wiring, cycle: &[usize], offset: usize, tag: Option<usize>) -> Equation {
    let edges = || cycle.iter().map(|&edge| wiring.edges[edge]);
    let terms = edges().flat_map(|edge| edge.slots).map(|slot| offset + slot).chain(tag);
    Equation::new(terms.collect(), edges().fold(false, |sum, edge| sum ^ edge.differ))
}

/// Solves again with a tag on each of the first `cycles` cycles, among which is a contradiction.
fn explain(wirings: &[Wiring], slots: &Slots, cycles: usize) -> Diagnostic {
    let mut system = System::new(cycles, slots.count);
    let (mut seen, mut culprits) = (Vec::new(), None);
    for wiring in wirings {
        wiring.for_each_cycle(|cycle| {
            if culprits.is_none() {
                culprits = system.add(&equation(wiring, cycle, cycles, Some(seen.len()))).err();
                seen.push((wiring, cycle.to_vec()));
            }
        });
    }
    let mut places = Vec::new();
    for (wiring, cycle) in culprits.into_iter().flatten().map(|tag| &seen[tag]) {
        let head = wiring.rule.and_then(|rule| rule.span);
        for wire in cycle.iter().filter_map(|&edge| wiring.edges[edge].wire) {
            let text = match wiring.net.wire_name(wire) {
                Some(name) => format!("the wire `{name}`"),
                None => "a wire here".to_owned(),
            };
            places.extend(wiring.net.wire_span(wire).or(head).map(|span| (span, text)));
        }
    }
    places.sort();
    places.dedup_by_key(|(span, _)| *span);
    places.truncate(WIRES_SHOWN);
    let message = "this system has no orientation: these wires conflict";
    let error = Diagnostic::error("no-orientation", message).with_help(
        "whichever ports are made inputs, and even with dual symbols, \
         one of these wires joins two inputs or two outputs",
    );
    Diagnostic { labels: places, ..error }
}

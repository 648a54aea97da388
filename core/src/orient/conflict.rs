//! Finds directions that duals can make consistent, or the wires that rule them out.

use super::cycles::Cycles;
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
    let (mut system, mut count) = (System::new(0, slots.count), 0);
    for cycles in wirings.iter().map(Cycles::new) {
        for closing in cycles.closing_edges() {
            count += 1;
            system.add(&cycles.equation(closing)).map_err(|_| explain(&wirings, slots, count))?;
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

/// Solves again with a tag on each of the first `count` cycles, the last of which contradicts.
fn explain(wirings: &[Wiring], slots: &Slots, count: usize) -> Diagnostic {
    let all: Vec<Cycles> = wirings.iter().map(Cycles::new).collect();
    let tagged: Vec<_> = all
        .iter()
        .flat_map(|cycles| cycles.closing_edges().map(move |edge| (cycles, edge)))
        .take(count)
        .collect();
    let mut system = System::new(count, slots.count);
    let culprits = tagged.iter().enumerate().find_map(|(tag, (cycles, closing))| {
        let Equation { unknowns, is_odd } = cycles.equation(*closing);
        let terms = unknowns.into_iter().map(|slot| count + slot).chain([tag]);
        system.add(&Equation::new(terms.collect(), is_odd)).err()
    });
    let mut places = Vec::new();
    for (cycles, closing) in culprits.into_iter().flatten().take(WIRES_SHOWN).map(|tag| tagged[tag])
    {
        let (wiring, head) = (cycles.wiring, cycles.wiring.rule.and_then(|rule| rule.span));
        for wire in cycles.edges(closing).into_iter().filter_map(|edge| wiring.edges[edge].wire) {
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

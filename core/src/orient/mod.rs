//! Gives every port a direction, so that each wire runs from an output to an input.
//!
//! A *slot* is one port of one symbol, and its unknown is true for an output. Without duals each
//! wire says that two slots are equal or differ. With duals each node adds an unknown of its own,
//! which cancels around every cycle of wires and leaves a linear system over GF(2).

mod conflict;
mod cycles;
mod duals;
mod equations;
mod likely;
mod parity;
mod turning;
mod wiring;

pub use parity::Parities;

use crate::{Diagnostic, Direction, Program};
use likely::Purpose;
use wiring::Slots;

/// Directs every port, adding dual symbols if that is the only way. Each rule's left symbol has
/// an output for its principal port.
pub fn oriented(program: &Program) -> Result<Program, Diagnostic> {
    let slots = Slots::new(program);
    let likely = likely::guess(program, &slots, Purpose::Meaning);
    if likely.is_exact {
        return Ok(directed(program.clone(), &likely.is_output));
    }
    if program.number_symbol().is_some() || program.rules().any(|rule| !rule.branches.is_empty()) {
        let message = "this system has no orientation without duals, and numbers have none";
        return Err(Diagnostic::error("no-orientation", message));
    }
    let is_output = conflict::solve(program, &slots, &likely.is_output)?;
    Ok(duals::with_duals(program, &slots, &is_output))
}

/// Forgets all directions. Those that a text cannot state must not shape it, or it would change
/// when it is read and written again.
pub fn undirected(mut program: Program) -> Program {
    for port in program.symbols.iter_mut().flat_map(|symbol| &mut symbol.ports) {
        port.direction = None;
    }
    program
}

/// Directs every port so that few wires run the wrong way, and adds no symbols.
pub fn with_likely_directions(program: Program) -> Program {
    let likely = likely::guess(&program, &Slots::new(&program), Purpose::Meaning);
    directed(program, &likely.is_output)
}

/// For each port of each symbol, whether it is likely to be an output, and whether that makes every
/// wire run from an output to an input.
pub(crate) fn likely_outputs(program: &Program) -> (Vec<Vec<bool>>, bool) {
    let likely = likely::guess(program, &Slots::new(program), Purpose::Meaning);
    (by_symbol(program, likely.is_output), likely.is_exact)
}

/// For each port of each symbol, whether compiled rules should take it for an output.
pub(crate) fn outputs_for_calls(program: &Program) -> Vec<Vec<bool>> {
    by_symbol(program, likely::guess(program, &Slots::new(program), Purpose::Speed).is_output)
}

fn by_symbol(program: &Program, is_output: Vec<bool>) -> Vec<Vec<bool>> {
    let mut is_output = is_output.into_iter();
    let ports = |symbol: &crate::Symbol| is_output.by_ref().take(symbol.ports.len()).collect();
    program.symbols.iter().map(ports).collect()
}

fn direction(is_output: bool) -> Option<Direction> {
    Some(if is_output { Direction::Output } else { Direction::Input })
}

fn directed(mut program: Program, is_output: &[bool]) -> Program {
    let ports = program.symbols.iter_mut().flat_map(|symbol| &mut symbol.ports);
    for (port, &is_output) in ports.zip(is_output) {
        port.direction = direction(is_output);
    }
    let is_backwards = |rule: &&crate::Rule| {
        program[rule.left].is_consumer() && !program[rule.right].is_consumer()
    };
    let turned: Vec<_> =
        program.rules().filter(is_backwards).map(|r| r.swapped(&program)).collect();
    for rule in turned {
        program.insert_rule(rule);
    }
    program
}

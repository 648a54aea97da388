//! Changes a program's names and port order to suit a syntax, and records the originals.

use rustc_hash::FxHashSet;

use super::names::{Alphabet, Names, capitalised};
use crate::ir::Mapping;
use crate::{Direction, Program, Symbol};

/// Moves each symbol's auxiliary inputs before its outputs, as a stack language declares them.
pub fn with_inputs_first(program: Program) -> Program {
    let order = |symbol: &Symbol| {
        let mut order: Vec<usize> = (0..=symbol.arity()).collect();
        order[1..].sort_by_key(|&port| symbol.ports[port].direction);
        order
    };
    let mapping = Mapping(program.symbols().map(|id| (id, order(&program[id]))).collect());
    if mapping.0.iter().all(|(_, order)| order.is_sorted()) {
        return program;
    }
    let symbols = mapping.0.iter().map(|(id, order)| program[*id].reordered(order)).collect();
    mapping.apply(&program, symbols).expect("moving ports keeps the rules distinct and symmetric")
}

/// Calls each result without a name `result`, for a syntax in which every result has one.
pub fn with_named_results(mut program: Program) -> Program {
    for free in 0..program.net.free_count() {
        if program.net.free_name(free).is_none() {
            program.net.set_free_name(free, Some("result".to_owned()));
        }
    }
    program
}

/// Gives every symbol, auxiliary port and named result a legal name of its own. What can keep
/// its name does.
pub fn with_legal_names(mut program: Program, alphabet: &Alphabet) -> Program {
    rename_symbols(&mut program, alphabet);
    let reserved = alphabet.reserved(&program);
    name_ports(&mut program, alphabet, &reserved);

    let net = &mut program.net;
    let named = |free| Some((free, net.free_name(free)?.to_owned()));
    let (frees, wishes): (Vec<_>, Vec<_>) = (0..net.free_count()).filter_map(named).unzip();
    for (free, name) in frees.into_iter().zip(Names::new(alphabet, &reserved).claim_all(&wishes)) {
        net.set_free_name(free, Some(name));
    }
    program
}

fn rename_symbols(program: &mut Program, alphabet: &Alphabet) {
    let nothing = FxHashSet::default();
    let mut names = Names::new(alphabet, &nothing);
    let is_dual = |symbol: &Symbol| symbol.origin.as_ref().is_some_and(|origin| origin.is_dual);
    let mut symbols: Vec<&mut Symbol> = program.symbols.iter_mut().collect();
    symbols.sort_by_key(|symbol| is_dual(symbol));
    symbols.retain(|symbol| !symbol.is_ellipsis && !names.take(&symbol.name));
    for symbol in symbols {
        let origin = symbol.origin();
        // A keyword such as `cons` reads best with a capital.
        let capital = capitalised(&symbol.name);
        symbol.name = if origin.is_dual {
            names.claim(&format!("{}{}", symbol.name, alphabet.dual_suffix))
        } else if names.take(&capital) {
            capital
        } else {
            names.claim(&symbol.name)
        };
        symbol.origin = Some(origin);
    }
}

fn name_ports(program: &mut Program, alphabet: &Alphabet, reserved: &FxHashSet<String>) {
    let mut from_heads = Vec::new();
    for rule in program.rules() {
        let named =
            |free| Some((rule.exposed(program, free), rule.body.free_name(free)?.to_owned()));
        from_heads.extend((0..rule.body.free_count()).filter_map(named));
    }
    for ((symbol, port), name) in from_heads {
        program.ports_mut(symbol)[port].name.get_or_insert(name);
    }
    for symbol in &mut program.symbols {
        let wish = |port: usize| match (&symbol.ports[port].name, symbol.ports[port].direction) {
            (Some(name), _) => name.clone(),
            (None, Some(Direction::Output)) => "r".to_owned(),
            (None, _) => char::from(b'a' + ((port - 1) % 26) as u8).to_string(),
        };
        let wishes: Vec<String> = (1..=symbol.arity()).map(wish).collect();
        let mut names = Names::new(alphabet, reserved);
        for (port, name) in symbol.ports[1..].iter_mut().zip(names.claim_all(&wishes)) {
            port.name = Some(name);
        }
        symbol.ports[0].name = symbol.ports[0].name.take().filter(|name| names.take(name));
    }
}

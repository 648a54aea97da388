//! Changes a program's names and port order to suit a syntax, and records the originals.

use rustc_hash::FxHashSet;

use super::names::{Alphabet, Names, capitalised};
use crate::ir::Mapping;
use crate::orient::{undirected, with_likely_directions};
use crate::read::pruned;
use crate::{Diagnostic, Direction, Net, Program, Rule, Symbol, SymbolId};

/// The program for a `syntax` that has no numbers, or else an error at the first place that needs one.
pub fn without_numbers(program: Program, syntax: &str) -> Result<Program, Diagnostic> {
    let in_net = |net: &Net| {
        let numbers = net.nodes().filter(|&node| net.expression(node).is_some());
        numbers.map(|node| net.node_span(node)).collect::<Vec<_>>()
    };
    let in_rule = |rule: &Rule| {
        let faces_one = program[rule.left].is_number || program[rule.right].is_number;
        let in_head = faces_one || !rule.values.is_empty() || !rule.branches.is_empty();
        let places = in_head.then_some(rule.span).into_iter().chain(rule.bodies().flat_map(in_net));
        places.map(|span| (span.is_none() || rule.is_generic, span)).min()
    };
    let places = in_net(program.net()).into_iter().map(|span| (span.is_none(), span));
    if let Some((_, span)) = places.chain(program.rules().filter_map(in_rule)).min() {
        return Err(Diagnostic::error("no-numbers", format!("{syntax} has no numbers"))
            .with_label(span, "this needs one")
            .with_help("a program with numbers can be written in inpla, and some in defs"));
    }
    Ok(match program.number_symbol() {
        Some(number) => pruned(&program, program.symbols().filter(|&own| own != number)).0,
        None => program,
    })
}

/// Moves each symbol's auxiliary inputs before its outputs, as a stack language declares them.
pub fn with_inputs_first(program: Program) -> Program {
    with_ports_sorted(program, |program, id, port| program[id].ports[port].direction)
}

/// Sorts each symbol's auxiliary ports by a key.
pub fn with_ports_sorted<Key: Ord>(
    program: Program,
    key: impl Fn(&Program, SymbolId, usize) -> Key,
) -> Program {
    let order = |id: SymbolId| {
        let mut order: Vec<usize> = (0..=program[id].arity()).collect();
        order[1..].sort_by_key(|&port| key(&program, id, port));
        order
    };
    let mapping = Mapping(program.symbols().map(|id| (id, order(id))).collect());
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
pub fn with_legal_names(program: Program, alphabet: &Alphabet) -> Program {
    with_legal_ports(with_legal_symbols(program, alphabet, |_| false), alphabet)
}

/// Does that for the ports and results alone.
pub fn with_legal_ports(mut program: Program, alphabet: &Alphabet) -> Program {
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

/// Does that for the symbols alone, and forgets their spellings. Those that `is_special` picks keep
/// their names, legal or not.
pub fn with_legal_symbols(
    mut program: Program,
    alphabet: &Alphabet,
    is_special: impl Fn(&Symbol) -> bool,
) -> Program {
    let stays = |symbol: &Symbol| symbol.is_ellipsis || symbol.is_number || is_special(symbol);
    let special =
        program.symbols.iter().filter(|s| is_special(s)).map(|s| s.name.clone()).collect();
    let mut names = Names::new(alphabet, &special);
    program.symbols.iter_mut().for_each(|symbol| symbol.spelling = None);
    let is_dual = |symbol: &Symbol| symbol.origin.as_ref().is_some_and(|origin| origin.is_dual);
    let mut symbols: Vec<&mut Symbol> = program.symbols.iter_mut().collect();
    symbols.sort_by_key(|symbol| is_dual(symbol));
    symbols.retain(|symbol| !stays(symbol) && !names.take(&symbol.name));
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
    program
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

/// The symbols and the net with only these rules, and with directions, which put equations in the
/// order that values flow. They are guessed from nothing but what a text will state, in the order
/// that it will state it, so the text stays the same when it is read and written again.
pub fn with_stated_directions<'a>(
    program: &Program,
    rules: impl Iterator<Item = &'a Rule>,
) -> Program {
    let mut stated = undirected(program.without_rules());
    stated.set_net(program.net().canonical(program));
    for rule in rules {
        let rule = rule.with_bodies([rule.left, rule.right], |body| body.canonical(program));
        stated.insert_rule(Rule { is_derived: false, is_generic: false, ..rule });
    }
    with_likely_directions(stated)
}

/// Orders the symbols by name, for a syntax in which their order does not show.
pub fn with_symbols_in_order(program: &Program) -> Program {
    let mut order: Vec<SymbolId> = program.symbols().collect();
    order.sort_by_key(|&symbol| &program[symbol].name);
    let mut moved = vec![None; order.len()];
    order.iter().enumerate().for_each(|(new, old)| moved[old.index()] = Some(SymbolId::new(new)));
    program.with_symbols(order.into_iter().map(|old| program[old].clone()).collect(), &moved)
}

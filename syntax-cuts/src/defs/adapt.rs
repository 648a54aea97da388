//! Sorts a program's symbols into functions and constructors, and finds the rules that need not be
//! written.

use std::collections::HashSet;

use inet_core::read::{Reach, supply_rules};
use inet_core::write::{
    Alphabet, with_legal_ports, with_legal_symbols, with_likely_directions, with_named_results,
    with_ports_sorted,
};
use inet_core::{Diagnostic, Direction, Net, Program, Rule, Symbol, SymbolId};

use super::built_in::{self, NAMES};
use super::embedded::holders;
use super::lex::{Token, binding, word};
use super::shape::{Embedded, Shape};

pub(crate) const ALPHABET: Alphabet = Alphabet {
    is_legal: |name| {
        name.starts_with(|first: char| !first.is_ascii_digit())
            && name.chars().all(|own| own.is_ascii_alphanumeric() || own == '_')
            && word(name) == Token::Name
            && !NAMES.contains(&name)
    },
    dual_suffix: "_dual",
    symbols_shadow_wires: true,
};

/// What a text leaves to the built-in `erase` and `dup`.
#[derive(Default)]
pub(crate) struct BuiltIn {
    pub(crate) symbols: [Option<SymbolId>; 2],
    /// The constructors that do without one of their rules, each with that symbol.
    pub(crate) opted_out: HashSet<[SymbolId; 2]>,
}

impl BuiltIn {
    pub(crate) fn supplies(&self, rule: &Rule) -> bool {
        built_in::owned([rule.left, rule.right], self.symbols)
            .is_some_and(|pair| !self.opted_out.contains(&pair))
    }
}

pub(crate) fn adapt(program: Program) -> Result<(Program, BuiltIn), Diagnostic> {
    let holders = holders(&program)?;
    let is_directed =
        program.symbols().all(|id| program[id].ports().iter().all(|port| port.direction.is_some()));
    let mut program =
        with_named_results(if is_directed { program } else { with_likely_directions(program) });
    let is_value = |id: SymbolId, port| holders[id.index()].is_some_and(|(own, _)| own == port);
    for id in program.symbols() {
        let is_function = program[id].is_consumer();
        for (_, port) in program
            .ports_mut(id)
            .iter_mut()
            .enumerate()
            .skip(1)
            .filter(|(port, _)| !is_function || is_value(id, *port))
        {
            port.direction = Some(Direction::Input);
        }
    }
    let mut program = with_ports_sorted(program, |program, id, port| {
        (is_value(id, port), program[id].ports()[port].direction)
    });
    let values: Vec<Option<Embedded>> =
        holders.iter().map(|own| own.map(|(_, value)| value)).collect();
    spell(&mut program, &values);

    let built_in = compare_with_built_in(&program).unwrap_or_default();
    let keeps =
        |symbol: &Symbol| binding(&symbol.name).is_some() && Shape::of(symbol).arguments.len() == 2;
    let mut kept: HashSet<String> = program
        .symbols()
        .filter(|&id| keeps(&program[id]))
        .map(|id| program[id].name.clone())
        .collect();
    kept.extend(built_in.symbols.into_iter().flatten().map(|id| program[id].name.clone()));
    let mut program = with_legal_symbols(program, &ALPHABET, |symbol| kept.contains(&symbol.name));
    spell(&mut program, &values);
    Ok((with_legal_ports(program, &ALPHABET), built_in))
}

fn spell(program: &mut Program, values: &[Option<Embedded>]) {
    for (id, &value) in program.symbols().zip(values) {
        program.set_spelling(
            id,
            Some(Shape::new(&program[id], value).spelling(&program[id].name, false)),
        );
    }
}

/// Nothing, if the built-in rules would give the program's `erase` or `dup` a new meaning. Only a
/// constructor can refuse one.
fn compare_with_built_in(program: &Program) -> Option<BuiltIn> {
    let symbols = NAMES.map(|name| program.symbol_named(name));
    for symbol in symbols.into_iter().flatten().map(|id| &program[id]) {
        let value = Shape::of(symbol).value;
        let (model, own_value) = built_in::symbol(&symbol.name, value.is_some())?;
        let directions =
            |symbol: &Symbol| symbol.ports().iter().map(|port| port.direction).collect::<Vec<_>>();
        (value == own_value && directions(symbol) == directions(&model)).then_some(())?;
    }
    let (number, mut own) = (program.number_symbol(), BuiltIn { symbols, ..BuiltIn::default() });
    let are_plain_dups = |[data, dup]: [SymbolId; 2]| data == dup && program[dup].arity() == 2;
    let mut written = program.without_rules();
    written.set_net(program.net().clone());
    for rule in program.rules() {
        let pair = built_in::owned([rule.left, rule.right], symbols);
        let is_usual = |pair| {
            (rule.is_derived || rule.is_generic)
                && !are_plain_dups(pair)
                && built_in::rule(program, number, pair).is_same_as(rule, program)
        };
        if !pair.is_some_and(is_usual) {
            own.opted_out.extend(pair);
            written.add_rule(rule.clone()).ok()?;
        }
    }
    let mentioned: HashSet<SymbolId> = written
        .rules()
        .flat_map(Rule::bodies)
        .chain([program.net()])
        .flat_map(Net::symbols)
        .chain(own.opted_out.iter().map(|pair| pair[1]))
        .collect();
    symbols.iter().flatten().all(|id| mentioned.contains(id)).then_some(())?;

    let reach = if program.net().is_empty() { Reach::Library } else { Reach::Run };
    let find = |_: &mut Program, [a, b]: [SymbolId; 2]| {
        let rule = program.rule_for(a, b).map(|rule| program[rule].clone());
        own.opted_out.extend(
            built_in::owned([a, b], symbols)
                .filter(|&[data, _]| rule.is_none() && Some(data) != number),
        );
        Ok(rule)
    };
    supply_rules(&mut written, reach, |_, id| symbols.contains(&Some(id)), find).ok()?;
    own.opted_out.iter().all(|&[data, _]| !program[data].is_consumer()).then_some(own)
}

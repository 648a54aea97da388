//! Gives a program names that Inpla reads, and finds the rules that it need not be told.

use inet_core::limits::NODES;
use inet_core::read::{Reach, supply_rules};
use inet_core::write::{
    Alphabet, undirected, with_legal_ports, with_legal_symbols, with_named_results,
    with_symbols_in_order,
};
use inet_core::{Net, Program, Rule, Sources, Symbol};
use rustc_hash::FxHashSet;

use crate::ast::Ast;
use crate::lex::{Token, word};
use crate::lowering::Lowering;
use crate::symbols::{MERGER, function, is_special, is_sugar, named_function, spelling};

fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|own| own.is_ascii_alphanumeric() || matches!(own, '_' | '\'' | '.'))
        && word(name) == Token::Name
}

const SYMBOLS: Alphabet = Alphabet {
    is_legal: |name| is_identifier(name) && function(name).is_none() && name != MERGER,
    dual_suffix: "'",
    symbols_shadow_wires: true,
};

pub(crate) const WIRES: Alphabet = Alphabet {
    is_legal: |name| is_identifier(name) && name.starts_with(char::is_lowercase),
    ..SYMBOLS
};

/// Also tells for each rule whether it is built in.
///
/// A symbol can keep a built-in name only if no built-in rule would give it a new meaning. Where
/// that fails for one, only tuples and lists still may.
pub(crate) fn adapt(program: Program) -> (Program, Vec<bool>) {
    let program = with_named_results(program);
    let attempt = |keeps: &dyn Fn(&Symbol) -> bool| {
        let program = with_legal_symbols(program.clone(), &SYMBOLS, keeps);
        let (misread, is_built_in) = compare_with_built_in(&program);
        (program, misread, is_built_in)
    };
    let (mut adapted, misread, mut is_built_in) = attempt(&is_special);
    let written = adapted.rules().zip(&is_built_in).filter(|(_, is_built_in)| !**is_built_in);
    let is_writable = can_write(&adapted, written.map(|(rule, _)| rule));
    if !misread.is_empty() || !is_writable {
        (adapted, _, is_built_in) =
            attempt(&|symbol| is_sugar(symbol) && !misread.contains(&symbol.name));
    }
    for id in adapted.symbols() {
        adapted.set_spelling(id, spelling(&adapted[id]));
    }
    (with_legal_ports(undirected(with_symbols_in_order(&adapted)), &WIRES), is_built_in)
}

/// No text has a name that starts with `_`, a `%f` in a head, or a `%f` without its `f`.
fn can_write<'a>(program: &'a Program, rules: impl Iterator<Item = &'a Rule> + Clone) -> bool {
    let mut heads = rules.clone().flat_map(|rule| [rule.left, rule.right]);
    let mut written = rules
        .flat_map(Rule::bodies)
        .chain([program.net()])
        .flat_map(Net::symbols)
        .chain(heads.clone());
    let is_function = |name| program.symbol_named(name).is_some_and(|own| program[own].arity() > 0);
    heads.all(|id| named_function(&program[id]).is_none())
        && written.all(|id| !program[id].name.starts_with('_'))
        && program.symbols().filter_map(|id| named_function(&program[id])).all(is_function)
}

/// The symbols that a built-in rule would give a new meaning, and which rules equal built-in ones.
fn compare_with_built_in(program: &Program) -> (FxHashSet<String>, Vec<bool>) {
    let mut sources = Sources::default();
    let ast = Ast::with_built_in(&mut sources);
    let (mut lowering, mut misread) =
        (Lowering::new(&sources, &ast, program.without_rules(), NODES), FxHashSet::default());
    let reach = if program.net().is_empty() { Reach::Library } else { Reach::Run };
    let _ = supply_rules(
        &mut program.clone(),
        reach,
        |own, id| is_special(&own[id]),
        |_, [a, b]| {
            if !matches!(lowering.built_in([a, b]), Ok(None)) {
                misread.extend(
                    [a, b]
                        .into_iter()
                        .filter(|&own| a == b || !is_sugar(&program[own]))
                        .map(|own| program[own].name.clone()),
                );
            }
            Ok(None)
        },
    );
    let is_built_in = |rule: &Rule| {
        (rule.is_generic || rule.is_derived)
            && matches!(lowering.built_in([rule.left, rule.right]), Ok(Some(own)) if own.is_same_as(rule, &lowering.program))
    };
    (misread, program.rules().map(is_built_in).collect())
}

//! Supplies the missing rules for `Dup` and `Erase`.

use inet_core::read::{annihilation, counted, duplicating_rule, erasing_rule};
use inet_core::{Diagnostic, Direction, Program, Rule, SymbolId};

/// In a well-directed program they meet only constructors, unless one of those has an output:
/// through that they travel against the flow, and can meet anything.
pub(crate) fn derive(program: &mut Program, is_directed: bool) -> Result<(), Diagnostic> {
    let (erase, dup) = (standard(program, "Erase", 0)?, standard(program, "Dup", 2)?);
    let is_constructor = |symbol: &SymbolId| !program[*symbol].is_consumer();
    let has_output = |s: SymbolId| {
        program[s].ports()[1..].iter().any(|p| p.direction == Some(Direction::Output))
    };
    let meets_anything = !is_directed || program.symbols().filter(is_constructor).any(has_output);
    let targets: Vec<SymbolId> = program
        .symbols()
        .filter(|symbol| {
            !program[*symbol].is_number() && (meets_anything || is_constructor(symbol))
        })
        .collect();

    for symbol in targets {
        if let Some(erase) = erase.filter(|&erase| program.rule_for(symbol, erase).is_none()) {
            program.add_rule(erasing_rule(program, symbol, erase, None))?;
        }
        if let Some(dup) = dup.filter(|&dup| program.rule_for(symbol, dup).is_none()) {
            let rule = if symbol == dup {
                Rule::new(dup, dup, annihilation(2), None)
            } else {
                duplicating_rule(program, symbol, dup, None)
            };
            program.add_rule(rule)?;
        }
    }
    Ok(())
}

fn standard(program: &Program, name: &str, arity: usize) -> Result<Option<SymbolId>, Diagnostic> {
    match program.symbol_named(name) {
        Some(symbol) if program[symbol].arity() != arity => {
            let message =
                format!("`--derive` needs `{name}` to take {}", counted(arity, "argument"));
            Err(Diagnostic::error("deriving", message)
                .with_label(program[symbol].span, "it has another number here"))
        }
        found => Ok(found),
    }
}

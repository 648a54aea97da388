//! The symbols that Inpla has of its own. Those of its sugar have names that no program can write.

use inet_core::{Direction, Infix, Spelling, Symbol};

use crate::lex::is_capital;

pub(crate) const NUMBER: &str = "int";
pub(crate) const NIL: &str = "[]";
pub(crate) const CONS: &str = ":";
pub(crate) const ERASER: &str = "Eraser";
pub(crate) const DUP: &str = "Dup";
pub(crate) const MERGER: &str = "Merger";

pub(crate) fn tuple_name(size: usize) -> String {
    format!("({})", ",".repeat(size.saturating_sub(1)))
}

/// For a built-in function, the number of its auxiliary ports and of the outputs among them.
pub(crate) fn function(name: &str) -> Option<(usize, usize)> {
    match name.strip_prefix('_').unwrap_or(name) {
        "Add" | "Sub" | "Mul" | "Div" | "Mod" => Some((2, 1)),
        _ => match name {
            ERASER => Some((0, 0)),
            DUP => Some((2, 2)),
            "Append" | "Zip" | "Map" => Some((2, 1)),
            "_ZipC" => Some((3, 1)),
            _ => None,
        },
    }
}

/// A symbol of such a name with other ports is the program's own.
pub(crate) fn is_function(symbol: &Symbol) -> bool {
    function(&symbol.name).is_some_and(|(arity, _)| arity == symbol.arity())
}

/// Whether it is a tuple or a part of a list.
pub(crate) fn is_sugar(symbol: &Symbol) -> bool {
    match (symbol.name.as_str(), symbol.arity()) {
        (NIL, 0) | (CONS, 2) => true,
        (name, arity) => arity != 1 && name.starts_with('(') && name == tuple_name(arity),
    }
}

/// The `f` of `%f`.
pub(crate) fn named_function(symbol: &Symbol) -> Option<&str> {
    symbol.name.strip_prefix('%').filter(|_| symbol.arity() == 0)
}

pub(crate) fn is_special(symbol: &Symbol) -> bool {
    is_function(symbol) || is_sugar(symbol) || named_function(symbol).is_some()
}

pub(crate) fn spelling(symbol: &Symbol) -> Option<Spelling> {
    match (symbol.name.as_str(), symbol.arity()) {
        (CONS, 2) => {
            let mut spelling = Spelling::new("").ports([1]).text(CONS).ports([2]);
            (spelling.infix, spelling.nil) =
                (Some(Infix { level: 0, groups_right: true }), Some(NIL));
            Some(spelling)
        }
        (_, arity @ 2..) if is_sugar(symbol) => Some(Spelling::new("(").ports(1..=arity).text(")")),
        (name, 0) if name.starts_with(char::is_alphabetic) && !is_capital(name) => {
            Some(Spelling::new(name).text("()"))
        }
        _ => None,
    }
}

pub(crate) fn new_symbol(name: &str, arity: usize) -> Symbol {
    let mut symbol = Symbol::new(name, arity);
    symbol.spelling = spelling(&symbol);
    let outputs = match function(name) {
        Some((_, outputs)) if is_function(&symbol) => 1..=outputs,
        _ if matches!(name, NIL | CONS) => 0..=0,
        _ => return symbol,
    };
    for (number, port) in symbol.ports_mut().iter_mut().enumerate() {
        port.direction =
            Some(if outputs.contains(&number) { Direction::Output } else { Direction::Input });
    }
    symbol
}

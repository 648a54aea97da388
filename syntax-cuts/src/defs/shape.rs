//! How a symbol's ports divide into arguments, results and a value.

use inet_core::{Direction, Spelling, Symbol};

use super::lex::binding;

pub(crate) const ZERO: &str = "Z";
pub(crate) const SUCCESSOR: &str = "S";
pub(crate) const ERASE: &str = "erase";
pub(crate) const DUP: &str = "dup";

/// The type of the value in a symbol's last port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Embedded {
    Int,
    Label,
}

#[derive(Clone, Debug)]
pub(crate) struct Shape {
    /// Port numbers. A function's first argument is its principal port.
    pub(crate) arguments: Vec<usize>,
    /// A constructor's one result is its principal port.
    pub(crate) results: Vec<usize>,
    pub(crate) value: Option<Embedded>,
    pub(crate) last_port: usize,
}

impl Shape {
    /// A symbol is a function if its principal port is known to be an input.
    pub(crate) fn new(symbol: &Symbol, value: Option<Embedded>) -> Self {
        let is_result = |&port: &usize| match symbol.is_consumer() {
            true => symbol.ports()[port].direction == Some(Direction::Output),
            false => port == 0,
        };
        let (results, arguments) =
            (0..symbol.ports().len() - usize::from(value.is_some())).partition(is_result);
        Self { arguments, results, value, last_port: symbol.arity() }
    }

    /// The shape that gave a symbol its spelling, which shows an int in square brackets and no label.
    pub(crate) fn of(symbol: &Symbol) -> Self {
        let last = symbol.arity();
        let value =
            symbol.spelling.as_ref().filter(|_| last > 0).and_then(|spelling| {
                match spelling.arguments.iter().find(|(port, _)| *port == last) {
                    Some((_, after)) => after.starts_with(']').then_some(Embedded::Int),
                    None => (spelling.stem != Some(last)).then_some(Embedded::Label),
                }
            });
        Self::new(symbol, value)
    }

    pub(crate) fn is_function(&self) -> bool {
        self.arguments.first() == Some(&0)
    }

    /// The term for a node. One without exactly one result is a statement.
    pub(crate) fn spelling(&self, name: &str, shows_label: bool) -> Spelling {
        let named = |spelling: Spelling| match self.value {
            None => spelling.text(name),
            Some(Embedded::Label) if !shows_label => spelling.text(name),
            Some(_) => spelling.text(name).text("[").ports([self.last_port]).text("]"),
        };
        let start = match self.results[..] {
            [] | [_] => Spelling::new(""),
            _ => Spelling::new("(").ports(self.results.iter().copied()).text(") = "),
        };
        let mut spelling = match (binding(name), &self.arguments[..]) {
            (Some(_), &[a, b]) if self.results.len() > 1 => {
                named(start.text("(").ports([a]).text(") ")).text(" (").ports([b]).text(")")
            }
            (Some(infix), &[a, b]) => {
                let mut spelling = named(start.ports([a]).text(" ")).text(" ").ports([b]);
                spelling.infix = Some(infix);
                spelling
            }
            (_, []) => named(start),
            (_, arguments) => named(start).text("(").ports(arguments.iter().copied()).text(")"),
        };
        spelling.stem = self.results.first().copied().filter(|_| self.results.len() == 1);
        spelling
    }
}

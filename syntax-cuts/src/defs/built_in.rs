//! `erase` and `dup`, and their rules.

use inet_core::Direction::{Input, Output};
use inet_core::read::annihilation;
use inet_core::{
    Expression, Hand, Net, NetBuilder, Operator, PairPort, Program, Rule, Symbol, SymbolId, WireId,
};

use super::shape::{DUP, ERASE, Embedded, Shape};

pub(crate) const NAMES: [&str; 2] = [ERASE, DUP];

pub(crate) fn symbol(name: &str, has_labels: bool) -> Option<(Symbol, Option<Embedded>)> {
    let (ports, value) = match name {
        ERASE => (&[("x", Input)][..], None),
        DUP if has_labels => {
            (&[("x", Input), ("a", Output), ("b", Output), ("k", Input)][..], Some(Embedded::Label))
        }
        DUP => (&[("x", Input), ("a", Output), ("b", Output)][..], None),
        _ => return None,
    };
    let mut symbol = Symbol::new(name, ports.len() - 1);
    for (port, &(name, direction)) in symbol.ports_mut().iter_mut().zip(ports) {
        (port.name, port.direction) = (Some(name.to_owned()), Some(direction));
    }
    Some((symbol, value))
}

/// A pair with the built-in symbol that owns its rule on the right, if it has one.
pub(crate) fn owned(pair: [SymbolId; 2], built_in: [Option<SymbolId>; 2]) -> Option<[SymbolId; 2]> {
    let own = built_in.into_iter().flatten().find(|own| pair.contains(own))?;
    Some([if pair[0] == own { pair[1] } else { pair[0] }, own])
}

struct Pair<'a> {
    program: &'a Program,
    number: Option<SymbolId>,
    symbols: [SymbolId; 2],
    /// The port of each that is a value.
    values: [Option<PairPort>; 2],
}

/// The rule of a symbol and `erase` or `dup`. `number` is the program's symbol of numbers.
pub(crate) fn rule(
    program: &Program,
    number: Option<SymbolId>,
    symbols @ [data, own]: [SymbolId; 2],
) -> Rule {
    let values = [Hand::Left, Hand::Right].map(|hand| {
        let symbol = &program[symbols[hand as usize]];
        (symbol.is_number() || Shape::of(symbol).value.is_some())
            .then_some(PairPort { hand, port: symbol.arity() })
    });
    let pair = Pair { program, number, symbols, values };
    let mut rule = Rule::new(data, own, pair.passing(), program[own].span);
    rule.is_derived = true;
    rule.values = values
        .into_iter()
        .zip(["v", "k"])
        .filter_map(|(port, name)| Some((port?, name.to_owned())))
        .collect();
    if let [Some(first), Some(second)] = values
        && data == own
    {
        let labels = [first, second].map(|port| rule.guards.add(Expression::Value(port)));
        rule.branches
            .push((rule.guards.add(Expression::Binary(Operator::Equal, labels)), annihilation(2)));
    }
    rule
}

impl Pair<'_> {
    /// Each symbol comes out at every wire of the other, with its value.
    fn passing(&self) -> Net {
        let mut body = NetBuilder::default();
        let [rows, columns] = [0, 1].map(|side| {
            let count = self.program[self.symbols[side]]
                .arity()
                .saturating_sub(usize::from(self.values[side].is_some()));
            body.exposed(count)
        });
        let grid: Vec<Vec<WireId>> =
            rows.iter().map(|_| columns.iter().map(|_| body.wire()).collect()).collect();
        for (&row, crossings) in rows.iter().zip(&grid) {
            self.copy(&mut body, 1, [&[row], &crossings[..]].concat());
        }
        for (position, &column) in columns.iter().enumerate() {
            self.copy(
                &mut body,
                0,
                [column].into_iter().chain(grid.iter().map(|row| row[position])).collect(),
            );
        }
        body.finish()
    }

    fn copy(&self, body: &mut NetBuilder, side: usize, mut wires: Vec<WireId>) {
        let (symbol, span) = (self.symbols[side], self.program[self.symbols[1]].span);
        if let Some((port, number)) = self.values[side].zip(self.number) {
            wires.extend((symbol != number).then(|| body.wire()));
            let value = body.expression(Expression::Value(port));
            body.number(number, wires[wires.len() - 1], value, span);
        }
        if Some(symbol) != self.number {
            body.node(symbol, wires, span);
        }
    }
}

//! Infers each port's direction from sigils and arrows, and warns where uses disagree.

use std::collections::HashMap;

use inet_core::read::Parities;
use inet_core::{Diagnostic, Direction, Program, Span, SymbolId};

/// A symbol and one of its ports.
type Port = (SymbolId, usize);

/// Where a term stands.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    /// At the end of an arrow that needs this direction of a principal port.
    Arrow(Direction),
    Argument(Port),
    Anywhere,
}

/// What the text says about directions. Rule heads are believed first.
#[derive(Default)]
pub(crate) struct Evidence {
    pub(crate) in_heads: Vec<(Port, Direction, Span)>,
    in_bodies: Vec<(Port, Direction, Span)>,
    /// A symbol that is written as an argument, whose principal port faces that port.
    nestings: Vec<(Port, SymbolId, Span)>,
}

impl Evidence {
    pub(crate) fn variable(&mut self, place: Place, sigil: Direction, span: Span) {
        if let Place::Argument(port) = place {
            self.in_bodies.push((port, sigil, span));
        }
    }

    pub(crate) fn symbol(&mut self, place: Place, symbol: SymbolId, span: Span) {
        match place {
            Place::Arrow(direction) => self.in_bodies.push(((symbol, 0), direction, span)),
            Place::Argument(port) => self.nestings.push((port, symbol, span)),
            Place::Anywhere => {}
        }
    }

    /// Directs the ports that the evidence settles, and tells whether all of it agrees.
    pub(crate) fn infer(&self, program: &mut Program, warnings: &mut Vec<Diagnostic>) -> bool {
        let (mut first_slots, mut count) = (Vec::new(), 0);
        for symbol in program.symbols() {
            first_slots.push(count);
            count += program[symbol].ports().len();
        }
        let slot = |(symbol, port): Port| first_slots[symbol.index()] + port;
        let (mut is_output, mut witnesses, earlier) =
            (Parities::new(count), HashMap::new(), warnings.len());

        for &(port, direction, span) in self.in_heads.iter().chain(&self.in_bodies) {
            let witness = *witnesses.entry(port).or_insert(span);
            if !is_output.assign(slot(port), direction == Direction::Output) {
                let (usual, here) = (role(port, !direction), role(port, direction));
                let message =
                    format!("{} is {usual}, but is used as {here}", subject(program, port));
                let warning = Diagnostic::warning("direction", message)
                    .with_label(span, format!("{here} here"));
                warnings.push(warning.with_label(witness, format!("{usual} here")));
            }
        }
        for &(port, symbol, span) in &self.nestings {
            if is_output.relate(slot(port), slot((symbol, 0)), true) {
                continue;
            }
            let direction = is_output.value(slot(port)).map_or(Direction::Input, direction);
            let (found, wanted) = (role((symbol, 0), direction), role((symbol, 0), !direction));
            let message =
                format!("`{}` is {found}, but stands where {wanted} belongs", program[symbol].name);
            let about_port = format!("{} is {}", subject(program, port), role(port, direction));
            warnings.push(
                Diagnostic::warning("direction", message)
                    .with_label(span, format!("expected {wanted}"))
                    .with_label(witnesses.get(&port).copied(), about_port),
            );
        }

        for symbol in program.symbols() {
            for (index, port) in program.ports_mut(symbol).iter_mut().enumerate() {
                port.direction = is_output.value(slot((symbol, index))).map(direction);
            }
        }
        warnings.len() == earlier
    }
}

fn direction(is_output: bool) -> Direction {
    if is_output { Direction::Output } else { Direction::Input }
}

fn subject(program: &Program, (symbol, port): Port) -> String {
    match port {
        0 => format!("`{}`", program[symbol].name),
        _ => format!("argument {port} of `{}`", program[symbol].name),
    }
}

fn role((_, port): Port, direction: Direction) -> &'static str {
    match (port, direction) {
        (0, Direction::Output) => "a constructor",
        (0, Direction::Input) => "a reducer",
        (_, Direction::Input) => "an input",
        (_, Direction::Output) => "an output",
    }
}

//! Makes nodes and joins wires, checking signs and types in postfix.

use inet_core::{Diagnostic, Direction, Port, Span, Step, SymbolId, WireId};

use super::types::{Mismatch, Type, Variables};
use super::{Held, Machine, Value};
use crate::Dialect;

/// The end of a wire that is not connected yet.
#[derive(Clone, Copy, Debug)]
pub(super) struct LooseEnd {
    ty: Type,
    sign: Sign,
}

#[derive(Clone, Copy, Debug)]
enum Sign {
    /// That of the port at the wire's other end.
    Known(Direction),
    /// The other end is loose too, and is this one.
    Bare(WireId),
}

/// A loose end and the word that it comes from.
pub(super) type Plug = (WireId, Span);

impl Machine<'_> {
    pub(super) fn is_typed(&self) -> bool {
        self.world.dialect == Dialect::Postfix
    }

    /// A piece of wire that acts as a port of this type and direction.
    pub(super) fn loose_end(&mut self, ty: Type, direction: Direction) -> WireId {
        self.ends.push(LooseEnd { ty, sign: Sign::Known(direction) });
        self.net.wire()
    }

    /// A loose end for each port of a symbol, with fresh type variables. Seen `from_inside` a
    /// rule, the directions are reversed.
    pub(super) fn ends_of(
        &mut self,
        symbol: SymbolId,
        from_inside: bool,
    ) -> Result<Vec<WireId>, Diagnostic> {
        let (world, mut variables) = (self.world, Variables::default());
        let ports = world.program[symbol].ports().iter().enumerate();
        let end = |(index, port): (usize, &Port)| match (
            world.nodes[symbol.index()].types.get(index),
            port.direction,
        ) {
            (Some(scheme), Some(direction)) => {
                let ty = self.types.instantiate(scheme, &mut variables)?;
                Ok(self.loose_end(ty, if from_inside { !direction } else { direction }))
            }
            _ => Ok(self.net.wire()),
        };
        ports.map(end).collect()
    }

    /// Adds a node, and gives the loose ends of its ports.
    pub(super) fn new_node(
        &mut self,
        symbol: SymbolId,
        span: Span,
    ) -> Result<Vec<WireId>, Diagnostic> {
        self.size.add(1, self.world.program[symbol].arity(), span)?;
        let ends = self.ends_of(symbol, false)?;
        self.net.node(symbol, ends.iter().copied(), Some(span));
        self.record(Step::Node(symbol));
        Ok(ends)
    }

    pub(super) fn push_bare_wire(&mut self, span: Span) -> Result<(), Diagnostic> {
        self.size.add(1, 1, span)?;
        let [a, b] = [self.net.wire(), self.net.wire()];
        self.net.join(a, b);
        if self.is_typed() {
            let name = self.types.variable_name("A");
            let ty = self.types.variable(name, &mut Variables::default());
            self.ends.extend([b, a].map(|other| LooseEnd { ty, sign: Sign::Bare(other) }));
        }
        self.record(Step::Wire);
        self.stack.extend([a, b].map(|end| Held { value: Value::Port(end), span }));
        Ok(())
    }

    /// Joins what a word `needs` to what it is `given`.
    pub(super) fn connect(&mut self, needs: Plug, given: Plug) -> Result<(), Diagnostic> {
        if self.is_typed() {
            self.check_signs(needs, given)?;
            self.check_types(needs, given)?;
        }
        self.net.join(needs.0, given.0);
        self.record(Step::Join(needs.0, given.0));
        Ok(())
    }

    fn check_signs(&mut self, a: Plug, b: Plug) -> Result<(), Diagnostic> {
        let signs = [a, b].map(|(end, _)| self.ends[end.index()].sign);
        if let [Sign::Known(first), Sign::Known(second)] = signs
            && first == second
        {
            let kind = if first == Direction::Input { "input" } else { "output" };
            return Err(Diagnostic::error("sign", format!("two {kind}s cannot be connected"))
                .with_label(a.1, format!("an {kind}"))
                .with_label(b.1, format!("also an {kind}"))
                .with_help("a wire joins an output to an input"));
        }
        for (sign, other) in [(signs[0], signs[1]), (signs[1], signs[0])] {
            if let Sign::Bare(far_end) = sign {
                self.ends[far_end.index()].sign = other;
            }
        }
        Ok(())
    }

    fn check_types(&mut self, needs: Plug, given: Plug) -> Result<(), Diagnostic> {
        let [wanted, found] = [needs, given].map(|(end, _)| self.ends[end.index()].ty);
        let is_infinite = match self.types.unify(found, wanted) {
            Ok(()) => return Ok(()),
            Err(Mismatch::Limit(error)) => return Err(error),
            Err(mismatch) => matches!(mismatch, Mismatch::Infinite),
        };
        let (wanted, found) = (self.types.show(wanted)?, self.types.show(found)?);
        let error = match is_infinite {
            false => Diagnostic::error(
                "type",
                format!("mismatched types: expected `{wanted}`, found `{found}`"),
            ),
            true => Diagnostic::error(
                "type",
                format!("`{wanted}` and `{found}` can match only as an infinite type"),
            )
            .with_help(
                "a type variable would have to occur in itself; are the inputs in the right order?",
            ),
        };
        Err(error
            .with_label(needs.1, format!("this needs `{wanted}`"))
            .with_label(given.1, format!("this is `{found}`")))
    }
}

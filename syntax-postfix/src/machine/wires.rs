//! Makes nodes and joins wires, checking signs and types in postfix.

use inet_core::{Diagnostic, Direction, Span, Step, SymbolId, WireId};

use super::types::{Mismatch, Type, Variables};
use super::{Held, Machine, Value};
use crate::Dialect;

/// The end of a wire that is not connected yet.
#[derive(Clone, Copy, Debug)]
pub(super) struct LooseEnd {
    /// These are known only in postfix.
    typed: Option<(Type, Sign)>,
    /// The port that it is, and the word that made it.
    pub(super) port: Option<(SymbolId, usize)>,
    made_at: Span,
    /// Where it was connected. Only in fth can an end be on the stack after that.
    pub(super) used_at: Option<Span>,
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

    fn add_end(
        &mut self,
        typed: Option<(Type, Sign)>,
        port: Option<(SymbolId, usize)>,
        made_at: Span,
    ) -> WireId {
        self.ends.push(LooseEnd { typed, port, made_at, used_at: None });
        self.net.wire()
    }

    pub(super) fn type_of(&self, end: WireId) -> Option<Type> {
        self.ends[end.index()].typed.map(|(ty, _)| ty)
    }

    /// A piece of wire that acts as a port of this type and direction.
    pub(super) fn loose_end(&mut self, ty: Type, direction: Direction, span: Span) -> WireId {
        self.add_end(Some((ty, Sign::Known(direction))), None, span)
    }

    /// A loose end for each port of a symbol from the `first` on, with fresh type variables. A rule
    /// sees the auxiliary ports from inside, with their directions reversed.
    pub(super) fn ends_of(
        &mut self,
        symbol: SymbolId,
        first: usize,
        span: Span,
    ) -> Result<Vec<WireId>, Diagnostic> {
        let (world, mut variables, mut ends) = (self.world, Variables::default(), Vec::new());
        for (index, port) in world.program[symbol].ports().iter().enumerate().skip(first) {
            let typed = match world.nodes[symbol.index()].types.get(index).zip(port.direction) {
                Some((scheme, direction)) => {
                    let sign = Sign::Known(if first > 0 { !direction } else { direction });
                    Some((self.types.instantiate(scheme, &mut variables)?, sign))
                }
                None => None,
            };
            ends.push(self.add_end(typed, Some((symbol, index)), span));
        }
        Ok(ends)
    }

    /// Fails if an end is neither connected nor among the `results`.
    pub(super) fn check_nothing_dropped(&self, results: &[WireId]) -> Result<(), Diagnostic> {
        let mut is_kept = vec![false; self.ends.len()];
        results.iter().for_each(|end| is_kept[end.index()] = true);
        let dropped =
            self.ends.iter().zip(is_kept).find(|(end, is_kept)| end.used_at.is_none() && !is_kept);
        let Some((end, _)) = dropped else { return Ok(()) };
        let what = end.port.map_or("a wire".to_owned(), |(symbol, port)| {
            let symbol = &self.world.program[symbol];
            format!(
                "the port `{}` of `{}`",
                symbol.ports()[port].name.as_deref().unwrap_or_default(),
                symbol.name
            )
        });
        Err(Diagnostic::error("linearity", format!("{what} is never connected"))
            .with_label(end.made_at, "it comes from here")
            .with_help("a wire cannot be dropped; connect it to a node that erases"))
    }

    /// A port that is not connected yet.
    pub(super) fn loose_plug(&self, held: Held, span: Span) -> Result<Plug, Diagnostic> {
        let plug = self.plug(held, span)?;
        self.check_loose(plug.0, span).map(|()| plug)
    }

    fn check_loose(&self, end: WireId, span: Span) -> Result<(), Diagnostic> {
        let Some(first) = self.ends[end.index()].used_at else { return Ok(()) };
        Err(Diagnostic::error("linearity", "this wire is used twice")
            .with_label(span, "used again here")
            .with_label((first != span).then_some(first), "connected here")
            .with_help("`dup` and locals copy the end of a wire, not the net behind it; that takes a node with rules"))
    }

    /// Adds a node, and gives the loose ends of its ports.
    pub(super) fn new_node(
        &mut self,
        symbol: SymbolId,
        span: Span,
    ) -> Result<Vec<WireId>, Diagnostic> {
        self.size.add(1, self.world.program[symbol].arity(), span)?;
        let ends = self.ends_of(symbol, 0, span)?;
        self.net.node(symbol, ends.iter().copied(), Some(span));
        self.record(Step::Node(symbol));
        Ok(ends)
    }

    pub(super) fn push_bare_wire(&mut self, span: Span) -> Result<(), Diagnostic> {
        self.size.add(1, 1, span)?;
        let [a, b] = [(); 2].map(|()| self.add_end(None, None, span));
        self.net.join(a, b);
        if self.is_typed() {
            let name = self.types.variable_name("A");
            let ty = self.types.variable(name, &mut Variables::default());
            for (end, other) in [(a, b), (b, a)] {
                self.ends[end.index()].typed = Some((ty, Sign::Bare(other)));
            }
        }
        self.record(Step::Wire);
        self.stack.extend([a, b].map(|end| Held { value: Value::Port(end), span }));
        Ok(())
    }

    /// Joins what a word `needs` to what it is `given`.
    pub(super) fn connect(
        &mut self,
        needs: Plug,
        given: Plug,
        span: Span,
    ) -> Result<(), Diagnostic> {
        for (end, _) in [needs, given] {
            self.check_loose(end, span)?;
            self.ends[end.index()].used_at = Some(span);
        }
        if let [Some(wanted), Some(found)] =
            [needs, given].map(|(end, _)| self.ends[end.index()].typed)
        {
            self.check_signs(needs, given, [wanted.1, found.1])?;
            self.check_types(needs, given, [wanted.0, found.0])?;
        }
        self.net.join(needs.0, given.0);
        self.record(Step::Join(needs.0, given.0));
        Ok(())
    }

    fn check_signs(&mut self, a: Plug, b: Plug, signs: [Sign; 2]) -> Result<(), Diagnostic> {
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
            if let Sign::Bare(far_end) = sign
                && let Some((_, own)) = &mut self.ends[far_end.index()].typed
            {
                *own = other;
            }
        }
        Ok(())
    }

    fn check_types(
        &mut self,
        needs: Plug,
        given: Plug,
        [wanted, found]: [Type; 2],
    ) -> Result<(), Diagnostic> {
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

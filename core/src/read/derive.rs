//! The standard rules for erasing and duplicating a symbol.

use crate::{Net, NetBuilder, Program, Rule, Span, SymbolId, WireId};

/// The rule that puts an `eraser`, which has no auxiliary port, on each port of `symbol`.
pub fn erasing_rule(
    program: &Program,
    symbol: SymbolId,
    eraser: SymbolId,
    span: Option<Span>,
) -> Rule {
    let mut body = NetBuilder::default();
    for port in body.exposed(program[symbol].arity()) {
        body.node(eraser, [port], span);
    }
    Rule { is_derived: true, ..Rule::new(symbol, eraser, body.finish(), span) }
}

/// The rule that makes two copies of `symbol` and passes a `duplicator`, which has two auxiliary
/// ports, on to each of its ports.
pub fn duplicating_rule(
    program: &Program,
    symbol: SymbolId,
    duplicator: SymbolId,
    span: Option<Span>,
) -> Rule {
    let mut body = NetBuilder::default();
    let ports = body.exposed(program[symbol].arity());
    let mut copies: Vec<Vec<WireId>> = body.exposed(2).into_iter().map(|w| vec![w]).collect();
    for port in ports {
        let (first, second) = (body.wire(), body.wire());
        body.node(duplicator, [port, first, second], span);
        copies[0].push(first);
        copies[1].push(second);
    }
    for wires in copies {
        body.node(symbol, wires, span);
    }
    Rule { is_derived: true, ..Rule::new(symbol, duplicator, body.finish(), span) }
}

/// The body in which two nodes with `arity` wires each cancel: their ports are joined in order.
pub fn annihilation(arity: usize) -> Net {
    let mut body = NetBuilder::default();
    body.exposed(arity).into_iter().for_each(|wire| body.expose(wire, None));
    body.finish()
}

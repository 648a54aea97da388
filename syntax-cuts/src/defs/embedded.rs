//! Finds out whether a program's numbers are all values that symbols hold.

use inet_core::{
    Diagnostic, End, Expression, Expressions, Hand, Net, PairPort, Program, Rule, Span,
};

use super::shape::{Embedded, Shape};
use super::values::is_arithmetic;

/// By symbol, the port that holds a value and that value's type.
pub(crate) type Holders = Vec<Option<(usize, Embedded)>>;

fn refusal(span: Option<Span>, cause: &str) -> Diagnostic {
    Diagnostic::error("no-numbers", "defs cannot state this use of numbers")
        .with_label(span, cause)
        .with_help("there a symbol holds at most one value, of 32 bits; inpla has all other uses")
}

pub(crate) fn holders(program: &Program) -> Result<Holders, Diagnostic> {
    let mut holders: Holders = program
        .symbols()
        .map(|id| Shape::of(&program[id]).value.map(|own| (program[id].arity(), own)))
        .collect();
    // What the user wrote is blamed before what a reader supplied.
    let mut rules: Vec<&Rule> = program.rules().collect();
    rules.sort_by_key(|rule| rule.is_generic);
    let nets = || rules.iter().flat_map(|rule| rule.bodies()).chain([program.net()]);
    let mut hold =
        |symbol: usize, port, kind, span| match holders[symbol].get_or_insert((port, kind)) {
            _ if port == 0 => Err(refusal(span, "this number is a node of its own")),
            (known, _) if *known != port => {
                Err(refusal(span, "this is the second value of one symbol"))
            }
            (_, known) => {
                *known = if kind == Embedded::Label { kind } else { *known };
                Ok(())
            }
        };
    for rule in &rules {
        if [rule.left, rule.right].iter().any(|&own| program[own].is_number()) {
            return Err(refusal(rule.span, "this rule faces a number"));
        }
        rule.value_ports().try_for_each(|at| {
            hold(rule.symbol(at.hand).index(), at.port, Embedded::Int, rule.span)
        })?;
        check_expressions(&rule.guards, rule.span)?;
    }
    for net in nets() {
        for (node, value) in net.nodes().filter_map(|node| Some((node, net.expression(node)?))) {
            let kind = if net.expressions()[value] == Expression::Fresh {
                Embedded::Label
            } else {
                Embedded::Int
            };
            match net.across(End::Port(node, 0)) {
                End::Port(holder, port) => {
                    hold(net.symbol(holder).index(), port, kind, net.node_span(node))?
                }
                End::Free(_) => {
                    return Err(refusal(net.node_span(node), "this number is a node of its own"));
                }
            }
        }
        let place = net.nodes().find(|&node| net.expression(node).is_some());
        check_expressions(net.expressions(), place.and_then(|node| net.node_span(node)))?;
    }

    nets().try_for_each(|net| check_filled(net, &holders))?;
    for rule in rules {
        let is_passed_on = |hand: Hand| {
            holders[rule.symbol(hand).index()]
                .is_some_and(|(port, _)| rule.value_name(PairPort { hand, port }).is_none())
        };
        if is_passed_on(Hand::Left) || is_passed_on(Hand::Right) {
            return Err(refusal(rule.span, "this rule takes for a wire what is a value elsewhere"));
        }
    }
    Ok(holders)
}

fn check_filled(net: &Net, holders: &Holders) -> Result<(), Diagnostic> {
    let is_waiting = |&node: &_| {
        holders[net.symbol(node).index()].is_some_and(|(port, _)| {
            net.across(End::Port(node, port))
                .principal()
                .and_then(|far| net.expression(far))
                .is_none()
        })
    };
    net.nodes().find(is_waiting).map_or(Ok(()), |node| {
        Err(refusal(net.node_span(node), "this gets its value through a wire"))
    })
}

/// Every arithmetic operation of defs wraps at 32 bits.
fn check_expressions(expressions: &Expressions, span: Option<Span>) -> Result<(), Diagnostic> {
    let mut is_wrapped = vec![false; expressions.iter().len()];
    for (id, expression) in expressions.iter().rev() {
        match expression {
            Expression::Wrap32(operand) => is_wrapped[operand.index()] = true,
            Expression::Binary(operator, _)
                if is_arithmetic(operator) && !is_wrapped[id.index()] =>
            {
                return Err(refusal(span, "this computes with 63 bits"));
            }
            Expression::Literal(number) if i32::try_from(number.get()).is_err() => {
                return Err(refusal(span, "this needs more than 32 bits"));
            }
            Expression::Random(_) => return Err(refusal(span, "this draws a random number")),
            _ => {}
        }
    }
    Ok(())
}

//! Fires the active pairs of a rule's body at compile time.

use super::{LARGEST_COMPILED, is_compact};
use crate::ir::Generator;
use crate::reference::{Graph, Redex};
use crate::{ExpressionId, Net, NetBuilder, Number, Program};

const MOST_PREFIRED: u32 = 4;

/// A body after firing some of its own pairs, and the interactions that it stands for.
///
/// Only rules that compute nothing are fired. They merely move the body's numbers about, so each of
/// those can carry the index of its expression for a value.
pub(super) fn prefired(program: &Program, body: &Net) -> (Net, u32) {
    let index = |node| Some(Number::wrapping(body.expression(node)?.index() as i64));
    let (mut graph, interface) = Graph::with_numbers(program, body, index);
    let is_simple = |redex: &Redex| {
        let rule = &program[redex.rule];
        rule.values.is_empty() && rule.expressions().next().is_none() && is_compact(program, rule)
    };
    let mut interactions = 1;
    while interactions <= MOST_PREFIRED
        && let Some(position) = graph.redexes.iter().rposition(is_simple)
        && let redex = graph.redexes.remove(position)
        && graph.node_count() - interface.len() + program[redex.rule].body.node_count()
            <= LARGEST_COMPILED + 2
        && graph.fire(redex, &mut Generator::new(0)).is_ok()
    {
        interactions += 1;
    }
    if interactions == 1 {
        return (body.clone(), 1);
    }
    let net = NetBuilder::with_expressions(body.expressions());
    let expression = |_: &mut NetBuilder, index: Number| ExpressionId::new(index.get() as usize);
    (graph.build(net, &interface, None, graph.vertices(), expression), interactions)
}

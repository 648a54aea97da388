//! Rules and nets as data for a compiled program.

use super::text::{array, records, string};
use crate::plan::{Plans, Template};
use crate::{Expression, Expressions, Net, Operator, Program, Span};

/// The function in `numbers.c`.
pub(super) fn operation(operator: Operator) -> String {
    format!("op_{operator:?}").to_lowercase()
}

fn expressions(name: &str, all: &Expressions) -> String {
    let row = |(_, expression)| match expression {
        Expression::Literal(number) => format!("{{LITERAL, 0, {}u, 0}}", number.tagged()),
        Expression::Value(at) => format!("{{VALUE, 0, {}, {}}}", at.hand as usize, at.port),
        Expression::Binary(operator, [a, b]) => {
            format!("{{BINARY, {}, {}, {}}}", operation(operator), a.index(), b.index())
        }
        Expression::Wrap32(operand) => format!("{{WRAP, 0, {}, 0}}", operand.index()),
        Expression::Random(bound) => format!("{{RANDOM, 0, {}, 0}}", bound.index()),
        Expression::Fresh => "{FRESH, 0, 0, 0}".to_owned(),
    };
    records("Expression", name, all.iter().map(row))
}

/// Adds the `arrays` of a net's template, and gives its initialiser.
pub(super) fn template(name: &str, net: &Net, template: &Template, arrays: &mut String) -> String {
    let part = |own: &str| format!("{name}_{own}");
    arrays.extend([
        array("uint32_t", &part("nodes"), template.nodes.iter().map(|tag| tag.0)),
        array("uint32_t", &part("fields"), &template.fields),
        array("uint32_t", &part("links"), template.links.iter().flatten()),
        array("uint32_t", &part("numbers"), template.numbers.iter().map(|id| id.index())),
        expressions(&part("expressions"), net.expressions()),
    ]);
    let (nodes, wires, links) = (template.nodes.len(), template.wire_count, template.links.len());
    let parts = ["nodes", "fields", "links", "numbers", "expressions"].map(part).join(", ");
    format!("{{{nodes}, {wires}, {links}, {}, {parts}}}", net.expressions().iter().len())
}

pub(super) fn table(program: &Program, plans: &Plans, place: &dyn Fn(Span) -> String) -> String {
    let mut rules: Vec<_> = plans.interpreted.iter().collect();
    rules.sort_by_key(|(tags, _)| **tags);
    let (mut arrays, mut rows) = (String::new(), Vec::new());
    for (&[owner, facing], own) in rules {
        let (rule, index) = (&program[own.rule], own.rule.index());
        let part = |own: &str| format!("rule{index}_{own}");
        let bodies = rule.bodies().zip(&own.templates).enumerate();
        let bodies: Vec<String> = bodies
            .map(|(n, (net, own))| template(&part(&n.to_string()), net, own, &mut arrays))
            .collect();
        let values = rule.values.iter();
        let values = values
            .map(|(at, name)| format!("{{{}, {}, {}}}", at.hand as usize, at.port, string(name)));
        arrays.extend([
            records("Value", &part("values"), values),
            expressions(&part("guards"), &rule.guards),
            array(
                "uint32_t",
                &part("branches"),
                rule.branches.iter().map(|(guard, _)| guard.index()),
            ),
            records("Template", &part("bodies"), bodies),
        ]);
        rows.push(format!(
            "{{{}, {}, {index}, {}, {}, {}, {}, {}, {}}}",
            owner.0,
            facing.0,
            own.owner as usize,
            rule.values.len(),
            rule.guards.iter().len(),
            rule.branches.len(),
            ["values", "guards", "branches", "bodies"].map(part).join(", "),
            string(&rule.span.map(place).unwrap_or_default()),
        ));
    }
    format!(
        "{arrays}static const size_t rule_count = {};\n{}",
        rows.len(),
        records("Rule", "rules", rows)
    )
}

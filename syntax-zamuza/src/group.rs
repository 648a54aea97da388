//! Groups a flat run of items into rules and nets.

use inet_core::read::expected;
use inet_core::{Diagnostic, Sources, Span};

use crate::ast::{Head, Item, Statement};

/// What came last, which decides what may follow.
#[derive(Clone, Copy, PartialEq)]
enum After {
    Head,
    Equation,
    Separator,
    /// A statement that takes no more equations, or nothing at all.
    Whole,
}

const BODY: &str = "an equation, or `_` for none";

pub(crate) fn group(
    sources: &Sources,
    items: Vec<(Span, Item)>,
) -> Result<Vec<Statement>, Vec<Diagnostic>> {
    let (mut statements, mut errors, mut after) =
        (Vec::<Statement>::new(), Vec::new(), After::Whole);
    for (span, item) in items {
        let mut unexpected =
            |wanted| errors.push(expected(sources, span.source(), Some(span), wanted));
        let (head, equations, next) = match item {
            Item::RuleHead(pair) => (Head::Rule(pair), None, After::Head),
            Item::NetHead(name, results) => (Head::Net(name, results), None, After::Head),
            Item::TopEquation(equation) => {
                (Head::TopLevel(Vec::new()), Some(equation), After::Whole)
            }
            Item::TopResult(term) => (Head::TopLevel(vec![term]), None, After::Whole),
            Item::Equation(equation) => {
                match statements.last_mut().filter(|_| after != After::Whole) {
                    Some(statement) => {
                        statement.equations.push(equation);
                        after = After::Equation;
                    }
                    None => unexpected(
                        "a rule such as `A >> B => ...` or a net such as `Main <| ... |> ...`",
                    ),
                }
                continue;
            }
            Item::Nothing | Item::Separator => {
                match (item, after) {
                    (Item::Nothing, After::Head) => after = After::Whole,
                    (Item::Separator, After::Equation) => after = After::Separator,
                    (Item::Separator, After::Whole) if !statements.is_empty() => {}
                    (_, After::Head) => unexpected(BODY),
                    _ => unexpected("an equation, a rule or a net"),
                }
                continue;
            }
        };
        if after == After::Head {
            unexpected(BODY);
        }
        statements.push(Statement { span, head, equations: Vec::from_iter(equations) });
        after = next;
    }
    if let Some(last) = statements.last().filter(|_| after == After::Head) {
        errors.push(expected(sources, last.span.source(), None, BODY));
    }
    if errors.is_empty() { Ok(statements) } else { Err(errors) }
}

//! Writes expressions, with brackets wherever one of the languages or C would need them.

use std::cell::Cell;
use std::fmt::Write;

use crate::{Expression, ExpressionId, Expressions, Net, NodeId, Operator, Program, Rule};

/// How a syntax writes what has no operator.
#[derive(Clone, Copy, Debug)]
pub struct Arithmetic {
    /// What goes around the operand of [`Expression::Wrap32`]. It may be nothing, or else must keep
    /// its operand and itself in brackets.
    pub wrap: [&'static str; 2],
    /// What stands for [`Expression::Fresh`].
    pub fresh: &'static str,
}

impl Default for Arithmetic {
    fn default() -> Self {
        Self { wrap: ["", ""], fresh: "fresh" }
    }
}

impl Operator {
    /// How it is written in C.
    pub fn sign(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Remainder => "%",
            Operator::Equal => "==",
            Operator::Unequal => "!=",
            Operator::Less => "<",
            Operator::AtMost => "<=",
            Operator::Greater => ">",
            Operator::AtLeast => ">=",
            Operator::And => "&&",
            Operator::Or => "||",
        }
    }

    fn level(self) -> u8 {
        match self {
            Operator::Multiply | Operator::Divide | Operator::Remainder => 1,
            Operator::Add | Operator::Subtract => 2,
            Operator::Less | Operator::AtMost | Operator::Greater | Operator::AtLeast => 3,
            Operator::Equal | Operator::Unequal | Operator::And | Operator::Or => 4,
        }
    }

    /// Whether an operand with the operator `inner` can do without brackets.
    fn holds_bare(self, inner: Operator, is_left: bool) -> bool {
        let chains = match self {
            Operator::And | Operator::Or => inner == self,
            _ => self.level() <= 2 && inner.level() == self.level(),
        };
        inner.level() < self.level() || (is_left && chains)
    }
}

enum Task {
    Text(&'static str),
    /// With the operator that it is an operand of, and whether it is the left one.
    Operand(ExpressionId, Option<(Operator, bool)>),
}

impl Arithmetic {
    /// The text of `root`. `name` gives that of each value, and of whatever else has a name.
    pub fn write<'a>(
        &self,
        expressions: &Expressions,
        root: ExpressionId,
        name: impl Fn(ExpressionId) -> Option<&'a str>,
    ) -> String {
        let (mut out, mut tasks) = (String::new(), vec![Task::Operand(root, None)]);
        while let Some(task) = tasks.pop() {
            let (id, outer) = match task {
                Task::Operand(id, outer) => (id, outer),
                Task::Text(text) => {
                    out.push_str(text);
                    continue;
                }
            };
            if let Some(name) = name(id) {
                out.push_str(name);
                continue;
            }
            let is_bare = |is_left| outer.is_none() || is_left;
            let (parts, is_bare) = match expressions[id] {
                Expression::Literal(number) => {
                    let _ = match number.get() < 0 && outer.is_some() {
                        true => write!(out, "({number})"),
                        false => write!(out, "{number}"),
                    };
                    continue;
                }
                Expression::Binary(operator, [a, b]) => {
                    let operand = |id, is_left| Task::Operand(id, Some((operator, is_left)));
                    let sign = [" ", operator.sign(), " "].map(Task::Text);
                    let parts =
                        [operand(a, true)].into_iter().chain(sign).chain([operand(b, false)]);
                    (
                        parts.collect(),
                        outer.is_none_or(|(o, is_left)| o.holds_bare(operator, is_left)),
                    )
                }
                Expression::Wrap32(operand) => {
                    let inner = Task::Operand(operand, outer.filter(|_| self.wrap[0].is_empty()));
                    (vec![Task::Text(self.wrap[0]), inner, Task::Text(self.wrap[1])], true)
                }
                // Inpla takes only a name, digits or brackets here.
                Expression::Random(bound) => {
                    let inner = Task::Operand(bound, Some((Operator::Multiply, false)));
                    let is_left = outer.is_some_and(|(o, is_left)| is_left || o.level() > 1);
                    (vec![Task::Text("rand("), inner, Task::Text(")")], is_bare(is_left))
                }
                Expression::Fresh | Expression::Value(_) => (vec![Task::Text(self.fresh)], true),
            };
            out.extend((!is_bare).then_some('('));
            tasks.extend((!is_bare).then_some(Task::Text(")")));
            tasks.extend(Vec::into_iter(parts).rev());
        }
        out
    }
}

impl Expressions {
    /// An expression as a reader would say it, with the names of a rule's values.
    pub fn text(&self, root: ExpressionId, rule: Option<&Rule>) -> String {
        /// Shared operands are repeated, so a short program can have an endless text.
        const MOST_PARTS: usize = 200;
        let parts = Cell::new(0);
        Arithmetic::default().write(self, root, |id| match self[id] {
            _ if parts.replace(parts.get() + 1) >= MOST_PARTS => Some("…"),
            Expression::Value(port) => rule?.value_name(port),
            _ => None,
        })
    }
}

impl Net {
    /// What a node is called: a number by its value, and any other by its symbol. `rule` is the one
    /// whose body this is.
    pub fn node_text(&self, program: &Program, node: NodeId, rule: Option<&Rule>) -> String {
        match self.expression(node) {
            Some(value) => self.expressions().text(value, rule),
            None => program[self.symbol(node)].name.clone(),
        }
    }
}

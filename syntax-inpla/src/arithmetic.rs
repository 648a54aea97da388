//! Lowers expressions.

use inet_core::read::{TermId, with_suggestion};
use inet_core::{
    Diagnostic, Expression, ExpressionId, Expressions, Number, Operator, PairPort, Role, Span,
};
use rustc_hash::FxHashMap;

use crate::ast::Kind;
use crate::grouping::surprising_grouping;
use crate::lex::is_capital;
use crate::lowering::Lowering;

/// The names that stand for numbers in one body, or in a rule's guards.
#[derive(Default)]
pub(crate) struct Variables<'a> {
    pub(crate) values: FxHashMap<&'a str, PairPort>,
    pub(crate) bound: FxHashMap<&'a str, ExpressionId>,
    /// Where each gets its name.
    pub(crate) places: FxHashMap<&'a str, Span>,
    /// Where each value is read.
    pub(crate) reads: FxHashMap<&'a str, Vec<Span>>,
}

impl<'a> Lowering<'a> {
    pub(crate) fn is_expression(&self, term: TermId, variables: &Variables) -> bool {
        match (self.ast.terms[term].kind, self.name(term)) {
            (Kind::Name, name) => {
                variables.bound.contains_key(name)
                    || variables.values.contains_key(name)
                    || self.constants.contains_key(name)
            }
            (kind, _) => matches!(
                kind,
                Kind::Digits | Kind::Negate | Kind::Not | Kind::Random | Kind::Binary(_)
            ),
        }
    }

    /// What is wrong counts as 0, once it is reported.
    pub(crate) fn expression(
        &mut self,
        root: TermId,
        variables: &mut Variables<'a>,
        out: &mut Expressions,
    ) -> ExpressionId {
        self.diagnostics.extend(surprising_grouping(self.sources, self.ast, root));
        let (terms, mut tasks, mut done) = (&self.ast.terms, vec![(root, false)], Vec::new());
        while let Some((term, are_operands_done)) = tasks.pop() {
            let term = self.ast.ungrouped(term);
            let (kind, literal) = (terms[term].kind, self.literal(term));
            let is_operation =
                matches!(kind, Kind::Negate | Kind::Not | Kind::Random | Kind::Binary(_));
            if is_operation && literal.is_none() && !are_operands_done {
                tasks.push((term, true));
                tasks.extend(terms.arguments(term).iter().rev().map(|&operand| (operand, false)));
                continue;
            }
            // The kind comes first: an operation's text holds all its operands, and is too long to look up.
            if kind == Kind::Name
                && let Some(&place) = variables.places.get(self.name(term))
            {
                self.sources.mention(terms[term].name, Role::Value, place);
            }
            let mut operand = || done.pop().expect("operands are lowered first");
            let zero = Expression::Literal(Number::default());
            let expression = match (literal, kind) {
                (Some(number), _) => number.map(Expression::Literal),
                (_, Kind::Negate) => {
                    Ok(Expression::Binary(Operator::Subtract, [out.add(zero), operand()]))
                }
                (_, Kind::Not) => {
                    Ok(Expression::Binary(Operator::Equal, [operand(), out.add(zero)]))
                }
                (_, Kind::Random) => Ok(Expression::Random(operand())),
                (_, Kind::Binary(operator)) => {
                    let second = operand();
                    Ok(Expression::Binary(operator, [operand(), second]))
                }
                (_, Kind::Name) if let Some(&bound) = variables.bound.get(self.name(term)) => {
                    done.push(bound);
                    continue;
                }
                _ => self.variable(term, variables),
            };
            done.push(out.add(self.report(expression).unwrap_or(zero)));
        }
        done[0]
    }

    /// The number that digits or a constant stand for, with or without a minus.
    pub(crate) fn literal(&self, term: TermId) -> Option<Result<Number, Diagnostic>> {
        let terms = &self.ast.terms;
        let (sign, inner) = match terms[term].kind {
            Kind::Negate => (-1, terms.arguments(term)[0]),
            _ => (1, term),
        };
        let value = match terms[inner].kind {
            Kind::Name => {
                let (value, place) = self.constants.get(self.name(inner))?;
                self.sources.mention(terms[inner].name, Role::Value, *place);
                return Some(Ok(Number::wrapping(sign * value.get())));
            }
            Kind::Digits => self.name(inner).parse::<i64>().ok().map(|size| sign * size),
            _ => return None,
        };
        let number = value.map(Number::wrapping).filter(|number| Some(number.get()) == value);
        Some(number.ok_or_else(|| {
            Diagnostic::error("number", "this number does not fit in 63 bits")
                .with_label(terms[term].name, "too large")
                .with_help(format!("numbers run from {} to {}", Number::MIN, Number::MAX))
        }))
    }

    fn variable(
        &self,
        term: TermId,
        variables: &mut Variables<'a>,
    ) -> Result<Expression, Diagnostic> {
        let (name, span) = (self.name(term), self.ast.terms[term].name);
        if self.ast.terms[term].kind != Kind::Name {
            return Err(Diagnostic::error("not-a-number", "an expression holds only numbers")
                .with_label(span, "this is an agent")
                .with_help("to compute with an agent's result, connect it to an `int` port"));
        }
        if let Some(&port) = variables.values.get(name) {
            variables.reads.entry(name).or_default().push(span);
            return Ok(Expression::Value(port));
        }
        let help = match is_capital(name) {
            true => format!("set it first, with `const {name} = 1;` or `-d {name}=1`"),
            false => format!(
                "an expression reads `int` ports and bindings; a wire needs an agent, as in `Add(r, 1) ~ {name}`"
            ),
        };
        let error = Diagnostic::error("unknown-name", format!("`{name}` is not a number here"))
            .with_label(span, "used in an expression")
            .with_help(help);
        let known =
            variables.values.keys().chain(variables.bound.keys()).chain(self.constants.keys());
        Err(with_suggestion(error, name, known.copied(), self.diagnostics.len()))
    }
}

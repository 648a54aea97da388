//! Lowers what is written in square brackets.

use std::collections::HashMap;

use inet_core::read::{TermId, with_suggestion};
use inet_core::{
    Diagnostic, Expression, ExpressionId, Expressions, Number, Operator, PairPort, Role, Span,
};

use super::ast::Kind;
use super::lowering::Lowering;

/// The methods that the reference has for ints, under this prefix or none.
const RUNTIME: &str = "de.szeiger.interact.Runtime.";

/// The names that stand for numbers in one block, or in a rule's guards.
#[derive(Clone, Default)]
pub(crate) struct Values<'a> {
    pub(crate) matched: HashMap<&'a str, (PairPort, Span)>,
    pub(crate) computed: HashMap<&'a str, (ExpressionId, Span)>,
}

impl Values<'_> {
    pub(crate) fn place(&self, name: &str) -> Option<Span> {
        self.matched.get(name).map(|own| own.1).or(self.computed.get(name).map(|own| own.1))
    }
}

pub(crate) fn needs_jvm(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error("unsupported", format!("{what} needs JVM code, which `inet` cannot run"))
        .with_label(span, "only the reference implementation has this")
        .with_help("values of the types `int` and `label` work")
}

fn operator(name: &str) -> Option<Operator> {
    use Operator::*;
    match name.strip_prefix(RUNTIME).unwrap_or(name) {
        "intAdd" => Some(Add),
        "intSub" => Some(Subtract),
        "intMult" => Some(Multiply),
        "eq" => Some(Equal),
        _ => [
            Add, Subtract, Multiply, Divide, Remainder, Equal, Unequal, Less, AtMost, Greater,
            AtLeast, And, Or,
        ]
        .into_iter()
        .find(|operator| operator.sign() == name),
    }
}

/// Whether it gives an int, rather than a truth value.
pub(crate) fn is_arithmetic(operator: Operator) -> bool {
    use Operator::*;
    matches!(operator, Add | Subtract | Multiply | Divide | Remainder)
}

pub(crate) fn is_truth(expression: Expression) -> bool {
    matches!(expression, Expression::Binary(operator, _) if !is_arithmetic(operator))
}

fn operation(
    operator: Operator,
    operands: [ExpressionId; 2],
    out: &mut Expressions,
) -> ExpressionId {
    let exact = out.add(Expression::Binary(operator, operands));
    if is_arithmetic(operator) { out.add(Expression::Wrap32(exact)) } else { exact }
}

impl<'a> Lowering<'a> {
    pub(crate) fn expression(
        &self,
        root: TermId,
        values: &Values,
        out: &mut Expressions,
    ) -> Result<ExpressionId, Diagnostic> {
        let (terms, mut tasks, mut done) = (&self.ast.terms, vec![(root, None)], Vec::new());
        while let Some((term, ready)) = tasks.pop() {
            let (span, operands) = (terms[term].name, terms.arguments(term));
            let name = self.sources.slice(span);
            if let Some(operator) = ready {
                let pair = done.split_off(done.len() - 2);
                done.push(operation(operator, [pair[0], pair[1]], out));
                continue;
            }
            let operator = match (terms[term].kind, name, operands) {
                (Kind::Digits, ..) => {
                    done.push(out.add(literal(name, span)?));
                    continue;
                }
                (Kind::Prefix, "-", &[digits]) if terms[digits].kind == Kind::Digits => {
                    let whole = span.to(terms[digits].name);
                    done.push(out.add(literal(
                        &format!("-{}", self.sources.slice(terms[digits].name)),
                        whole,
                    )?));
                    continue;
                }
                (Kind::Name, ..) => {
                    done.push(self.variable(span, values, out)?);
                    continue;
                }
                (Kind::Prefix, "-" | "!", _) => {
                    done.push(out.add(Expression::Literal(Number::default())));
                    if name == "-" { Operator::Subtract } else { Operator::Equal }
                }
                (Kind::Call { has_value: false }, _, [_, _])
                    if let Some(operator) = operator(name) =>
                {
                    operator
                }
                (kind, ..) => return Err(not_a_value(kind, name, span)),
            };
            tasks.push((term, Some(operator)));
            tasks.extend(operands.iter().rev().map(|&operand| (operand, None)));
        }
        Ok(done[0])
    }

    fn variable(
        &self,
        span: Span,
        values: &Values,
        out: &mut Expressions,
    ) -> Result<ExpressionId, Diagnostic> {
        let name = self.sources.slice(span);
        self.sources.mention(span, Role::Value, values.place(name));
        match (values.matched.get(name), values.computed.get(name)) {
            (Some(&(port, _)), _) => Ok(out.add(Expression::Value(port))),
            (_, Some(&(computed, _))) => Ok(computed),
            _ => {
                let error = Diagnostic::error("unknown-name", format!("there is no value `{name}`"))
                    .with_label(span, "not a value here")
                    .with_help(format!("a value comes from a pattern such as `Int[{name}]`, or from an item `[{name} = ...]`"));
                let known = values.matched.keys().chain(values.computed.keys()).copied();
                Err(with_suggestion(error, name, known, self.diagnostics.len()))
            }
        }
    }

    /// `[v = e]`, `[add(a, b, v)]` or `[mult(a, b, v)]`.
    pub(crate) fn computation(
        &self,
        item: TermId,
        values: &mut Values<'a>,
        out: &mut Expressions,
    ) -> Result<(), Diagnostic> {
        let terms = &self.ast.terms;
        let (span, name) = (terms[item].name, self.sources.slice(terms[item].name));
        let (target, value) = match (
            terms[item].kind,
            name.strip_prefix(RUNTIME).unwrap_or(name),
            terms.arguments(item),
        ) {
            (Kind::Equation, _, &[target, value]) => (target, self.expression(value, values, out)?),
            (Kind::Call { has_value: false }, method @ ("add" | "mult"), &[a, b, target]) => {
                let operands = [self.expression(a, values, out)?, self.expression(b, values, out)?];
                (
                    target,
                    operation(
                        if method == "add" { Operator::Add } else { Operator::Multiply },
                        operands,
                        out,
                    ),
                )
            }
            (kind, ..) => {
                return Err(jvm_method(kind, name, span).unwrap_or_else(|| {
                    Diagnostic::error("value", "expected a computation such as `[v = a + 1]`")
                        .with_label(span, "this fills no value")
                }));
            }
        };
        let (span, name) = (terms[target].name, self.sources.slice(terms[target].name));
        if terms[target].kind != Kind::Name || values.place(name).is_some() {
            return Err(Diagnostic::error("value", "a computation fills a value with a new name")
                .with_label(span, "this is no new name")
                .with_label(values.place(name), "it has its value from here"));
        }
        self.sources.mention(span, Role::Value, span);
        values.computed.insert(name, (value, span));
        Ok(())
    }
}

fn literal(digits: &str, span: Span) -> Result<Expression, Diagnostic> {
    digits.parse::<i32>().map(|value| Expression::Literal(Number::wrapping(value.into()))).map_err(
        |_| {
            Diagnostic::error("number", "this number does not fit in 32 bits")
                .with_label(span, "too large")
                .with_help(format!("ints run from {} to {}", i32::MIN, i32::MAX))
        },
    )
}

fn jvm_method(kind: Kind, name: &str, span: Span) -> Option<Diagnostic> {
    let is_method = name.contains('.') || matches!(name, "strlen" | "eraseRef" | "dupRef");
    (is_method && matches!(kind, Kind::Call { .. }))
        .then(|| needs_jvm(&format!("the method `{name}`"), span))
}

fn not_a_value(kind: Kind, name: &str, span: Span) -> Diagnostic {
    if kind == Kind::Text {
        return needs_jvm("a string", span);
    }
    jvm_method(kind, name, span).unwrap_or_else(|| {
        Diagnostic::error("value", format!("`{name}` is not a value or an operation on values"))
            .with_label(span, "inside square brackets")
            .with_help(
                "they hold numbers and names, with `+ - * / %`, comparisons, `&&`, `||` and `!`",
            )
    })
}

//! What each word does to the stack.

use inet_core::read::counted;
use inet_core::{Diagnostic, Span, Step, SymbolId};

use super::builtins::Builtin;
use super::code::{Body, Op};
use super::scalars::Scalar;
use super::types::{TypeName, Types};
use super::wires::Plug;
use super::{Held, Machine, Value};
use crate::Dialect;
use crate::ast::spread_order;

impl Machine<'_> {
    pub(super) fn perform(
        &mut self,
        op: Op,
        span: Span,
        body: &Body,
        first_local: usize,
    ) -> Result<(), Diagnostic> {
        match op {
            Op::Apply(symbol) => self.apply(symbol, span)?,
            Op::PushNode(symbol) => {
                let count = self.pushed_nodes.entry(symbol).or_default();
                let number = std::mem::replace(count, *count + 1);
                self.push_other(Value::Node(symbol, number), span)?;
            }
            Op::ApplyType(name) => self.apply_type(name, span)?,
            Op::Variable(name) => {
                let ty = self.types.variable(name, &mut self.variables);
                self.push_other(Value::Type(ty), span)?;
            }
            Op::Label { name, is_principal } => match self.pop(span)? {
                [Held { value: Value::Type(ty), .. }] => {
                    self.push(Value::Labelled { ty, name, is_principal }, span)
                }
                [other] => return Err(self.wrong_kind(span, "a type", other)),
            },
            Op::Store(local) => {
                let [held] = self.pop(span)?;
                if let Value::Port(end) = held.value
                    && self.named.insert(end)
                {
                    let name = body.locals[local.0];
                    self.size.add_text(name.range().len(), span)?;
                    self.net.name(end, self.sources.slice(name), name);
                }
                self.locals[first_local + local.0] = Some(held);
            }
            Op::Fetch(local) if self.world.dialect == Dialect::Fth => {
                self.size.add(1, 0, span)?;
                self.stack.extend(self.locals[first_local + local.0]);
            }
            Op::Push(scalar) => self.push_other(Value::Scalar(scalar), span)?,
            Op::Aside(script) => self.record(Step::Aside(self.world.asides[script].clone())),
            Op::Fetch(local) => self.stack.extend(self.locals[first_local + local.0].take()),
            Op::Exposed { free, connects } => self.use_exposed(free, connects, span)?,
            Op::Builtin(builtin) => self.builtin(builtin, span)?,
            Op::Divider => self.inputs = std::mem::take(&mut self.stack),
            Op::Call(_) => unreachable!("`run` expands definitions"),
        }
        Ok(())
    }

    fn push(&mut self, value: Value, span: Span) {
        self.stack.push(Held { value, span });
    }

    /// What is not a port still takes room, so it counts towards the program's size.
    fn push_other(&mut self, value: Value, span: Span) -> Result<(), Diagnostic> {
        self.push(value, span);
        self.size.add(1, 0, span)
    }

    /// The top `count` values, the deepest first.
    fn pop_many(&mut self, count: usize, span: Span) -> Result<Vec<Held>, Diagnostic> {
        self.need(count, span)?;
        Ok(self.stack.split_off(self.stack.len() - count))
    }

    fn pop<const N: usize>(&mut self, span: Span) -> Result<[Held; N], Diagnostic> {
        self.need(N, span)?;
        let start = self.stack.len() - N;
        let values = std::array::from_fn(|index| self.stack[start + index]);
        self.stack.truncate(start);
        Ok(values)
    }

    pub(super) fn top(&self, span: Span) -> Result<Held, Diagnostic> {
        self.need(1, span).map(|()| self.stack[self.stack.len() - 1])
    }

    fn need(&self, count: usize, span: Span) -> Result<(), Diagnostic> {
        if self.stack.len() >= count {
            return Ok(());
        }
        let (word, needed) = (self.sources.slice(span), counted(count, "value"));
        let found = if self.stack.is_empty() {
            "is empty".to_owned()
        } else {
            format!("has {}", self.stack.len())
        };
        let error =
            Diagnostic::error("stack", format!("`{word}` needs {needed}, but the stack {found}"));
        Err(error.with_label(span, format!("needs {needed}")))
    }

    pub(super) fn wrong_kind(&self, span: Span, wanted: &str, found: Held) -> Diagnostic {
        let kind = match found.value {
            Value::Port(_) => "a port",
            Value::Node(..) => "an unapplied node",
            Value::Scalar(scalar) => scalar.kind(),
            Value::Type(_) => "a type",
            Value::Labelled { .. } => "a labelled type",
        };
        Diagnostic::error(
            "stack",
            format!("`{}` needs {wanted}, but is given {kind}", self.sources.slice(span)),
        )
        .with_label(span, format!("needs {wanted}"))
        .with_label(found.span, format!("this is {kind}"))
    }

    pub(super) fn plug(&self, held: Held, span: Span) -> Result<Plug, Diagnostic> {
        match held.value {
            Value::Port(end) => Ok((end, held.span)),
            _ => Err(self.wrong_kind(span, "a port", held)),
        }
    }

    fn apply(&mut self, symbol: SymbolId, span: Span) -> Result<(), Diagnostic> {
        let signature = &self.world.nodes[symbol.index()];
        let arguments = self.pop_many(signature.inputs.len(), span)?;
        let ends = self.new_node(symbol, span)?;
        for (&port, &argument) in signature.inputs.iter().zip(&arguments).rev() {
            self.connect((ends[port], span), self.plug(argument, span)?, span)?;
        }
        signature.outputs.iter().for_each(|&port| self.push(Value::Port(ends[port]), span));
        Ok(())
    }

    fn apply_type(&mut self, name: TypeName, span: Span) -> Result<(), Diagnostic> {
        let arguments = self.pop_many(self.types.arity(name), span)?;
        let as_type = |held: Held| match held.value {
            Value::Type(ty) => Ok(ty),
            _ => Err(self.wrong_kind(span, "a type", held)),
        };
        let arguments = arguments.into_iter().map(as_type).collect::<Result<Vec<_>, _>>()?;
        let ty = self.types.apply(name, arguments);
        self.push_other(Value::Type(ty), span)
    }

    fn use_exposed(&mut self, free: usize, connects: bool, span: Span) -> Result<(), Diagnostic> {
        let (end, used_at) = &mut self.exposed[free];
        let end = *end;
        if let Some(first) = used_at.replace(span) {
            return Err(Diagnostic::error("linearity", "this port is used twice")
                .with_label(span, "used again here")
                .with_label(first, "first used here")
                .with_help(
                    "a wire has two ends; to use a value again, copy it with a duplicator",
                ));
        }
        if !connects {
            self.push(Value::Port(end), span);
            return Ok(());
        }
        let [top] = self.pop(span)?;
        self.connect((end, span), self.plug(top, span)?, span)
    }

    fn builtin(&mut self, builtin: Builtin, span: Span) -> Result<(), Diagnostic> {
        match builtin {
            Builtin::Type => self.apply_type(Types::KIND, span)?,
            Builtin::Shuffle(count, order) => {
                self.size.add(order.len().saturating_sub(count), 0, span)?;
                let taken = self.pop_many(count, span)?;
                self.stack.extend(order.iter().map(|&position| taken[position]));
            }
            Builtin::Connect => {
                let [a, b] = self.pop(span)?;
                let joined = self.connect(self.plug(a, span)?, self.plug(b, span)?, span);
                joined.map_err(|mut error| {
                    if error.labels.first().is_none_or(|(first, _)| *first != span) {
                        error.labels.insert(0, (span, "connected here".to_owned()));
                    }
                    error
                })?;
            }
            Builtin::Pair => self.push_bare_wire(span)?,
            Builtin::Apply | Builtin::Spread => match (builtin, self.pop(span)?) {
                (Builtin::Apply, [Held { value: Value::Node(symbol, _), .. }]) => {
                    self.apply(symbol, span)?
                }
                (_, [Held { value: Value::Node(symbol, _), span: node }]) => {
                    let ends = self.new_node(symbol, node)?;
                    let ports = spread_order(&self.world.program[symbol]);
                    ports.into_iter().for_each(|port| self.push(Value::Port(ends[port]), node));
                }
                (_, [other]) => {
                    return Err(self.wrong_kind(span, "a node such as `(zero)`", other));
                }
            },
            Builtin::Compute(computation) => {
                let (count, kind) = computation.operands();
                let operands = self
                    .pop_many(count, span)?
                    .into_iter()
                    .map(|held| self.scalar(held, kind, span));
                let result = computation.apply(&operands.collect::<Result<Vec<_>, _>>()?);
                let failure = || {
                    Diagnostic::error("division-by-zero", "division by zero")
                        .with_label(span, "here")
                };
                self.push_other(Value::Scalar(result.ok_or_else(failure)?), span)?;
            }
            Builtin::Equal => {
                let are_equal = match self.pop(span)?.map(|held| held.value) {
                    [Value::Scalar(a), Value::Scalar(b)] => a == b,
                    [Value::Port(a), Value::Port(b)] => a == b,
                    _ => false,
                };
                self.push(Value::Scalar(Scalar::Truth(are_equal)), span);
            }
            Builtin::Assert => {
                let [held] = self.pop(span)?;
                if self.scalar(held, Scalar::Truth(true), span)? != Scalar::Truth(true) {
                    let error = Diagnostic::error("assertion-failed", "`ok` is given `false`");
                    return Err(error
                        .with_label(span, "asserted here")
                        .with_label(held.span, "this is false"));
                }
            }
            Builtin::Request(request) => self.request(request, span)?,
            Builtin::Dump => {}
        }
        Ok(())
    }

    fn scalar(&self, held: Held, like: Scalar, span: Span) -> Result<Scalar, Diagnostic> {
        match held.value {
            Value::Scalar(scalar) if scalar.kind() == like.kind() => Ok(scalar),
            _ => Err(self.wrong_kind(span, like.kind(), held)),
        }
    }
}

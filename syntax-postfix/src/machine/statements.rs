//! Runs the words of each kind of statement, and checks what they leave behind.

use indexmap::IndexSet;
use inet_core::read::{counted, listed};
use inet_core::{Diagnostic, Direction, Net, Script, Span, Step, Symbol, SymbolId, Syntax};

use super::code::{Body, Claim};
use super::types::{Scheme, Variables};
use super::{Failure, Held, Machine, Value};
use crate::Dialect;
use crate::ast::declared_ports;

/// An input or an output in a signature.
pub(crate) struct Declared {
    pub(crate) scheme: Scheme,
    pub(crate) is_kind: bool,
    /// The label's name, and whether it marks the principal port.
    pub(crate) label: Option<(Span, bool)>,
    pub(crate) span: Span,
}

impl<'a> Machine<'a> {
    /// A signature's inputs and outputs.
    pub(crate) fn signature(mut self, body: &'a Body) -> Result<[Vec<Declared>; 2], Failure> {
        self.run(body)?;
        let halves = [std::mem::take(&mut self.inputs), std::mem::take(&mut self.stack)];
        let [inputs, outputs] = halves
            .map(|half| half.into_iter().map(|held| self.declared(held)).collect::<Result<_, _>>());
        Ok([inputs?, outputs?])
    }

    fn declared(&mut self, Held { value, span }: Held) -> Result<Declared, Diagnostic> {
        let (ty, label) = match value {
            Value::Type(ty) => (ty, None),
            Value::Labelled { ty, name, is_principal } => (ty, Some((name, is_principal))),
            _ => {
                return Err(Diagnostic::error("signature", "a signature lists types")
                    .with_label(span, "this is not a type"));
            }
        };
        let scheme =
            self.types.scheme(ty).map_err(|error| error.with_label(span, "passed here"))?;
        Ok(Declared { scheme, is_kind: self.types.is_kind(ty), label, span })
    }

    /// Checks that words turn a claim's inputs into its outputs.
    pub(crate) fn check(
        mut self,
        claim: &Claim,
        body: &'a Body,
        name: Span,
    ) -> Result<(), Failure> {
        let mut variables = Variables::default();
        let mut end = |machine: &mut Self, (scheme, span): &(Scheme, Span), direction| {
            let ty = machine.types.instantiate(scheme, &mut variables);
            ty.map(|ty| machine.loose_end(ty, direction, *span))
                .map_err(|error| error.with_label(*span, "passed here"))
        };
        for input in claim.inputs.iter().rev() {
            let value = Value::Port(end(&mut self, input, Direction::Output)?);
            self.stack.push(Held { value, span: input.1 });
        }
        self.run(body)?;

        let (found, wanted) = (self.stack.len(), claim.outputs.len());
        if found != wanted {
            let message = format!(
                "the words leave {}, but {} claimed",
                counted(found, "value"),
                match wanted {
                    1 => "1 output is".to_owned(),
                    _ => format!("{wanted} outputs are"),
                }
            );
            let error = Diagnostic::error("stack", message).with_label(name, "checked here");
            return Err(Failure::Error(match found > wanted {
                true => error
                    .with_label(self.stack[0].span, "this is left over")
                    .with_help("the claim has too many inputs or too few outputs"),
                false => error.with_label(claim.outputs[0].1, "nothing is left for this output"),
            }));
        }
        for (output, held) in claim.outputs.iter().zip(std::mem::take(&mut self.stack)).rev() {
            let needs = (end(&mut self, output, Direction::Input)?, output.1);
            self.connect(needs, self.plug(held, output.1)?, name)
                .map_err(|error| error.with_label(name, "checked here"))?;
        }
        Ok(())
    }

    /// A rule's body, and the words in it that ask to run or show something.
    pub(crate) fn rule(
        mut self,
        symbols: [SymbolId; 2],
        body: &'a Body,
        head: Span,
    ) -> Result<(Net, Vec<Span>), Failure> {
        let mut names = Vec::new();
        for symbol in symbols {
            let ends = self
                .ends_of(symbol, 1, head)
                .map_err(|error| error.with_label(head, "passed here"))?;
            ends.iter().for_each(|&end| self.net.expose(end, None));
            if self.world.dialect == Dialect::Fth {
                let ports = declared_ports(&self.world.program[symbol])
                    .into_iter()
                    .filter(|&port| port > 0);
                self.stack.extend(
                    ports.map(|port| Held { value: Value::Port(ends[port - 1]), span: head }),
                );
            } else {
                self.exposed.extend(ends.iter().map(|&end| (end, None)));
                names.extend((1..=ends.len()).map(|port| (&self.world.program[symbol], port)));
            }
        }
        self.run(body)?;

        let unused = names.iter().zip(&self.exposed).filter(|(_, (_, used_at))| used_at.is_none());
        let word = |&(symbol, port): &(&Symbol, usize)| {
            format!(
                "`({})-{}`",
                symbol.name,
                symbol.ports()[port].name.as_deref().unwrap_or_default()
            )
        };
        let unused: Vec<String> = unused.map(|(port, _)| word(port)).collect();
        if !unused.is_empty() {
            let error = Diagnostic::error(
                "linearity",
                format!("the rule never uses {}", listed(unused, "or")),
            )
            .with_label(head, "in this rule")
            .with_help(
                "a rule uses each exposed port once; to drop a value, connect it to an eraser",
            );
            return Err(error.unfinished().into());
        }
        if let Some(held) = self.stack.last() {
            let message =
                format!("the rule leaves {} on the stack", counted(self.stack.len(), "value"));
            let error = Diagnostic::error("stack", message)
                .with_label(held.span, "this is never connected");
            return Err(error.with_label(head, "in this rule").unfinished().into());
        }
        self.check_nothing_dropped(&[])?;
        Ok((self.net.finish(), self.requests))
    }

    /// The net of top-level words. Its results are the ports on the stack, then those in locals.
    pub(crate) fn top_level(
        mut self,
        body: &'a Body,
        is_main: bool,
    ) -> Result<(Net, Option<Script>, bool), Failure> {
        self.steps = (body.inspects || body.has_asides).then(Vec::new);
        self.run(body)?;
        let in_locals = self
            .locals
            .iter()
            .zip(&body.locals)
            .filter_map(|(held, name)| Some(((*held)?, Some(*name))));
        let mut results = IndexSet::new();
        for (held, name) in self.stack.iter().map(|&held| (held, None)).chain(in_locals) {
            if let Value::Port(end) = held.value
                && self.ends[end.index()].used_at.is_none()
                && results.insert(end)
            {
                self.net.expose(end, name.map(|name| self.sources.slice(name)));
            }
        }
        let results = Vec::from_iter(results);
        self.check_nothing_dropped(&results)?;
        if is_main && !body.inspects {
            self.is_silent = false;
            self.record(Step::Reduce(None));
            self.record(Step::Results(self.world.dialect.notation(), results));
        }
        Ok((self.net.finish(), self.steps.map(Script::from), !self.requests.is_empty()))
    }
}

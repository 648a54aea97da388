//! The words that ask to reduce or show something, which become the steps of a script.

use inet_core::write::subscript;
use inet_core::{Diagnostic, Span, Step};

use super::builtins::Request;
use super::{Held, Machine, Value};
use crate::Dialect;

impl Machine<'_> {
    pub(super) fn request(&mut self, request: Request, span: Span) -> Result<(), Diagnostic> {
        self.size.add(1, 0, span)?;
        self.requests.push(span);
        match request {
            Request::Interact => self.record(Step::Reduce(None)),
            Request::Newline => self.record(Step::Print(String::new())),
            Request::PrintStack => self.print_stack(span)?,
            Request::Run => {
                let end = self.plug(self.top(span)?, span)?.0;
                self.record(Step::Reduce(Some(end)));
            }
            Request::InspectRun => {
                let end = self.loose_plug(self.top(span)?, span)?.0;
                [Step::Show(end), Step::Reduce(None), Step::Show(end)]
                    .into_iter()
                    .for_each(|step| self.record(step));
            }
            Request::Inspect if let Value::Port(end) = self.top(span)?.value => {
                self.record(Step::Show(end))
            }
            Request::Inspect => {
                self.write(self.top(span)?, span)?;
                self.record(Step::Print(String::new()));
            }
            Request::Print => self.write(self.top(span)?, span)?,
        }
        Ok(())
    }

    fn print_stack(&mut self, span: Span) -> Result<(), Diagnostic> {
        self.size.add(self.stack.len(), 0, span)?;
        if self.world.dialect == Dialect::Forth {
            let ends = self.stack.iter().map(|&held| Ok(self.plug(held, span)?.0));
            self.record(Step::ShowEnds(ends.collect::<Result<_, Diagnostic>>()?));
            return Ok(());
        }
        self.record(Step::Print(format!("<value-stack length=\"{}\">", self.stack.len())));
        for held in self.stack.clone() {
            self.write(held, span)?;
            self.record(Step::Print(String::new()));
        }
        self.record(Step::Print("</value-stack>".to_owned()));
        Ok(())
    }

    fn write(&mut self, held: Held, span: Span) -> Result<(), Diagnostic> {
        let text = match held.value {
            Value::Port(_) => {
                let end = self.loose_plug(held, span)?.0;
                self.record(Step::WriteEnd(end));
                "-<".to_owned()
            }
            Value::Node(symbol, number) => {
                format!("({}{})", self.world.program[symbol].name, subscript(number))
            }
            _ => self.shown(held)?,
        };
        self.size.add_text(text.len(), span)?;
        self.record(Step::Write(text));
        Ok(())
    }

    /// A value as it would be written. A port goes by the word that made it.
    fn shown(&mut self, held: Held) -> Result<String, Diagnostic> {
        Ok(match held.value {
            Value::Scalar(scalar) => scalar.to_string(),
            Value::Type(ty) => self.types.show(ty)?,
            Value::Labelled { ty, name, is_principal } => {
                let mark = if is_principal { "!" } else { "" };
                format!("{} :{}{mark}", self.types.show(ty)?, self.sources.slice(name))
            }
            Value::Node(..) => self.sources.slice(held.span).to_owned(),
            Value::Port(end) => {
                let ty = self.type_of(end).map(|ty| self.types.show(ty)).transpose()?;
                let port = self.ends[end.index()].port.map(|(symbol, port)| {
                    let symbol = &self.world.program[symbol];
                    format!(
                        "({})-{}",
                        symbol.name,
                        symbol.ports()[port].name.as_deref().unwrap_or_default()
                    )
                });
                port.unwrap_or_else(|| "a wire".to_owned())
                    + &ty.map(|ty| format!(" : {ty}")).unwrap_or_default()
            }
        })
    }

    /// The top of the stack, a value to a line, for an editor.
    pub(super) fn described_stack(&mut self) -> String {
        const SHOWN: usize = 8;
        let top: Vec<Held> = self.stack.iter().rev().take(SHOWN).copied().collect();
        let mut lines: Vec<String> =
            top.into_iter().map(|held| self.shown(held).unwrap_or_default()).collect();
        lines.extend(
            (self.stack.len() > SHOWN).then(|| format!("and {} more", self.stack.len() - SHOWN)),
        );
        lines.join("\n")
    }
}

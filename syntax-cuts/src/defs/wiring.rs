//! Lowers expressions, each of which stands for a list of wires, to nodes.

use inet_core::read::{Scope, TermId, counted, with_suggestion};
use inet_core::{
    Diagnostic, Expression, ExpressionId, NetBuilder, NodeId, Role, Span, SymbolId, WireId,
};

use super::ast::Kind;
use super::lowering::Lowering;
use super::shape::{DUP, Embedded, SUCCESSOR, ZERO};
use super::values::{Values, needs_jvm};

/// A value port of a pattern, with the name that it is given.
pub(crate) type ValuePort = (WireId, Option<Span>);

pub(crate) struct Wiring<'w, 'a> {
    pub(crate) lowering: &'w mut Lowering<'a>,
    pub(crate) net: &'w mut NetBuilder,
    pub(crate) scope: Scope<'a>,
    pub(crate) values: Values<'a>,
    /// These are there only in a pattern.
    pub(crate) value_ports: Option<Vec<ValuePort>>,
    /// The function that was called last, which is the outermost.
    pub(crate) outer: Option<NodeId>,
    /// Each `_` that no equation has closed yet.
    holes: Vec<(WireId, Span)>,
    /// What the `dup`s without a label share.
    common_label: Option<ExpressionId>,
}

impl<'w, 'a> Wiring<'w, 'a> {
    pub(crate) fn new(lowering: &'w mut Lowering<'a>, net: &'w mut NetBuilder) -> Self {
        let (scope, values, value_ports, outer, holes, common_label) = Default::default();
        Self { lowering, net, scope, values, value_ports, outer, holes, common_label }
    }

    pub(crate) fn named(&mut self, span: Span) -> Result<WireId, Diagnostic> {
        let name = self.lowering.sources.slice(span);
        let clash = |what: &str, other: Option<Span>| {
            Diagnostic::error(
                "duplicate-name",
                format!("`{name}` is {what}, so it cannot name a wire"),
            )
            .with_label(span, "a wire is needed here")
            .with_label(other, format!("{what} here"))
        };
        if let Some(value) = self.values.place(name) {
            return Err(clash("a value", Some(value)).with_help(format!(
                "a value goes in a symbol's square brackets, as in `Int[{name}]`"
            )));
        }
        if self.lowering.is_symbol(name) {
            let declared =
                self.lowering.symbols.get(name).and_then(|&id| self.lowering.program[id].span);
            return Err(clash("a symbol", declared));
        }
        if name.contains('.') {
            let error =
                Diagnostic::error("syntax", "a name has no dot").with_label(span, "this has one");
            return Err(error.with_help("two wires are joined with `=`"));
        }
        let wire = self.net.wire();
        self.scope.attach(self.net, wire, name, span, ());
        Ok(wire)
    }

    /// The wires of a block's last item, which are none unless it is an expression with results.
    pub(crate) fn block(
        &mut self,
        items: &[TermId],
    ) -> Result<(Vec<WireId>, Option<Span>), Diagnostic> {
        let (terms, mut last) = (&self.lowering.ast.terms, (Vec::new(), None));
        let (computations, items): (Vec<TermId>, Vec<TermId>) =
            items.iter().partition(|&&item| terms[item].kind == Kind::Computation);
        for item in computations {
            self.lowering.computation(
                terms.arguments(item)[0],
                &mut self.values,
                self.net.expressions(),
            )?;
        }
        for item in items {
            if !last.0.is_empty() {
                return Err(unconnected(last.1));
            }
            last = (self.wires(item)?, Some(terms[item].name));
        }
        Ok(last)
    }

    pub(crate) fn wires(&mut self, root: TermId) -> Result<Vec<WireId>, Diagnostic> {
        let terms = &self.lowering.ast.terms;
        // The wires of finished terms lie end to end, and `starts` tells where each term's begin.
        let (mut wires, mut starts) = (Vec::new(), Vec::new());
        let mut tasks = vec![(root, None)];
        while let Some((term, holes_before)) = tasks.pop() {
            let (kind, span) = (terms[term].kind, terms[term].name);
            let has_value = kind == Kind::Call { has_value: true };
            let (operands, value) = terms
                .arguments(term)
                .split_at(terms.arguments(term).len() - usize::from(has_value));
            let Some(holes_before) = holes_before else {
                tasks.push((term, Some(self.holes.len())));
                tasks.extend(
                    operands
                        .iter()
                        .rev()
                        .filter(|_| kind != Kind::Prefix)
                        .map(|&operand| (operand, None)),
                );
                continue;
            };
            let name = self.lowering.sources.slice(span);
            if !matches!(
                kind,
                Kind::Name
                    | Kind::Call { .. }
                    | Kind::Hole
                    | Kind::Tuple
                    | Kind::Numeral
                    | Kind::Equation
            ) {
                return Err(not_wires(kind, name, span));
            }
            let own_starts = starts.split_off(starts.len() - operands.len());
            let start = own_starts.first().copied().unwrap_or(wires.len());
            starts.push(start);
            if kind == Kind::Tuple {
                continue;
            }
            let bounds =
                own_starts.iter().zip(own_starts.iter().skip(1).copied().chain([wires.len()]));
            let given: Vec<(&[WireId], Span)> = bounds
                .zip(operands)
                .map(|((&from, to), &own)| (&wires[from..to], terms[own].name))
                .collect();
            let mut made = match kind {
                Kind::Name if !self.lowering.is_symbol(name) => vec![self.named(span)?],
                Kind::Hole => vec![self.hole(span)?],
                Kind::Numeral => vec![self.numeral(span)?],
                Kind::Equation => self.equation(span, given[0], given[1]).map(|()| Vec::new())?,
                _ => {
                    let symbol = self.symbol(span, operands.len())?;
                    let arguments =
                        given.into_iter().map(one_wire).collect::<Result<Vec<_>, _>>()?;
                    self.call(symbol, span, &arguments, value.first().copied())?
                }
            };
            // What stands for nothing else stands for the `_` inside it.
            if made.is_empty() {
                made.extend(self.holes.drain(holes_before..).map(|(wire, _)| wire));
            }
            wires.truncate(start);
            wires.extend(made);
        }
        match self.holes.first() {
            None => Ok(wires),
            Some(&(_, span)) => {
                Err(Diagnostic::error("pattern", "this `_` needs an equation around its call")
                    .with_label(span, "nothing stands for this port")
                    .with_help("name the call's results, as in `f(g(_, x) = y)`"))
            }
        }
    }

    fn hole(&mut self, span: Span) -> Result<WireId, Diagnostic> {
        if self.value_ports.is_none() {
            let error = Diagnostic::error("syntax", "`_` belongs in a pattern")
                .with_label(span, "this is in a net");
            return Err(error.with_help("to drop a wire, name it and write `erase(name)`"));
        }
        let wire = self.net.wire();
        self.holes.push((wire, span));
        Ok(wire)
    }

    fn equation(
        &mut self,
        sign: Span,
        left: (&[WireId], Span),
        right: (&[WireId], Span),
    ) -> Result<(), Diagnostic> {
        if left.0.len() != right.0.len() {
            let [a, b] = [left, right].map(|(wires, _)| counted(wires.len(), "wire"));
            return Err(Diagnostic::error("arity", format!("this joins {a} to {b}"))
                .with_label(sign, "the sides must be equally long")
                .with_label(left.1, a)
                .with_label(right.1, b));
        }
        left.0.iter().zip(right.0).for_each(|(&a, &b)| self.net.join(a, b));
        Ok(())
    }

    fn symbol(&mut self, span: Span, given: usize) -> Result<SymbolId, Diagnostic> {
        let name = self.lowering.sources.slice(span);
        let Some(symbol) = self.lowering.symbol(name, span) else {
            let error = Diagnostic::error("unknown-name", format!("there is no symbol `{name}`"))
                .with_label(span, "not declared")
                .with_help("declare data with `cons`, and a function with `def`")
                .unfinished();
            let known =
                self.lowering.symbols.keys().map(String::as_str).filter(|own| !own.contains('$'));
            return Err(with_suggestion(
                error,
                name,
                known.chain(super::built_in::NAMES),
                self.lowering.diagnostics.len(),
            ));
        };
        let declared =
            self.lowering.program[symbol].span.filter(|_| !super::built_in::NAMES.contains(&name));
        if declared.is_some() {
            self.lowering.sources.mention(span, Role::Symbol, declared);
        }
        let wanted = self.lowering.shapes[symbol.index()].arguments.len();
        if wanted != given {
            let wanted = counted(wanted, "argument");
            return Err(Diagnostic::error(
                "arity",
                format!("`{name}` takes {wanted}, but is given {given}"),
            )
            .with_label(span, format!("given {}", counted(given, "argument")))
            .with_label(declared, format!("declared here with {wanted}")));
        }
        Ok(symbol)
    }

    /// Adds a node, and gives its results.
    pub(crate) fn call(
        &mut self,
        symbol: SymbolId,
        span: Span,
        arguments: &[WireId],
        value: Option<TermId>,
    ) -> Result<Vec<WireId>, Diagnostic> {
        let arity = self.lowering.program[symbol].arity();
        self.lowering.size.add(1, arity, span)?;
        let ports: Vec<WireId> = (0..=arity).map(|_| self.net.wire()).collect();
        self.fill_value(symbol, span, ports[arity], value)?;
        let shape = &self.lowering.shapes[symbol.index()];
        shape
            .arguments
            .iter()
            .zip(arguments)
            .for_each(|(&port, &wire)| self.net.join(ports[port], wire));
        let results = shape.results.iter().map(|&port| ports[port]).collect();
        let node = self.net.node(symbol, ports, Some(span));
        self.outer = shape.is_function().then_some(node).or(self.outer);
        Ok(results)
    }

    fn fill_value(
        &mut self,
        symbol: SymbolId,
        span: Span,
        wire: WireId,
        value: Option<TermId>,
    ) -> Result<(), Diagnostic> {
        let (terms, own) = (&self.lowering.ast.terms, &self.lowering.program[symbol]);
        let written = value.map(|term| (terms[term].kind, terms[term].name));
        let wrong = |message: String, label| {
            Diagnostic::error("value", message).with_label(written.map_or(span, |own| own.1), label)
        };
        let expression =
            match (self.lowering.shapes[symbol.index()].value, written, &mut self.value_ports) {
                (None, None, _) => return Ok(()),
                (None, Some(_), _) => {
                    let error = wrong(format!("`{}` holds no value", own.name), "this is surplus");
                    return Err(error.with_label(own.span, "declared here without `[int]`"));
                }
                (_, None | Some((Kind::Name, _)), Some(ports)) => {
                    ports.push((wire, written.map(|own| own.1)));
                    return Ok(());
                }
                (_, _, Some(_)) => {
                    let error = wrong(
                        "a pattern's square brackets hold only a name".to_owned(),
                        "this is no name",
                    );
                    return Err(error.with_help(
                        "test the value in a guard: `| Int[i] if [i == 0] => ... else => ...`",
                    ));
                }
                (_, None, None) if own.name == DUP => {
                    *self.common_label.get_or_insert_with(|| self.net.expression(Expression::Fresh))
                }
                (Some(Embedded::Label), Some((Kind::Name, at)), None)
                    if self.values.place(self.lowering.sources.slice(at)).is_none() =>
                {
                    let label = self.net.expression(Expression::Fresh);
                    self.lowering.sources.mention(at, Role::Value, at);
                    self.values.computed.insert(self.lowering.sources.slice(at), (label, at));
                    label
                }
                _ => match value {
                    Some(term) => {
                        self.lowering.expression(term, &self.values, self.net.expressions())?
                    }
                    None => {
                        let error = wrong(format!("`{}` needs a value", own.name), "this has none");
                        return Err(error
                            .with_label(own.span, "declared here with one")
                            .with_help(format!(
                                "write it in square brackets, as in `{}[0]`",
                                own.name
                            )));
                    }
                },
            };
        self.net.number(self.lowering.number_symbol(), wire, expression, Some(span));
        Ok(())
    }

    fn numeral(&mut self, span: Span) -> Result<WireId, Diagnostic> {
        let required = |name: &str, declaration: &str, arity| {
            let found = self.lowering.symbols.get(name).copied();
            let fits = |id: &SymbolId| {
                let shape = &self.lowering.shapes[id.index()];
                !shape.is_function() && shape.value.is_none() && shape.arguments.len() == arity
            };
            found.filter(fits).ok_or_else(|| {
                Diagnostic::error(
                    "missing-constructor",
                    format!("a numeral needs the constructor `{name}`"),
                )
                .with_label(span, "used here")
                .with_label(
                    found.and_then(|id| self.lowering.program[id].span),
                    "this has another form",
                )
                .with_help(format!("declare it as `{declaration}`"))
                .with_fix(
                    found.is_none().then(|| Span::new(span.source(), 0..0)),
                    format!("{declaration}\n"),
                )
                .unfinished()
            })
        };
        let (zero, successor) =
            (required(ZERO, "cons Z", 0)?, required(SUCCESSOR, "cons S(n)", 1)?);
        // Digits fail to parse only by being too many.
        let count: usize =
            self.lowering.sources.slice(span).trim_end_matches('n').parse().unwrap_or(usize::MAX);
        self.lowering.size.add(count.saturating_add(1), 1, span)?;
        let mut wire = self.net.wire();
        self.net.node(zero, [wire], Some(span));
        for _ in 0..count {
            let outer = self.net.wire();
            self.net.node(successor, [outer, std::mem::replace(&mut wire, outer)], Some(span));
        }
        Ok(wire)
    }

    /// Reports the names that are not written twice, and those that are values too.
    pub(crate) fn check(&mut self) {
        let Lowering { sources, symbols, diagnostics, .. } = self.lowering;
        self.scope.mention(sources);
        let checked = diagnostics.len();
        self.scope.check(
            "wire",
            symbols.keys().map(String::as_str).filter(|own| !own.contains('$')),
            diagnostics,
        );
        for error in diagnostics[checked..].iter_mut().filter(|own| own.fix.is_none()) {
            let Some(name) = error
                .labels
                .iter()
                .map(|(span, _)| sources.slice(*span))
                .find(|own| !own.is_empty())
            else {
                continue;
            };
            error.help = Some(match error.labels.len() {
                1 if name.starts_with(char::is_uppercase) => {
                    format!("if it is a constructor, declare it with `cons {name}`")
                }
                1 => {
                    format!("a wire has two ends; to drop its value, add the item `erase({name})`")
                }
                _ => format!(
                    "a wire has two ends; to use its value twice, copy it with `(a, b) = dup({name})`"
                ),
            });
        }
        for (name, &(_, span)) in &self.values.computed {
            diagnostics.extend(self.scope.first_use(name).map(|wire| {
                let error = Diagnostic::error(
                    "duplicate-name",
                    format!("`{name}` is both a wire and a value"),
                );
                error.with_label(span, "a value").with_label(wire, "a wire")
            }));
        }
    }
}

pub(crate) fn unconnected(item: Option<Span>) -> Diagnostic {
    Diagnostic::error("unconnected", "the result of this item goes nowhere")
        .with_label(item, "this stands for a wire")
        .with_help(
            "name it, as in `x = ...`; only the last item of a function's rule is its result",
        )
}

pub(crate) fn one_wire((wires, span): (&[WireId], Span)) -> Result<WireId, Diagnostic> {
    match wires {
        &[wire] => Ok(wire),
        _ => Err(Diagnostic::error("arity", "an argument must be one wire")
            .with_label(span, format!("this stands for {}", counted(wires.len(), "wire")))
            .with_help("name several results first, as in `(a, b) = dup(x)`")),
    }
}

fn not_wires(kind: Kind, text: &str, span: Span) -> Diagnostic {
    let error =
        |message: String, label| Diagnostic::error("syntax", message).with_label(span, label);
    match kind {
        Kind::Text => needs_jvm("a string", span),
        Kind::Digits => error("a bare number is no net".to_owned(), "neither a numeral nor a value")
            .with_help(format!("write the numeral `{text}n`, or a value in a symbol's square brackets, as in `Int[{text}]`"))
            .with_fix(span, format!("{text}n")),
        Kind::Mixed => error("these operators group in opposite ways".to_owned(), "they are of one level")
            .with_help("one that ends in `:` groups to the right; put brackets around one of them"),
        _ => error(format!("the operator `{text}` needs an operand on each side"), "nothing comes before it"),
    }
}

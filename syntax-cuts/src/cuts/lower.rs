//! Checks statements and lowers them to a program.

use inet_core::limits::SYMBOL_PORTS;
use inet_core::read::{Size, TermId, conclude, duplicating_rule, erasing_rule, with_suggestion};
use inet_core::{
    Diagnostic, NetBuilder, ReadOptions, Reading, Role, Rule, Sources, Span, Symbol, SymbolId,
};

use crate::cuts::ast::{Ast, Constructor, Cut, DUP, ERASE, LetBody, Statement, TermKind};
use crate::cuts::lowering::Lowering;
use crate::cuts::wiring::Wiring;

/// One side of a rule: a constructor and the names of its ports.
struct Pattern {
    symbol: SymbolId,
    ports: Vec<Span>,
}

pub(crate) fn lower(
    sources: &Sources,
    ast: &Ast,
    options: &ReadOptions,
) -> Result<Reading, Vec<Diagnostic>> {
    let (program, symbols, results, diagnostics) = Default::default();
    let mut lowering = Lowering {
        sources,
        ast,
        program,
        symbols,
        results,
        size: Size::new(options.max_nodes),
        diagnostics,
    };
    // A constructor may be used before it is declared.
    let mut declared = Vec::new();
    for statement in ast.files.iter().flatten() {
        if let Statement::Cons(constructor) = statement {
            declared.push(lowering.declare(constructor));
        }
    }

    if let Some(foreign) = options.foreign_symbols() {
        let adopted = lowering.program.adopt_symbols(foreign);
        for (own, id) in foreign.symbols().zip(lowering.report(adopted).unwrap_or_default()) {
            lowering.symbols.extend(
                (!foreign[own].is_number() && options.sees_foreign(&foreign[own].name))
                    .then_some((foreign[own].name.as_str(), id)),
            );
        }
    }

    let (mut reading, mut net, mut declared) =
        (Reading::default(), NetBuilder::default(), declared.into_iter());
    for (position, statements) in ast.files.iter().enumerate() {
        for statement in statements {
            match statement {
                Statement::Cons(constructor) => {
                    if let Some(symbol) = declared.next().flatten() {
                        lowering.rules_of(symbol, constructor);
                    }
                }
                Statement::Rule([first, second], cuts) => {
                    // As in `rule dup(a, b) . Z`, the function comes first.
                    let span = ast.terms[*first].name.to(ast.terms[*second].name);
                    if let (Some(right), Some(left)) =
                        (lowering.pattern(*first), lowering.pattern(*second))
                    {
                        lowering.rule([left, right], cuts, span);
                    }
                }
                Statement::Let(keyword, names, body) if position >= options.history => {
                    reading.builds_net = true;
                    lowering.part_of_net(&mut net, *keyword, names, body);
                }
                Statement::Let(..) => {}
            }
        }
    }
    if !lowering.diagnostics.iter().any(Diagnostic::is_error) {
        lowering.program.set_net(net.finish());
    }
    reading.program = lowering.program;
    conclude(reading, &ast.comments, lowering.diagnostics)
}

impl Lowering<'_> {
    fn declare(&mut self, constructor: &Constructor) -> Option<SymbolId> {
        let (name, span) = (self.sources.slice(constructor.name), constructor.name);
        if let Some(&first) = self.symbols.get(name) {
            let error = Diagnostic::error("duplicate-name", format!("`{name}` is declared twice"))
                .with_label(span, "declared again here")
                .with_label(self.program[first].span, "first declared here");
            return self.report(Err(error));
        }
        self.report(SYMBOL_PORTS.check(constructor.ports.len() + 1, span));
        let mut symbol = Symbol::new(name, constructor.ports.len());
        symbol.span = Some(span);
        let names = std::iter::once(constructor.principal)
            .chain(constructor.ports.iter().copied().map(Some));
        for (port, name) in symbol.ports_mut().iter_mut().zip(names) {
            port.name = name.map(|name| self.sources.slice(name).to_owned());
        }
        let id = self.program.add_symbol(symbol);
        self.symbols.insert(name, id);
        self.sources.mention(span, Role::Symbol, span);
        Some(id)
    }

    fn rules_of(&mut self, symbol: SymbolId, constructor: &Constructor) {
        for &span in &constructor.deriving {
            let derived = self.derived(symbol, span).and_then(|rule| self.program.add_rule(rule));
            self.report(derived);
        }
        for (term, cuts) in &constructor.clauses {
            if let Some(left) = self.pattern(*term) {
                let right = Pattern { symbol, ports: constructor.ports.clone() };
                self.rule([left, right], cuts, self.ast.terms[*term].name);
            }
        }
    }

    fn derived(&mut self, symbol: SymbolId, span: Span) -> Result<Rule, Diagnostic> {
        self.size.add(self.program[symbol].arity() + 2, 2, span)?;
        // Earlier versions of the language spell both with a capital. Either way, the word
        // names its constructor.
        let name = self.sources.slice(span);
        match name {
            ERASE | "Erase" => {
                let erase = self.required(name, &format!("cons {name}"), 0, span)?;
                Ok(erasing_rule(&self.program, symbol, erase, Some(span)))
            }
            DUP | "Dup" => {
                let dup = self.required(name, &format!("cons {name}(a, b)"), 2, span)?;
                Ok(duplicating_rule(&self.program, symbol, dup, Some(span)))
            }
            other if self.symbols.get(other).is_some_and(|&own| self.program[own].arity() == 2) => {
                let owner = &self.program[symbol].name;
                Err(Diagnostic::error("deriving", format!("`{other}` cannot be derived"))
                    .with_label(span, "only `erase` and `dup` can")
                    .with_help(format!("a second duplicator needs its rules written out: add a `cut` for `{owner}` to `cons {other}`")))
            }
            other => {
                let error = Diagnostic::error("deriving", format!("`{other}` cannot be derived"))
                    .with_label(span, "only `erase` and `dup` can");
                Err(with_suggestion(error, other, [ERASE, DUP], 0))
            }
        }
    }

    fn pattern(&mut self, term: TermId) -> Option<Pattern> {
        let terms = &self.ast.terms;
        let nested = |term: TermId| {
            Diagnostic::error("nested-pattern", "patterns do not nest")
                .with_label(
                    terms[term].name,
                    "a pattern is one constructor with a name for each port",
                )
                .with_help("match the inner constructor in a rule of a helper")
        };
        let symbol = match terms[term].kind {
            TermKind::Numeral => Err(nested(term)),
            _ => self.constructor(term),
        };
        let symbol = self.report(symbol)?;
        let port = |&argument: &TermId| {
            let (span, name) = (terms[argument].name, self.sources.slice(terms[argument].name));
            match (terms[argument].kind, self.symbols.get(name)) {
                (TermKind::Name, None) => Ok(span),
                (TermKind::Name, Some(&symbol)) => Err(Diagnostic::error(
                    "nested-pattern",
                    format!("`{name}` is a constructor, so it cannot name a port"),
                )
                .with_label(span, "a pattern needs a wire's name here")
                .with_label(self.program[symbol].span, "declared as a constructor here")
                .with_help(
                    "give the wire another name; to match the constructor, use a rule of a helper",
                )),
                _ => Err(nested(argument)),
            }
        };
        let ports = terms.arguments(term).iter().map(port).collect();
        Some(Pattern { symbol, ports: self.report(ports)? })
    }

    fn rule(&mut self, [left, right]: [Pattern; 2], cuts: &[Cut], span: Span) {
        let mut body = NetBuilder::default();
        let mut wiring = Wiring::new(self, &mut body);
        for &port in left.ports.iter().chain(&right.ports) {
            wiring.expose(port);
        }
        cuts.iter().for_each(|&cut| wiring.cut(cut));
        if wiring.finish() {
            let added = self.program.add_rule(Rule::new(
                left.symbol,
                right.symbol,
                body.finish(),
                Some(span),
            ));
            self.report(added);
        }
    }

    fn part_of_net(&mut self, net: &mut NetBuilder, keyword: Span, names: &[Span], body: &LetBody) {
        if let (LetBody::Term(term), [] | [_, _, ..]) = (body, names) {
            let error =
                Diagnostic::error("syntax", "expected a cut such as `a . b`, found a lone term")
                    .with_label(self.ast.terms[*term].name, "this is connected to nothing")
                    .with_label(keyword, "only a `let` with one name can take a lone term");
            return self.diagnostics.push(error);
        }
        let mut wiring = Wiring::new(self, net);
        names.iter().for_each(|&name| wiring.expose(name));
        match body {
            LetBody::Cuts(cuts) => cuts.iter().for_each(|&cut| wiring.cut(cut)),
            LetBody::Term(term) => wiring.name_term(names[0], *term),
        }
        wiring.finish();
        self.results.extend(names.iter().map(|&name| (self.sources.slice(name), name)));
    }
}

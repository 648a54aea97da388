//! Checks statements and lowers them to a program.

use std::collections::HashSet;

use inet_core::read::{Reach, Size, TermId, conclude, supply_rules, with_suggestion};
use inet_core::{
    Diagnostic, Direction, NetBuilder, PairPort, Program, ReadOptions, Reading, Role, Sources,
    Span, Symbol, SymbolId, WireId,
};

use super::ast::{Ast, Head, Kind, Statement};
use super::built_in;
use super::lowering::Lowering;
use super::patterns::Header;
use super::shape::{DUP, Embedded};
use super::values::needs_jvm;
use super::wiring::{Wiring, unconnected};

/// The constructors that do without a built-in rule, each with that rule's name.
type OptedOut = HashSet<(SymbolId, &'static str)>;

/// Labels are numbers, which most syntaxes lack. So `dup` has one only if the text writes one, or if
/// two `dup`s can meet.
pub(crate) fn lower(
    sources: &Sources,
    ast: &Ast,
    options: &ReadOptions,
) -> Result<Reading, Vec<Diagnostic>> {
    let mut has_labels = ast
        .terms
        .iter()
        .any(|own| own.kind == Kind::Call { has_value: true } && sources.slice(own.name) == DUP);
    loop {
        let mut lowering = Lowering::new(sources, ast, Size::new(options.max_nodes), has_labels);
        let mut reading = Reading::default();
        let opted_out = lowering.statements(options, &mut reading.builds_net);
        let own_reach = if lowering.program.net().is_empty() { Reach::Library } else { Reach::Run };
        if lowering.diagnostics.is_empty() && lowering.supply(own_reach, &opted_out) && !has_labels
        {
            has_labels = true;
            continue;
        }
        if lowering.diagnostics.is_empty() && options.foreign_symbols().is_some() {
            lowering.supply(Reach::Everything, &opted_out);
        }
        reading.program = lowering.program;
        return conclude(reading, &ast.comments, lowering.diagnostics);
    }
}

impl<'a> Lowering<'a> {
    fn statements(&mut self, options: &ReadOptions, builds_net: &mut bool) -> OptedOut {
        let (mut opted_out, mut declared) = (OptedOut::new(), Vec::new());
        for statement in self.ast.files.iter().flatten() {
            let symbol = match statement {
                Statement::Cons { head, deriving } => {
                    self.constructor(head, deriving.as_deref(), &mut opted_out).map(Some)
                }
                Statement::Def { head, results, .. } => self.function(head, results).map(Some),
                _ => Ok(None),
            };
            declared.push(self.report(symbol).flatten());
        }
        // A broken declaration would make errors of all its uses.
        if !self.diagnostics.is_empty() {
            return opted_out;
        }
        options.foreign_symbols().into_iter().for_each(|foreign| self.adopt(foreign, options));

        let (mut net, mut results) = (NetBuilder::default(), Vec::new());
        let statements = self
            .ast
            .files
            .iter()
            .enumerate()
            .flat_map(|(position, all)| all.iter().map(move |own| (position, own)));
        for ((position, statement), symbol) in statements.zip(declared) {
            let outcomes = match (statement, symbol) {
                (Statement::Def { head, results, clauses }, Some(symbol)) => clauses
                    .iter()
                    .map(|clause| self.rule(Some(Header { symbol, head, results }), clause))
                    .collect(),
                (Statement::Match(clause), _) => vec![self.rule(None, clause)],
                (Statement::Let(block), _) if position >= options.history => {
                    *builds_net = true;
                    vec![self.part_of_net(&mut net, block).map(|own| results.extend(own))]
                }
                _ => Vec::new(),
            };
            self.diagnostics.extend(outcomes.into_iter().filter_map(Result::err));
        }
        self.check_written_rules(&opted_out, options);
        if self.diagnostics.is_empty() {
            results.sort_by_key(|&(name, _)| name);
            results.into_iter().for_each(|(name, wire)| net.expose(wire, Some(name)));
            self.program.set_net(net.finish());
        }
        opted_out
    }

    fn declare(
        &mut self,
        head: &Head,
        ports: Vec<(Option<Span>, Direction)>,
    ) -> Result<SymbolId, Diagnostic> {
        let name = self.sources.slice(head.name);
        if self.is_symbol(name) {
            let first = self.symbols.get(name).and_then(|&first| self.program[first].span);
            let cause = if first.is_some() { "declared twice" } else { "built in" };
            return Err(Diagnostic::error("duplicate-name", format!("`{name}` is {cause}"))
                .with_label(head.name, "declared again here")
                .with_label(first, "first declared here"));
        }
        let value = head.value.map(|(span, _)| match self.sources.slice(span) {
            "int" => Ok(Embedded::Int),
            "label" => Ok(Embedded::Label),
            "ref" => Err(needs_jvm("a value of the type `ref`", span)),
            other => {
                let error =
                    Diagnostic::error("value", format!("there is no type of value `{other}`"));
                Err(with_suggestion(
                    error.with_label(span, "expected `int` or `label`"),
                    other,
                    ["int", "label"],
                    0,
                ))
            }
        });
        let ports: Vec<_> =
            ports.into_iter().chain(head.value.map(|(_, name)| (name, Direction::Input))).collect();
        let mut symbol = Symbol::new(name, ports.len() - 1);
        symbol.span = Some(head.name);
        for (port, (name, direction)) in symbol.ports_mut().iter_mut().zip(ports) {
            port.name = name
                .map(|span| self.sources.slice(span))
                .filter(|name| *name != "_")
                .map(str::to_owned);
            port.direction = Some(direction);
        }
        self.sources.mention(head.name, Role::Symbol, head.name);
        Ok(self.add(symbol, value.transpose()?))
    }

    fn constructor(
        &mut self,
        head: &Head,
        deriving: Option<&[Span]>,
        opted_out: &mut OptedOut,
    ) -> Result<SymbolId, Diagnostic> {
        if let Some(&hole) = head.parameters.iter().find(|&&own| self.sources.slice(own) == "_") {
            return Err(Diagnostic::error("syntax", "every port of a `cons` has a name")
                .with_label(hole, "only a `def` may have `_`"));
        }
        let ports = head.parameters.iter().map(|&name| (Some(name), Direction::Input));
        let symbol =
            self.declare(head, [(None, Direction::Output)].into_iter().chain(ports).collect())?;
        opted_out.extend(deriving.iter().flat_map(|_| built_in::NAMES).map(|name| (symbol, name)));
        for &span in deriving.unwrap_or_default() {
            let written = self.sources.slice(span);
            let name =
                built_in::NAMES.into_iter().find(|name| *name == written).ok_or_else(|| {
                    let error =
                        Diagnostic::error("deriving", format!("`{written}` cannot be derived"));
                    with_suggestion(
                        error.with_label(span, "only `erase` and `dup` can"),
                        written,
                        built_in::NAMES,
                        0,
                    )
                })?;
            opted_out.remove(&(symbol, name));
        }
        Ok(symbol)
    }

    fn function(&mut self, head: &Head, results: &[Span]) -> Result<SymbolId, Diagnostic> {
        if head.parameters.is_empty() {
            return Err(Diagnostic::error(
                "arity",
                "a `def` needs a parameter, for its principal port",
            )
            .with_label(head.name, "this has none")
            .with_help("data is declared with `cons`"));
        }
        let with = |names: &[Span], direction| {
            names.iter().map(|&name| (Some(name), direction)).collect::<Vec<_>>()
        };
        self.declare(
            head,
            [with(&head.parameters, Direction::Input), with(results, Direction::Output)].concat(),
        )
    }

    /// Declares the symbols of other files. A last port that their rules read is a value.
    fn adopt(&mut self, foreign: &Program, options: &ReadOptions) {
        let read = |rule: &'_ inet_core::Rule| {
            rule.value_ports()
                .map(|PairPort { hand, port }| (rule.symbol(hand), port))
                .collect::<Vec<_>>()
        };
        let values: HashSet<(SymbolId, usize)> = foreign.rules().flat_map(read).collect();
        for id in foreign.symbols() {
            let symbol = &foreign[id];
            if symbol.is_number() {
                self.number_symbol();
            } else if !self.is_symbol(&symbol.name) {
                let own = super::shape::Shape::of(symbol).value;
                self.add(
                    symbol.clone(),
                    own.or(values.contains(&(id, symbol.arity())).then_some(Embedded::Int)),
                );
                if !options.sees_foreign(&symbol.name) {
                    self.symbols.remove(&symbol.name);
                }
            }
        }
    }

    /// A name that is used once is a result.
    fn part_of_net(
        &mut self,
        net: &mut NetBuilder,
        block: &[TermId],
    ) -> Result<Vec<(&'a str, WireId)>, Diagnostic> {
        let mut wiring = Wiring::new(self, net);
        let (last, item) = wiring.block(block)?;
        if !last.is_empty() {
            return Err(unconnected(item).with_help("give it a name, as in `let result = ...`"));
        }
        let singles: Vec<_> =
            wiring.scope.singles().map(|(name, &(span, ()))| (name, span)).collect();
        let results =
            singles.into_iter().map(|(name, span)| Ok((name, wiring.named(span)?))).collect();
        wiring.check();
        results
    }

    fn built_in_symbols(&self) -> [Option<SymbolId>; 2] {
        built_in::NAMES.map(|name| self.symbols.get(name).copied())
    }

    fn check_written_rules(&mut self, opted_out: &OptedOut, options: &ReadOptions) {
        let built_in = self.built_in_symbols();
        let is_foreign = |name: &str| {
            options.foreign_symbols().is_some_and(|own| own.symbol_named(name).is_some())
        };
        for rule in self.program.rules() {
            let Some([data, own]) = built_in::owned([rule.left, rule.right], built_in) else {
                continue;
            };
            let (name, own) = (&self.program[data].name, self.program[own].name.as_str());
            if !opted_out.contains(&(data, own)) && !is_foreign(name) {
                let other =
                    built_in::NAMES.into_iter().find(|other| *other != own).unwrap_or_default();
                self.diagnostics.push(
                    Diagnostic::error(
                        "duplicate-rule",
                        format!("the rule of `{own}` and `{name}` is built in"),
                    )
                    .with_label(rule.span, "a second rule")
                    .with_help(format!(
                        "a `cons` that ends in `deriving({other})` does without the built-in one"
                    )),
                );
            }
        }
    }

    /// Adds the rules of `erase` and `dup`, and tells whether two `dup`s can meet.
    fn supply(&mut self, reach: Reach, opted_out: &OptedOut) -> bool {
        let (built_in, number, mut do_dups_meet) =
            (self.built_in_symbols(), self.program.number_symbol(), false);
        let Self { program, size, has_labels, .. } = self;
        let supplied = supply_rules(
            program,
            reach,
            |_, id| built_in.contains(&Some(id)),
            |program, pair| {
                let Some(pair @ [data, own]) = built_in::owned(pair, built_in) else {
                    return Ok(None);
                };
                let are_dups = data == own && program[own].name == DUP;
                do_dups_meet |= are_dups;
                // Only another syntax can make a number that no symbol holds.
                let is_idle = Some(data) == number && reach != Reach::Everything;
                if is_idle
                    || (are_dups && !*has_labels)
                    || opted_out.contains(&(data, program[own].name.as_str()))
                {
                    return Ok(None);
                }
                program[own]
                    .span
                    .map_or(Ok(()), |span| size.add(program[data].arity() + 2, 2, span))?;
                Ok(Some(built_in::rule(program, number, pair)))
            },
        );
        self.report(supplied);
        do_dups_meet
    }
}

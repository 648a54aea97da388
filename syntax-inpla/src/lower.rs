//! Checks statements and lowers them to a program and its session.

use inet_core::read::{Reach, TermId, conclude, supply_rules};
use inet_core::{
    Diagnostic, Loss, Program, ReadOptions, Reading, Role, Rule, Sources, Span, SymbolId,
};
use rustc_hash::FxHashMap;

use crate::ast::{Ast, Statement};
use crate::lex::is_capital;
use crate::living::Names;
use crate::lowering::Lowering;
use crate::rules::{Lowered, instance};
use crate::symbols::{MERGER, is_special, named_function, spelling};
use crate::wiring::Wiring;

struct Reader<'a> {
    lowering: Lowering<'a>,
    names: Names<'a>,
    wildcards: FxHashMap<SymbolId, Rule>,
    slot_count: usize,
    reading: Reading,
}

pub(crate) fn lower(
    sources: &Sources,
    ast: &Ast,
    options: &ReadOptions,
) -> Result<Reading, Vec<Diagnostic>> {
    let mut foreign = Program::default();
    for other in options.foreign_symbols().into_iter().chain(&ast.foreign) {
        foreign.adopt_symbols(other).map_err(|error| vec![error])?;
    }
    foreign.symbols().for_each(|id| foreign.set_spelling(id, spelling(&foreign[id])));
    let is_alone = options.foreign_symbols().is_none() && ast.foreign.is_empty();
    let mut lowering = Lowering::new(sources, ast, foreign, options.max_nodes);
    lowering
        .constants
        .extend(options.constants.iter().map(|(name, value)| (name.as_str(), (*value, None))));
    lowering.diagnostics.clone_from(&ast.warnings);
    let (names, wildcards, slot_count, reading) = Default::default();
    let mut reader = Reader { lowering, names, wildcards, slot_count, reading };

    let (history, new) = ast.statements.split_at(ast.history);
    history.iter().for_each(|statement| reader.statement(statement));
    reader.names.session.end_history();
    let first_slot = reader.slot_count;
    new.iter().for_each(|statement| reader.statement(statement));
    let prints = |own: &Statement| {
        matches!(own, Statement::Show(_) | Statement::ShowUnary(_) | Statement::ShowInterface)
    };
    if !new.iter().any(prints) {
        reader.names.show_results(first_slot);
    }
    reader.names.session.reduce();
    reader.reading.builds_net =
        new.iter().any(|own| prints(own) || matches!(own, Statement::Net(_)));

    reader.check_symbols();
    if reader.lowering.error_count == 0 {
        reader.lowering.program.set_net(reader.names.session.whole_net());
        let supplied = reader.supply(is_alone);
        reader.lowering.report(supplied);
    }
    let Reader { lowering, names, mut reading, .. } = reader;
    (reading.program, reading.session) = (lowering.program, Some(names.session));
    conclude(reading, &ast.comments, lowering.diagnostics)
}

impl<'a> Reader<'a> {
    fn statement(&mut self, statement: &Statement) {
        let names = match statement {
            Statement::Show(names) | Statement::Free(names) => &names[..],
            Statement::ShowUnary(name) => std::slice::from_ref(name),
            _ => &[],
        };
        names.iter().for_each(|&span| self.mention_living(span));
        let outcome = self.try_statement(statement);
        self.lowering.report(outcome);
        let is_lost = match statement {
            Statement::Show(names) => names.len() > 1,
            other => matches!(other, Statement::ShowUnary(_) | Statement::ShowInterface),
        };
        self.reading.losses.extend(is_lost.then_some(Loss::Commands));
    }

    fn mention_living(&self, span: Span) {
        let sources = self.lowering.sources;
        self.names
            .origin(sources.slice(span))
            .into_iter()
            .for_each(|origin| sources.mention(span, Role::Wire, origin));
    }

    fn try_statement(&mut self, statement: &Statement) -> Result<(), Diagnostic> {
        let Self { lowering, names, .. } = self;
        let sources = lowering.sources;
        match *statement {
            Statement::Rule { head, span, body } => match lowering.rule(head, span, body) {
                Some(Lowered::Pair(rule)) => lowering.program.add_rule(rule)?,
                Some(Lowered::Wildcard(rule)) => self.add_wildcard(rule)?,
                None => {}
            },
            Statement::Net(body) => self.net(body),
            Statement::Constant(name, value) => self.constant(name, value)?,
            Statement::Show(ref spans) => {
                for (position, &span) in spans.iter().enumerate() {
                    let slot = names.slot(sources.slice(span), span)?;
                    names.session.term(slot, true);
                    names.session.text(if position + 1 < spans.len() { " " } else { "\n" });
                }
            }
            Statement::ShowUnary(span) => {
                let slot = names.slot(sources.slice(span), span)?;
                names.session.unary(slot, span);
                names.session.text("\n");
            }
            Statement::ShowInterface => names.show_interface(),
            Statement::Free(ref spans) => {
                spans
                    .iter()
                    .try_for_each(|&span| names.slot(sources.slice(span), span).map(drop))?;
                lowering
                    .diagnostics
                    .extend(spans.iter().filter_map(|&span| names.free(sources.slice(span), span)));
            }
            Statement::FreeInterface => names.free_all(),
            Statement::MemoryFigures(span) => {
                let note = Diagnostic::note("ignored", "`memstat` is ignored");
                lowering.diagnostics.push(note.with_label(span, "it counts Inpla's own memory"));
            }
            Statement::Use(_) | Statement::Exit => {}
        }
        Ok(())
    }

    fn net(&mut self, body: TermId) {
        let errors = self.lowering.error_count;
        let mut wiring = Wiring::new(&mut self.lowering, false);
        wiring.body(body);
        let locals = wiring
            .scope
            .pairs()
            .map(|(name, [_, (span, _)])| self.names.check_use(name, *span, true));
        let singles: Vec<_> =
            wiring.scope.singles().map(|(name, &(span, how))| (name, span, how)).collect();
        let others = singles.iter().map(|&(name, span, _)| self.names.check_use(name, span, false));
        let third_uses: Vec<Diagnostic> = locals.chain(others).filter_map(Result::err).collect();
        singles.iter().for_each(|&(name, span, _)| wiring.expose(name, span));
        wiring.check();
        let mut net = wiring.net;
        third_uses.into_iter().for_each(|error| self.lowering.refuse(error));
        if self.lowering.error_count > errors {
            // Its names still live on, so that no later command is blamed.
            net = Default::default();
            for _ in &singles {
                let wire = net.wire();
                net.expose(wire, None);
                net.node(
                    self.lowering.number_symbol(self.lowering.ast.terms[body].name),
                    [wire],
                    None,
                );
            }
        }
        singles.iter().for_each(|&(_, span, _)| self.mention_living(span));
        self.slot_count += singles.len();
        self.names.add(net.finish(), &singles);
    }

    fn constant(&mut self, span: Span, value: TermId) -> Result<(), Diagnostic> {
        let (name, place) =
            (self.lowering.sources.slice(span), self.lowering.ast.terms[value].name);
        let wrong = |span, label| {
            Diagnostic::error("syntax", "expected a constant such as `const N = 5;`")
                .with_label(span, label)
        };
        if !is_capital(name) {
            return Err(wrong(span, "its name starts with a capital"));
        }
        self.lowering.sources.mention(span, Role::Value, span);
        let value = self
            .lowering
            .literal(value)
            .ok_or_else(|| wrong(place, "its value is a plain number"))??;
        if let (_, Some(first)) =
            *self.lowering.constants.entry(name).or_insert((value, Some(span)))
            && first != span
        {
            let warning =
                Diagnostic::warning("duplicate-name", format!("`{name}` is a constant already"));
            self.lowering
                .diagnostics
                .push(warning.with_label(span, "this is ignored").with_label(first, "this holds"));
        }
        Ok(())
    }

    fn add_wildcard(&mut self, rule: Rule) -> Result<(), Diagnostic> {
        let (name, span) = (&self.lowering.program[rule.right].name, rule.span);
        let Some(first) = self.wildcards.insert(rule.right, rule) else { return Ok(()) };
        Err(Diagnostic::error("duplicate-rule", format!("`{name}` already has a wildcard rule"))
            .with_label(span, "a second one")
            .with_label(first.span, "the first"))
    }

    fn check_symbols(&mut self) {
        let lowering = &mut self.lowering;
        for &span in &lowering.named_functions {
            let function = lowering
                .symbols
                .get(lowering.sources.slice(span))
                .filter(|&&id| !is_special(&lowering.program[id]));
            function.into_iter().for_each(|&id| {
                lowering.sources.mention(span, Role::Symbol, lowering.program[id].span)
            });
        }
        for id in lowering.program.symbols() {
            let (program, symbol) = (&lowering.program, &lowering.program[id]);
            let has_rule = || {
                self.wildcards.contains_key(&id)
                    || program.rules().any(|rule| rule.left == id || rule.right == id)
            };
            if named_function(symbol).is_some() {
                let function = lowering.function_of(id);
                lowering.report(function);
            } else if symbol.name == MERGER && !has_rule() {
                let error = Diagnostic::error(
                    "unsupported",
                    "`Merger` has two principal ports, so it is no interaction net",
                )
                .with_label(symbol.span, "its result would depend on scheduling")
                .with_help("`Append` joins two lists in a fixed order");
                lowering.refuse(error);
            }
        }
    }

    /// A pair takes the program's rule, or else the built-in one, or else a wildcard rule.
    fn supply(&mut self, is_alone: bool) -> Result<(), Diagnostic> {
        let (lowering, wildcards) = (&mut self.lowering, &self.wildcards);
        let mut program = std::mem::take(&mut lowering.program);
        let reach = match (is_alone, program.net().is_empty()) {
            (false, _) => Reach::Everything,
            (_, true) => Reach::Library,
            (_, false) => Reach::Run,
        };
        let is_generic =
            |program: &Program, id| is_special(&program[id]) || wildcards.contains_key(&id);
        let supplied = supply_rules(&mut program, reach, is_generic, |program, [a, b]| {
            std::mem::swap(program, &mut lowering.program);
            let built_in = lowering.built_in([a, b]);
            std::mem::swap(program, &mut lowering.program);
            let rule = match (built_in?, wildcards.get(&a), wildcards.get(&b)) {
                (Some(rule), ..) => return Ok(Some(rule)),
                (_, Some(rule), None) if !program[b].is_number() => instance(rule, program, b),
                (_, None, Some(rule)) if !program[a].is_number() => instance(rule, program, a),
                _ => return Ok(None),
            };
            let size = rule.bodies().map(|body| body.node_count()).sum();
            rule.span.map_or(Ok(()), |span| lowering.size.add(size, 2, span)).map(|()| Some(rule))
        });
        lowering.program = program;
        supplied.and_then(|()| self.check_wildcards())
    }

    /// Two wildcard rules leave their pair without a rule. That is an error where it is written, and
    /// a stuck pair wherever else it may turn up.
    fn check_wildcards(&self) -> Result<(), Diagnostic> {
        let program = &self.lowering.program;
        for net in program
            .rules()
            .flat_map(Rule::bodies)
            .chain([program.net()])
            .filter(|_| !self.wildcards.is_empty())
        {
            for nodes in net.active_pairs() {
                let [a, b] = nodes.map(|node| net.symbol(node));
                if let (Some(first), Some(second), None) =
                    (self.wildcards.get(&a), self.wildcards.get(&b), program.rule_for(a, b))
                {
                    let message = format!(
                        "`{}` and `{}` meet, and each has a wildcard rule",
                        program[a].name, program[b].name
                    );
                    return Err(Diagnostic::error("duplicate-rule", message)
                        .with_label(net.node_span(nodes[0]), "they meet here")
                        .with_label(first.span, "one rule")
                        .with_label(second.span.filter(|_| a != b), "the other")
                        .with_help("write a rule for just this pair"));
                }
            }
        }
        Ok(())
    }
}

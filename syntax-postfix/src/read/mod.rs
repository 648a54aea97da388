//! Reads a program and its modules.
//!
//! A module is read in two passes. The first declares names and resolves words, which tells how
//! much running them would cost. Only then does the second run rules, definitions and the net.

mod declare;
mod foreign;
mod import;
mod resolve;
mod scope;

use std::collections::BTreeSet;

use inet_core::limits::WORDS;
use inet_core::read::{Comments, Size, conclude, number_namesakes, pruned};
use inet_core::{
    Diagnostic, Fault, Loss, Net, Program, ReadOptions, Reading, Rule, Script, SourceId, Sources,
    Span, SymbolId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Dialect;
use crate::ast::Statement;
use crate::machine::code::{Body, Claim, DefinitionId};
use crate::machine::types::Types;
use crate::machine::{Failure, Machine, World};
use crate::parse::parse;
use resolve::Resolver;
use scope::{Binding, Scope};

struct Reader<'a> {
    sources: &'a mut Sources,
    options: &'a ReadOptions<'a>,
    world: World,
    types: Types,
    size: Size,
    /// The words that the second passes will run.
    words: usize,
    /// The names of the modules that have been read, by identity.
    modules: FxHashMap<String, Scope>,
    /// The modules that are being read, outermost first, each with the import that led to it.
    loading: Vec<(String, Option<Span>)>,
    library_sources: Vec<SourceId>,
    /// The symbols of other syntaxes, and those of them whose directions are guesses not yet told.
    foreign: FxHashMap<String, SymbolId>,
    undirected: FxHashSet<SymbolId>,
    /// Where each type and definition is declared, and each port of a symbol.
    origins: FxHashMap<Binding, Span>,
    port_spans: FxHashMap<SymbolId, Vec<Span>>,
    losses: BTreeSet<Loss>,
    diagnostics: Vec<Diagnostic>,
}

/// What the first pass leaves for the second.
enum Task {
    Definition(DefinitionId),
    Check(Claim, Body, Span),
    Rule([SymbolId; 2], Body, Span),
}

#[derive(Default)]
struct Module {
    scope: Scope,
    /// The nodes and claims that it declares itself.
    own: FxHashSet<Binding>,
    tasks: Vec<Task>,
    top_level: Resolver,
    builds_net: bool,
}

pub(crate) fn read(
    dialect: Dialect,
    sources: &mut Sources,
    files: &[SourceId],
    options: &ReadOptions,
) -> Result<Reading, Vec<Diagnostic>> {
    let mut reader = Reader {
        sources,
        options,
        world: World {
            dialect,
            program: Program::default(),
            nodes: Vec::new(),
            definitions: Vec::new(),
            asides: Vec::new(),
        },
        types: Types::new(),
        size: Size::new(options.max_nodes),
        words: 0,
        modules: FxHashMap::default(),
        loading: Vec::new(),
        library_sources: Vec::new(),
        foreign: FxHashMap::default(),
        undirected: FxHashSet::default(),
        origins: FxHashMap::default(),
        port_spans: FxHashMap::default(),
        losses: BTreeSet::new(),
        diagnostics: Vec::new(),
    };
    let (mut comments, mut reading) = (Comments::default(), Reading::default());
    let Some(module) = reader.first_pass(files, options.history, &mut comments) else {
        return conclude(reading, &comments, reader.diagnostics);
    };
    if let Some((net, script)) = reader.second_pass(&module) {
        reader.world.program.set_net(net);
        let is_named = |id: &SymbolId| module.scope.names_node(&reader.world.program, *id);
        let roots: Vec<SymbolId> = reader.world.program.symbols().filter(is_named).collect();
        let (shown, moved);
        shown = script.iter().flat_map(Script::symbols).chain(reader.foreign.values().copied());
        (reading.program, moved) =
            pruned(&reader.world.program, roots.iter().copied().chain(shown));
        // A foreign symbol is known to its rules by its name alone.
        let is_foreign =
            |id: &SymbolId| reader.foreign.get(&reader.world.program[*id].name) == Some(id);
        let mut by_priority: Vec<SymbolId> = reader.world.program.symbols().collect();
        by_priority.sort_by_cached_key(|id| (!is_foreign(id), !is_named(id)));
        number_namesakes(
            &mut reading.program,
            by_priority.into_iter().filter_map(|id| moved[id.index()]),
        );

        reading.script = script.map(|script| script.with_symbols(&moved));
    }
    reading.builds_net = module.builds_net;
    reading.losses = reader.losses;
    conclude(reading, &comments, reader.diagnostics)
}

impl Reader<'_> {
    /// Records an error and gives nothing, or gives the value.
    fn report<T>(&mut self, outcome: Result<T, impl Into<Failure>>) -> Option<T> {
        outcome
            .map_err(|failure| match failure.into() {
                Failure::Error(error) => self.diagnostics.push(error),
                Failure::Inherited => {}
            })
            .ok()
    }

    fn has_passed_limit(&self) -> bool {
        self.diagnostics.last().is_some_and(|last| last.fault == Fault::Limit)
    }

    fn machine(&mut self) -> Machine<'_> {
        Machine::new(&self.world, self.sources, &mut self.types, &mut self.size)
    }

    /// Counts words that will be run.
    fn spend(&mut self, words: usize, span: Span) -> Result<(), Diagnostic> {
        self.words = self.words.saturating_add(words);
        WORDS.check(self.words, span)
    }

    /// Nothing comes of files that do not parse, or that pass a limit.
    fn first_pass(
        &mut self,
        files: &[SourceId],
        history: usize,
        comments: &mut Comments,
    ) -> Option<Module> {
        let parse =
            |&file| parse(self.world.dialect, self.sources, file, comments, &mut self.diagnostics);
        let parsed: Vec<Option<Vec<Statement>>> = files.iter().map(parse).collect();
        let parsed: Vec<Vec<Statement>> = parsed.into_iter().collect::<Option<_>>()?;

        let mut module = Module::default();
        let names = parsed.iter().flatten().rev().filter_map(Statement::declared_name);
        module.scope.announced =
            names.map(|span| (self.sources.slice(span).to_owned(), span)).collect();
        if let Some(foreign) = self.options.foreign_symbols().filter(|_| self.loading.is_empty()) {
            let declared = foreign
                .symbols()
                .filter(|&id| !module.scope.announced.contains_key(&foreign[id].name));
            module.scope.offered = Some(Box::new(self.foreign_scope(foreign, declared)));
        }
        for (position, (&file, statements)) in files.iter().zip(parsed).enumerate() {
            let is_main = self.loading.is_empty();
            if is_main {
                self.loading.push((self.options.loader.identity(self.sources.name(file)), None));
            }
            for statement in statements {
                let outcome = self.statement(&mut module, statement, position < history);
                self.report(outcome);
                if self.has_passed_limit() {
                    return None;
                }
            }
            if is_main {
                self.loading.pop();
            }
        }
        Some(module)
    }

    /// The module's own net, unless its words have an error.
    fn second_pass(&mut self, module: &Module) -> Option<(Net, Option<Script>)> {
        for task in &module.tasks {
            let outcome = self.run(task);
            self.report(outcome);
            if self.has_passed_limit() {
                return None;
            }
        }
        let is_main = self.loading.is_empty();
        let outcome = self.machine().top_level(module.top_level.body(), is_main);
        let (net, script, has_requests) = self.report(outcome)?;
        self.losses.extend((has_requests && is_main).then_some(Loss::Inspections));
        Some((net, script))
    }

    fn run(&mut self, task: &Task) -> Result<(), Failure> {
        // A check builds a net only to throw it away, so it is measured on its own.
        let mut scratch = Size::new(self.options.max_nodes);
        let checker = Machine::new(&self.world, self.sources, &mut self.types, &mut scratch);
        match task {
            Task::Check(claim, body, keyword) => checker.check(claim, body, *keyword),
            Task::Definition(id) => {
                let definition = &self.world.definitions[id.0];
                let checked = definition.claim.as_ref().zip(definition.body.as_ref());
                let outcome = checked
                    .map_or(Ok(()), |(claim, (name, body))| checker.check(claim, body, *name));
                if let Some((_, body)) = &mut self.world.definitions[id.0].body {
                    body.is_broken |= outcome.is_err();
                }
                outcome
            }
            Task::Rule(symbols, body, head) => self.rule(*symbols, body, *head),
        }
    }

    fn rule(
        &mut self,
        [left, right]: [SymbolId; 2],
        body: &Body,
        head: Span,
    ) -> Result<(), Failure> {
        let (net, mut requests) = self.machine().rule([left, right], body, head)?;
        requests.sort_unstable();
        requests.dedup();
        for span in requests {
            let message = format!("`{}` does nothing in a rule", self.sources.slice(span));
            let warning = Diagnostic::warning("no-effect", message).with_label(span, "ignored");
            self.diagnostics.push(warning.with_label(head, "in this rule"));
        }
        let (program, rule) = (&mut self.world.program, Rule::new(left, right, net, Some(head)));
        let is_backwards = program[left].is_consumer() && !program[right].is_consumer();
        Ok(program.add_rule(if is_backwards { rule.swapped(program) } else { rule })?)
    }
}

//! The first pass over each kind of statement.

use inet_core::limits::SYMBOL_PORTS;
use inet_core::read::counted;
use inet_core::{Diagnostic, Direction, Loss, Role, Span, Symbol, SymbolId};
use rustc_hash::FxHashMap;

use super::resolve::Resolver;
use super::scope::{Binding, defined_twice};
use super::{Module, Reader, Task};
use crate::Dialect;
use crate::ast::{PortDeclaration, Statement, Word};
use crate::machine::code::{Body, Claim, Definition, DefinitionId};
use crate::machine::types::Scheme;
use crate::machine::{Declared, Failure};

impl Reader<'_> {
    pub(super) fn statement(
        &mut self,
        module: &mut Module,
        statement: Statement,
        is_history: bool,
    ) -> Result<(), Failure> {
        let (name, declared) = match statement {
            Statement::Type { name, signature } => {
                (name, self.declare_type(module, name, &signature))
            }
            Statement::Node { name, signature } => {
                (name, self.declare_typed_node(module, name, &signature))
            }
            Statement::UntypedNode { name, ports } => {
                (name, self.declare_node(name, &ports, Vec::new()))
            }
            Statement::Claim { name, signature } => {
                let claim = self.claim(module, &signature);
                (
                    name,
                    claim.map(|claim| {
                        self.add_definition(Definition { claim: Some(claim), body: None })
                    }),
                )
            }
            Statement::Define { name, words } if self.world.dialect != Dialect::Postfix => {
                let body = self.definition_body(module, name, &words);
                (
                    name,
                    Ok(self.add_definition(Definition { claim: None, body: Some((name, body)) })),
                )
            }
            Statement::Define { name, words } => return self.define(module, name, &words),
            Statement::Rule { nodes, words } => return self.declare_rule(module, nodes, &words),
            Statement::Import { names, path } => {
                let shown = self.world.asides.len();
                let outcome = self.import(&mut module.scope, names.as_deref(), path);
                if self.world.asides.len() > shown && !is_history {
                    module.top_level.show_aside(self.world.asides.len() - 1, path);
                }
                return outcome;
            }
            Statement::Check { keyword, signature, words } => {
                let (claim, body) = (
                    self.claim(module, &signature),
                    self.resolve(Resolver::default(), &module.scope, &words),
                );
                self.spend(body.size, keyword)?;
                module.tasks.push(Task::Check(claim?, body, keyword));
                return Ok(());
            }
            Statement::Words(words) => {
                module.builds_net |= !is_history && !words.is_empty();
                module.top_level.is_silent = is_history;
                for word in words {
                    let before = module.top_level.body().size;
                    self.extend(&mut module.top_level, &module.scope, &[word]);
                    self.spend(module.top_level.body().size - before, word.span)?;
                }
                return Ok(());
            }
        };
        let binding = *declared.as_ref().unwrap_or(&Binding::Broken);
        module.own.insert(binding);
        self.origins.insert(binding, name);
        self.mention(name, binding);
        self.check_not_built_in(name)?;
        module.scope.bind(self.sources.slice(name), binding, name)?;
        declared.map(drop)
    }

    pub(super) fn check_not_built_in(&self, span: Span) -> Result<(), Diagnostic> {
        let name = self.sources.slice(span);
        match self.world.dialect.builtin(name) {
            None => Ok(()),
            Some(_) => {
                Err(Diagnostic::error("duplicate-name", format!("`{name}` is a built-in word"))
                    .with_label(span, "it cannot be defined again")
                    .with_help(format!("choose another name, such as `my-{name}`")))
            }
        }
    }

    /// Notes for an editor what a name stands for.
    pub(super) fn mention(&self, span: Span, binding: Binding) {
        let (role, origin) = match binding {
            Binding::Node(symbol) => (Role::Symbol, self.world.program[symbol].span),
            Binding::Type(_) => (Role::Type, self.origins.get(&binding).copied()),
            Binding::Definition(_) => (Role::Definition, self.origins.get(&binding).copied()),
            Binding::Broken => return,
        };
        self.sources.mention(span, role, origin);
    }

    fn signature(
        &mut self,
        module: &Module,
        words: &[Word],
    ) -> Result<[Vec<Declared>; 2], Failure> {
        self.losses.insert(Loss::Types);
        let body = self.resolve(Resolver::default(), &module.scope, words);
        self.spend(body.size, words[0].span)?;
        self.machine().signature(&body)
    }

    fn declare_type(
        &mut self,
        module: &Module,
        name: Span,
        signature: &[Word],
    ) -> Result<Binding, Failure> {
        let [inputs, outputs] = self.signature(module, signature)?;
        if outputs.len() != 1 {
            let message = format!(
                "a type has one output, `@Type`, but this has {}",
                counted(outputs.len(), "output")
            );
            let error = Diagnostic::error("signature", message).with_label(name, "in this type");
            return Err(error
                .with_label(outputs.get(1).map(|extra| extra.span), "one too many")
                .into());
        }
        for (half, role) in [(&inputs, "input"), (&outputs, "output")] {
            if let Some(wrong) = half.iter().find(|declared| !declared.is_kind) {
                let error =
                    Diagnostic::error("signature", format!("a type's {role} must be `@Type`"));
                return Err(error.with_label(wrong.span, "expected `@Type`").into());
            }
        }
        Ok(Binding::Type(self.types.declare(self.sources.slice(name), inputs.len())))
    }

    fn declare_typed_node(
        &mut self,
        module: &Module,
        name: Span,
        signature: &[Word],
    ) -> Result<Binding, Failure> {
        let (mut ports, mut types) = (Vec::new(), Vec::new());
        for (half, direction) in self
            .signature(module, signature)?
            .into_iter()
            .zip([Direction::Input, Direction::Output])
        {
            for Declared { scheme, label, span, .. } in half {
                let (name, is_principal) = label.ok_or_else(|| {
                    Diagnostic::error("signature", "each port of a node needs a label")
                        .with_label(span, "this has none")
                        .with_help("put one after the type, as in `Nat :value`")
                })?;
                ports.push(PortDeclaration { name, is_principal, direction });
                types.push(scheme);
            }
        }
        self.declare_node(name, &ports, types)
    }

    fn declare_node(
        &mut self,
        name: Span,
        ports: &[PortDeclaration],
        mut types: Vec<Scheme>,
    ) -> Result<Binding, Failure> {
        SYMBOL_PORTS.check(ports.len(), name)?;
        let principal = self.principal_position(name, ports)?;
        let mut seen = FxHashMap::default();
        for port in ports {
            self.sources.mention(port.name, Role::Port, port.name);
            if let Some(first) = seen.insert(self.sources.slice(port.name), port.name) {
                return Err(defined_twice(self.sources.slice(first), port.name, first).into());
            }
        }
        let mut ports = ports.to_vec();
        ports[..=principal].rotate_right(1);
        types.get_mut(..=principal).into_iter().for_each(|leading| leading.rotate_right(1));

        let mut symbol = Symbol::new(self.sources.slice(name), ports.len() - 1);
        (symbol.span, symbol.principal_position) = (Some(name), Some(principal));
        let spans = ports.iter().map(|port| port.name).collect();
        for (port, declared) in symbol.ports_mut().iter_mut().zip(ports) {
            (port.name, port.direction) =
                (Some(self.sources.slice(declared.name).to_owned()), Some(declared.direction));
        }
        let id = self.world.add_node(symbol, types);
        self.port_spans.insert(id, spans);
        Ok(Binding::Node(id))
    }

    fn principal_position(
        &self,
        name: Span,
        ports: &[PortDeclaration],
    ) -> Result<usize, Diagnostic> {
        let marked: Vec<usize> =
            (0..ports.len()).filter(|&index| ports[index].is_principal).collect();
        if let [position] = marked[..] {
            return Ok(position);
        }
        let message = format!(
            "`{}` has {}",
            self.sources.slice(name),
            counted(marked.len(), "principal port")
        );
        let error = Diagnostic::error("principal-port", message).with_label(name, "in this node");
        let error = marked
            .iter()
            .fold(error, |error, &index| error.with_label(ports[index].name, "marked with `!`"));
        Err(error.with_help("mark exactly one port with `!`"))
    }

    fn claim(&mut self, module: &Module, signature: &[Word]) -> Result<Claim, Failure> {
        let typed = |half: Vec<Declared>| {
            half.into_iter().map(|declared| (declared.scheme, declared.span)).collect()
        };
        let [inputs, outputs] = self.signature(module, signature)?.map(typed);
        Ok(Claim { inputs, outputs })
    }

    fn add_definition(&mut self, definition: Definition) -> Binding {
        self.world.definitions.push(definition);
        Binding::Definition(DefinitionId(self.world.definitions.len() - 1))
    }

    fn definition_body(&mut self, module: &Module, name: Span, words: &[Word]) -> Body {
        self.losses.insert(Loss::Definitions);
        self.resolve(Resolver::in_definition(name), &module.scope, words)
    }

    fn define(&mut self, module: &mut Module, span: Span, words: &[Word]) -> Result<(), Failure> {
        let name = self.sources.slice(span);
        let id = match module.scope.get(name) {
            Some((Binding::Broken, _)) => return Err(Failure::Inherited),
            Some((claimed @ Binding::Definition(id), _)) if module.own.contains(&claimed) => id,
            Some((_, first)) => return Err(defined_twice(name, span, first).into()),
            None => {
                module.scope.bind(name, Binding::Broken, span)?;
                return Err(Diagnostic::error(
                    "missing-claim",
                    format!("`{name}` is defined without a claim"),
                )
                .with_label(span, "not claimed")
                .with_help(format!("put `claim {name} INPUTS -- OUTPUTS end` before it"))
                .into());
            }
        };
        self.mention(span, Binding::Definition(id));
        if let Some((first, _)) = self.world.definitions[id.0].body {
            return Err(defined_twice(name, span, first).into());
        }
        let body = self.definition_body(module, span, words);
        self.spend(body.size, span)?;
        self.world.definitions[id.0].body = Some((span, body));
        module.tasks.push(Task::Definition(id));
        Ok(())
    }

    fn declare_rule(
        &mut self,
        module: &mut Module,
        names: [Span; 2],
        words: &[Word],
    ) -> Result<(), Failure> {
        let [left, right] = names.map(|name| {
            let symbol = module.scope.node(self.sources.slice(name), name, self.diagnostics.len());
            self.report(symbol).inspect(|&symbol| self.mention(name, Binding::Node(symbol)))
        });
        let symbols = [left.ok_or(Failure::Inherited)?, right.ok_or(Failure::Inherited)?];
        self.check_rule_head(module, symbols, names)?;
        let (head, body) =
            (names[0].to(names[1]), self.resolve(Resolver::in_rule(symbols), &module.scope, words));
        self.spend(body.size, head)?;
        module.tasks.push(Task::Rule(symbols, body, head));
        Ok(())
    }

    fn check_rule_head(
        &self,
        module: &Module,
        symbols: [SymbolId; 2],
        names: [Span; 2],
    ) -> Result<(), Diagnostic> {
        let [left, right] = symbols.map(|symbol| &self.world.program[symbol]);
        let error = |message: String, at: Span, label| {
            Diagnostic::error("rule-head", message).with_label(at, label)
        };
        let head = names[0].to(names[1]);
        if self.world.dialect == Dialect::Fth {
            return Ok(());
        }
        let is_own = |symbol: &SymbolId| {
            module.own.contains(&Binding::Node(*symbol))
                || self.foreign.values().any(|own| own == symbol)
        };
        if !symbols.iter().any(is_own) {
            let message =
                format!("this module defines neither `{}` nor `{}`", left.name, right.name);
            return Err(error(message, head, "both are imported")
                .with_help("a rule belongs in the module of one of its nodes"));
        }
        let is_postfix = self.world.dialect == Dialect::Postfix;
        match (left.is_consumer(), right.is_consumer()) {
            _ if !is_postfix && symbols[0] == symbols[1] && left.arity() > 0 => {
                let message = format!(
                    "a rule between `{}` and itself cannot tell its ports apart",
                    left.name
                );
                Err(error(message, head, "both nodes have one name")
                    .with_help("declare a twin of the node for one side"))
            }
            (true, is_right_consumer) if is_postfix => {
                let message =
                    "a rule's first node must have an output as its principal port".to_owned();
                let error = error(message, names[0], "its principal port is an input");
                Err(if is_right_consumer {
                    error
                } else {
                    error.with_help(format!("write `rule {} {}`", right.name, left.name))
                })
            }
            (_, false) if is_postfix => {
                let message =
                    "a rule's second node must have an input as its principal port".to_owned();
                Err(error(message, names[1], "its principal port is an output"))
            }
            _ => Ok(()),
        }
    }
}

//! Resolves words to ops. Words run in a straight line, so even locals are resolved here.

use inet_core::read::{listed, with_suggestion};
use inet_core::{Diagnostic, Role, Span, SymbolId};
use rustc_hash::FxHashMap;

use super::Reader;
use super::scope::{Binding, Scope};
use crate::Dialect;
use crate::ast::{Word, WordKind};
use crate::library;
use crate::machine::Failure;
use crate::machine::builtins::{Builtin, Request};
use crate::machine::code::{Body, DefinitionId, Local, Op};

/// A body under construction.
#[derive(Default)]
pub(super) struct Resolver {
    body: Body,
    /// The local that each name would fetch now.
    filled: FxHashMap<String, Local>,
    is_fetched: Vec<bool>,
    /// Where each name was last fetched.
    emptied: FxHashMap<String, Span>,
    /// The two nodes, in a rule.
    rule: Option<[SymbolId; 2]>,
    /// The name being defined, in a definition.
    defining: Option<Span>,
    /// Whether requests to show something are dropped, because they were met before.
    pub(super) is_silent: bool,
}

impl Resolver {
    pub(super) fn in_rule(nodes: [SymbolId; 2]) -> Self {
        Self { rule: Some(nodes), ..Self::default() }
    }

    pub(super) fn in_definition(name: Span) -> Self {
        Self { defining: Some(name), ..Self::default() }
    }

    pub(super) fn show_aside(&mut self, script: usize, import: Span) {
        self.body.ops.push((Op::Aside(script), import));
        self.body.has_asides = true;
    }

    pub(super) fn body(&self) -> &Body {
        &self.body
    }
}

impl Reader<'_> {
    /// The body of a whole statement, which may leave no local filled.
    pub(super) fn resolve(
        &mut self,
        mut resolver: Resolver,
        scope: &Scope,
        words: &[Word],
    ) -> Body {
        self.extend(&mut resolver, scope, words);
        let Resolver { mut body, is_fetched, .. } = resolver;
        let unfetched = body.locals.iter().zip(is_fetched).filter(|(_, is_fetched)| !is_fetched);
        let errors: Vec<Diagnostic> = unfetched
            .map(|(&span, _)| {
                Diagnostic::error(
                    "unused-local",
                    format!("the local `{}` is never used", self.sources.slice(span)),
                )
                .with_label(span, "this value stays in its local")
                .with_help("only top-level words may leave a local filled")
                .unfinished()
            })
            .collect();
        if !body.is_broken && !errors.is_empty() && self.world.dialect != Dialect::Fth {
            self.diagnostics.extend(errors);
            body.is_broken = true;
        }
        body
    }

    pub(super) fn extend(&mut self, resolver: &mut Resolver, scope: &Scope, words: &[Word]) {
        for &word in words {
            let op = self.op(resolver, scope, word);
            let body = &mut resolver.body;
            let Some(op) = self.report(op) else {
                body.is_broken = true;
                continue;
            };
            let callee = match op {
                Op::Call(id) => {
                    self.world.definitions[id.0].body.as_ref().map(|(_, callee)| callee)
                }
                _ => None,
            };
            let inspects = matches!(op, Op::Builtin(Builtin::Request(own)) if !matches!(own, Request::Run | Request::Interact))
                || callee.is_some_and(|callee| callee.inspects);
            body.inspects |= inspects && !resolver.is_silent;
            body.size =
                body.size.saturating_add(1).saturating_add(callee.map_or(0, |callee| callee.size));
            body.ops.push((op, word.span));
            if resolver.is_silent {
                body.silent_ops = body.ops.len();
            }
        }
    }

    fn op(
        &mut self,
        resolver: &mut Resolver,
        scope: &Scope,
        Word { span, kind }: Word,
    ) -> Result<Op, Failure> {
        let text = |span| self.sources.slice(span);
        Ok(match kind {
            WordKind::Name
                if resolver.filled.contains_key(text(span))
                    || self.world.dialect.builtin(text(span)).is_none() =>
            {
                let op = self.name(resolver, scope, span)?;
                if let Op::Apply(symbol) = op {
                    self.note_guess(symbol, span);
                }
                op
            }
            WordKind::Name | WordKind::Builtin => {
                let builtin = self.builtin(span)?;
                if let Builtin::Dump = builtin {
                    let note =
                        Diagnostic::note("no-effect", format!("`{}` is ignored", text(span)));
                    let label = "this shows the inside of another implementation";
                    self.diagnostics.push(note.with_label(span, label));
                }
                Op::Builtin(builtin)
            }
            WordKind::Scalar(scalar) => Op::Push(scalar),
            WordKind::Forget => Op::Builtin(Builtin::Shuffle(1, &[])),
            WordKind::Node(name) => {
                let symbol = scope.node(text(name), name, self.diagnostics.len())?;
                self.mention(name, Binding::Node(symbol));
                Op::PushNode(symbol)
            }
            WordKind::Exposed { node, port, connects } => {
                Op::Exposed { free: self.exposed(resolver, span, node, port)?, connects }
            }
            WordKind::Store(name) => {
                let local = Local(resolver.body.locals.len());
                self.sources.mention(name, Role::Wire, name);
                resolver.body.locals.push(name);
                resolver.is_fetched.push(false);
                resolver.filled.insert(text(name).to_owned(), local);
                Op::Store(local)
            }
            WordKind::Variable(name) => {
                Op::Variable(self.types.variable_name(self.sources.slice(name)))
            }
            WordKind::Label { name, is_principal } => Op::Label { name, is_principal },
            WordKind::Divider => Op::Divider,
        })
    }

    fn name(&self, resolver: &mut Resolver, scope: &Scope, span: Span) -> Result<Op, Failure> {
        let name = self.sources.slice(span);
        if let Some(&local) = resolver.filled.get(name) {
            self.sources.mention(span, Role::Wire, resolver.body.locals[local.0]);
            resolver.is_fetched[local.0] = true;
            if self.world.dialect != Dialect::Fth {
                resolver
                    .emptied
                    .extend(resolver.filled.remove_entry(name).map(|(key, _)| (key, span)));
            }
            return Ok(Op::Fetch(local));
        }
        if let Some(defining) =
            resolver.defining.filter(|&defining| self.sources.slice(defining) == name)
        {
            return Err(Diagnostic::error("recursion", format!("`{name}` calls itself"))
                .with_label(span, "called here")
                .with_label(defining, "inside its own definition")
                .with_help("a definition is expanded in place; recursion needs a node with rules")
                .into());
        }
        if let Some(&fetched) = resolver.emptied.get(name).filter(|_| scope.get(name).is_none()) {
            return Err(Diagnostic::error(
                "linearity",
                format!("the local `{name}` is used twice"),
            )
            .with_label(span, "it is empty here")
            .with_label(fetched, "its value was taken here")
            .with_help("a wire has two ends; to use a value again, copy it with a duplicator")
            .into());
        }
        let earlier = self.diagnostics.len();
        let with_locals = |failure| match failure {
            Failure::Error(error) => {
                let locals = resolver.filled.keys().map(String::as_str);
                self.with_likely_cause(with_suggestion(error, name, locals, earlier), span).into()
            }
            Failure::Inherited => Failure::Inherited,
        };
        let binding = scope.look_up(name, span, earlier).map_err(with_locals)?;
        self.mention(span, binding);
        match binding {
            Binding::Node(symbol) => Ok(Op::Apply(symbol)),
            Binding::Type(name) => Ok(Op::ApplyType(name)),
            Binding::Definition(id) => self.call(id, scope, span),
            Binding::Broken => Err(Failure::Inherited),
        }
    }

    /// Explains an unknown name that would be known with a sigil or after an import.
    fn with_likely_cause(&self, error: Diagnostic, span: Span) -> Diagnostic {
        let (name, dialect) = (self.sources.slice(span), self.world.dialect);
        let bare = |word: &'static str| word.rsplit(['@', '/']).next();
        let built_in = dialect
            .builtins()
            .iter()
            .map(|(word, _)| *word)
            .find(|word| bare(word) == name.rsplit(['@', '/']).next());
        match (built_in, library::defining(name).filter(|_| dialect == Dialect::Postfix)) {
            _ if error.labels.len() > 1 => error,
            (Some(word), _) => error.with_help(format!("the built-in word is `{word}`")).with_fix(span, word),
            (_, Some(file)) => error
                .with_help(format!("the library has it: put `require \"std/{file}\"` first"))
                .with_fix(Span::new(span.source(), 0..0), format!("require \"std/{file}\"\n")),
            _ if name.bytes().all(|byte| byte.is_ascii_digit()) => {
                error.with_help("forth has no numerals; declare nodes such as `zero` and `add1`, and write `zero add1 add1`")
            }
            _ => error,
        }
    }

    fn call(&self, id: DefinitionId, scope: &Scope, span: Span) -> Result<Op, Failure> {
        if self.world.definitions[id.0].body.is_some() {
            return Ok(Op::Call(id));
        }
        let name = self.sources.slice(span);
        Err(Diagnostic::error("unknown-name", format!("`{name}` is claimed, but not defined yet"))
            .with_label(span, "used here")
            .with_label(scope.get(name).map(|(_, claim)| claim), "claimed here")
            .into())
    }

    fn builtin(&self, span: Span) -> Result<Builtin, Diagnostic> {
        let (name, builtins) = (self.sources.slice(span), self.world.dialect.builtins());
        self.world.dialect.builtin(name).ok_or_else(|| {
            let spellings = builtins.iter().map(|(spelling, _)| *spelling);
            let error =
                Diagnostic::error("unknown-name", format!("there is no built-in word `{name}`"))
                    .with_label(span, "not built in")
                    .with_help(format!(
                        "they are {}",
                        listed(spellings.clone().map(|word| format!("`{word}`")), "and")
                    ));
            with_suggestion(error, name, spellings, 0)
        })
    }

    /// The free port of the rule's body that `(node)-port` names.
    fn exposed(
        &self,
        resolver: &Resolver,
        span: Span,
        node: Span,
        port: Span,
    ) -> Result<usize, Diagnostic> {
        let (program, node_name, port_name) =
            (&self.world.program, self.sources.slice(node), self.sources.slice(port));
        let error =
            |message, at, label| Diagnostic::error("exposed-port", message).with_label(at, label);
        let Some(nodes) = resolver.rule else {
            return Err(error(
                "only a rule has exposed ports".to_owned(),
                span,
                "this is outside any rule",
            ));
        };
        let [left, right] = nodes.map(|symbol| &program[symbol]);
        let Some((id, offset)) =
            nodes.into_iter().zip([0, left.arity()]).find(|&(id, _)| program[id].name == node_name)
        else {
            let message = format!("this rule is between `{}` and `{}`", left.name, right.name);
            return Err(error(message, node, "this is neither"));
        };
        let symbol = &program[id];
        self.mention(node, Binding::Node(id));
        let names = symbol.ports().iter().filter_map(|port| port.name.as_deref());
        match names.clone().position(|name| name == port_name) {
            Some(0) => Err(error(
                format!("`{port_name}` is the principal port of `{node_name}`"),
                port,
                "the rule consumes this port",
            )),
            Some(index) => {
                self.sources.mention(
                    port,
                    Role::Port,
                    self.port_spans.get(&id).map(|spans| spans[index]),
                );
                Ok(offset + index - 1)
            }
            None => {
                let error =
                    error(format!("`{node_name}` has no port `{port_name}`"), port, "no such port");
                Err(with_suggestion(
                    error.with_label(symbol.span, "declared here"),
                    port_name,
                    names,
                    0,
                ))
            }
        }
    }
}

//! The names that a module knows.

use indexmap::IndexMap;
use inet_core::read::with_suggestion;
use inet_core::{Diagnostic, Program, Span, SymbolId};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::machine::Failure;
use crate::machine::code::DefinitionId;
use crate::machine::types::TypeName;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binding {
    Type(TypeName),
    Node(SymbolId),
    Definition(DefinitionId),
    /// Its declaration has an error, so its uses need none.
    Broken,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    /// Each name with where it came into this module.
    names: IndexMap<String, (Binding, Span), FxBuildHasher>,
    /// Where the module itself declares each name, to tell a use that comes too early.
    pub(super) announced: FxHashMap<String, Span>,
    /// The symbols of the other files on the command line, which its own names hide.
    pub(super) offered: Option<Box<Scope>>,
    /// Whether a failed `require` may have withheld names.
    pub(super) is_incomplete: bool,
}

impl Scope {
    /// The scope of a module that could not be read.
    pub(super) fn incomplete() -> Self {
        Self { is_incomplete: true, ..Self::default() }
    }

    pub(super) fn get(&self, name: &str) -> Option<(Binding, Span)> {
        self.names.get(name).copied().or_else(|| self.offered.as_ref()?.get(name))
    }

    pub(super) fn has_own(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, Binding)> {
        self.names.iter().map(|(name, (binding, _))| (name.as_str(), *binding))
    }

    /// Whether a symbol goes by its own name here.
    pub(super) fn names_node(&self, program: &Program, symbol: SymbolId) -> bool {
        self.get(&program[symbol].name).is_some_and(|(binding, _)| binding == Binding::Node(symbol))
    }

    /// Binding a name to the same thing again is harmless.
    pub(super) fn bind(
        &mut self,
        name: &str,
        binding: Binding,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let (existing, first) = *self.names.entry(name.to_owned()).or_insert((binding, span));
        if existing == binding || binding == Binding::Broken {
            return Ok(());
        }
        Err(defined_twice(name, span, first))
    }

    /// `earlier` is the number of diagnostics so far.
    pub(super) fn look_up(
        &self,
        name: &str,
        span: Span,
        earlier: usize,
    ) -> Result<Binding, Failure> {
        match self.get(name) {
            Some((Binding::Broken, _)) => Err(Failure::Inherited),
            Some((binding, _)) => Ok(binding),
            None if self.is_incomplete => Err(Failure::Inherited),
            None => {
                let error = Diagnostic::error("unknown-name", format!("`{name}` is not defined"))
                    .with_label(span, "not defined at this point");
                Err(Failure::Error(match self.announced.get(name) {
                    Some(&later) => error
                        .with_label(later, "defined here")
                        .with_help("a name must be defined before it is used"),
                    None => {
                        with_suggestion(error, name, self.iter().map(|(name, _)| name), earlier)
                    }
                }))
            }
        }
    }

    pub(super) fn node(&self, name: &str, span: Span, earlier: usize) -> Result<SymbolId, Failure> {
        match self.look_up(name, span, earlier)? {
            Binding::Node(symbol) => Ok(symbol),
            _ => Err(Diagnostic::error("not-a-node", format!("`{name}` is not a node"))
                .with_label(span, "expected a node")
                .with_label(self.get(name).map(|(_, span)| span), "it comes from here")
                .into()),
        }
    }
}

pub(super) fn defined_twice(name: &str, span: Span, first: Span) -> Diagnostic {
    Diagnostic::error("duplicate-name", format!("`{name}` is already defined"))
        .with_label(span, "defined again here")
        .with_label(first, "first defined here")
}

//! Symbols that files of other syntaxes declare.

use inet_core::write::{with_legal_ports, with_likely_directions};
use inet_core::{Diagnostic, Program, Span, SymbolId};

use super::Reader;
use super::scope::{Binding, Scope};
use crate::Dialect;

impl Reader<'_> {
    /// The names of a program in another syntax. Each port gets a name, a direction, and a type that
    /// fits any other.
    pub(super) fn foreign_scope(
        &mut self,
        foreign: &Program,
        symbols: impl Iterator<Item = SymbolId>,
    ) -> Scope {
        let guessed = with_legal_ports(
            with_likely_directions(foreign.clone()),
            &self.world.dialect.alphabet(),
        );
        let mut scope = Scope::default();
        for id in symbols.filter(|&id| !foreign[id].is_number()) {
            let (mut symbol, stated) = (guessed[id].clone(), foreign[id].ports());
            symbol.spelling = None;
            for (port, stated) in symbol.ports_mut().iter_mut().zip(stated) {
                port.direction = stated.direction.or(port.direction);
            }
            let usual = if symbol.is_consumer() { "target" } else { "value" };
            symbol.ports_mut()[0].name.get_or_insert_with(|| usual.to_owned());
            let (name, span) = (symbol.name.clone(), symbol.span);
            let known = self
                .foreign
                .get(&name)
                .copied()
                .filter(|&own| self.world.program[own].arity() == symbol.arity());
            let own = known.unwrap_or_else(|| {
                let types = (0..=symbol.arity()).filter(|_| self.world.dialect == Dialect::Postfix);
                let types = types.map(|port| self.types.any(port)).collect();
                self.world.add_node(symbol, types)
            });
            self.foreign.insert(name.clone(), own);
            self.undirected
                .extend(stated.iter().any(|port| port.direction.is_none()).then_some(own));
            let _ = span.map(|span| scope.bind(&name, Binding::Node(own), span));
        }
        scope
    }

    /// Tells, at its first use, how a symbol without directions is applied.
    pub(super) fn note_guess(&mut self, id: SymbolId, span: Span) {
        if !self.undirected.remove(&id) {
            return;
        }
        let (symbol, signature) = (&self.world.program[id], &self.world.nodes[id.index()]);
        let names = |ports: &[usize]| {
            ports
                .iter()
                .filter_map(|&port| symbol.ports()[port].name.as_deref())
                .collect::<Vec<_>>()
                .join(" ")
        };
        let effect = format!("{} -- {}", names(&signature.inputs), names(&signature.outputs));
        self.diagnostics.push(
            Diagnostic::note(
                "no-direction",
                format!("the ports of `{}` have no directions", symbol.name),
            )
            .with_label(
                span,
                format!("so it is taken for `{}`, with the top on the right", effect.trim()),
            )
            .with_label(symbol.span, "it comes from here")
            .with_help("this is a guess from the wiring of its rules"),
        );
    }
}

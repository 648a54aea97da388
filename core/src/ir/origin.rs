//! What a translated symbol was before translation, and the way back to it.

use indexmap::IndexMap;

use crate::{Diagnostic, Net, PairPort, Program, Rule, Symbol, SymbolId};

/// The symbol that a written symbol stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    pub(crate) name: String,
    /// Whether every direction is reversed.
    pub(crate) is_dual: bool,
    /// The original number of each written port; it starts with 0.
    pub(crate) ports: Vec<usize>,
}

impl Symbol {
    /// The origin, which is the symbol itself if translation has not changed it.
    pub(crate) fn origin(&self) -> Origin {
        self.origin.clone().unwrap_or_else(|| self.as_origin())
    }

    pub(crate) fn as_origin(&self) -> Origin {
        Origin { name: self.name.clone(), is_dual: false, ports: (0..=self.arity()).collect() }
    }

    /// The symbol with its ports in a new order, given as their old numbers.
    pub(crate) fn reordered(&self, order: &[usize]) -> Symbol {
        if order.is_sorted() {
            return self.clone();
        }
        let origin = self.origin();
        let ports = order.iter().map(|&old| origin.ports[old]).collect();
        Symbol {
            ports: order.iter().map(|&old| self.ports[old].clone()).collect(),
            principal_position: None,
            spelling: None,
            origin: Some(Origin { ports, ..origin }),
            ..self.clone()
        }
    }

    fn restored(&self, order: &[usize]) -> Symbol {
        let origin = self.origin();
        let mut symbol =
            Symbol { name: origin.name, origin: None, spelling: None, ..self.reordered(order) };
        if origin.is_dual {
            symbol.principal_position = None;
            for port in &mut symbol.ports {
                port.direction = port.direction.map(|direction| !direction);
            }
        }
        symbol
    }
}

/// Where each old symbol goes, with the old numbers of its ports in their new order.
pub(crate) struct Mapping(pub(crate) Vec<(SymbolId, Vec<usize>)>);

impl Mapping {
    fn net(&self, net: &Net, interface: impl IntoIterator<Item = usize>) -> Net {
        let nodes = net.nodes().map(|node| {
            let (symbol, order) = &self.0[net.symbol(node).index()];
            (node, *symbol, Some(order.as_slice()))
        });
        net.rearranged(interface, nodes)
    }

    fn rule(&self, old: &Program, rule: &Rule) -> Rule {
        let moved = |at: PairPort| {
            let (_, order) = &self.0[rule.symbol(at.hand).index()];
            PairPort { port: order.iter().position(|&old| old == at.port).unwrap_or(0), ..at }
        };
        let pair = [rule.left, rule.right].map(|symbol| self.0[symbol.index()].0);
        rule.with_ports_moved(old, pair, moved, |body, free| self.net(body, free.iter().copied()))
    }

    /// Carries a program over to new symbols. Rules that land on one pair must agree.
    pub(crate) fn apply(&self, old: &Program, symbols: Vec<Symbol>) -> Result<Program, Diagnostic> {
        let mut new = Program::default();
        new.symbols = symbols;
        for rule in old.rules().map(|rule| self.rule(old, rule)) {
            let existing = new.rule_for(rule.left, rule.right);
            if !existing.is_some_and(|existing| new[existing].is_same_as(&rule, &new)) {
                new.add_rule(rule)?;
            }
        }
        new.net = self.net(&old.net, 0..old.net.free_count());
        Ok(new)
    }
}

impl Program {
    /// The program as it was before translation, by the `inet:` comments that were read with it:
    /// original names, original port order, and duals merged.
    pub fn restored(self) -> Program {
        if self.symbols.iter().all(|symbol| symbol.origin.is_none()) {
            return self;
        }
        // Readers keep only origins that restore, so this fails only after later additions.
        self.try_restore().unwrap_or(self)
    }

    pub(crate) fn try_restore(&self) -> Result<Program, Diagnostic> {
        let mut originals: IndexMap<String, (Symbol, [bool; 2])> = IndexMap::new();
        let mut mapping = Vec::new();
        for symbol in &self.symbols {
            let origin = symbol.origin();
            let mut order: Vec<usize> = (0..=symbol.arity()).collect();
            order.sort_by_key(|&written| origin.ports[written]);
            let restored = symbol.restored(&order);

            let entry = originals.entry(origin.name.clone());
            mapping.push((SymbolId::new(entry.index()), order));
            let (original, is_seen) = entry.or_insert_with(|| (restored.clone(), [false; 2]));
            let is_repeated = std::mem::replace(&mut is_seen[usize::from(origin.is_dual)], true);
            if is_repeated || original.arity() != symbol.arity() {
                let message = format!("different symbols stand for `{}`", origin.name);
                return Err(Diagnostic::error("note", message)
                    .with_label(symbol.span, "this one")
                    .with_label(original.span, "and this one"));
            }
            if !origin.is_dual {
                *original = restored;
            }
        }
        Mapping(mapping).apply(self, originals.into_values().map(|(symbol, _)| symbol).collect())
    }
}

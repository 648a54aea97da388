//! Programs: symbols, rules and a net to reduce.

use std::ops::Index;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::{Diagnostic, Net, Port, Rule, RuleId, Symbol, SymbolId};

/// A system of symbols and rules with one net.
///
/// Every node has as many ports as its symbol, and a pair of symbols has at most one rule.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(crate) symbols: Vec<Symbol>,
    rules: IndexMap<[SymbolId; 2], Rule, FxBuildHasher>,
    pub(crate) net: Net,
}

fn unordered(a: SymbolId, b: SymbolId) -> [SymbolId; 2] {
    [a.min(b), a.max(b)]
}

impl Program {
    /// Declares a symbol.
    pub fn add_symbol(&mut self, symbol: Symbol) -> SymbolId {
        self.symbols.push(symbol);
        SymbolId::new(self.symbols.len() - 1)
    }

    /// A symbol's ports, to name or direct them.
    pub fn ports_mut(&mut self, symbol: SymbolId) -> &mut [Port] {
        self.symbols[symbol.index()].ports_mut()
    }

    /// Adds a rule, unless its pair has one already or its result would depend on scheduling.
    ///
    /// # Panics
    ///
    /// If the body's interface or one of its nodes has the wrong number of ports.
    pub fn add_rule(&mut self, rule: Rule) -> Result<(), Diagnostic> {
        let (left, right) = (&self[rule.left], &self[rule.right]);
        assert_eq!(rule.body.free_count(), left.arity() + right.arity(), "wrong interface");
        self.assert_fits(&rule.body);

        if let Some(first) = self.rule_for(rule.left, rule.right) {
            let message = format!("`{}` and `{}` already have a rule", left.name, right.name);
            return Err(Diagnostic::error("duplicate-rule", message)
                .with_label(rule.span, "a second rule for the pair")
                .with_label(self[first].span, "the first rule")
                .with_help("a pair of symbols has at most one rule, in either order"));
        }
        if rule.left == rule.right && !rule.is_same_as(&rule.swapped(self), self) {
            let message = format!("the rule between `{}` and itself is not symmetric", left.name);
            return Err(Diagnostic::error("asymmetric-rule", message)
                .with_label(rule.span, "swapping the two sides gives another net")
                .with_help("nothing tells the two nodes apart, so both must be treated alike"));
        }
        self.insert_rule(rule);
        Ok(())
    }

    /// Adds or replaces a rule that is known to be sound.
    pub(crate) fn insert_rule(&mut self, rule: Rule) {
        self.rules.insert(unordered(rule.left, rule.right), rule);
    }

    /// Replaces the net.
    ///
    /// # Panics
    ///
    /// If one of its nodes has the wrong number of ports.
    pub fn set_net(&mut self, net: Net) {
        self.assert_fits(&net);
        self.net = net;
    }

    /// The same symbols and rules with another net, such as the normal form.
    ///
    /// # Panics
    ///
    /// If one of its nodes has the wrong number of ports.
    pub fn with_net(&self, net: Net) -> Program {
        self.assert_fits(&net);
        Program { symbols: self.symbols.clone(), rules: self.rules.clone(), net }
    }

    /// The same symbols, with no rule and an empty net.
    pub fn without_rules(&self) -> Program {
        Program { symbols: self.symbols.clone(), ..Program::default() }
    }

    pub(crate) fn assert_fits(&self, net: &Net) {
        let fits = |node| net.ports(node).len() == self[net.symbol(node)].ports.len();
        assert!(net.nodes().all(fits), "a node does not have its symbol's number of ports");
    }

    /// The net to reduce.
    pub fn net(&self) -> &Net {
        &self.net
    }

    /// The symbols, in declared order.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = SymbolId> + Clone + use<> {
        (0..self.symbols.len()).map(SymbolId::new)
    }

    /// The symbol of this name. The search is linear.
    pub fn symbol_named(&self, name: &str) -> Option<SymbolId> {
        self.symbols().find(|&symbol| self[symbol].name == name)
    }

    /// The rules, in declared order.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = &Rule> + Clone {
        self.rules.values()
    }

    /// The rule for a pair of symbols, in either order.
    pub fn rule_for(&self, a: SymbolId, b: SymbolId) -> Option<RuleId> {
        self.rules.get_index_of(&unordered(a, b)).map(RuleId::new)
    }

    /// For each symbol, whether it is among `roots` or can be made from them by the rules.
    pub(crate) fn reachable(&self, roots: impl IntoIterator<Item = SymbolId>) -> Vec<bool> {
        let mut rules_of = vec![Vec::new(); self.symbols.len()];
        for rule in self.rules() {
            rules_of[rule.left.index()].push((rule.right, rule));
            rules_of[rule.right.index()].push((rule.left, rule));
        }
        let mut is_reached = vec![false; self.symbols.len()];
        let mut pending: Vec<SymbolId> = roots.into_iter().collect();
        while let Some(symbol) = pending.pop() {
            if std::mem::replace(&mut is_reached[symbol.index()], true) {
                continue;
            }
            for (partner, rule) in &rules_of[symbol.index()] {
                if is_reached[partner.index()] {
                    pending.extend(rule.body.nodes().map(|node| rule.body.symbol(node)));
                }
            }
        }
        is_reached
    }
}

impl Index<SymbolId> for Program {
    type Output = Symbol;

    fn index(&self, symbol: SymbolId) -> &Symbol {
        &self.symbols[symbol.index()]
    }
}

impl Index<RuleId> for Program {
    type Output = Rule;

    fn index(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }
}

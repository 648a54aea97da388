//! Programs: symbols, rules and a net to reduce.

use std::ops::Index;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::{
    Diagnostic, Expression, Net, PairPort, Port, Rule, RuleId, Spelling, Symbol, SymbolId,
};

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
    ///
    /// # Panics
    ///
    /// If it is a second symbol of numbers.
    pub fn add_symbol(&mut self, symbol: Symbol) -> SymbolId {
        assert!(!symbol.is_number || self.number_symbol().is_none(), "numbers have one symbol");
        self.symbols.push(symbol);
        SymbolId::new(self.symbols.len() - 1)
    }

    /// A symbol's ports, to name or direct them.
    pub fn ports_mut(&mut self, symbol: SymbolId) -> &mut [Port] {
        self.symbols[symbol.index()].ports_mut()
    }

    /// Sets how a symbol's nodes are written as terms.
    pub fn set_spelling(&mut self, symbol: SymbolId, spelling: Option<Spelling>) {
        self.symbols[symbol.index()].spelling = spelling;
    }

    /// The symbol of numbers, if there is one. The search is linear.
    pub fn number_symbol(&self) -> Option<SymbolId> {
        self.symbols().find(|&symbol| self[symbol].is_number)
    }

    /// Adds a rule, unless its pair has one already or its result would depend on scheduling.
    ///
    /// # Panics
    ///
    /// If a body's interface or one of its nodes has the wrong number of ports, or if the values are
    /// not ports of the pair, in order, among them all that an expression reads.
    pub fn add_rule(&mut self, rule: Rule) -> Result<(), Diagnostic> {
        let (left, right) = (&self[rule.left], &self[rule.right]);
        self.assert_sound(&rule);
        if left.is_number && right.is_number {
            return Err(Diagnostic::error("number-rule", "two numbers cannot have a rule")
                .with_label(rule.span, "both sides are numbers"));
        }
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

    fn assert_sound(&self, rule: &Rule) {
        let exists = |&(PairPort { hand, port }, _): &(PairPort, String)| {
            let symbol = &self[rule.symbol(hand)];
            port <= symbol.arity() && (port > 0 || symbol.is_number)
        };
        let is_known = |expression| match expression {
            Expression::Value(port) => rule.value_name(port).is_some(),
            _ => true,
        };
        assert!(rule.values.is_sorted_by(|a, b| a.0 < b.0), "the values are not in order");
        assert!(rule.values.iter().all(exists), "a value is no port of the pair");
        assert!(rule.expressions().all(is_known), "an expression reads a port that is no value");
        let ports = self[rule.left].arity() + self[rule.right].arity();
        for body in rule.bodies() {
            assert_eq!(body.free_count() + rule.value_ports().count(), ports, "wrong interface");
            self.assert_fits(body);
        }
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

    /// The program over other symbols, to which its own have `moved`. A rule is dropped with either
    /// of its symbols, and must be unless all in its bodies stay.
    pub(crate) fn with_symbols(&self, symbols: Vec<Symbol>, moved: &[Option<SymbolId>]) -> Program {
        let carried = |net: &Net| {
            net.relabelled(|node| {
                moved[net.symbol(node).index()].expect("a kept rule keeps its body")
            })
        };
        let mut result = Program { symbols, net: carried(&self.net), ..Program::default() };
        for rule in self.rules() {
            if let (Some(left), Some(right)) = (moved[rule.left.index()], moved[rule.right.index()])
            {
                result.insert_rule(rule.with_bodies([left, right], carried));
            }
        }
        result
    }

    pub(crate) fn assert_fits(&self, net: &Net) {
        let fits = |node| net.ports(node).len() == self[net.symbol(node)].ports.len();
        assert!(net.nodes().all(fits), "a node does not have its symbol's number of ports");
        let has_value = |node| net.expression(node).is_some() == self[net.symbol(node)].is_number;
        assert!(net.nodes().all(has_value), "numbers, and no other nodes, must have a value");
    }

    /// The first place that draws a random number, or nothing if the program draws none.
    pub fn random_place(&self) -> Option<Option<crate::Span>> {
        let is_random = |expression| matches!(expression, Expression::Random(_));
        let in_rule = self.rules().find(|rule| rule.expressions().any(is_random));
        let in_net = self.net.expressions().iter().any(|(_, expression)| is_random(expression));
        in_rule.map(|rule| rule.span).or(in_net.then_some(None))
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
                    pending.extend(rule.bodies().flat_map(Net::symbols));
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

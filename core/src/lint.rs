//! What a program writes that can never be reduced.

use rustc_hash::FxHashSet;

use crate::ir::nested_nodes;
use crate::{Diagnostic, End, Net, NodeId, PairPort, Program, Rule, Span, SymbolId};

impl Program {
    /// The warning for a pair that is left in a normal form: it has no rule, or it still waits.
    pub fn stuck_pair(&self, pair: [SymbolId; 2]) -> Diagnostic {
        let Some(rule) = self.rule_for(pair[0], pair[1]).map(|rule| &self[rule]) else {
            return self.stuck_at(pair, pair.map(|symbol| self[symbol].span));
        };
        let (left, right) = (&self[rule.left].name, &self[rule.right].name);
        let message = format!("`{right}` and `{left}` wait for a number that never comes");
        Diagnostic::warning("stuck-pair", message)
            .with_label(rule.span, "this rule needs it")
            .with_help("the pair is stuck, and stays in the normal form")
    }

    /// Whether two nodes whose principal ports meet have a rule, and wait for no number.
    pub fn can_fire(&self, net: &Net, [a, b]: [NodeId; 2]) -> bool {
        self.rule_for(net.symbol(a), net.symbol(b)).map(|rule| &self[rule]).is_some_and(|rule| {
            let nodes = if rule.left == net.symbol(a) { [a, b] } else { [b, a] };
            let far = |at: PairPort| net.across(End::Port(nodes[at.hand as usize], at.port));
            rule.value_ports().all(|at| far(at).principal().is_some())
        })
    }

    fn stuck_at(&self, pair: [SymbolId; 2], [first, second]: [Option<Span>; 2]) -> Diagnostic {
        let [a, b] = [pair[0].min(pair[1]), pair[0].max(pair[1])].map(|symbol| &self[symbol].name);
        let warning =
            Diagnostic::warning("stuck-pair", format!("`{a}` and `{b}` meet, but have no rule"));
        Diagnostic { pair: Some(pair), ..warning }
            .with_label(first, "one of the pair")
            .with_label(second.filter(|_| first != second), "the other")
            .with_help("the pair is stuck, and stays in the normal form")
    }

    /// Warnings for the pairs without a rule and the vicious circles that the net or a rule's body
    /// writes out. They are allowed, so no reader reports them.
    pub fn lint(&self) -> Vec<Diagnostic> {
        let bodies =
            self.rules().filter(|rule| !rule.is_derived && !rule.is_generic).flat_map(Rule::bodies);
        let (mut warnings, mut seen) = (Vec::new(), FxHashSet::default());
        for net in bodies.chain([self.net()]) {
            // A definition that is used many times writes its nodes in one place.
            let is_new = |warning: &Diagnostic| seen.insert(warning.labels.clone());
            warnings.extend(self.written_stuck(net).chain(self.circles(net)).filter(is_new));
        }
        warnings.sort_by_key(|warning| warning.labels.first().map(|(span, _)| *span));
        warnings
    }

    fn written_stuck(&self, net: &Net) -> impl Iterator<Item = Diagnostic> {
        net.active_pairs().filter_map(|nodes| {
            let [a, b] = nodes.map(|node| net.symbol(node));
            let places = nodes.map(|node| net.node_span(node));
            self.rule_for(a, b).is_none().then(|| self.stuck_at([a, b], places))
        })
    }

    /// The only nodes that hang from an auxiliary port and are not nested are where circles are cut.
    fn circles(&self, net: &Net) -> impl Iterator<Item = Diagnostic> {
        let is_nested = nested_nodes(net, |_| true);
        let hangs = |node| matches!(net.across(End::Port(node, 0)), End::Port(_, 1..));
        net.nodes().filter(move |&node| hangs(node) && !is_nested[node.index()]).map(|node| {
            let message = format!("`{}` is on a vicious circle", self[net.symbol(node)].name);
            Diagnostic::warning("vicious-circle", message)
                .with_label(net.node_span(node), "its principal port leads back to itself")
                .with_help("each node on the circle waits for the next, so none can ever interact")
        })
    }
}

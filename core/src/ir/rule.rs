//! Rules: what replaces an active pair.

use super::number::Generator;
use crate::index::index;
use crate::{
    Diagnostic, Expression, ExpressionId, Expressions, Hand, Net, Number, PairPort, Program, Span,
    SymbolId,
};

index! {
    /// A rule of a [`Program`].
    pub RuleId
}

/// The net that replaces an active pair of two symbols.
///
/// A body's interface is the auxiliary ports of `left` followed by those of `right`, without the
/// ones that are values. Where the source tells them apart, `left` is the data and `right` is the
/// function that consumes it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// One symbol of the pair.
    pub left: SymbolId,
    /// The other symbol.
    pub right: SymbolId,
    /// The replacement, unless one of the `branches` is taken.
    pub body: Net,
    /// Where the rule's head is written.
    pub span: Option<Span>,
    /// Whether `inet` supplied the rule, for erasing or duplicating.
    pub is_derived: bool,
    /// Whether a reader made it from a rule that is built in, or that holds for many pairs.
    pub is_generic: bool,
    /// The ports whose numbers the expressions may read, in order, each with its name. The pair
    /// waits until every one holds a number, and firing consumes those.
    pub values: Vec<(PairPort, String)>,
    /// What the branches' guards compute.
    pub guards: Expressions,
    /// Replacements with their guards. The first whose guard is not 0 is taken.
    pub branches: Vec<(ExpressionId, Net)>,
}

impl Rule {
    /// A rule written at `span`.
    pub fn new(left: SymbolId, right: SymbolId, body: Net, span: Option<Span>) -> Self {
        let (values, guards, branches) = Default::default();
        let (is_derived, is_generic) = (false, false);
        Self { left, right, body, span, is_derived, is_generic, values, guards, branches }
    }

    /// The symbol of one of the two nodes.
    pub fn symbol(&self, hand: Hand) -> SymbolId {
        if hand == Hand::Left { self.left } else { self.right }
    }

    /// The branches' bodies, and last the one without a guard.
    pub fn bodies(&self) -> impl Iterator<Item = &Net> + Clone {
        self.branches.iter().map(|(_, body)| body).chain([&self.body])
    }

    /// The guard of each of its [bodies](Rule::bodies).
    pub(crate) fn body_guards(&self) -> impl Iterator<Item = Option<ExpressionId>> {
        self.branches.iter().map(|(guard, _)| Some(*guard)).chain([None])
    }

    /// The guards, and the expressions of every body.
    pub fn expressions(&self) -> impl Iterator<Item = Expression> {
        let all = self.bodies().map(Net::expressions).chain([&self.guards]);
        all.flat_map(Expressions::iter).map(|(_, expression)| expression)
    }

    /// The name of a port that is a value.
    pub fn value_name(&self, port: PairPort) -> Option<&str> {
        let position = self.values.binary_search_by_key(&port, |(own, _)| *own).ok()?;
        Some(&self.values[position].1)
    }

    /// The auxiliary ports that are values.
    pub fn value_ports(&self) -> impl Iterator<Item = PairPort> {
        self.values.iter().map(|(value, _)| *value).filter(|value| value.port > 0)
    }

    /// The port of the pair that a free port of a body stands for.
    pub fn pair_port(&self, program: &Program, free: usize) -> PairPort {
        let middle = program[self.left].arity();
        let among_all = |at: PairPort| at.port - 1 + if at.hand == Hand::Left { 0 } else { middle };
        let skipping = |position, value| position + usize::from(among_all(value) <= position);
        let position = self.value_ports().fold(free, skipping);
        match position.checked_sub(middle) {
            None => PairPort { hand: Hand::Left, port: position + 1 },
            Some(offset) => PairPort { hand: Hand::Right, port: offset + 1 },
        }
    }

    /// The symbol and port that a free port of the body stands for.
    pub fn exposed(&self, program: &Program, free: usize) -> (SymbolId, usize) {
        let PairPort { hand, port } = self.pair_port(program, free);
        (self.symbol(hand), port)
    }

    /// The rule for another pair, with each body changed.
    pub(crate) fn with_bodies(&self, pair: [SymbolId; 2], change: impl Fn(&Net) -> Net) -> Rule {
        Rule {
            left: pair[0],
            right: pair[1],
            body: change(&self.body),
            values: self.values.clone(),
            guards: self.guards.clone(),
            branches: self.branches.iter().map(|(guard, body)| (*guard, change(body))).collect(),
            ..*self
        }
    }

    /// The rule for a pair whose ports have `moved`. `copy` gives a body its new interface.
    pub(crate) fn with_ports_moved(
        &self,
        program: &Program,
        pair: [SymbolId; 2],
        moved: impl Fn(PairPort) -> PairPort,
        copy: impl Fn(&Net, &[usize]) -> Net,
    ) -> Rule {
        let mut interface: Vec<usize> = (0..self.body.free_count()).collect();
        interface.sort_by_cached_key(|&free| moved(self.pair_port(program, free)));
        let mut rule = self.with_bodies(pair, |body| {
            let mut body = copy(body, &interface);
            body.expressions.move_values(&moved);
            body
        });
        rule.guards.move_values(&moved);
        rule.values.iter_mut().for_each(|(port, _)| *port = moved(*port));
        rule.values.sort();
        rule
    }

    /// The same rule with its two sides exchanged.
    pub fn swapped(&self, program: &Program) -> Rule {
        let pair = [self.right, self.left];
        self.with_ports_moved(program, pair, PairPort::mirrored, |body, interface| {
            let nodes = body.nodes().map(|node| (node, body.symbol(node), None));
            body.rearranged(interface.iter().copied(), nodes)
        })
    }

    /// Whether two rules of one program rewrite the same pair in the same way. Their guards and
    /// expressions must be written alike, but for the order of operands.
    pub fn is_same_as(&self, other: &Rule, program: &Program) -> bool {
        let guards = |rule: &Rule| {
            let keys = rule.guards.fingerprints();
            rule.branches.iter().map(|(guard, _)| keys[guard.index()]).collect::<Vec<_>>()
        };
        let agrees = |other: &Rule| {
            (self.left, self.right) == (other.left, other.right)
                && self.value_ports().eq(other.value_ports())
                && guards(self) == guards(other)
                && self.bodies().zip(other.bodies()).all(|(a, b)| a.is_isomorphic_to(b, program))
        };
        if self.left == other.left { agrees(other) } else { agrees(&other.swapped(program)) }
    }

    /// The position among [`Rule::bodies`] of the one to take, whose numbers are left in `results`.
    pub(crate) fn choose(
        &self,
        program: &Program,
        value: impl Fn(PairPort) -> Number,
        generator: &mut Generator,
        results: &mut Vec<Option<Number>>,
    ) -> Result<usize, Diagnostic> {
        let failure = || {
            let values =
                self.values.iter().map(|(port, name)| format!("{name} = {}", value(*port)));
            let values = crate::read::listed(values, "and");
            let with = if values.is_empty() { values } else { format!(", with {values}") };
            self.failure(program, "division-by-zero", &format!("division by zero{with}"))
        };
        self.guards.evaluate(&value, generator, results);
        let mut chosen = self.branches.len();
        for (position, (guard, _)) in self.branches.iter().enumerate() {
            if results[guard.index()].ok_or_else(failure)?.get() != 0 {
                chosen = position;
                break;
            }
        }
        let body = self.branches.get(chosen).map_or(&self.body, |(_, body)| body);
        body.evaluate(&value, generator, results).map_err(|_| failure())?;
        Ok(chosen)
    }

    /// The error for a value port that faces a node of another symbol than that of numbers.
    pub(crate) fn mismatch(
        &self,
        program: &Program,
        port: PairPort,
        found: SymbolId,
    ) -> Diagnostic {
        let (name, found) = (self.value_name(port).unwrap_or_default(), &program[found].name);
        self.failure(
            program,
            "not-a-number",
            &format!("`{name}` must be a number, but is `{found}`"),
        )
    }

    fn failure(&self, program: &Program, code: &'static str, cause: &str) -> Diagnostic {
        let (left, right) = (&program[self.left].name, &program[self.right].name);
        Diagnostic::error(code, format!("the rule of `{right}` and `{left}` fails: {cause}"))
            .with_label(self.span, "this rule")
    }
}

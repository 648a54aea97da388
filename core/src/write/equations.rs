//! Splits a rule's body or a net into equations between terms, for people to read.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{Line, in_flow_order};
use super::nesting::{Nesting, Place};
use super::speller::Speller;
use super::{Alphabet, Arithmetic, Names, TermNotation};
use crate::{End, Expression, ExpressionId, Hand, Net, PairPort, Program, Rule, WireId};

/// One side of an equation.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Side {
    /// The term or name.
    pub text: String,
    /// Whether it is a bare name.
    pub is_name: bool,
}

/// Two connected terms: where values come from, and where they go. A term that is a statement of
/// its own comes with an empty text.
pub type Equation = [Side; 2];

/// A net as text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Body {
    /// The name of each free port.
    pub ports: Vec<String>,
    /// Its nodes and wires.
    pub equations: Vec<Equation>,
    /// The expressions that are used more than once, and the labels: each name with its text.
    pub bindings: Vec<[String; 2]>,
}

/// A rule as text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleText {
    /// For the left and the right node, the name of each port. Port 0 has one if it is a number.
    pub names: [Vec<String>; 2],
    /// One for each of [`Rule::bodies`].
    pub bodies: Vec<Body>,
}

/// Writes the rules and the net of one adapted program.
#[derive(Clone, Debug)]
pub struct TermWriter<'a> {
    /// How it writes expressions.
    pub arithmetic: Arithmetic,
    program: &'a Program,
    speller: Speller<'a>,
    alphabet: &'a Alphabet,
    reserved: FxHashSet<String>,
    is_function: Vec<bool>,
}

impl<'a> TermWriter<'a> {
    /// Data is always nested. A function, which is the right symbol of one of `rules`, is nested
    /// unless the source named the wire that it waits on.
    pub fn new<'r>(
        program: &'a Program,
        notation: TermNotation,
        alphabet: &'a Alphabet,
        rules: impl Iterator<Item = &'r Rule>,
    ) -> Self {
        let mut is_function = vec![false; program.symbols.len()];
        for rule in rules {
            is_function[rule.right.index()] = !program[rule.right].is_number;
        }
        let (speller, reserved) = (Speller::new(program, notation), alphabet.reserved(program));
        Self {
            arithmetic: Arithmetic::default(),
            program,
            speller,
            alphabet,
            reserved,
            is_function,
        }
    }

    /// The left and right patterns and the equations of a rule without values. The right symbol's
    /// ports get their declared names if `is_right_declared`.
    pub fn rule(&self, rule: &Rule, is_right_declared: bool) -> ([String; 2], Vec<Equation>) {
        let RuleText { mut names, mut bodies } = self.rule_text(rule, is_right_declared);
        let body = bodies.pop().expect("every rule has a body");
        for (free, name) in body.ports.into_iter().enumerate() {
            let PairPort { hand, port } = rule.pair_port(self.program, free);
            names[hand as usize][port] = name;
        }
        let pattern = |hand: Hand| {
            let spelling = self.program[rule.symbol(hand)].spelled();
            spelling.applied(|port| names[hand as usize][port].clone())
        };
        ([Hand::Left, Hand::Right].map(pattern), body.equations)
    }

    /// The names and bodies of any rule.
    pub fn rule_text(&self, rule: &Rule, is_right_declared: bool) -> RuleText {
        let symbol = |hand| &self.program[rule.symbol(hand)];
        let frees = || (0..rule.body.free_count()).map(|free| rule.pair_port(self.program, free));
        let written: FxHashMap<PairPort, usize> = frees().zip(0..).collect();
        let wish = |&at: &PairPort| {
            let own = rule.value_name(at).or_else(|| rule.body.free_name(*written.get(&at)?));
            let own = own.filter(|_| at.hand == Hand::Left || !is_right_declared);
            own.or(symbol(at.hand).ports[at.port].name.as_deref()).unwrap_or("x")
        };
        let ports_of = |hand| {
            let ports = usize::from(!symbol(hand).is_number)..=symbol(hand).arity();
            ports.map(move |port| PairPort { hand, port })
        };
        let ports: Vec<PairPort> = ports_of(Hand::Right).chain(ports_of(Hand::Left)).collect();
        let mut taken = Names::new(self.alphabet, &self.reserved);
        let claimed = taken.claim_all(&ports.iter().map(wish).collect::<Vec<_>>());
        let mut names =
            [Hand::Left, Hand::Right].map(|h| vec![String::new(); symbol(h).ports.len()]);
        for (at, name) in ports.into_iter().zip(claimed) {
            names[at.hand as usize][at.port] = name;
        }
        let free_names: Vec<_> =
            frees().map(|at| names[at.hand as usize][at.port].clone()).collect();
        let body = |net| self.body(net, Some((rule, &names)), taken.clone(), &free_names);
        RuleText { bodies: rule.bodies().map(body).collect(), names }
    }

    /// One of the expressions in a rule's guards, under the names of its `text`.
    pub fn guard(&self, rule: &Rule, text: &RuleText, guard: ExpressionId) -> String {
        self.arithmetic.write(&rule.guards, guard, |id| value_name(rule.guards[id], &text.names))
    }

    /// The results and equations of the program's net, or of a part of it, if it has no numbers.
    pub fn net(&self, net: &Net) -> (Vec<String>, Vec<Equation>) {
        let body = self.net_text(net);
        (body.ports, body.equations)
    }

    /// The text of any net.
    pub fn net_text(&self, net: &Net) -> Body {
        let wishes = (0..net.free_count()).map(|free| net.free_name(free).unwrap_or("result"));
        let mut names = Names::new(self.alphabet, &self.reserved);
        let free_names = names.claim_all(&wishes.collect::<Vec<_>>());
        self.body(net, None, names, &free_names)
    }

    fn body(
        &self,
        net: &Net,
        rule: Option<(&Rule, &[Vec<String>; 2])>,
        mut names: Names,
        free_names: &[String],
    ) -> Body {
        let net = &net.canonical(self.program);
        let may_nest = |node| {
            let stem = self.program[net.symbol(node)].stem().unwrap_or(0);
            !self.is_function[net.symbol(node).index()]
                || net.wire_name(net.ports(node)[stem]).is_none()
        };
        let nesting = Nesting::new(self.program, net, rule.map(|r| r.0), &self.speller, may_nest);
        let wire_names = name_wires(&nesting, &mut names);
        let bound = name_expressions(net, &mut names);
        let expression = |root, is_binding: bool| {
            self.arithmetic.write(net.expressions(), root, |id| {
                let own = bound.get(&id).filter(|_| !is_binding || id != root).map(String::as_str);
                own.or_else(|| value_name(net.expressions()[id], rule?.1))
            })
        };
        let mut leaf = |place, out: &mut String| match place {
            Place::Node(node) => out.extend(net.expression(node).map(|id| expression(id, false))),
            Place::Name(end) => {
                // A wire to a free port goes by that port's name.
                let name = match (end, net.ends(net.wire(end))[0]) {
                    (End::Free(free), _) | (_, End::Free(free)) => &free_names[free],
                    _ => &wire_names[&net.wire(end)],
                };
                out.extend([nesting.sigil(end), name]);
            }
        };
        let mut side = |place| {
            let mut text = String::new();
            nesting.write(place, &mut text, &mut leaf);
            Side { text, is_name: matches!(place, Place::Name(_)) }
        };
        let equation = |line| match line {
            Line::Equation(wire) => nesting.flow(wire).map(|end| side(nesting.place(end))),
            Line::Statement(node) => [side(Place::Node(node)), Side::default()],
        };
        // A head repeats the sigil that the body has, while a result has the other one.
        let port = |(free, name)| {
            let end = End::Free(free);
            format!("{}{name}", nesting.sigil(if rule.is_some() { end } else { net.across(end) }))
        };
        let binding = |(id, _)| Some([bound.get(&id)?.clone(), expression(id, true)]);
        Body {
            ports: free_names.iter().enumerate().map(port).collect(),
            equations: in_flow_order(&nesting).into_iter().map(equation).collect(),
            bindings: net.expressions().iter().filter_map(binding).collect(),
        }
    }
}

fn value_name(expression: Expression, names: &[Vec<String>; 2]) -> Option<&str> {
    let Expression::Value(PairPort { hand, port }) = expression else { return None };
    Some(&names[hand as usize][port])
}

/// Names what must be computed once for several uses.
fn name_expressions(net: &Net, names: &mut Names) -> FxHashMap<ExpressionId, String> {
    let mut uses = vec![0_usize; net.expressions().iter().len()];
    net.nodes().filter_map(|node| net.expression(node)).for_each(|id| uses[id.index()] += 1);
    for (id, expression) in net.expressions().iter().rev() {
        let is_used = uses[id.index()] > 0;
        expression
            .operands()
            .iter()
            .for_each(|operand| uses[operand.index()] += usize::from(is_used));
    }
    let name = |(id, expression): (ExpressionId, _)| match (expression, uses[id.index()]) {
        (Expression::Fresh, 1..) => Some((id, names.claim("k"))),
        (Expression::Literal(_) | Expression::Value(_), _) | (_, 0 | 1) => None,
        _ => Some((id, names.claim("v"))),
    };
    net.expressions().iter().filter_map(name).collect()
}

/// Names the inner wires that are written: as the source did, or else after a port they join.
fn name_wires(nesting: &Nesting, names: &mut Names) -> FxHashMap<WireId, String> {
    let net = nesting.net;
    let is_written = |&wire: &WireId| match net.ends(wire) {
        [End::Free(_), _] => false,
        ends if ends.iter().all(|&end| nesting.node_at(end).is_some()) => false,
        ends => ends.iter().all(|&end| nesting.nested_at(end).is_none()),
    };
    let mut wires: Vec<WireId> = net.wires().filter(is_written).collect();
    wires.sort_by_key(|&wire| net.wire_name(wire).is_none());
    let port_name = |end| match end {
        End::Port(node, port @ 1..) => {
            nesting.program[net.symbol(node)].ports[port].name.as_deref()
        }
        _ => None,
    };
    let wish = |&wire: &WireId| {
        let by_port = || nesting.flow(wire).into_iter().rev().find_map(port_name);
        net.wire_name(wire).or_else(by_port).unwrap_or("x")
    };
    let claimed = names.claim_all(&wires.iter().map(wish).collect::<Vec<_>>());
    wires.into_iter().zip(claimed).collect()
}

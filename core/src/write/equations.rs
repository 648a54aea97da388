//! Splits a rule's body or a net into equations between terms, for people to read.

use rustc_hash::{FxHashMap, FxHashSet};

use super::forest::Forest;
use super::{Alphabet, Names, TermNotation};
use crate::ir::nested_nodes;
use crate::{End, Net, Program, Rule, SymbolId, WireId};

/// One side of an equation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Side {
    /// The term or name.
    pub text: String,
    /// Whether it is a bare name.
    pub is_name: bool,
}

/// Two connected terms: where values come from, and where they go.
pub type Equation = [Side; 2];

/// Writes the rules and the net of one adapted program.
#[derive(Clone, Debug)]
pub struct TermWriter<'a> {
    program: &'a Program,
    notation: TermNotation,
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
            is_function[rule.right.index()] = true;
        }
        Self { program, notation, alphabet, reserved: alphabet.reserved(program), is_function }
    }

    /// A rule's left and right patterns and its equations. The right symbol's ports get their
    /// declared names if `is_right_declared`.
    pub fn rule(&self, rule: &Rule, is_right_declared: bool) -> ([String; 2], Vec<Equation>) {
        let (middle, count) = (self.program[rule.left].arity(), rule.body.free_count());
        let wish = |free| {
            let (symbol, port) = rule.exposed(self.program, free);
            let own = rule.body.free_name(free).filter(|_| free < middle || !is_right_declared);
            own.or(self.program[symbol].ports[port].name.as_deref()).unwrap_or("x")
        };
        let wishes: Vec<&str> = (middle..count).chain(0..middle).map(wish).collect();
        let mut names = Names::new(self.alphabet, &self.reserved);
        let mut free_names = names.claim_all(&wishes);
        free_names.rotate_right(middle);

        let (ports, equations) = self.body(&rule.body, Some(rule), names, &free_names);
        let pattern = |symbol: SymbolId, ports: &[String]| match ports {
            [] => self.program[symbol].name.clone(),
            _ => format!("{}({})", self.program[symbol].name, ports.join(", ")),
        };
        ([pattern(rule.left, &ports[..middle]), pattern(rule.right, &ports[middle..])], equations)
    }

    /// The results and equations of the program's net, or of a part of it.
    pub fn net(&self, net: &Net) -> (Vec<String>, Vec<Equation>) {
        let wishes = (0..net.free_count()).map(|free| net.free_name(free).unwrap_or("result"));
        let mut names = Names::new(self.alphabet, &self.reserved);
        let free_names = names.claim_all(&wishes.collect::<Vec<_>>());
        self.body(net, None, names, &free_names)
    }

    fn body(
        &self,
        net: &Net,
        rule: Option<&Rule>,
        names: Names,
        free_names: &[String],
    ) -> (Vec<String>, Vec<Equation>) {
        let net = &net.canonical(self.program);
        let may_nest = |node| {
            !self.is_function[net.symbol(node).index()]
                || net.wire_name(net.ports(node)[0]).is_none()
        };
        let (program, notation, is_nested) =
            (self.program, &self.notation, nested_nodes(net, may_nest));
        let forest = Forest { program, net, rule, notation, is_nested, has_zero_numeral: false };

        let wire_names = name_wires(&forest, names);
        let mut name = |end: End, out: &mut String| {
            // A wire to a free port goes by that port's name.
            let name = match (end, net.ends(net.wire(end))[0]) {
                (End::Free(free), _) | (_, End::Free(free)) => &free_names[free],
                _ => &wire_names[&net.wire(end)],
            };
            out.extend([forest.sigil(end), name]);
        };
        let mut side = |end: End| {
            let mut text = String::new();
            forest.write(end, &mut text, &mut name);
            Side { text, is_name: end.principal().is_none() }
        };
        let equations =
            in_flow_order(&forest).into_iter().map(|w| forest.flow(w).map(&mut side)).collect();

        // A head repeats the sigil that the body has, while a result has the other one.
        let port = |(free, name)| {
            let end = End::Free(free);
            format!("{}{name}", forest.sigil(if rule.is_some() { end } else { net.across(end) }))
        };
        (free_names.iter().enumerate().map(port).collect(), equations)
    }
}

/// Names the inner wires that are written: as the source did, or else after a port they join.
fn name_wires(forest: &Forest, mut names: Names) -> FxHashMap<WireId, String> {
    let net = forest.net;
    let is_written = |&wire: &WireId| match net.ends(wire) {
        [End::Free(_), _] | [End::Port(_, 0), End::Port(_, 0)] => false,
        ends => !ends.iter().filter_map(|end| end.principal()).any(|n| forest.is_nested[n.index()]),
    };
    let mut wires: Vec<WireId> = net.wires().filter(is_written).collect();
    wires.sort_by_key(|&wire| net.wire_name(wire).is_none());
    let port_name = |end| match end {
        End::Port(node, port @ 1..) => forest.program[net.symbol(node)].ports[port].name.as_deref(),
        _ => None,
    };
    let wish = |&wire: &WireId| {
        let by_port = || forest.flow(wire).into_iter().rev().find_map(port_name);
        net.wire_name(wire).or_else(by_port).unwrap_or("x")
    };
    let claimed = names.claim_all(&wires.iter().map(wish).collect::<Vec<_>>());
    wires.into_iter().zip(claimed).collect()
}

/// The wires that need an equation, each after those that compute what it reads.
fn in_flow_order(forest: &Forest) -> Vec<WireId> {
    let net = forest.net;
    let is_root = |end: End| end.principal().is_some_and(|node| !forest.is_nested[node.index()]);
    let is_equation = |&wire: &WireId| match net.ends(wire) {
        [End::Free(_), End::Free(_)] => true,
        ends => ends.into_iter().any(is_root),
    };
    let equations: Vec<WireId> = net.wires().filter(is_equation).collect();

    let mut owners = vec![0; net.node_count()];
    let mut inputs = vec![Vec::new(); equations.len()];
    for (index, &wire) in equations.iter().enumerate() {
        let mut pending: Vec<_> = net.ends(wire).into_iter().filter_map(End::principal).collect();
        while let Some(node) = pending.pop() {
            owners[node.index()] = index;
            for port in 0..net.ports(node).len() {
                let far = net.across(End::Port(node, port));
                match far {
                    End::Port(child, 0) if port > 0 && !is_root(far) => pending.push(child),
                    End::Port(other, _) if forest.flow(net.wire(far))[0] == far => {
                        inputs[index].push(other)
                    }
                    _ => {}
                }
            }
        }
    }

    let (mut order, mut is_seen) = (Vec::new(), vec![false; equations.len()]);
    let mut pending: Vec<(usize, bool)> =
        (0..equations.len()).rev().map(|index| (index, false)).collect();
    while let Some((index, is_ready)) = pending.pop() {
        if is_ready {
            order.push(equations[index]);
        } else if !std::mem::replace(&mut is_seen[index], true) {
            pending.push((index, true));
            pending.extend(inputs[index].iter().rev().map(|node| (owners[node.index()], false)));
        }
    }
    order
}

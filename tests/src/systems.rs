//! Random rule systems, valid by construction.
//!
//! A recipe is plain numbers, and every recipe makes a valid program, so shrinking never leaves
//! the valid ones. Symbols 0 and 1 have no auxiliary ports and take up whatever ends are left over.

use inet_core::{
    Direction, Expression, Hand, Net, NetBuilder, Number, Operator, PairPort, Program, Rule,
    Symbol, SymbolId, WireId,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::subsequence;

use crate::Case;
use crate::names::HOSTILE;

/// What may be wired to what.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wiring {
    /// Outputs to inputs.
    Directed,
    /// Outputs to inputs, where any node may be reversed as a whole.
    WithDuals,
    /// Anything to anything.
    Arbitrary,
}

const MOST_SYMBOLS: usize = 8;

#[derive(Clone, Debug)]
struct NetRecipe {
    /// A choice of symbol, and whether the node is reversed.
    nodes: Vec<(u8, bool)>,
    picks: Vec<u8>,
}

#[derive(Clone, Debug)]
struct Recipe {
    /// For each symbol after the first two, which of its ports are outputs.
    symbols: Vec<Vec<bool>>,
    /// For the pairs of symbols in turn, perhaps a rule.
    rules: Vec<Option<NetRecipe>>,
    net: NetRecipe,
    results: usize,
}

fn net_recipe(most_nodes: usize) -> impl Strategy<Value = NetRecipe> {
    (vec(any::<(u8, bool)>(), 0..=most_nodes), vec(any::<u8>(), 0..24))
        .prop_map(|(nodes, picks)| NetRecipe { nodes, picks })
}

fn recipe(large: u32) -> impl Strategy<Value = Recipe> {
    let ports = prop_oneof![60 => vec(any::<bool>(), 1..5), large => vec(any::<bool>(), 18..20)];
    let rule = prop_oneof![1 => Just(None), 12 => net_recipe(4).prop_map(Some)];
    (vec(ports, 1..=MOST_SYMBOLS - 2), vec(rule, 0..60), net_recipe(24), 0..4_usize)
        .prop_map(|(symbols, rules, net, results)| Recipe { symbols, rules, net, results })
}

/// A system that terminates: each rule replaces its pair by a lesser multiset of symbols.
pub fn system(wiring: Wiring) -> impl Strategy<Value = Case> {
    recipe(0).prop_map(move |recipe| Builder::new(wiring, true, &[]).case(&recipe))
}

/// A system with arbitrary wiring that may run for ever, and may have symbols too wide to compile.
pub fn unruly_system() -> impl Strategy<Value = Case> {
    (recipe(1), any::<bool>()).prop_map(|(recipe, terminates)| {
        Builder::new(Wiring::Arbitrary, terminates, &[]).case(&recipe)
    })
}

/// A terminating system in which symbol 0 is that of numbers, and some ports are values. Most of its
/// value ports wait for ever, or meet another node.
pub fn system_with_numbers() -> impl Strategy<Value = Case> {
    (recipe(1), prop_oneof![Just(Wiring::Directed), Just(Wiring::Arbitrary)]).prop_map(
        |(recipe, wiring)| {
            Builder { has_numbers: true, ..Builder::new(wiring, true, &[]) }.case(&recipe)
        },
    )
}

/// A terminating system whose symbols, ports, wires and results have hostile names.
pub fn with_hostile_names() -> impl Strategy<Value = Case> {
    let wiring = prop_oneof![Just(Wiring::Directed), Just(Wiring::WithDuals)];
    (recipe(0), wiring, subsequence(HOSTILE, 2 * MOST_SYMBOLS).prop_shuffle())
        .prop_map(|(recipe, wiring, names)| Builder::new(wiring, true, &names).case(&recipe))
}

/// An end that is still to be wired.
#[derive(Clone, Copy)]
struct Loose {
    wire: WireId,
    is_output: bool,
    is_principal: bool,
}

struct Builder<'a> {
    wiring: Wiring,
    terminates: bool,
    has_numbers: bool,
    names: &'a [&'a str],
    program: Program,
    symbols: Vec<(SymbolId, Vec<bool>)>,
}

impl<'a> Builder<'a> {
    fn new(wiring: Wiring, terminates: bool, names: &'a [&'a str]) -> Self {
        Self {
            wiring,
            terminates,
            has_numbers: false,
            names,
            program: Program::default(),
            symbols: Vec::new(),
        }
    }

    fn name(&self, choice: usize) -> Option<&'a str> {
        self.names.get(choice % self.names.len().max(1)).copied()
    }

    fn case(mut self, recipe: &Recipe) -> Case {
        for (index, outputs) in [vec![true], vec![false]].iter().chain(&recipe.symbols).enumerate()
        {
            let mut symbol = Symbol::new(
                self.name(index).map_or(format!("N{index}"), str::to_owned),
                outputs.len() - 1,
            );
            if self.has_numbers && index == 0 {
                symbol = Symbol::number("int");
            }
            for (number, port) in symbol.ports_mut().iter_mut().enumerate() {
                port.name = self.name(3 * index + number / 2).map(str::to_owned);
                let direction = if outputs[number] { Direction::Output } else { Direction::Input };
                port.direction = (self.wiring == Wiring::Directed).then_some(direction);
            }
            self.symbols.push((self.program.add_symbol(symbol), outputs.clone()));
        }
        let count = self.symbols.len();
        let can_meet = |&(a, b): &(usize, usize)| {
            (self.wiring != Wiring::Directed || self.symbols[a].1[0] != self.symbols[b].1[0])
                && (b > 0 || !self.has_numbers)
        };
        let pairs: Vec<_> = (0..count)
            .rev()
            .flat_map(|b| (0..=b).rev().map(move |a| (a, b)))
            .filter(can_meet)
            .collect();
        for ((a, b), body) in pairs.into_iter().zip(&recipe.rules) {
            if let Some(body) = body {
                self.program
                    .add_rule(self.rule(a, b, body))
                    .expect("each pair comes once, and symmetric if need be");
            }
        }

        let mut net = NetBuilder::default();
        let mut ends = self.nodes(
            &mut net,
            &recipe.net,
            |choice| Some(count - 1 - choice % count),
            false,
            &[],
        );
        for result in 0..recipe.results {
            let wire = net.wire();
            net.expose(wire, self.name(result + recipe.net.picks.len()).filter(|_| result != 1));
            ends.push(Loose { wire, is_output: result == 2, is_principal: false });
        }
        let left_over = self.wire_up(&mut net, ends, &recipe.net, true);
        self.cap(&mut net, left_over, &[]);
        self.program.set_net(net.finish());
        Case { program: self.program, is_orientable: self.wiring != Wiring::Arbitrary }
    }

    /// The rule between symbols `a <= b`.
    fn rule(&self, a: usize, b: usize, recipe: &NetRecipe) -> Rule {
        let ports = [(Hand::Left, a), (Hand::Right, b)].into_iter().flat_map(|(hand, symbol)| {
            (usize::from(symbol > 0)..self.symbols[symbol].1.len())
                .map(move |port| PairPort { hand, port })
        });
        let picks = recipe.picks.iter().chain(std::iter::repeat(&1));
        let is_value = |(at, pick): &(PairPort, &u8)| {
            self.has_numbers && a < b && (at.port == 0 || *pick % 4 == 0)
        };
        let values: Vec<PairPort> = ports.zip(picks).filter(is_value).map(|(at, _)| at).collect();
        let mut rule =
            Rule::new(self.symbols[a].0, self.symbols[b].0, self.body(a, b, recipe, &values), None);
        if let Some(&last) = values.last() {
            let operands = [Expression::Value(last), Expression::Literal(Number::wrapping(2))]
                .map(|own| rule.guards.add(own));
            let other = NetRecipe {
                nodes: recipe.nodes.iter().rev().skip(1).copied().collect(),
                ..recipe.clone()
            };
            rule.branches.push((
                rule.guards.add(Expression::Binary(Operator::Less, operands)),
                self.body(a, b, &other, &values),
            ));
        }
        rule.values =
            values.iter().enumerate().map(|(index, &at)| (at, format!("v{index}"))).collect();
        rule
    }

    fn body(&self, a: usize, b: usize, recipe: &NetRecipe, values: &[PairPort]) -> Net {
        let mut net = NetBuilder::default();
        let half = |net: &mut NetBuilder, heads: &[(usize, bool)]| {
            let mut ends = Vec::new();
            for (&(symbol, is_reversed), hand) in heads.iter().zip([Hand::Left, Hand::Right]) {
                let ports = self.symbols[symbol].1.iter().enumerate().skip(1);
                for (_, &is_output) in
                    ports.filter(|&(port, _)| !values.contains(&PairPort { hand, port }))
                {
                    let wire = net.wire();
                    net.expose(wire, self.name(recipe.picks.len() + ends.len() / 2));
                    ends.push(Loose {
                        wire,
                        is_output: is_output == is_reversed,
                        is_principal: false,
                    });
                }
            }
            // `b` may come back once, as in a loop, if all else is less than `a`.
            let is_loop = a >= 2 && a < b && recipe.picks.len().is_multiple_of(3);
            let mut may_loop = is_loop;
            let symbol = |choice: usize| match self.terminates {
                false => Some([a, b, choice / 4 % self.symbols.len(), choice % 2][choice % 4]),
                true if std::mem::take(&mut may_loop) => Some(b),
                true if is_loop => Some(choice % a),
                true => (b > 0).then(|| b - 1 - choice % b),
            };
            ends.extend(self.nodes(net, recipe, symbol, self.terminates && b < 2, values));
            self.wire_up(net, ends, recipe, false)
        };
        if a == b {
            // Two mirror images, joined at the ends that each has left, are symmetric.
            let (first, second) = (half(&mut net, &[(a, false)]), half(&mut net, &[(a, false)]));
            first.iter().zip(second).for_each(|(first, second)| net.join(first.wire, second.wire));
        } else {
            let left_over =
                half(&mut net, &[(a, false), (b, self.symbols[a].1[0] == self.symbols[b].1[0])]);
            self.cap(&mut net, left_over, values);
        }
        net.finish()
    }

    /// A number is a small literal, or else a value less that.
    fn node(&self, net: &mut NetBuilder, symbol: SymbolId, wires: &[WireId], values: &[PairPort]) {
        if !self.program[symbol].is_number() {
            net.node(symbol, wires.iter().copied(), None);
            return;
        }
        // The two halves of a symmetric rule must get equal numbers.
        let choice = if values.is_empty() { 1 } else { wires[0].index() };
        let mut number =
            net.expression(Expression::Literal(Number::wrapping(choice as i64 % 4 - 1)));
        if let Some(&value) = values.get(choice % (values.len() + 1)) {
            let value = net.expression(Expression::Value(value));
            number = net.expression(Expression::Binary(Operator::Subtract, [value, number]));
        }
        net.number(symbol, wires[0], number, None);
    }

    fn nodes(
        &self,
        net: &mut NetBuilder,
        recipe: &NetRecipe,
        mut symbol: impl FnMut(usize) -> Option<usize>,
        must_be_empty: bool,
        values: &[PairPort],
    ) -> Vec<Loose> {
        let mut ends = Vec::new();
        for &(choice, is_reversed) in recipe.nodes.iter().filter(|_| !must_be_empty) {
            let Some((id, outputs)) = symbol(choice.into()).map(|index| &self.symbols[index])
            else {
                continue;
            };
            let wires: Vec<WireId> = outputs.iter().map(|_| net.wire()).collect();
            self.node(net, *id, &wires, values);
            let is_reversed = is_reversed && self.wiring != Wiring::Directed;
            let end = |port: usize| Loose {
                wire: wires[port],
                is_output: outputs[port] != is_reversed,
                is_principal: port == 0,
            };
            ends.extend((0..wires.len()).map(end));
        }
        ends
    }

    /// Pairs ends off, and gives those that found no partner.
    fn wire_up(
        &self,
        net: &mut NetBuilder,
        mut ends: Vec<Loose>,
        recipe: &NetRecipe,
        favours_pairs: bool,
    ) -> Vec<Loose> {
        let (mut picks, mut left_over) =
            (recipe.picks.iter().map(|&pick| usize::from(pick)).cycle(), Vec::new());
        ends.sort_by_key(|end| end.is_principal);
        while let Some(end) = ends.pop() {
            let pick = picks.next().unwrap_or(0);
            let fits = |other: &Loose| {
                self.wiring == Wiring::Arbitrary || other.is_output != end.is_output
            };
            let partners: Vec<usize> =
                (0..ends.len()).filter(|&index| fits(&ends[index])).collect();
            // Principal ports are last, and a net must start with active pairs to do anything.
            let partner = if favours_pairs && pick % 2 == 0 {
                partners.last()
            } else {
                partners.get(pick / 2 % partners.len().max(1))
            };
            match partner {
                Some(&index) => net.join(end.wire, ends.remove(index).wire),
                None => left_over.push(end),
            }
            if let Some(name) = self.name(pick).filter(|_| pick % 3 == 0) {
                net.name(end.wire, name, None);
            }
        }
        left_over
    }

    fn cap(&self, net: &mut NetBuilder, ends: Vec<Loose>, values: &[PairPort]) {
        for end in ends {
            self.node(net, self.symbols[usize::from(end.is_output)].0, &[end.wire], values);
        }
    }
}

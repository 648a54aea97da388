//! The isomorphism check against brute force.

use inet_core::{Naming, NetBuilder, Program, Symbol, Verdict, compare};
use inet_tests::{config, syntax};
use proptest::collection::vec;
use proptest::prelude::*;

const ARITIES: [usize; 4] = [1, 1, 2, 2];

/// Sockets are numbered: the results, then each node's ports. Neighbours in `order` are wired.
#[derive(Clone, Debug)]
struct Small {
    results: usize,
    symbols: Vec<usize>,
    order: Vec<usize>,
}

fn small() -> impl Strategy<Value = Small> {
    (vec(0..ARITIES.len(), 1..6), 0..2_usize).prop_flat_map(|(symbols, pairs)| {
        let ports: usize = symbols.iter().map(|&symbol| ARITIES[symbol] + 1).sum();
        let results = ports % 2 + 2 * pairs * usize::from(symbols.len() % 2 == 0);
        let order = Just(Vec::from_iter(0..results + ports)).prop_shuffle();
        order.prop_map(move |order| Small { results, symbols: symbols.clone(), order })
    })
}

fn permutations(count: usize) -> Vec<Vec<usize>> {
    let with_last = |shorter: Vec<usize>| {
        (0..count).map(move |at| [&shorter[..at], &[count - 1], &shorter[at..]].concat())
    };
    if count == 0 {
        vec![Vec::new()]
    } else {
        permutations(count - 1).into_iter().flat_map(with_last).collect()
    }
}

impl Small {
    fn sockets(&self, node: usize) -> std::ops::Range<usize> {
        let start = self.results
            + self.symbols[..node].iter().map(|&symbol| ARITIES[symbol] + 1).sum::<usize>();
        start..start + ARITIES[self.symbols[node]] + 1
    }

    /// The same net with its nodes in another order.
    fn renumbered(&self, nodes: &[usize]) -> Small {
        let old: Vec<usize> =
            (0..self.results).chain(nodes.iter().flat_map(|&node| self.sockets(node))).collect();
        let order = self
            .order
            .iter()
            .filter_map(|socket| old.iter().position(|old| old == socket))
            .collect();
        Small {
            results: self.results,
            symbols: nodes.iter().map(|&node| self.symbols[node]).collect(),
            order,
        }
    }

    fn wires(&self) -> Vec<(usize, usize)> {
        let mut wires: Vec<_> =
            self.order.chunks(2).map(|ends| (ends[0].min(ends[1]), ends[0].max(ends[1]))).collect();
        wires.sort_unstable();
        wires
    }

    fn is_isomorphic_by_force(&self, other: &Small, naming: Naming) -> bool {
        let renamings: &[usize] = if naming == Naming::Any { &[0, 1, 2, 3] } else { &[0] };
        // A renaming may swap the two symbols of each arity.
        let agrees = |mine: &Small, swaps: usize| {
            mine.symbols
                .iter()
                .map(|&s| s ^ (swaps >> (s / 2) & 1))
                .eq(other.symbols.iter().copied())
        };
        let mut candidates =
            permutations(self.symbols.len()).into_iter().map(|nodes| self.renumbered(&nodes));
        candidates.any(|mine| {
            renamings.iter().any(|&swaps| agrees(&mine, swaps)) && mine.wires() == other.wires()
        })
    }

    fn program(&self) -> Program {
        let (mut program, mut net) = (Program::default(), NetBuilder::default());
        let symbols = [0, 1, 2, 3]
            .map(|symbol| program.add_symbol(Symbol::new(format!("N{symbol}"), ARITIES[symbol])));
        let wires: Vec<_> = self.order.iter().map(|_| net.wire()).collect();
        self.order.chunks(2).for_each(|ends| net.join(wires[ends[0]], wires[ends[1]]));
        wires[..self.results].iter().for_each(|&wire| net.expose(wire, None));
        for (node, &symbol) in self.symbols.iter().enumerate() {
            net.node(symbols[symbol], wires[self.sockets(node)].iter().copied(), None);
        }
        program.set_net(net.finish());
        program
    }
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn the_check_agrees_with_brute_force_on_nets_that_differ_in_one_rewiring_or_one_symbol(
        net in small(), shuffle: usize, change in 0..4, i: usize, j: usize,
    ) {
        let orders = permutations(net.symbols.len());
        let mut other = net.renumbered(&orders[shuffle % orders.len()]);
        let (sockets, nodes) = (other.order.len(), other.symbols.len());
        match change {
            1 | 2 => other.order.swap(i % sockets, j % sockets),
            3 => other.symbols[i % nodes] ^= 1,
            _ => {}
        }
        let programs = [net.program(), other.program()];
        for naming in [Naming::Same, Naming::Any] {
            let verdict = compare(&programs[0], &programs[1], naming)?;
            prop_assert_eq!(matches!(verdict, Verdict::Isomorphic(_)), net.is_isomorphic_by_force(&other, naming), "{:?}", naming);
        }
        let [a, b] = programs.map(|program| syntax("cuts").notation().print(&program, program.net()));
        prop_assert_eq!(a == b, net.is_isomorphic_by_force(&other, Naming::Same), "{} and {}", a, b);
    }
}

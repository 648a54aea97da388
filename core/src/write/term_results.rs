//! Prints results as terms. `c/print_terms.c` prints the same.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::nesting::{Nesting, Place};
use super::speller::{Speller, Trees, run_tasks};
use super::{TermNotation, fresh_prefix};
use crate::ir::{Top, TreeId};
use crate::{End, Forest, Net, Program, SymbolId};

impl Trees for Forest {
    type Place = TreeId;

    #[inline]
    fn symbol(&self, tree: TreeId) -> Option<SymbolId> {
        if let Top::Node(symbol, _) = self.top(tree) { Some(symbol) } else { None }
    }

    #[inline]
    fn argument(&self, tree: TreeId, port: usize) -> TreeId {
        if let Top::Node(_, first) = self.top(tree) { first.at_port(port) } else { tree }
    }

    fn chain(&self, tree: TreeId, symbol: SymbolId) -> (usize, TreeId) {
        Forest::chain(self, tree, symbol)
    }
}

impl TermNotation {
    /// Whether a lone zero is printed as a numeral, which needs a successor to be declared.
    pub(crate) fn has_zero_numeral(&self, program: &Program) -> bool {
        let successor = self.numerals.and_then(|numerals| program.symbol_named(numerals.successor));
        let is_usual =
            |own: &crate::Symbol| *own.spelled() == *crate::Symbol::new(&own.name, 1).spelled();
        successor.is_some_and(|successor| {
            program[successor].arity() == 1 && is_usual(&program[successor])
        })
    }

    fn speller<'a>(&self, program: &'a Program) -> Speller<'a> {
        let mut speller = Speller::new(program, *self);
        speller.has_zero_numeral = self.has_zero_numeral(program);
        speller
    }

    /// The results, if they are plain trees that hang from their principal ports.
    pub(super) fn print_trees(&self, program: &Program, forest: &Forest) -> Option<String> {
        let is_upright = |symbol: SymbolId| program[symbol].stem() == Some(0);
        let are_upright = program.symbols().all(is_upright)
            || forest.trees().filter_map(|tree| forest.symbol(tree)).all(is_upright);
        if !forest.is_plain() || !are_upright {
            return None;
        }
        let (speller, mut out) = (self.speller(program), String::new());
        let mut prefix = speller.prefix_writer();
        for (tree, name) in forest.trees().zip(&forest.names) {
            if self.names_results {
                out.extend([name.as_deref().unwrap_or_default(), self.connective]);
            }
            run_tasks(tree, &mut out, |tree, out, tasks| match forest.top(tree) {
                Top::Node(symbol, _) if !prefix.writes(symbol) => {
                    speller.open(forest, tree, symbol, out, tasks)
                }
                _ => prefix.write(forest, tree, out, tasks, |own, _| own),
            });
            out.push('\n');
        }
        Some(out)
    }

    pub(super) fn print(&self, program: &Program, net: &Net) -> String {
        let speller = self.speller(program);
        let nesting = Nesting::new(program, net, None, &speller, |_| true);
        let (prefix, mut numbers) = (fresh_prefix(program, net), FxHashMap::default());
        let mut leaf = |place, out: &mut String| {
            let end = match place {
                Place::Name(end) => end,
                Place::Node(node) => return out.push_str(&net.node_text(program, node, None)),
            };
            out.push_str(nesting.sigil(end));
            match net.ends(net.wire(end))[0] {
                // Where a result's line does not name it, its wire can.
                End::Free(free)
                    if !self.names_results
                        && let Some(name) = net.free_name(free) =>
                {
                    out.push_str(name)
                }
                _ => {
                    let next = numbers.len() + 1;
                    let _ = write!(out, "{prefix}{}", numbers.entry(net.wire(end)).or_insert(next));
                }
            }
        };

        let mut out = String::new();
        for free in 0..net.free_count() {
            if self.names_results {
                out.extend([net.free_name(free).unwrap_or_default(), self.connective]);
            }
            nesting.write(nesting.place(net.across(End::Free(free))), &mut out, &mut leaf);
            out.push('\n');
        }
        for root in net.nodes().filter(|node| !nesting.is_nested[node.index()]) {
            match nesting.symbol_of(root).stem().map(|stem| End::Port(root, stem)) {
                None => nesting.write(Place::Node(root), &mut out, &mut leaf),
                Some(stem) => {
                    let far = net.across(stem);
                    if matches!(far, End::Free(_)) || nesting.node_at(far).is_some_and(|n| n < root)
                    {
                        continue;
                    }
                    let [from, to] = nesting.flow(net.wire(stem)).map(|end| nesting.place(end));
                    nesting.write(from, &mut out, &mut leaf);
                    out.push_str(self.connective);
                    nesting.write(to, &mut out, &mut leaf);
                }
            }
            out.push('\n');
        }
        out
    }
}

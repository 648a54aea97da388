//! Prints results as terms. `c/print_terms.c` prints the same.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::forest::Forest;
use super::{TermNotation, fresh_prefix};
use crate::ir::nested_nodes;
use crate::{End, Net, Program};

impl TermNotation {
    /// Whether a lone zero is printed as a numeral, which needs a successor to be declared.
    pub(crate) fn has_zero_numeral(&self, program: &Program) -> bool {
        let successor = self.numerals.and_then(|numerals| program.symbol_named(numerals.successor));
        successor.is_some_and(|successor| program[successor].arity() == 1)
    }

    pub(super) fn print(&self, program: &Program, net: &Net) -> String {
        let forest = Forest {
            program,
            net,
            rule: None,
            notation: self,
            is_nested: nested_nodes(net, |_| true),
            has_zero_numeral: self.has_zero_numeral(program),
        };
        let (prefix, mut numbers) = (fresh_prefix(program, net), FxHashMap::default());
        let mut name = |end: End, out: &mut String| {
            out.push_str(forest.sigil(end));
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
            forest.write(net.across(End::Free(free)), &mut out, &mut name);
            out.push('\n');
        }
        for root in net.nodes().filter(|node| !forest.is_nested[node.index()]) {
            let is_printed = match net.across(End::Port(root, 0)) {
                End::Free(_) => true,
                End::Port(other, port) => port == 0 && other < root,
            };
            if !is_printed {
                let [from, to] = forest.flow(net.ports(root)[0]);
                forest.write(from, &mut out, &mut name);
                out.push_str(self.connective);
                forest.write(to, &mut out, &mut name);
                out.push('\n');
            }
        }
        out
    }
}

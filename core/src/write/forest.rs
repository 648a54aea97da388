//! Writes the trees of a net as nested terms, without recursion.

use std::fmt::Write;

use super::TermNotation;
use crate::{Direction, End, Net, NodeId, Program, Rule, Symbol, WireId};

pub(super) struct Forest<'a> {
    pub(super) program: &'a Program,
    pub(super) net: &'a Net,
    /// The rule whose body the net is.
    pub(super) rule: Option<&'a Rule>,
    pub(super) notation: &'a TermNotation,
    pub(super) is_nested: Vec<bool>,
    /// Whether a lone zero is written as a numeral.
    pub(super) has_zero_numeral: bool,
}

enum Task {
    Text(&'static str),
    /// Whatever is across this auxiliary port.
    Argument(End),
}

impl Forest<'_> {
    fn symbol(&self, node: NodeId) -> &Symbol {
        &self.program[self.net.symbol(node)]
    }

    fn is(&self, node: NodeId, name: &str, arity: usize) -> bool {
        self.symbol(node).arity() == arity && self.symbol(node).name == name
    }

    /// The node that is written in place at an auxiliary port.
    fn child(&self, port: End) -> Option<NodeId> {
        self.net.across(port).principal().filter(|child| self.is_nested[child.index()])
    }

    /// A wire's ends, with the one that values come from first.
    pub(super) fn flow(&self, wire: WireId) -> [End; 2] {
        let direction = |end| match (end, self.rule) {
            (End::Port(node, port), _) => self.symbol(node).ports[port].direction,
            (End::Free(free), Some(rule)) => {
                let (symbol, port) = rule.exposed(self.program, free);
                self.program[symbol].ports[port].direction.map(|direction| !direction)
            }
            (End::Free(_), None) => None,
        };
        let [first, second] = self.net.ends(wire);
        match (direction(first), direction(second)) {
            (Some(Direction::Input), None)
            | (Some(Direction::Input) | None, Some(Direction::Output)) => [second, first],
            _ => [first, second],
        }
    }

    /// The sigil of a name that stands for `end`.
    pub(super) fn sigil(&self, end: End) -> &'static str {
        self.notation.sigils[usize::from(self.flow(self.net.wire(end))[0] != end)]
    }

    /// Writes the term of a principal port, or else has `name` write what stands for the end.
    pub(super) fn write(
        &self,
        end: End,
        out: &mut String,
        name: &mut impl FnMut(End, &mut String),
    ) {
        let Some(root) = end.principal() else { return name(end, out) };
        let mut tasks = Vec::new();
        self.open(root, out, &mut tasks);
        while let Some(task) = tasks.pop() {
            match task {
                Task::Text(text) => out.push_str(text),
                Task::Argument(port) => match self.child(port) {
                    Some(child) => self.open(child, out, &mut tasks),
                    None => name(self.net.across(port), out),
                },
            }
        }
    }

    fn open(&self, node: NodeId, out: &mut String, tasks: &mut Vec<Task>) {
        if self.open_numeral(node, out, tasks) {
            return;
        }
        let argument = |port| Task::Argument(End::Port(node, port));
        if let Some([cons, operator]) = self.notation.list {
            // A list at the head would need brackets, which the languages do not have.
            let has_list_head =
                || self.child(End::Port(node, 1)).is_some_and(|head| self.is(head, cons, 2));
            if self.is(node, cons, 2) && !has_list_head() {
                return tasks.extend([argument(2), Task::Text(operator), argument(1)]);
            }
        }
        let symbol = self.symbol(node);
        out.push_str(&symbol.name);
        tasks.extend((symbol.arity() > 0).then_some(Task::Text(")")));
        for port in (1..=symbol.arity()).rev() {
            tasks.extend([argument(port), Task::Text(if port == 1 { "(" } else { ", " })]);
        }
    }

    /// Writes a whole run of successors at once, so that a long one is walked only once.
    fn open_numeral(&self, node: NodeId, out: &mut String, tasks: &mut Vec<Task>) -> bool {
        let Some(numerals) = self.notation.numerals else { return false };
        let (mut count, mut last, mut next) = (0, node, Some(node));
        while let Some(successor) = next.filter(|&node| self.is(node, numerals.successor, 1)) {
            (count, last, next) = (count + 1, successor, self.child(End::Port(successor, 1)));
        }
        if next.is_some_and(|node| self.is(node, numerals.zero, 0))
            && (count > 0 || self.has_zero_numeral)
        {
            let _ = write!(out, "{count}{}", numerals.suffix);
            return true;
        }
        for _ in 0..count {
            out.extend([numerals.successor, "("]);
            tasks.push(Task::Text(")"));
        }
        tasks.extend((count > 0).then_some(Task::Argument(End::Port(last, 1))));
        count > 0
    }
}

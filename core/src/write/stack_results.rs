//! Prints results as stack code. `c/print_stack.c` prints the same.
//!
//! A node with one output is written in place. Any other wire goes through a local: the end that
//! is written first stores it, and the other fetches it.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::{StackNotation, fresh_prefix, speller};
use crate::ir::Top;
use crate::{Direction, End, Forest, Net, NodeId, Program, Symbol, WireId};

impl StackNotation {
    /// A symbol's inputs in the order that they are pushed.
    pub fn pushed_inputs(&self, symbol: &Symbol) -> Vec<usize> {
        let mut inputs = symbol.ports_towards(Direction::Input);
        if self.is_first_input_on_top {
            inputs.reverse();
        }
        inputs
    }

    /// What goes around the name of a local to store the top in it. A language whose built-in words
    /// have no sigil has none for that either.
    pub fn storing(&self) -> [&'static str; 2] {
        if self.pair.starts_with('@') { ["$", ""] } else { ["( ", " )"] }
    }

    fn end_line(&self, out: &mut String, result: Option<&str>) {
        let [before, after] = self.storing();
        out.extend(result.into_iter().flat_map(|name| [before, name, after, " "]));
        out.pop();
        out.push('\n');
    }

    /// The results, if they are plain trees in which each node's one output is its principal port.
    pub(super) fn print_trees(&self, program: &Program, forest: &Forest) -> Option<String> {
        let inputs = |symbol: &Symbol| {
            let is_data = symbol.ports_towards(Direction::Output) == [0];
            is_data.then(|| (self.pushed_inputs(symbol), format!("{} ", symbol.name)))
        };
        let words: Vec<_> =
            forest.is_plain().then(|| program.symbols.iter().map(inputs).collect())?;
        let mut out = String::new();
        for (root, name) in forest.trees().zip(&forest.names) {
            out.push_str(self.line_start);
            let mut tasks = vec![speller::Task::Term(root)];
            while let Some(task) = tasks.pop() {
                match task {
                    speller::Task::Text(text, count) => {
                        speller::push_repeated(&mut out, text, count)
                    }
                    speller::Task::Term(tree) => {
                        let Top::Node(symbol, first) = forest.top(tree) else { return None };
                        let (inputs, word) = words[symbol.index()].as_ref()?;
                        speller::push_text(&mut tasks, word);
                        let below = inputs.iter().rev().map(|&port| first.at_port(port));
                        tasks.extend(below.map(speller::Task::Term));
                    }
                }
            }
            self.end_line(&mut out, name.as_deref());
        }
        Some(out)
    }

    pub(super) fn print(&self, program: &Program, net: &Net) -> String {
        let ports = |s: &Symbol| [self.pushed_inputs(s), s.ports_towards(Direction::Output)];
        let mut printer = Printer {
            notation: self,
            program,
            net,
            ports: program.symbols.iter().map(ports).collect(),
            prefix: fresh_prefix(program, net),
            locals: FxHashMap::default(),
            is_started: vec![false; net.node_count()],
            out: String::new(),
        };
        for free in 0..net.free_count() {
            printer.line(Task::Take(End::Free(free)), net.free_name(free));
        }
        // What is left after the nodes that feed no input lies on cycles.
        for on_cycles in [false, true] {
            for node in net.nodes() {
                if !printer.is_started[node.index()] && (on_cycles || !printer.feeds_an_input(node))
                {
                    printer.line(Task::Start(node, None), None);
                }
            }
        }
        printer.out
    }
}

enum Task {
    /// Push what this end is connected to.
    Take(End),
    /// Write a node's inputs and then apply it.
    Start(NodeId, Option<usize>),
    /// Write a node's name, and leave only the given output on the stack.
    Apply(NodeId, Option<usize>),
}

struct Printer<'a> {
    notation: &'a StackNotation,
    program: &'a Program,
    net: &'a Net,
    /// Each symbol's inputs and outputs, as they are pushed.
    ports: Vec<[Vec<usize>; 2]>,
    prefix: String,
    locals: FxHashMap<WireId, usize>,
    is_started: Vec<bool>,
    out: String,
}

impl Printer<'_> {
    fn is_output(&self, node: NodeId, port: usize) -> bool {
        self.program[self.net.symbol(node)].ports[port].direction == Some(Direction::Output)
    }

    fn feeds_an_input(&self, node: NodeId) -> bool {
        let [_, outputs] = &self.ports[self.net.symbol(node).index()];
        outputs.iter().any(|&port| match self.net.across(End::Port(node, port)) {
            End::Port(other, port) => !self.is_output(other, port),
            End::Free(_) => true,
        })
    }

    fn line(&mut self, first: Task, result: Option<&str>) {
        self.out.push_str(self.notation.line_start);
        let mut tasks = vec![first];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Take(end) => tasks.extend(self.take(end)),
                Task::Start(node, wanted) => {
                    self.is_started[node.index()] = true;
                    tasks.push(Task::Apply(node, wanted));
                    let [inputs, _] = &self.ports[self.net.symbol(node).index()];
                    tasks
                        .extend(inputs.iter().rev().map(|&port| Task::Take(End::Port(node, port))));
                }
                Task::Apply(node, wanted) => self.apply(node, wanted),
            }
        }
        self.notation.end_line(&mut self.out, result);
    }

    fn take(&mut self, end: End) -> Option<Task> {
        let wire = self.net.wire(end);
        match self.net.across(end) {
            _ if self.locals.contains_key(&wire) => {}
            End::Port(node, port)
                if self.is_output(node, port) && !self.is_started[node.index()] =>
            {
                return Some(Task::Start(node, Some(port)));
            }
            _ => self.out.extend([self.notation.pair, " "]),
        }
        self.local(wire);
        None
    }

    fn apply(&mut self, node: NodeId, wanted: Option<usize>) {
        let symbol = self.net.symbol(node);
        self.out.extend([&self.net.node_text(self.program, node, None), " "]);
        let outputs = self.ports[symbol.index()][1].clone();
        let is_deepest_wanted = wanted.is_some() && wanted == outputs.first().copied();
        for &port in outputs[usize::from(is_deepest_wanted)..].iter().rev() {
            if self.local(self.net.ports(node)[port]) {
                self.out.extend([self.notation.connect, " "]);
            }
        }
        if let Some(port) = wanted.filter(|_| !is_deepest_wanted) {
            self.local(self.net.ports(node)[port]);
        }
    }

    /// Stores the top in the wire's local at its first end. At its second, fetches it and is true.
    fn local(&mut self, wire: WireId) -> bool {
        let next = self.locals.len() + 1;
        let number = *self.locals.entry(wire).or_insert(next);
        let [before, after] = if number == next { self.notation.storing() } else { ["", ""] };
        let _ = write!(self.out, "{before}{}{number}{after} ", self.prefix);
        number != next
    }
}

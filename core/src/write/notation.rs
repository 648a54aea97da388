//! How a syntax prints results.
//!
//! A notation is data rather than code, so that a program compiled to C can print the same.

use crate::{Forest, Net, Program};

/// A way to print a net without its rules.
#[derive(Clone, Copy, Debug)]
pub enum Notation {
    /// Nested terms.
    Terms(TermNotation),
    /// Stack code. Every port must have a direction.
    Stack(StackNotation),
}

/// The tokens of a syntax of nested terms.
#[derive(Clone, Copy, Debug)]
pub struct TermNotation {
    /// What stands between two connected terms, with its spaces.
    pub connective: &'static str,
    /// Whether a result's line starts with its name and the connective.
    pub names_results: bool,
    /// What precedes a wire's name where it is read, and where it is written.
    pub sigils: [&'static str; 2],
    /// The shorthand for unary numbers.
    pub numerals: Option<Numerals>,
    /// The name of the list constructor and its infix operator, with its spaces.
    pub list: Option<[&'static str; 2]>,
}

/// A shorthand for unary numbers.
#[derive(Clone, Copy, Debug)]
pub struct Numerals {
    /// The name of zero.
    pub zero: &'static str,
    /// The name of the successor.
    pub successor: &'static str,
    /// What follows the digits.
    pub suffix: &'static str,
}

/// The tokens of a stack language.
#[derive(Clone, Copy, Debug)]
pub struct StackNotation {
    /// What starts each line.
    pub line_start: &'static str,
    /// Whether a node takes its first input from the top of the stack, or its last.
    pub is_first_input_on_top: bool,
    /// The word that pushes both ends of a new wire.
    pub pair: &'static str,
    /// The word that joins the top two ports.
    pub connect: &'static str,
}

impl Notation {
    /// A line for each result, then one for each part that hangs from none. Isomorphic nets
    /// print alike.
    pub fn print(&self, program: &Program, net: &Net) -> String {
        let net = net.canonical(program);
        match self {
            Notation::Terms(notation) => notation.print(program, &net),
            Notation::Stack(notation) => notation.print(program, &net),
        }
    }

    /// The same for a forest.
    pub fn print_forest(&self, program: &Program, forest: &Forest) -> String {
        let plain = match self {
            Notation::Terms(notation) => notation.print_trees(program, forest),
            Notation::Stack(notation) => notation.print_trees(program, forest),
        };
        plain.unwrap_or_else(|| self.print(program, &forest.to_net(program)))
    }
}

/// A stem that gives, with any number after it, a name that no symbol or result has.
pub(crate) fn fresh_prefix(program: &Program, net: &Net) -> String {
    let symbols = program.symbols.iter().map(|symbol| symbol.name.as_str());
    let names = symbols.chain((0..net.free_count()).filter_map(|free| net.free_name(free)));
    let stems = names.filter_map(|name| {
        let stem = name.trim_end_matches(|character: char| character.is_ascii_digit());
        (stem != name && stem.bytes().all(|byte| byte == b'x')).then_some(stem.len())
    });
    "x".repeat(stems.max().unwrap_or(0) + 1)
}

//! Symbols: the kinds of node.

use std::borrow::Cow;
use std::ops::Not;

use super::Origin;
use crate::index::index;
use crate::{Span, Spelling};

index! {
    /// A symbol of a [`Program`](crate::Program).
    pub SymbolId
}

/// Which way values flow through a port. Reduction ignores it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Direction {
    /// Into the node.
    Input,
    /// Out of the node.
    Output,
}

impl Not for Direction {
    type Output = Direction;

    fn not(self) -> Direction {
        match self {
            Direction::Input => Direction::Output,
            Direction::Output => Direction::Input,
        }
    }
}

/// What a program says about one port of a symbol.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    /// The port's name, where the syntax gives one.
    pub name: Option<String>,
    /// The port's direction, where the syntax gives one.
    pub direction: Option<Direction>,
}

/// A kind of node. Port 0 is the principal port; the auxiliary ports follow in declared order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// The name, which no other symbol of the program has.
    pub name: String,
    /// Where the symbol is declared or first used.
    pub span: Option<Span>,
    /// How many auxiliary ports are declared before the principal one, in a stack language.
    pub principal_position: Option<usize>,
    /// How its nodes are written as terms, unless that is its name with its arguments in brackets.
    pub spelling: Option<Spelling>,
    pub(crate) ports: Vec<Port>,
    pub(crate) is_number: bool,
    pub(crate) origin: Option<Origin>,
    /// Whether it stands for what a lazy run did not look at, in every syntax alike.
    pub(crate) is_ellipsis: bool,
}

impl Symbol {
    /// A symbol with `arity` auxiliary ports.
    pub fn new(name: impl Into<String>, arity: usize) -> Self {
        let ports = vec![Port::default(); arity + 1];
        Self {
            name: name.into(),
            span: None,
            principal_position: None,
            ports,
            origin: None,
            is_ellipsis: false,
            spelling: None,
            is_number: false,
        }
    }

    /// The symbol of numbers. A program has at most one, and each of its nodes has a value.
    pub fn number(name: impl Into<String>) -> Self {
        let mut symbol = Self { is_number: true, ..Self::new(name, 0) };
        symbol.ports[0].direction = Some(Direction::Output);
        symbol
    }

    /// Whether it is the symbol of numbers.
    pub fn is_number(&self) -> bool {
        self.is_number
    }

    /// How its nodes are written as terms.
    pub fn spelled(&self) -> Cow<'_, Spelling> {
        match (&self.spelling, self.arity()) {
            (Some(spelling), _) => Cow::Borrowed(spelling),
            (None, 0) => Cow::Owned(Spelling::new(&self.name)),
            (None, arity) => {
                Cow::Owned(Spelling::new(&self.name).text("(").ports(1..=arity).text(")"))
            }
        }
    }

    /// The port that a term of this symbol stands for.
    pub(crate) fn stem(&self) -> Option<usize> {
        self.spelling.as_ref().map_or(Some(0), |spelling| spelling.stem)
    }

    /// The number of auxiliary ports.
    pub fn arity(&self) -> usize {
        self.ports.len() - 1
    }

    /// All ports, the principal one first.
    pub fn ports(&self) -> &[Port] {
        &self.ports
    }

    /// All ports, to name or direct them.
    pub fn ports_mut(&mut self) -> &mut [Port] {
        &mut self.ports
    }

    /// The port numbers in the order that a stack language declares them. Unless the source
    /// said otherwise, the principal port is the first input or the last output.
    fn declared_order(&self) -> Vec<usize> {
        let usual = if self.is_consumer() { 0 } else { self.arity() };
        let mut order: Vec<usize> = (1..=self.arity()).collect();
        order.insert(self.principal_position.unwrap_or(usual).min(self.arity()), 0);
        order
    }

    /// The ports that have one direction, in declared order.
    pub fn ports_towards(&self, direction: Direction) -> Vec<usize> {
        let mut order = self.declared_order();
        order.retain(|&port| self.ports[port].direction == Some(direction));
        order
    }

    /// Whether the principal port is an input, as a function's is.
    pub fn is_consumer(&self) -> bool {
        self.ports[0].direction == Some(Direction::Input)
    }
}

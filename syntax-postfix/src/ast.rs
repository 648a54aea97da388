//! A parsed file of any dialect. Names are spans into the source.

use inet_core::write::StackNotation;
use inet_core::{Direction, Span, Symbol};

use crate::Dialect;
use crate::machine::scalars::Scalar;

impl Dialect {
    pub(crate) fn stack_notation(self) -> StackNotation {
        let (line_start, pair, connect) = match self {
            Dialect::Postfix => ("", "@wire/pair", "@connect"),
            Dialect::Forth => (". ", "@wire/pair", "@wire/connect"),
            Dialect::Fth => ("", "link", "connect"),
        };
        StackNotation { line_start, is_first_input_on_top: self == Dialect::Postfix, pair, connect }
    }
}

/// A symbol's ports as they are declared: the inputs, then the outputs.
pub(crate) fn declared_ports(symbol: &Symbol) -> Vec<usize> {
    [Direction::Input, Direction::Output].map(|direction| symbol.ports_towards(direction)).concat()
}

/// The order in which `@spread` pushes a symbol's ports.
pub(crate) fn spread_order(symbol: &Symbol) -> Vec<usize> {
    declared_ports(symbol).into_iter().rev().collect()
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum WordKind {
    /// A local, a node, a definition or a type.
    Name,
    /// `@swap`.
    Builtin,
    /// `(node)`.
    Node(Span),
    /// `(node)-port`, or `port-(node)` if it `connects`.
    Exposed {
        node: Span,
        port: Span,
        connects: bool,
    },
    /// `$x`, or a name in fth's brackets.
    Store(Span),
    /// Such a name at the top level, where fth keeps no locals.
    Forget,
    Scalar(Scalar),
    /// `'A`.
    Variable(Span),
    /// `:label` or `:label!`.
    Label {
        name: Span,
        is_principal: bool,
    },
    /// The line between inputs and outputs.
    Divider,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    pub(crate) span: Span,
    pub(crate) kind: WordKind,
}

/// A port in the declaration of a node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PortDeclaration {
    pub(crate) name: Span,
    pub(crate) is_principal: bool,
    pub(crate) direction: Direction,
}

/// A signature is words with one divider among them.
pub(crate) enum Statement {
    Type {
        name: Span,
        signature: Vec<Word>,
    },
    Node {
        name: Span,
        signature: Vec<Word>,
    },
    UntypedNode {
        name: Span,
        ports: Vec<PortDeclaration>,
    },
    Rule {
        nodes: [Span; 2],
        words: Vec<Word>,
    },
    Claim {
        name: Span,
        signature: Vec<Word>,
    },
    Define {
        name: Span,
        words: Vec<Word>,
    },
    Check {
        keyword: Span,
        signature: Vec<Word>,
        words: Vec<Word>,
    },
    /// `require` has no names. The path is without its quotes.
    Import {
        names: Option<Vec<Span>>,
        path: Span,
    },
    /// Words that build the program's net.
    Words(Vec<Word>),
}

impl Statement {
    pub(crate) fn declared_name(&self) -> Option<Span> {
        match self {
            Statement::Type { name, .. }
            | Statement::Node { name, .. }
            | Statement::UntypedNode { name, .. }
            | Statement::Claim { name, .. }
            | Statement::Define { name, .. } => Some(*name),
            _ => None,
        }
    }
}

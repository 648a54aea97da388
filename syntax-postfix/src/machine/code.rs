//! What the machine runs: words with their names resolved, and the things that they name.

use inet_core::{Span, SymbolId};

use super::builtins::Builtin;
use super::scalars::Scalar;
use super::types::{Scheme, TypeName, VariableName};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DefinitionId(pub(crate) usize);

/// A local of one body. Every `$x` makes a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Local(pub(crate) usize);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    Apply(SymbolId),
    PushNode(SymbolId),
    Call(DefinitionId),
    ApplyType(TypeName),
    Variable(VariableName),
    Label {
        name: Span,
        is_principal: bool,
    },
    Store(Local),
    Fetch(Local),
    /// Pushes the wire at a free port of the rule, or `connects` the top to it.
    Exposed {
        free: usize,
        connects: bool,
    },
    Builtin(Builtin),
    Push(Scalar),
    /// Shows what an imported module asks to see.
    Aside(usize),
    Divider,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Body {
    pub(crate) ops: Vec<(Op, Span)>,
    /// The name of each local.
    pub(crate) locals: Vec<Span>,
    /// The number of words once every definition is expanded.
    pub(crate) size: usize,
    /// Whether it shows something, itself or through a definition.
    pub(crate) inspects: bool,
    /// Whether a module that it imports does.
    pub(crate) has_asides: bool,
    /// How many leading ops have run before, in a dialogue, and must show nothing again.
    pub(crate) silent_ops: usize,
    /// Whether an error in it has been reported, so that running it would only add noise.
    pub(crate) is_broken: bool,
}

/// The types of a claim's inputs and outputs, each with where it is written.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub(crate) inputs: Vec<(Scheme, Span)>,
    pub(crate) outputs: Vec<(Scheme, Span)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) claim: Option<Claim>,
    /// Where it is defined, with its words. A claim alone has none.
    pub(crate) body: Option<(Span, Body)>,
}

/// How a symbol is applied.
#[derive(Clone, Debug)]
pub(crate) struct NodeSignature {
    /// Port numbers, in the order that they are pushed.
    pub(crate) inputs: Vec<usize>,
    pub(crate) outputs: Vec<usize>,
    /// By port number; empty in an untyped dialect.
    pub(crate) types: Vec<Scheme>,
}

//! The IR that every syntax lowers to. It is flat, so nothing recurses on the depth of a term.

mod builder;
mod net;
mod origin;
mod program;
mod rule;
mod symbol;
mod trees;

pub use builder::NetBuilder;
pub use net::{End, Net, NodeId, WireId};
pub(crate) use origin::{Mapping, Origin};
pub use program::Program;
pub use rule::{Rule, RuleId};
pub use symbol::{Direction, Port, Symbol, SymbolId};
pub use trees::nested_nodes;

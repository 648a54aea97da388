//! The IR that every syntax lowers to. It is flat, so nothing recurses on the depth of a term.

mod builder;
mod expression;
mod forest;
mod merge;
mod net;
mod number;
mod origin;
mod program;
mod rule;
mod spelling;
mod start;
mod symbol;
mod trees;

pub use builder::NetBuilder;
pub use expression::{Expression, ExpressionId, Expressions, Hand, Operator, PairPort};
pub use forest::Forest;
#[cfg(feature = "native")]
pub(crate) use forest::Item;
pub(crate) use forest::{Top, TreeId};
pub use net::{End, Net, NodeId, WireId};
pub(crate) use number::Generator;
pub use number::Number;
pub(crate) use origin::{Mapping, Origin};
pub use program::Program;
pub use rule::{Rule, RuleId};
pub use spelling::{Infix, Spelling};
pub(crate) use start::Start;
pub use symbol::{Direction, Port, Symbol, SymbolId};
pub(crate) use trees::nested_by_stems;
pub use trees::nested_nodes;

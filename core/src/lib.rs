//! Interaction nets without a syntax: one IR, its checks, two reducers and a C back end.
//!
//! A [`Syntax`] reads text into a [`Program`] and writes one back; [`reduce`] finds its normal
//! form. A program can also be built directly:
//!
//! ```
//! use inet_core::{NetBuilder, Options, Program, Rule, Symbol, reduce};
//!
//! let mut program = Program::default();
//! let ping = program.add_symbol(Symbol::new("Ping", 0));
//! let echo = program.add_symbol(Symbol::new("Echo", 1));
//!
//! // Ping meets Echo(r): a new Ping goes to r.
//! let mut body = NetBuilder::default();
//! let r = body.wire();
//! body.expose(r, None);
//! body.node(ping, [r], None);
//! program.add_rule(Rule::new(ping, echo, body.finish(), None))?;
//!
//! let mut net = NetBuilder::default();
//! let (cut, result) = (net.wire(), net.wire());
//! net.node(ping, [cut], None);
//! net.node(echo, [cut, result], None);
//! net.expose(result, Some("result"));
//! program.set_net(net.finish());
//!
//! let reduced = reduce(&program, &Options::default())?;
//! assert_eq!((reduced.interactions, reduced.net.node_count()), (1, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod c;
#[cfg_attr(not(feature = "native"), allow(dead_code))]
mod code;
mod compare;
mod diagnostic;
mod engine;
mod index;
mod ir;
pub mod limits;
mod lint;
#[cfg(feature = "native")]
#[allow(unsafe_code)]
mod native;
mod orient;
#[cfg_attr(not(feature = "native"), allow(dead_code))]
mod plan;
pub mod read;
mod reduction;
mod reference;
mod script;
pub mod session;
mod source;
mod syntax;
pub mod write;

pub use c::{COptions, to_c};
pub use compare::{Difference, Naming, Verdict, compare};
pub use diagnostic::{Diagnostic, Fault, Severity};
pub use engine::{reduce, reduce_net, reduce_to_forest};
pub use ir::{
    Direction, End, Expression, ExpressionId, Expressions, Forest, Hand, Infix, Net, NetBuilder,
    NodeId, Number, Operator, PairPort, Port, Program, Rule, RuleId, Spelling, Symbol, SymbolId,
    WireId,
};
pub use reduction::{
    Cutoff, Engine, Figures, Observer, Options, Reason, Reduced, Stopped, Strategy,
};
pub use reference::{ActivePair, Move, Stepper};
pub use script::{Script, Shown, Step};
pub use source::{Findings, Mention, Role, SourceId, Sources, Span, encoded_like};
pub use syntax::{Foreign, Loader, Loss, ReadOptions, Reading, Syntax, Written, translate};

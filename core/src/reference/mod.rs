//! The reference reducer: a plain port graph in safe Rust, and the orders in which it can fire.

mod demand;
mod graph;
mod lazy;
mod run;
mod stepper;

pub(crate) use graph::{Graph, Redex, Socket, Vertex};
pub(crate) use run::Run;
pub use stepper::{ActivePair, Move, Stepper};

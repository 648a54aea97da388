//! The native engine's protocols between threads, under every interleaving and every reordering
//! that a weak memory allows. Their own source is compiled here against `loom`'s primitives.
//!
//! The engine's other atomics are sums that are read for a report or a limit, and order nothing.

use loom::sync;

#[path = "../../src/native/back_pressure.rs"]
mod back_pressure;
#[allow(unsafe_code)]
#[path = "../../src/native/cell.rs"]
mod cell;
#[path = "../../src/native/exchange.rs"]
mod exchange;

mod handover;
mod pacing;
#[allow(unsafe_code)]
mod wires;

//! The conformance suite: one program means the same in every syntax and on every engine.

mod broken;
mod calls;
mod compiled;
mod engines;
mod folds;
mod formatting;
mod gaps;
mod isomorphism;
mod large_results;
mod lazy;
mod loans;
mod long_lists;
mod loops;
mod numbers;
mod order;
mod robustness;
mod spread;
mod translation;
mod written_directly;

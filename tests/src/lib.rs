//! Generators and checks for the conformance suite in `tests/`.
//!
//! ```
//! use inet_tests::{normal_form, syntax};
//!
//! let program = syntax("cuts").read_str("cons A  cons B(r)  cut A = r . A  let x = A . B(x)")?;
//! assert_eq!(normal_form(&program).interactions, 1);
//! # Ok::<(), inet_core::Diagnostic>(())
//! ```

mod case;
mod checks;
pub mod dataflow;
mod exercise;
pub mod functional;
pub mod machines;
mod names;
pub mod numeric;
pub mod rounds;
pub mod systems;

pub use case::{Case, any_program, config};
pub use checks::{
    Normal, assert_isomorphic, assert_same_program, followed, normal_form, options, read, reread,
    syntax,
};
pub use exercise::exercise;

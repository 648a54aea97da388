//! A generated program, and how a failure shows it.

use std::fmt;

use inet_core::Program;
use inet_workbench::SYNTAXES;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::functional;
use crate::systems::{Wiring, system, with_hostile_names};

/// A valid program.
#[derive(Clone)]
pub struct Case {
    /// The program.
    pub program: Program,
    /// Whether it was built to have an orientation, so that no syntax may refuse it.
    pub is_orientable: bool,
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for syntax in SYNTAXES {
            // The writer may be the very thing that fails.
            let write = std::panic::AssertUnwindSafe(|| syntax.write(self.program.clone()));
            let text = match std::panic::catch_unwind(write) {
                Ok(written) => {
                    written.map_or_else(|refusal| refusal.message, |written| written.text)
                }
                Err(_) => "the writer panics".to_owned(),
            };
            write!(f, "\n──── {} ────\n{text}", syntax.name())?;
        }
        Ok(())
    }
}

/// A terminating program from any of the generators.
pub fn any_program() -> impl Strategy<Value = Case> {
    prop_oneof![
        2 => system(Wiring::Directed),
        3 => system(Wiring::WithDuals),
        2 => system(Wiring::Arbitrary),
        3 => with_hostile_names(),
        1 => functional::expression().prop_map(|expression| expression.case()),
    ]
}

/// A fixed seed and `cases` cases. `PROPTEST_RNG_SEED` changes the seed, and `INET_EFFORT`
/// multiplies the cases.
pub fn config(cases: u32) -> ProptestConfig {
    let effort: f64 =
        std::env::var("INET_EFFORT").ok().and_then(|effort| effort.parse().ok()).unwrap_or(1.0);
    let default = ProptestConfig::default();
    let rng_seed =
        if default.rng_seed == RngSeed::Random { RngSeed::Fixed(1990) } else { default.rng_seed };
    ProptestConfig {
        cases: (f64::from(cases) * effort).ceil() as u32,
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 4000,
        ..default
    }
}

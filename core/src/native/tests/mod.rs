//! These stand apart from what they test, because the model checker compiles those files too.

mod back_pressure;
mod fuel;
mod futility;
mod gather;
mod governor;
mod portions;
mod readiness;
mod waves;

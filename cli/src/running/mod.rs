//! Reduction under the eyes of a command.

pub(crate) mod evaluate;
pub(crate) mod monitor;
pub(crate) mod profile;

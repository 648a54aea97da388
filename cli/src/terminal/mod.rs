//! The standard streams: results, messages and typed lines.

pub(crate) mod assistant;
pub(crate) mod console;
pub(crate) mod failure;
pub(crate) mod lines;
pub(crate) mod messages;

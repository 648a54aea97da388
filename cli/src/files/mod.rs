//! Source files, imported modules and outputs.

pub(crate) mod bytes;
pub(crate) mod input;
pub(crate) mod loader;
pub(crate) mod names;
pub(crate) mod output;

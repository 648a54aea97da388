//! The process's memory, signals and exit status.

#[allow(unsafe_code)]
pub(crate) mod allocator;
mod cgroups;
pub(crate) mod memory;
pub(crate) mod signals;
pub(crate) mod status;

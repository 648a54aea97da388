//! Modules on the web.

pub(crate) mod fetch;

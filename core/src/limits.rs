//! Every fixed limit of `inet`. Each is far above real use, and its message names it.

use crate::{Diagnostic, Span};

/// A bound on the size of some input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    /// The constant's name, which messages and the manual repeat.
    pub name: &'static str,
    /// The greatest amount allowed.
    pub max: usize,
    /// What is counted, as a plural noun phrase.
    pub unit: &'static str,
}

impl Limit {
    /// The error for input that passes this limit.
    pub fn exceeded(self) -> Diagnostic {
        let message = format!("the limit of {} {} was passed", self.max, self.unit);
        Diagnostic::limit(message).with_help(format!("this is the limit {}", self.name))
    }

    /// Fails at `span` if `amount` passes this limit.
    pub fn check(self, amount: usize, span: Span) -> Result<(), Diagnostic> {
        if amount <= self.max {
            return Ok(());
        }
        Err(self.exceeded().with_label(span, "passed here"))
    }
}

macro_rules! limits {
    ($($name:ident = $max:expr, $unit:literal;)*) => {
        $(#[doc = concat!("The most ", $unit, ".")]
        pub const $name: Limit = Limit { name: stringify!($name), max: $max, unit: $unit };)*

        /// All the limits, in the manual's order.
        pub const ALL: &[Limit] = &[$($name),*];
    };
}

limits! {
    FILE_BYTES = 256 << 20, "bytes in a source file";
    NODES = 10_000_000, "nodes written in a program";
    PORTS = 100_000_000, "ports written in a program";
    SYMBOL_PORTS = 1_000, "ports on a symbol";
    WORDS = 50_000_000, "stack words with every definition expanded";
    TYPE_SIZE = 10_000, "parts in a type";
    TYPE_STEPS = 200_000_000, "steps of type checking";
    IMPORT_DEPTH = 100, "nested imports";
    MODULES = 2_000, "modules in a program";
    FETCH_BYTES = 8 << 20, "bytes in a fetched module";
    FETCH_SECONDS = 15, "seconds to fetch a module";
    COMPILED_SYMBOLS = 65_535, "reachable symbols in compiled code";
    THREADS = 1_024, "threads";
    RENAMING_STEPS = 200_000_000, "steps in the search for a renaming";
    REPORTED_ERRORS = 50, "errors shown in one run";
    PICTURE_NODES = 2_000, "nodes in a picture";
    PICTURE_PORTS = 10_000, "ports in a picture";
    STEPPER_INTERACTIONS = 10_000_000, "interactions in one move of `inet step`";
    REQUEST_BYTES = 256 << 10, "bytes in a playground request";
    REQUEST_NAME_BYTES = 256, "bytes in a name in a playground program";
    REQUEST_NODES = 200_000, "nodes written in a playground program";
    REQUEST_INTERACTIONS = 2_000_000, "interactions in a playground request";
    REQUEST_MEMORY = 256 << 20, "bytes of net in a playground request";
    REQUEST_SECONDS = 10, "seconds in a playground request";
}

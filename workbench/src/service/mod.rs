//! The language service: what an editor, the REPL and the playground can ask about a text.
//!
//! The answers come from the readers' own lexers, and from what the readers note as they lower, so
//! there is no second grammar. Offsets count bytes of [`Analysis::text`]. Nothing here reduces.

mod analysis;
mod format;
mod hover;
mod names;
mod renaming;
mod statements;

pub use analysis::{Analysis, Colour};
pub use format::format;
pub use names::Item;
pub use statements::{replaced, statement_around, without};

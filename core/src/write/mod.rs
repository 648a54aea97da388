//! What the writers of several syntaxes need. A [`Syntax`](crate::Syntax) uses this module, and
//! so does whatever prints a net.

mod adapt;
mod arithmetic;
mod equations;
mod flow;
mod lines;
mod names;
mod nesting;
mod notation;
mod notes;
mod parts;
pub(crate) mod prefix;
pub(crate) mod speller;
mod stack_results;
mod term_results;

pub use crate::ir::nested_nodes;
pub use crate::orient::{oriented, undirected, with_likely_directions};
pub use adapt::{
    with_inputs_first, with_legal_names, with_legal_ports, with_legal_symbols, with_named_results,
    with_ports_sorted, with_stated_directions, with_symbols_in_order, without_numbers,
};
pub use arithmetic::Arithmetic;
pub use equations::{Body, Equation, RuleText, Side, TermWriter};
pub use lines::{filled, fits, padded, paragraphs, term_pieces};
pub use names::{Alphabet, Names, subscript};
pub(crate) use notation::fresh_prefix;
pub use notation::{Notation, Numerals, StackNotation, TermNotation};
pub use notes::{order_note, results_note, symbol_notes, unused_notes};
pub use parts::independent_parts;

//! Interaction nets in every syntax that `inet` knows. This is the one crate that a program needs:
//! it offers all of [`inet_core`] too.
//!
//! It opens no file, socket or terminal, so it also builds for WebAssembly.
//!
//! ```
//! use inet_workbench::{Cuts, Options, Picture, Sources, recognise, reduce, translate};
//!
//! let text = "Z     >> Add(#y, @r) => #y -> @r
//!             S(#x) >> Add(#y, @r) => #x -> Add(#y, @t), @r <- S(#t)
//!             Main <| #sum |> S(S(Z)) -> Add(S(Z), @sum)";
//! let mut sources = Sources::default();
//! let file = sources.add("pasted", text);
//! let syntax = recognise::syntax_of(&sources, &[file], &Default::default())?;
//! let program = syntax.read_str(text)?;
//!
//! let normal = reduce(&program, &Options::default())?.net;
//! assert_eq!(syntax.notation().print(&program, &normal), "S(S(S(Z)))\n");
//! assert!(Picture::of_net(&program, normal)?.svg().starts_with("<svg"));
//! assert!(translate(program, syntax, &Cuts)?.text.contains("let sum = 2'c . Add(1'c, sum)"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dialects;
mod hints;
mod json;
mod mixing;
mod pairs;
mod picture;
pub mod playground;
pub mod recognise;
mod relatives;
pub mod service;
mod syntaxes;
mod translation;

pub use hints::{lint, with_missing_rule};
pub use inet_core::*;
pub use inet_syntax_cuts::{Cuts, Defs};
pub use inet_syntax_inpla::Inpla;
pub use inet_syntax_postfix::Dialect;
pub use inet_syntax_zamuza::Zamuza;
pub use json::to_json;
pub use mixing::{File, read};
pub use pairs::pair_text;
pub use picture::{Picture, Style};
pub use syntaxes::{SYNTAXES, syntax_named};
pub use translation::translate_source;

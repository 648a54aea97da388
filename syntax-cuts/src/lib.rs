//! The two languages of szeiger/interact (`.in`): [`Cuts`], and its successor [`Defs`].
//!
//! ```
//! use inet_core::{Options, Syntax, reduce};
//! use inet_syntax_cuts::Cuts;
//!
//! let program = Cuts.read_str(
//!     "cons Z  cons S(n)
//!      cons Double(r)
//!        cut Z = r . Z
//!        cut S(n) = r . S(S(rest)), n . Double(rest)
//!      let six = 3'c . Double(six)",
//! )?;
//! let normal = reduce(&program, &Options::default())?.net;
//! assert_eq!(Cuts.notation().print(&program, &normal), "six . 6'c\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cuts;
mod defs;

pub use cuts::Cuts;
pub use defs::Defs;

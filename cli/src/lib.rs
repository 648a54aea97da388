//! The `inet` command, and the table of its syntaxes.
//!
//! Another program can read, reduce and translate with the library crates alone:
//!
//! ```
//! use inet_core::{Options, Syntax, reduce, translate};
//! use inet_syntax_cuts::Cuts;
//! use inet_syntax_zamuza::Zamuza;
//!
//! let program = Zamuza.read_str(
//!     "Z     >> Add(#y, @r) => #y -> @r
//!      S(#x) >> Add(#y, @r) => #x -> Add(#y, @t), @r <- S(#t)
//!      Main <| #sum |> S(S(Z)) -> Add(S(Z), @sum)",
//! )?;
//! let reduced = reduce(&program, &Options::default())?;
//! assert_eq!(Zamuza.notation().print(&program, &reduced.net), "S(S(S(Z)))\n");
//! assert!(translate(program, &Zamuza, &Cuts)?.text.contains("let sum = 2'c . Add(1'c, sum)"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[allow(unsafe_code)]
mod allocator;
mod args;
mod commands;
mod console;
mod evaluate;
mod failure;
mod input;
mod json;
mod lines;
mod loader;
mod memory;
mod monitor;
mod names;
mod output;
mod picture;
mod profile;
mod recognise;
mod serve;
mod signals;

use std::process::ExitCode;

pub use allocator::Allocator;
use clap::Parser;
use inet_core::Syntax;
use inet_syntax_cuts::Cuts;
use inet_syntax_postfix::Dialect;
use inet_syntax_zamuza::Zamuza;

/// Every syntax that `inet` knows.
pub const SYNTAXES: &[&dyn Syntax] = &[&Dialect::Postfix, &Dialect::Forth, &Zamuza, &Cuts];

fn syntax_named(name: &str) -> Option<&'static dyn Syntax> {
    SYNTAXES.iter().copied().find(|syntax| syntax.name() == name)
}

/// Runs the command that the process's arguments give.
pub fn main() -> ExitCode {
    signals::survive_file_size_limit();
    allocator::set_ceiling(memory::ceiling());
    let outcome = match args::Cli::try_parse() {
        Ok(cli) => commands::dispatch(cli.command),
        Err(mistake) if mistake.use_stderr() => mistake.exit(),
        // `clap` would not notice that the help could not be written.
        Err(help) => help.print().map_err(failure::Failure::output),
    };
    outcome.map_or_else(|failure| ExitCode::from(failure.report() as u8), |()| ExitCode::SUCCESS)
}

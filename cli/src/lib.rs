//! The `inet` command: arguments, files, the network and the terminal around [`inet_workbench`],
//! which is the crate for other programs to use.
//!
//! ```no_run
//! #[global_allocator]
//! static ALLOCATOR: inet_cli::Allocator = inet_cli::Allocator;
//!
//! fn main() -> std::process::ExitCode {
//!     inet_cli::main()
//! }
//! ```

// Each of these uses only those after it.
mod commands;

mod lsp;

mod serve;

mod running;

mod files;

mod network;

mod terminal;

mod process;

mod args;

use std::process::ExitCode;

use clap::Parser;
pub use inet_workbench::SYNTAXES;
pub use process::allocator::Allocator;
use process::{allocator, memory, signals};
use terminal::failure;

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
    let status = outcome.map_or_else(|failure| failure.report() as u8, |()| 0);
    signals::obey();
    ExitCode::from(status)
}

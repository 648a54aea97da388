//! The command line.

mod commands;
mod shared;

use clap::{Parser, Subcommand};
pub(crate) use commands::*;
pub(crate) use shared::{EngineArg, Laziness, Network, Reading, Reducing};

/// Run, translate, draw, step and compile interaction nets in several languages.
#[derive(Parser)]
#[command(
    name = "inet",
    version,
    after_help = "\
The syntax comes from --syntax, else from the extension: .i postfix, .inet forth, .fth fth,
.zz zamuza, and .in cuts, defs or inpla, as its text shows. Files of several syntaxes can make one
program. `-` is standard input.

Exit status: 0 done, 1 the program is wrong, 2 the command is wrong or a file cannot be opened,
3 a limit was reached.

Examples:
  inet run add.zz
  inet check --strict add.zz
  inet translate add.zz --to cuts -o add.in
  inet equiv add.zz add.in
  inet compile add.zz -o add
  inet graph add.zz -o add.svg
  inet step add.zz
  inet repl --syntax cuts
  inet serve add.zz
  inet fmt add.zz
  inet lsp
  inet completions bash"
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Reduce a program and print its normal form
    #[command(
        after_help = "Examples:\n  inet run --syntax zamuza add.zz\n  inet run --lazy --depth 5 stream.in"
    )]
    Run(Run),
    /// Check a program without running it
    #[command(after_help = "Example:\n  inet check --strict add.zz")]
    Check(Check),
    /// Write a program in another syntax
    #[command(after_help = "Example:\n  inet translate add.zz --to cuts -o add.in")]
    Translate(Translate),
    /// Tell whether two programs have isomorphic normal forms
    #[command(after_help = "Example:\n  inet equiv --up-to-names add.zz add.i")]
    Equiv(Equiv),
    /// Compile a program to an executable or to C
    #[command(
        after_help = "Examples:\n  inet compile add.zz -o add\n  inet compile add.zz -f c -o add.c"
    )]
    Compile(Compile),
    /// Draw a net or a rule
    #[command(
        after_help = "Examples:\n  inet graph add.zz -o add.svg --after 2\n  inet graph add.zz -o rule.svg --rule S Add\n  inet graph add.zz -o steps.tex --steps 3 --style triangles --mono"
    )]
    Graph(Graph),
    /// Fire active pairs one at a time, forwards and back
    #[command(after_help = "Example:\n  inet step add.zz")]
    Step(Step),
    /// Type definitions and nets, and see their results
    #[command(after_help = "Example:\n  inet repl --syntax cuts")]
    Repl(Repl),
    /// Open a playground for the browser, on this machine only
    #[command(after_help = "Example:\n  inet serve add.zz --port 8080")]
    Serve(Serve),
    /// Lay source files out in the usual way
    #[command(after_help = "Examples:\n  inet fmt add.zz\n  inet fmt --check examples/*")]
    Fmt(Fmt),
    /// Answer an editor, over the Language Server Protocol
    #[command(after_help = "Example, for the editor's settings:\n  inet lsp")]
    Lsp(Lsp),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  inet completions bash > ~/.local/share/bash-completion/completions/inet"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

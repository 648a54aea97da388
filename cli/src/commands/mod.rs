//! The subcommands, each a thin call into the libraries.

mod check;
mod compile;
mod dialogue;
mod equiv;
mod fmt;
mod graph;
mod redefinition;
mod repl;
mod run;
mod step;
mod translate;
mod watch;

use clap::CommandFactory;

use crate::args::{Cli, Command};
use crate::terminal::console;
use crate::terminal::failure::Outcome;
use crate::{lsp, serve};

pub(crate) fn dispatch(command: Command) -> Outcome {
    match command {
        Command::Run(args) if args.watch => watch::watch(&args),
        Command::Run(args) => run::run(&args),
        Command::Check(args) => check::check(&args),
        Command::Translate(args) => translate::translate(&args),
        Command::Equiv(args) => equiv::equiv(&args),
        Command::Compile(args) => compile::compile(&args),
        Command::Graph(args) => graph::graph(&args),
        Command::Step(args) => step::step(&args),
        Command::Repl(args) => repl::repl(&args),
        Command::Fmt(args) => fmt::fmt(&args),
        Command::Lsp(args) => lsp::serve(&args),
        Command::Serve(args) => serve::serve(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "inet", &mut script);
            console::print(&String::from_utf8_lossy(&script))
        }
    }
}

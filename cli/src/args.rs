//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use bytesize::ByteSize;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use inet_core::limits::THREADS;
use inet_core::{Engine, Syntax};

use crate::{SYNTAXES, syntax_named};

pub(crate) type SyntaxArg = &'static dyn Syntax;

fn syntax() -> impl TypedValueParser<Value = SyntaxArg> {
    let names = PossibleValuesParser::new(SYNTAXES.iter().map(|syntax| syntax.name()));
    names.try_map(|name| syntax_named(&name).ok_or("no such syntax"))
}

fn threads(text: &str) -> Result<NonZeroUsize, String> {
    let count = text.parse::<NonZeroUsize>().ok().filter(|count| count.get() <= THREADS.max);
    count.ok_or_else(|| {
        format!("expected a number from 1 to {} (the limit {})", THREADS.max, THREADS.name)
    })
}

/// Run, translate, draw, step and compile interaction nets in four languages.
#[derive(Parser)]
#[command(
    name = "inet",
    version,
    after_help = "\
The syntax comes from --syntax, else from the extension: .i postfix, .inet forth, .zz zamuza,
.in cuts. `-` is standard input.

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
        after_help = "Examples:\n  inet graph add.zz -o add.svg --after 2\n  inet graph add.zz -o rule.svg --rule S Add"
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
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  inet completions bash > ~/.local/share/bash-completion/completions/inet"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Reading {
    /// The syntax of the input, if its extension does not tell
    #[arg(short, long, value_parser = syntax())]
    pub(crate) syntax: Option<SyntaxArg>,
    /// Supply Zamuza's missing rules for `Dup` and `Erase`
    #[arg(long)]
    pub(crate) derive: bool,
    /// Take imported URLs from the cache only
    #[arg(long)]
    pub(crate) offline: bool,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(crate) enum EngineArg {
    /// The reference reducer first, and the native engine if the run is long
    #[default]
    Auto,
    /// A plain port graph on one thread
    Reference,
    /// Rules compiled to machine code
    Native,
}

impl From<EngineArg> for Engine {
    fn from(engine: EngineArg) -> Self {
        match engine {
            EngineArg::Auto => Engine::Auto,
            EngineArg::Reference => Engine::Reference,
            EngineArg::Native => Engine::Native,
        }
    }
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Reducing")]
pub(crate) struct Reducing {
    /// Which reducer runs
    #[arg(long, value_enum, default_value_t)]
    pub(crate) engine: EngineArg,
    /// The native engine's threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = threads)]
    pub(crate) threads: Option<NonZeroUsize>,
    /// Stop a run that needs more interactions
    #[arg(long, value_name = "N")]
    pub(crate) max_interactions: Option<u64>,
    /// Stop a net that needs more memory, such as 500MB or 2GiB [default: half of what is free]
    #[arg(long, value_name = "SIZE")]
    pub(crate) max_memory: Option<ByteSize>,
}

#[derive(Args)]
pub(crate) struct Run {
    /// The files of the program
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Print the normal form as JSON
    #[arg(long, conflicts_with = "print")]
    pub(crate) json: bool,
    /// Print the normal form in this syntax
    #[arg(long, value_name = "SYNTAX", value_parser = syntax())]
    pub(crate) print: Option<SyntaxArg>,
    /// Report the interactions, the time and the rate
    #[arg(long)]
    pub(crate) timing: bool,
    /// Report each interaction
    #[arg(long)]
    pub(crate) trace: bool,
    /// Report how often each rule fired, and how parallel the run is
    #[arg(long)]
    pub(crate) profile: bool,
    /// Fire only the pairs that the results depend on
    #[arg(long)]
    pub(crate) lazy: bool,
    /// Run lazily, stop this many nodes deep and print `...`
    #[arg(long, value_name = "N")]
    pub(crate) depth: Option<usize>,
    /// Run again whenever a file or an import changes
    #[arg(long)]
    pub(crate) watch: bool,
    /// Accepted for Zamuza's sake; stacks grow by themselves
    #[arg(long, value_name = "N")]
    pub(crate) stack_size: Option<u64>,
    #[command(flatten)]
    pub(crate) reading: Reading,
    #[command(flatten)]
    pub(crate) reducing: Reducing,
}

#[derive(Args)]
pub(crate) struct Check {
    /// The files of the program
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Make every warning an error
    #[arg(long)]
    pub(crate) strict: bool,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Translate {
    /// The files of the program
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// The syntax to write
    #[arg(long, value_name = "SYNTAX", value_parser = syntax())]
    pub(crate) to: SyntaxArg,
    /// The file to write
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    pub(crate) output: PathBuf,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Equiv {
    /// One program
    pub(crate) a: PathBuf,
    /// The other program
    pub(crate) b: PathBuf,
    /// Allow a one-to-one renaming of symbols, and print it
    #[arg(long)]
    pub(crate) up_to_names: bool,
    #[command(flatten)]
    pub(crate) reading: Reading,
    #[command(flatten)]
    pub(crate) reducing: Reducing,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Format {
    /// An executable, built with $CC or cc
    Exe,
    /// One C11 file
    C,
}

#[derive(Args)]
pub(crate) struct Compile {
    /// The files of the program
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// The file to write
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: PathBuf,
    /// What to write [default: c for an OUT that ends in .c, else exe]
    #[arg(short, long, value_enum)]
    pub(crate) format: Option<Format>,
    /// Make the program report its interactions, time and rate
    #[arg(long)]
    pub(crate) timing: bool,
    /// Make the program report each interaction
    #[arg(long)]
    pub(crate) trace: bool,
    /// Accepted for Zamuza's sake; stacks grow by themselves
    #[arg(long, value_name = "N")]
    pub(crate) stack_size: Option<u64>,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Graph {
    /// The files of the program
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// The file to write, ending in .svg or .dot; `-` prints SVG
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: PathBuf,
    /// Draw the net after this many interactions
    #[arg(long, value_name = "N", group = "subject")]
    pub(crate) after: Option<u64>,
    /// Draw the normal form
    #[arg(long, group = "subject")]
    pub(crate) normal: bool,
    /// Draw the rule between two symbols
    #[arg(long, num_args = 2, value_names = ["A", "B"], group = "subject", action = clap::ArgAction::Set)]
    pub(crate) rule: Vec<String>,
    #[command(flatten)]
    pub(crate) reading: Reading,
    #[command(flatten)]
    pub(crate) reducing: Reducing,
}

#[derive(Args)]
pub(crate) struct Step {
    /// The files of the program
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Repl {
    /// A file to load first
    pub(crate) file: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) reading: Reading,
    #[command(flatten)]
    pub(crate) reducing: Reducing,
}

#[derive(Args)]
pub(crate) struct Serve {
    /// A file to open in the editor
    pub(crate) file: Option<PathBuf>,
    /// The port on 127.0.0.1; 0 takes any that is free
    #[arg(long, value_name = "N", default_value_t = 7878)]
    pub(crate) port: u16,
    /// The syntax of the file, if its extension does not tell
    #[arg(short, long, value_parser = syntax())]
    pub(crate) syntax: Option<SyntaxArg>,
}

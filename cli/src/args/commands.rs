//! The arguments of each command.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::shared::{Laziness, Reading, Reducing, SyntaxArg, syntax};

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
    /// End with status 1 after a stuck pair or any warning
    #[arg(long)]
    pub(crate) strict: bool,
    /// Report the interactions, the time and the rate
    #[arg(long)]
    pub(crate) timing: bool,
    /// Report each interaction
    #[arg(long)]
    pub(crate) trace: bool,
    /// Report how often each rule fired, and how parallel the run is
    #[arg(long)]
    pub(crate) profile: bool,
    #[command(flatten)]
    pub(crate) laziness: Laziness,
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
    /// What the random numbers start from
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// Make the program report each interaction
    #[arg(long)]
    pub(crate) trace: bool,
    /// Accepted for Zamuza's sake; stacks grow by themselves
    #[arg(long, value_name = "N")]
    pub(crate) stack_size: Option<u64>,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Style {
    /// Boxes with an arrowhead for the principal port
    Boxes,
    /// Lafont's cells, whose tip is the principal port
    Triangles,
}

#[derive(Args)]
pub(crate) struct Graph {
    /// The files of the program
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// The file to write, ending in .svg, .dot or .tex; `-` prints SVG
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
    /// Draw all the rules on one sheet
    #[arg(long, group = "subject")]
    pub(crate) rules: bool,
    /// Draw the net and what it is after each of this many interactions
    #[arg(long, value_name = "N", group = "subject")]
    pub(crate) steps: Option<u64>,
    /// How nodes are drawn
    #[arg(long, value_enum, default_value = "boxes")]
    pub(crate) style: Style,
    /// Use only black and white
    #[arg(long)]
    pub(crate) mono: bool,
    /// Draw every node of long numerals and lists
    #[arg(long)]
    pub(crate) no_fold: bool,
    #[command(flatten)]
    pub(crate) laziness: Laziness,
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
    /// What the random numbers start from
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    #[command(flatten)]
    pub(crate) laziness: Laziness,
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
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Fmt {
    /// The files to rewrite; `-` prints what standard input becomes
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Change nothing, list the files that would change, and end with status 1 if there are any
    #[arg(long)]
    pub(crate) check: bool,
    /// The syntax of the files, if their extensions do not tell
    #[arg(short, long, value_parser = syntax())]
    pub(crate) syntax: Option<SyntaxArg>,
}

#[derive(Args)]
pub(crate) struct Lsp {
    /// Accepted because some editors pass it; there is no other way to connect
    #[arg(long)]
    stdio: bool,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

//! Times `inet` and its peers side by side, as whole processes, and checks every result.
//!
//! `cargo bench -p inet-cli -- --help` tells how to run it.

mod contenders;
mod editor;
mod measure;
mod programs;

use std::error::Error;
use std::path::PathBuf;

use clap::Parser;

use contenders::Contender;
use measure::Measurement;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Times inet in alternation with each peer whose absolute path is given.
#[derive(Parser)]
struct Args {
    /// The programs to run [default: all]
    programs: Vec<String>,
    /// Inpla's plain build
    #[arg(long)]
    inpla: Option<PathBuf>,
    /// Inpla's threaded build
    #[arg(long)]
    inpla_threaded: Option<PathBuf>,
    /// The `comparison` folder of Inpla's repository
    #[arg(long)]
    comparison: Option<PathBuf>,
    /// A folder with what `ocamlopt` makes of the programs in `comparison/OCaml`
    #[arg(long)]
    ocaml: Option<PathBuf>,
    /// Zamuza's compiler, whose C output is built with `gcc -O3` before the clock starts
    #[arg(long)]
    zamuza: Option<PathBuf>,
    /// Also time the output of `inet compile`, built before the clock starts
    #[arg(long)]
    compiled: bool,
    /// Time the language server instead
    #[arg(long)]
    editor: bool,
    /// The numbers of threads for inet
    #[arg(long, value_delimiter = ',', default_value = "1,2")]
    threads: Vec<usize>,
    /// How often each runs; the fastest run counts
    #[arg(long, default_value_t = 5)]
    rounds: usize,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Outcome<()> {
    let (args, scratch) = (Args::parse(), tempfile::tempdir()?);
    if args.editor {
        return editor::report(args.rounds, scratch.path());
    }
    let is_chosen =
        |name: &str| args.programs.is_empty() || args.programs.iter().any(|own| own == name);
    for group in programs::ALL.chunk_by(|a, b| a.group == b.group) {
        // For each contender, its time over its rival's on each program.
        let mut ratios: Vec<Vec<f64>> = Vec::new();
        for program in group.iter().filter(|program| is_chosen(program.name)) {
            let Some(source) = program.path(args.comparison.as_deref()) else { continue };
            let contenders = contenders::for_program(program, &source, &args, scratch.path())?;
            if ratios.is_empty() {
                print_head(
                    program.group.title(),
                    "Program",
                    contenders.iter().map(|own| own.name.clone()).collect(),
                );
                ratios.resize(contenders.len(), Vec::new());
            }
            let best = race(&contenders, args.rounds)?;
            let cell = |own: &Measurement| {
                format!("{:.3} ({:.0})", own.seconds, own.peak_bytes as f64 / 1e6)
            };
            print_row(&format!("`{}`", program.name), best.iter().map(cell));
            for ((ratios, own), contender) in ratios.iter_mut().zip(&best).zip(&contenders) {
                ratios.push(own.seconds / best[contender.rival].seconds);
            }
        }
        if !ratios.is_empty() {
            let mean = |own: &Vec<f64>| {
                (own.iter().map(|ratio| ratio.ln()).sum::<f64>() / own.len() as f64).exp()
            };
            let least = |own: &Vec<f64>| own.iter().copied().fold(f64::INFINITY, f64::min);
            print_row("Mean ratio", ratios.iter().map(|own| format!("{:.2}", mean(own))));
            print_row("Least ratio", ratios.iter().map(|own| format!("{:.2}", least(own))));
        }
    }
    Ok(())
}

fn print_head(title: &str, corner: &str, columns: Vec<String>) {
    println!("\n{title}\n");
    let rule = "--:|".repeat(columns.len());
    print_row(corner, columns.into_iter());
    println!("|---|{rule}");
}

fn print_row(head: &str, cells: impl Iterator<Item = String>) {
    println!("| {head} |{}", cells.map(|cell| format!(" {cell} |")).collect::<String>());
}

/// Each contender's fastest run. The first round picks the fastest of its commands that work.
fn race(contenders: &[Contender], rounds: usize) -> Outcome<Vec<Measurement>> {
    let mut best = Vec::new();
    for contender in contenders {
        let runs = contender.commands.iter().filter_map(|command| {
            let run = contender.run(command).inspect_err(|failure| eprintln!("{failure:.300}"));
            Some((run.ok()?, command))
        });
        let fastest = runs.min_by(|a, b| a.0.seconds.total_cmp(&b.0.seconds));
        best.push(fastest.ok_or_else(|| format!("no command of {} works", contender.name))?);
    }
    for _ in 1..rounds {
        for (contender, (fastest, command)) in contenders.iter().zip(&mut best) {
            let run = contender.run(command)?;
            *fastest = if run.seconds < fastest.seconds { run } else { *fastest };
        }
    }
    Ok(best.into_iter().map(|(fastest, _)| fastest).collect())
}

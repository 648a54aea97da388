//! Times `inet` and its peers side by side, as whole processes, and checks every result.
//!
//! `cargo bench -p inet-cli -- --help` tells how to run it.

mod contenders;
mod inpla;
mod measure;
mod programs;

use std::error::Error;
use std::path::PathBuf;

use clap::Parser;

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
    /// Zamuza's compiler, whose C output is built with `gcc -O3` before the clock starts
    #[arg(long)]
    zamuza: Option<PathBuf>,
    /// Also time the output of `inet compile`, built before the clock starts
    #[arg(long)]
    compiled: bool,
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
    let mut ratios: Vec<(String, Vec<f64>)> = Vec::new();
    println!(
        "| Program | Tool | Seconds | Million interactions/s | Peak MB | Time over the first row's |"
    );
    println!("|---|---|--:|--:|--:|--:|");
    for program in programs::ALL
        .iter()
        .filter(|p| args.programs.is_empty() || args.programs.iter().any(|name| name == p.name))
    {
        let contenders = contenders::for_program(program, &args, scratch.path())?;
        let mut best: Vec<Option<Measurement>> = vec![None; contenders.len()];
        for _ in 0..args.rounds {
            for (contender, best) in contenders.iter().zip(&mut best) {
                for command in &contender.commands {
                    let measurement = measure::run(command, &contender.expected)?;
                    *best = Some(
                        best.filter(|best| best.seconds < measurement.seconds)
                            .unwrap_or(measurement),
                    );
                }
            }
        }
        let best: Vec<Measurement> = best.into_iter().flatten().collect();
        ratios.resize(best.len(), Default::default());
        for ((contender, own), (name, ratios)) in contenders.iter().zip(&best).zip(&mut ratios) {
            let (rate, ratio) =
                (program.interactions as f64 / own.seconds / 1e6, own.seconds / best[0].seconds);
            let megabytes = own.peak_bytes as f64 / 1e6;
            println!(
                "| {} | {} | {:.3} | {rate:.0} | {megabytes:.0} | {ratio:.2} |",
                program.name, contender.name, own.seconds
            );
            name.clone_from(&contender.name);
            ratios.push(ratio);
        }
    }
    println!("\nGeometric means of the last column:");
    for (name, ratios) in ratios {
        println!(
            "  {name}: {:.2}",
            (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
        );
    }
    Ok(())
}

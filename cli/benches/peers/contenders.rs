//! The commands that run one program on each tool.

use std::ffi::OsString;
use std::path::Path;

use crate::measure::{self, Measurement};
use crate::programs::{Answer, Benchmark, Group};
use crate::{Args, Outcome};

const INET: &str = env!("CARGO_BIN_EXE_inet");

/// Zamuza's stack of pairs does not grow, and this much is enough for every program here.
const ZAMUZA_STACK: &str = "50000000";

/// Inpla's threaded build now and then crashes.
const PEERS_TRIES: usize = 4;

pub(crate) struct Contender {
    pub(crate) name: String,
    /// Ways to run it, of which the fastest counts.
    pub(crate) commands: Vec<Vec<OsString>>,
    answer: Answer,
    /// The contender that it is compared with.
    pub(crate) rival: usize,
    is_peer: bool,
}

impl Contender {
    /// Runs one of its commands. Only a peer gets another try.
    pub(crate) fn run(&self, command: &[OsString]) -> Outcome<Measurement> {
        for _ in 1..if self.is_peer { PEERS_TRIES } else { 1 } {
            match measure::run(command, self.answer) {
                Ok(measurement) => return Ok(measurement),
                Err(failure) => eprintln!("Trying again, since {failure:.300}"),
            }
        }
        measure::run(command, self.answer)
    }
}

macro_rules! command {
    ($($word:expr),*) => { Vec::<OsString>::from([$(OsString::from($word)),*]) };
}

pub(crate) fn for_program(
    program: &Benchmark,
    source: &Path,
    args: &Args,
    scratch: &Path,
) -> Outcome<Vec<Contender>> {
    let mut all = Vec::new();
    let mut add = |name: &str, commands, answer, threads| {
        let rival = args.threads.iter().position(|&own| own == threads).unwrap_or(0);
        let is_peer = all.len() >= args.threads.len() + usize::from(args.compiled);
        all.push(Contender { name: name.to_owned(), commands, answer, rival, is_peer });
    };
    for threads in &args.threads {
        let command = command![INET, "run", "--threads", threads.to_string(), source];
        add(&format!("`inet`, {threads}"), vec![command], program.answer, 1);
    }
    if args.compiled {
        let executable = &scratch.join("compiled");
        measure::prepare(&command![INET, "compile", source, "-o", executable])?;
        add("`inet compile`", vec![command![executable]], program.answer, 1);
    }
    for (path, threads) in [(&args.inpla, 1), (&args.inpla_threaded, 2)] {
        if let Some(path) = path {
            let options =
                if threads > 1 { command!["-t", threads.to_string()] } else { command![] };
            let with_options = |own: Vec<OsString>| [command![path], options.clone(), own].concat();
            let commands = inpla_arguments(program, source, scratch)?.into_iter().map(with_options);
            add(&format!("Inpla, {threads}"), commands.collect(), program.answer, threads);
        }
    }
    if let Some((folder, (name, answer))) = args.ocaml.as_ref().zip(program.ocaml) {
        add("`ocamlopt`", vec![command![folder.join(name)]], answer, 1);
    }
    if let Some(zamuza) = args.zamuza.as_ref().filter(|_| program.group == Group::Pure) {
        let [translated, c, executable] =
            &["peer.zz", "peer.c", "peer"].map(|name| scratch.join(name));
        measure::prepare(&command![INET, "translate", source, "--to", "zamuza", "-o", translated])?;
        measure::prepare(&command![
            zamuza,
            "compile",
            translated,
            "-f",
            "c",
            "-o",
            c,
            "--stack-size",
            ZAMUZA_STACK
        ])?;
        measure::prepare(&command!["gcc", "-O3", c, "-o", executable])?;
        add("Zamuza", vec![command![executable]], program.answer, 1);
    }
    Ok(all)
}

/// Inpla's own programs get the two ways that its own table tries. Others run with and without its
/// optimisation of tail calls.
fn inpla_arguments(
    program: &Benchmark,
    source: &Path,
    scratch: &Path,
) -> Outcome<[Vec<OsString>; 2]> {
    let mut plain = source.to_owned();
    if source.with_extension("inpla").exists() {
        // The order of a body's equations decides whether Inpla has the memory to finish.
        plain.set_extension("inpla");
    } else if program.group == Group::Pure {
        plain = scratch.join("peer.in");
        measure::prepare(&command![INET, "translate", source, "--to", "inpla", "-o", &plain])?;
    }
    let other = match program.group {
        Group::Inplas => source.with_file_name(format!("{}-reuse.in", program.name)),
        _ => plain.clone(),
    };
    let heap = if program.name == "nqueen-12" { command!["-Xmt", "6"] } else { command![] };
    Ok([command!["-f", plain, "-foptimise-tail-calls"], command!["-f", other]]
        .map(|own| [own, heap.clone()].concat()))
}

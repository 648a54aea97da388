//! The commands that run one program on each tool.

use std::ffi::OsString;
use std::path::Path;

use crate::programs::Benchmark;
use crate::{Args, Outcome, inpla, measure};

const INET: &str = env!("CARGO_BIN_EXE_inet");

/// Zamuza's stack of pairs does not grow, and this much is enough for every program here.
const ZAMUZA_STACK: &str = "50000000";

pub(crate) struct Contender {
    pub(crate) name: String,
    /// Ways to run it, of which the fastest counts.
    pub(crate) commands: Vec<Vec<OsString>>,
    pub(crate) expected: Vec<String>,
}

macro_rules! command {
    ($($word:expr),*) => { Vec::<OsString>::from([$(OsString::from($word)),*]) };
}

pub(crate) fn for_program(
    program: &Benchmark,
    args: &Args,
    scratch: &Path,
) -> Outcome<Vec<Contender>> {
    let (source, mut all) = (&program.path("in"), Vec::new());
    let own = vec![
        format!("result . {}\n", program.answer("")),
        format!("[Reductions: {},", program.interactions),
    ];
    let mut add = |name: &str, commands, expected: &[String]| {
        all.push(Contender { name: name.to_owned(), commands, expected: expected.to_vec() });
    };
    for threads in &args.threads {
        let command = command![INET, "run", "--timing", "--threads", threads.to_string(), source];
        add(&format!("inet, --threads {threads}"), vec![command], &own);
    }
    if args.compiled {
        let executable = &scratch.join("compiled");
        measure::run(&command![INET, "compile", "--timing", source, "-o", executable], &[])?;
        add("inet compile", vec![command![executable]], &own);
    }
    for (name, path, options) in [
        ("Inpla", &args.inpla, command![]),
        ("Inpla, -t 2", &args.inpla_threaded, command!["-t", "2"]),
    ] {
        if let Some(path) = path {
            let plain = [command![path, "-f", inpla::source(program, scratch)?], options].concat();
            let with_tail_calls = [plain.clone(), command!["-foptimise-tail-calls"]].concat();
            add(name, vec![plain, with_tail_calls], &[format!("\n{}\n", program.answer("A"))]);
        }
    }
    if let Some(zamuza) = &args.zamuza {
        let [translated, c, executable] =
            &["peer.zz", "peer.c", "peer"].map(|name| scratch.join(name));
        measure::run(
            &command![INET, "translate", source, "--to", "zamuza", "-o", translated],
            &[],
        )?;
        measure::run(
            &command![
                zamuza,
                "compile",
                translated,
                "-f",
                "c",
                "-o",
                c,
                "--stack-size",
                ZAMUZA_STACK
            ],
            &[],
        )?;
        measure::run(&command!["gcc", "-O3", c, "-o", executable], &[])?;
        add("Zamuza, gcc -O3", vec![command![executable]], &[program.answer("")]);
    }
    Ok(all)
}

//! A benchmark program in Inpla's syntax.

use std::fs;
use std::path::{Path, PathBuf};

use inet_core::write::{Alphabet, Equation, TermNotation, TermWriter};
use inet_workbench::{Cuts, Program, Syntax};

use crate::Outcome;
use crate::programs::Benchmark;

const NOTATION: TermNotation = TermNotation {
    connective: " ~ ",
    names_results: false,
    sigils: ["w", "w"],
    numerals: None,
    list: None,
};

const ALPHABET: Alphabet =
    Alphabet { is_legal: inet_core::read::is_name, dual_suffix: "", symbols_shadow_wires: false };

/// The program's own `.inpla` file, or else one that is written from its rules.
pub(crate) fn source(benchmark: &Benchmark, scratch: &Path) -> Outcome<PathBuf> {
    if benchmark.path("inpla").exists() {
        return Ok(benchmark.path("inpla"));
    }
    let path = scratch.join("peer.inpla");
    fs::write(
        &path,
        text(&prefixed(&Cuts.read_str(&fs::read_to_string(benchmark.path("in"))?)?)?),
    )?;
    Ok(path)
}

/// Inpla tells symbols from wires by a capital, and has meanings of its own for some names.
fn prefixed(original: &Program) -> Outcome<Program> {
    let mut program = Program::default();
    for id in original.symbols() {
        let mut symbol = original[id].clone();
        symbol.name.insert(0, 'A');
        program.add_symbol(symbol);
    }
    original.rules().try_for_each(|rule| program.add_rule(rule.clone()))?;
    program.set_net(original.net().clone());
    Ok(program)
}

fn text(program: &Program) -> String {
    let writer = TermWriter::new(program, NOTATION, &ALPHABET, program.rules());
    let joined = |equations: Vec<Equation>| {
        let texts: Vec<String> =
            equations.iter().map(|[a, b]| format!("{} ~ {}", b.text, a.text)).collect();
        texts.join(", ")
    };
    let rule = |rule| {
        let ([left, right], equations) = writer.rule(rule, false);
        format!("{right} >< {left} => {};\n", joined(equations))
    };
    let (results, equations) = writer.net(program.net());
    format!(
        "{}{};\n{};\nexit;\n",
        program.rules().map(rule).collect::<String>(),
        joined(equations),
        results[0]
    )
}

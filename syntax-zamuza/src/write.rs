//! Writes a program: the rules of each reducer together, then `Main`.

use indexmap::IndexMap;
use inet_core::read::is_name;
use inet_core::write::{
    Alphabet, Equation, TermNotation, TermWriter, filled, fits, oriented, padded, paragraphs,
    symbol_notes, term_pieces, undirected, unused_notes, with_legal_names, with_named_results,
};
use inet_core::{Diagnostic, Program, Rule, Severity, SymbolId, Written};

use crate::ast::MAIN;

const ALPHABET: Alphabet = Alphabet {
    is_legal: |name| name != "_" && is_name(name.trim_end_matches('\'')),
    dual_suffix: "'",
    symbols_shadow_wires: false,
};

pub(crate) const NOTATION: TermNotation = TermNotation {
    connective: " -> ",
    names_results: false,
    sigils: ["#", "@"],
    numerals: None,
    list: None,
};

const INDENT: &str = "    ";

/// Without an orientation the sigils still balance for each variable, which is all that Zamuza's
/// own compiler asks. The conflict is then a warning.
pub(crate) fn adapt(program: Program) -> (Program, Option<Diagnostic>) {
    let (program, conflict) = match oriented(&program) {
        Ok(directed) => (directed, None),
        Err(conflict) => (undirected(program), Some(conflict)),
    };
    (with_legal_names(with_named_results(program), &ALPHABET), conflict)
}

pub(crate) fn write(program: Program) -> Written {
    let (program, conflict) = adapt(program);
    let writer = TermWriter::new(&program, NOTATION, &ALPHABET, program.rules());
    let mut written = Written::default();
    written.remarks.extend(conflict.map(|mut conflict| {
        conflict.severity = Severity::Warning;
        conflict.with_help(
            "the sigils balance for each variable, but `inet check --strict` refuses the result",
        )
    }));

    let mut by_reducer: IndexMap<SymbolId, Vec<&Rule>> = IndexMap::new();
    for rule in program.rules() {
        by_reducer.entry(rule.right).or_default().push(rule);
    }
    let mut groups: Vec<String> =
        by_reducer.values().map(|rules| rules_of_reducer(&writer, rules)).collect();

    if !program.net().is_empty() {
        let (results, equations) = writer.net(program.net());
        let equations = arrows(equations);
        if results.is_empty() {
            groups.push(
                equations
                    .iter()
                    .map(|equation| wrapped(equation, ":: "))
                    .collect::<Vec<_>>()
                    .join("\n"),
            );
            let message = "the net has no result, so it is written with `::`, which Zamuza's own compiler no longer reads";
            written.remarks.push(Diagnostic::note("extension", message));
        } else {
            groups.push(block(
                &wrapped(&format!("{MAIN} <| {} |>", results.join(", ")), ""),
                &equations,
            ));
        }
    }
    let notes = unused_notes(&program).into_iter().chain(symbol_notes(&program));
    groups.push(notes.map(|note| format!("/* {note} */")).collect::<Vec<_>>().join("\n"));
    written.text = paragraphs(groups);
    written
}

pub(crate) fn rule_lines(program: &Program) -> Vec<String> {
    let writer = TermWriter::new(program, NOTATION, &ALPHABET, program.rules());
    let line = |rule| {
        let ([left, right], equations) = writer.rule(rule, false);
        format!("{left} >> {right} => {}", arrows(equations).join(", "))
    };
    program.rules().map(line).collect()
}

fn rules_of_reducer(writer: &TermWriter, rules: &[&Rule]) -> String {
    let (heads, bodies): (Vec<[String; 2]>, Vec<_>) =
        rules.iter().map(|rule| writer.rule(rule, false)).unzip();
    let column = |side: usize| padded(heads.iter().map(|head| head[side].as_str()));
    let rule = |((left, right), equations): ((String, String), Vec<Equation>)| {
        let (head, equations) = (format!("{left} >> {right} =>"), arrows(equations));
        let line = format!("{head} {}", equations.join(", "));
        if fits(&line) { line } else { block(&wrapped(&head, ""), &equations) }
    };
    column(0).into_iter().zip(column(1)).zip(bodies).map(rule).collect::<Vec<_>>().join("\n")
}

/// A variable that receives a term goes first, like an assignment.
fn arrows(equations: Vec<Equation>) -> Vec<String> {
    let arrow = |[from, to]: Equation| match to.is_name && !from.is_name {
        true => format!("{} <- {}", to.text, from.text),
        false => format!("{} -> {}", from.text, to.text),
    };
    if equations.is_empty() {
        vec!["_".to_owned()]
    } else {
        equations.into_iter().map(arrow).collect()
    }
}

fn wrapped(text: &str, start: &str) -> String {
    filled(term_pieces(text), start, &INDENT.repeat(2))
}

fn block(head: &str, equations: &[String]) -> String {
    let lines: Vec<String> = equations.iter().map(|equation| wrapped(equation, INDENT)).collect();
    format!("{head}\n{}", lines.join(",\n"))
}

//! Writes a program: each constructor with its rules, then the net.

use inet_core::read::{duplicating_rule, erasing_rule, is_name};
use inet_core::write::{
    Alphabet, Equation, Numerals, TermNotation, TermWriter, filled, fits, independent_parts,
    paragraphs, symbol_notes, term_pieces, with_stated_directions,
};
use inet_core::{Net, Program, Rule, SymbolId, Written};

use crate::cuts::ast::{CONS, DUP, ERASE, SUCCESSOR, ZERO};
use crate::cuts::lex::{Token, word};

pub(crate) const ALPHABET: Alphabet = Alphabet {
    is_legal: |name| is_name(name) && word(name) == Token::Name,
    dual_suffix: "_dual",
    symbols_shadow_wires: true,
};

pub(crate) const NOTATION: TermNotation = TermNotation {
    connective: " . ",
    names_results: true,
    sigils: ["", ""],
    numerals: Some(Numerals { zero: ZERO, successor: SUCCESSOR, suffix: "'c" }),
    list: Some([CONS, " :: "]),
};

/// The rules that are written with one constructor.
#[derive(Clone, Default)]
struct Clauses<'a> {
    deriving: Vec<&'static str>,
    cuts: Vec<&'a Rule>,
}

pub(crate) fn write(program: &Program) -> Written {
    let clauses = clauses(program);
    let stated = || clauses.iter().flat_map(|own| own.cuts.iter().copied());
    let directed = with_stated_directions(program, stated());
    let writer = TermWriter::new(&directed, NOTATION, &ALPHABET, stated());
    let notes: Vec<String> = symbol_notes(program).iter().map(|note| format!("# {note}")).collect();

    let declarations: Vec<String> = program
        .symbols()
        .zip(&clauses)
        .map(|(symbol, own)| constructor(program, &writer, symbol, own))
        .collect();
    // One-line declarations stand together.
    let groups = declarations
        .chunk_by(|a, b| !a.contains('\n') && !b.contains('\n'))
        .map(|group| group.join("\n"));
    let lets =
        independent_parts(program.net()).into_iter().map(|part| let_statement(&writer, &part));

    let mut written = Written::default();
    written.text = paragraphs(groups.chain(lets).chain([notes.join("\n")]));
    written
}

pub(crate) fn rule_lines(program: &Program) -> Vec<String> {
    let writer = TermWriter::new(program, NOTATION, &ALPHABET, program.rules());
    let line = |rule| {
        let ([left, right], equations) = writer.rule(rule, false);
        format!("rule {right} . {left} = {}", cuts(equations).join(", "))
    };
    program.rules().map(line).collect()
}

fn clauses(program: &Program) -> Vec<Clauses<'_>> {
    let standard =
        |name, arity| program.symbol_named(name).filter(|&symbol| program[symbol].arity() == arity);
    let (erase, dup) = (standard(ERASE, 0), standard(DUP, 2));
    let derivation = |rule: &Rule| {
        let with = |standard: Option<SymbolId>| match standard? {
            symbol if symbol == rule.right => Some((rule.left, symbol)),
            symbol => (symbol == rule.left).then_some((rule.right, symbol)),
        };
        let erasing =
            with(erase).map(|(owner, erase)| (ERASE, erasing_rule(program, owner, erase, None)));
        let duplicating =
            with(dup).map(|(owner, dup)| (DUP, duplicating_rule(program, owner, dup, None)));
        erasing
            .into_iter()
            .chain(duplicating)
            .find(|(_, derived)| derived.is_same_as(rule, program))
    };
    let mut clauses = vec![Clauses::default(); program.symbols().len()];
    for rule in program.rules() {
        match derivation(rule) {
            Some((name, derived)) => clauses[derived.left.index()].deriving.push(name),
            None => clauses[rule.right.index()].cuts.push(rule),
        }
    }
    clauses.iter_mut().for_each(|own| own.deriving.sort_by_key(|&name| name != ERASE));
    clauses
}

fn constructor(program: &Program, writer: &TermWriter, symbol: SymbolId, own: &Clauses) -> String {
    let (name, ports) = (&program[symbol].name, program[symbol].ports());
    let mut head = format!("cons {name}");
    if ports.len() > 1 {
        let names: Vec<&str> = ports[1..].iter().filter_map(|port| port.name.as_deref()).collect();
        head += &format!("({})", names.join(", "));
    }
    head.extend(ports[0].name.iter().flat_map(|principal| [" . ", principal]));
    if !own.deriving.is_empty() {
        head += &format!(" deriving {}", own.deriving.join(", "));
    }
    let mut text = filled(term_pieces(&head), "", "    ");
    for rule in &own.cuts {
        let ([pattern, _], equations) = writer.rule(rule, true);
        text += "\n";
        text += &with_cuts(&format!("  cut {pattern} ="), &cuts(equations), "    ");
    }
    text
}

fn let_statement(writer: &TermWriter, net: &Net) -> String {
    let (results, equations) = writer.net(net);
    let head = format!("let {} =", results.join(", ")).replace("let  =", "let =");
    with_cuts(&filled(term_pieces(&head), "", "    "), &cuts(equations), "  ")
}

/// A wire's name goes first, as in `r . S(n)`.
fn cuts(equations: Vec<Equation>) -> Vec<String> {
    let cut = |[from, to]: Equation| match to.is_name && !from.is_name {
        true => format!("{} . {}", to.text, from.text),
        false => format!("{} . {}", from.text, to.text),
    };
    if equations.is_empty() {
        vec!["()".to_owned()]
    } else {
        equations.into_iter().map(cut).collect()
    }
}

fn with_cuts(head: &str, cuts: &[String], indent: &str) -> String {
    let line = format!("{head} {}", cuts.join(", "));
    if fits(&line) {
        return line;
    }
    let hanging = format!("{indent}  ");
    let lines: Vec<String> =
        cuts.iter().map(|cut| filled(term_pieces(cut), indent, &hanging)).collect();
    format!("{head}\n{}", lines.join(",\n"))
}

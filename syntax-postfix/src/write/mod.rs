//! Writes a program: each node, each rule as soon as its nodes are declared, then the net.

mod phrases;
mod stack;
mod words;

use inet_core::read::{is_name, is_space, is_stray};
use inet_core::write::{
    Alphabet, Names, filled, oriented, paragraphs, results_note, symbol_notes, with_inputs_first,
    with_legal_names, with_likely_directions,
};
use inet_core::{Diagnostic, Direction, Program, Rule, Symbol, SymbolId, Syntax, Written};
use rustc_hash::FxHashSet;

use crate::Dialect;
use crate::parse::fth;
use words::Speller;

pub(crate) const KEYWORDS: &[&str] = &[
    "type", "node", "rule", "claim", "define", "check", "then", "import", "require", "from", "end",
];

fn is_forth_name(name: &str) -> bool {
    let is_punctuation = matches!(name, "*" | "=" | ".") || name.bytes().all(|byte| byte == b'-');
    let has_break = name.contains(|character| {
        is_space(character) || is_stray(character) || matches!(character, '(' | ')')
    });
    !is_punctuation && !has_break && !name.starts_with(['@', '$']) && !name.ends_with('!')
}

fn is_fth_name(name: &str) -> bool {
    let has_break = name.contains(|character| is_space(character) || is_stray(character));
    fth::is_name(name) && !has_break && !name.ends_with('!') && Dialect::Fth.builtin(name).is_none()
}

/// The reference refuses a node with more.
const MOST_FTH_PORTS: usize = 16;

impl Dialect {
    /// How many values from the top of the stack are fetched without a local. Postfix prefers a
    /// local to a shuffle, while in forth locals are an extension.
    fn reach(self) -> usize {
        match self {
            Dialect::Postfix => 1,
            Dialect::Fth => 2,
            Dialect::Forth => 3,
        }
    }

    pub(crate) fn alphabet(self) -> Alphabet {
        let (is_legal, dual_suffix): (fn(&str) -> bool, _) = match self {
            Dialect::Postfix => (|name| is_name(name) && !KEYWORDS.contains(&name), "Dual"),
            Dialect::Forth => (is_forth_name, "-dual"),
            Dialect::Fth => (is_fth_name, "-dual"),
        };
        Alphabet { is_legal, dual_suffix, symbols_shadow_wires: false }
    }
}

pub(crate) fn adapt(dialect: Dialect, program: Program) -> Result<Program, Diagnostic> {
    // Forth checks no signs, but `(dup)-a` cannot say which of two `dup`s it means.
    let is_ambiguous = |rule: &Rule| {
        dialect == Dialect::Forth && rule.left == rule.right && program[rule.left].arity() > 0
    };
    let directed = match dialect == Dialect::Postfix || program.rules().any(is_ambiguous) {
        true => oriented(&program)?,
        false => with_likely_directions(program),
    };
    let mut program = with_legal_names(with_inputs_first(directed), &dialect.alphabet());
    let nothing = FxHashSet::default();
    for symbol in program.symbols() {
        let usual = if program[symbol].is_consumer() { "target" } else { "value" };
        let (ports, mut names) =
            (program.ports_mut(symbol), Names::new(&dialect.alphabet(), &nothing));
        names.claim_all(&ports.iter().filter_map(|port| port.name.as_deref()).collect::<Vec<_>>());
        ports[0].name.get_or_insert_with(|| names.claim(usual));
    }
    Ok(program)
}

pub(crate) fn write(dialect: Dialect, program: &Program) -> Written {
    let mut speller = Speller::new(dialect, program);
    let taken = program.symbols().map(|symbol| program[symbol].name.clone()).collect();
    // Signs are all that a net needs checked, so every port has the same type.
    let type_name = Names::new(&dialect.alphabet(), &taken).claim("Term");
    let is_postfix = dialect == Dialect::Postfix;
    let mut groups = Vec::from_iter(
        (is_postfix && !taken.is_empty()).then(|| format!("type {type_name} -- @Type end")),
    );

    let mut is_after_declaration = false;
    for (symbol, rules) in schedule(program) {
        let declaration = declaration(dialect, &program[symbol], &type_name);
        match groups.last_mut().filter(|_| is_after_declaration && !is_postfix) {
            Some(group) => group.extend(["\n", &declaration]),
            None => groups.push(declaration),
        }
        is_after_declaration = rules.is_empty();
        groups.extend(
            rules.into_iter().map(|rule| {
                rule_text(dialect, program, rule, &speller.lines(&rule.body, Some(rule)))
            }),
        );
    }

    let line = |(index, line): (usize, &String)| match (dialect, index) {
        (Dialect::Postfix | Dialect::Fth, _) => filled(line.split(' '), "", "  "),
        (Dialect::Forth, 0) => filled(line.split(' '), ". ", "    "),
        (Dialect::Forth, _) => filled(line.split(' '), "  ", "    "),
    };
    let lines = speller.lines(program.net(), None);
    groups.push(
        match dialect == Dialect::Fth
            && lines.iter().any(|line| line.split(' ').any(|word| word == "("))
        {
            // The top level keeps no locals.
            true => {
                let name = Names::new(&dialect.alphabet(), &taken).claim("main");
                format!("define {name}{}\nend\n\n{name}", indented(&lines))
            }
            false => lines.iter().enumerate().map(line).collect::<Vec<_>>().join("\n"),
        },
    );

    let notes = symbol_notes(program)
        .into_iter()
        .chain(results_note(program.net()).filter(|_| !is_postfix));
    let comment = |note: String| dialect.comment_marks().join(&note);
    groups.push(notes.map(comment).collect::<Vec<_>>().join("\n"));

    let mut written = Written::default();
    written.text = paragraphs(groups);
    written.remarks.extend(speller.has_used_extension.then(|| extension_note(dialect)));
    let is_too_wide =
        |&id: &SymbolId| dialect == Dialect::Fth && program[id].ports().len() > MOST_FTH_PORTS;
    written.remarks.extend(program.symbols().find(is_too_wide).map(|id| {
        let message = format!(
            "`{}` has over {MOST_FTH_PORTS} ports, which only `inet` allows in fth",
            program[id].name
        );
        Diagnostic::note("extension", message).with_label(program[id].span, "this symbol")
    }));
    written
}

fn indented(lines: &[String]) -> String {
    lines.iter().map(|line| format!("\n{}", filled(line.split(' '), "  ", "    "))).collect()
}

fn extension_note(dialect: Dialect) -> Diagnostic {
    Diagnostic::note(
        "extension",
        match dialect {
            Dialect::Postfix => {
                "a wire between two results needs `@wire/pair`, which only `inet` has in postfix"
            }
            _ => {
                "some values lie too deep for `@swap` and `@rot` and need `$` locals, which only `inet` has in forth"
            }
        },
    )
}

pub(crate) fn rule_lines(dialect: Dialect, program: &Program) -> Vec<String> {
    let mut speller = Speller::new(dialect, program);
    let mut line = |rule| rule_text(dialect, program, rule, &speller.lines(&rule.body, Some(rule)));
    program
        .rules()
        .map(|rule| line(rule).split_whitespace().collect::<Vec<_>>().join(" "))
        .collect()
}

/// Data first and then functions, each with the rules that its declaration completes.
fn schedule(program: &Program) -> Vec<(SymbolId, Vec<&Rule>)> {
    let mut schedule: Vec<_> = program.symbols().map(|symbol| (symbol, Vec::new())).collect();
    schedule.sort_by_key(|(symbol, _)| program[*symbol].is_consumer());
    let mut positions = vec![0; schedule.len()];
    for (position, (symbol, _)) in schedule.iter().enumerate() {
        positions[symbol.index()] = position;
    }
    for rule in program.rules() {
        let mentioned =
            rule.body.nodes().map(|node| rule.body.symbol(node)).chain([rule.left, rule.right]);
        schedule[mentioned.map(|symbol| positions[symbol.index()]).max().unwrap_or(0)].1.push(rule);
    }
    schedule
}

fn declaration(dialect: Dialect, symbol: &Symbol, type_name: &str) -> String {
    let label = |port: usize| {
        format!(
            "{}{}",
            symbol.ports()[port].name.as_deref().unwrap_or_default(),
            if port == 0 { "!" } else { "" }
        )
    };
    let [inputs, outputs] = [Direction::Input, Direction::Output]
        .map(|side| symbol.ports_towards(side).into_iter().map(label));
    if dialect != Dialect::Postfix {
        let (start, end) = match dialect {
            Dialect::Forth => (format!("* ({})", symbol.name), None),
            _ => (format!("define-node {}", symbol.name), Some("end".to_owned())),
        };
        let words: Vec<String> = [start]
            .into_iter()
            .chain(inputs)
            .chain(["--".to_owned()])
            .chain(outputs)
            .chain(end)
            .collect();
        return filled(words.iter().map(String::as_str), "", "    ");
    }
    let [inputs, outputs] = [inputs, outputs]
        .map(|side| side.map(|label| format!("  {type_name} :{label}\n")).collect::<String>());
    format!("node {}\n{inputs}  --------\n{outputs}end", symbol.name)
}

fn rule_text(dialect: Dialect, program: &Program, rule: &Rule, lines: &[String]) -> String {
    let (left, right) = (&program[rule.left].name, &program[rule.right].name);
    let (body, gap) = (indented(lines), if lines.is_empty() { " " } else { "\n" });
    match dialect {
        Dialect::Postfix => format!("rule {left} {right}{body}{gap}end"),
        Dialect::Forth => format!("! ({left})-({right}){body}"),
        Dialect::Fth => format!("define-rule {left} {right}{body}{gap}end"),
    }
}

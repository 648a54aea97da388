//! Writes a program: the rules, the net, and a command to print each result.

use inet_core::write::{
    Arithmetic, Body, Equation, RuleText, TermNotation, TermWriter, filled, fits, paragraphs,
    symbol_notes, term_pieces, unused_notes, with_stated_directions,
};
use inet_core::{Expression, ExpressionId, Hand, Operator, PairPort, Program, Rule, Written};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::adapt::WIRES;
use crate::remarks::remarks;
use crate::symbols::{CONS, is_function};

pub(crate) const NOTATION: TermNotation = TermNotation {
    connective: " ~ ",
    names_results: true,
    sigils: ["", ""],
    numerals: None,
    list: None,
};

const ARITHMETIC: Arithmetic = Arithmetic {
    wrap: ["(((", ") % 4294967296 + 6442450944) % 4294967296 - 2147483648)"],
    fresh: "rand(4611686018427387903)",
};

/// Deeper guards are indented no further, or their text would grow with the square of their depth.
const DEEPEST_INDENT: usize = 8;

fn writer<'a>(
    program: &'a Program,
    whole: &'a Program,
    stated: impl Iterator<Item = &'a Rule>,
) -> TermWriter<'a> {
    let built_in = whole.rules().filter(|rule| is_function(&whole[rule.right]));
    let mut writer = TermWriter::new(program, NOTATION, &WIRES, stated.chain(built_in));
    writer.arithmetic = ARITHMETIC;
    writer
}

pub(crate) fn write(whole: &Program, is_built_in: &[bool]) -> Written {
    let stated = whole.rules().zip(is_built_in).filter(|(_, is_built_in)| !**is_built_in);
    let mut stated: Vec<&Rule> = stated.map(|(rule, _)| rule).collect();
    let mut firsts = FxHashMap::default();
    stated
        .iter()
        .enumerate()
        .for_each(|(index, rule)| _ = firsts.entry(rule.right).or_insert(index));
    stated.sort_by_key(|rule| firsts[&rule.right]);
    let program = &with_stated_directions(whole, stated.iter().copied());
    let writer = writer(program, whole, stated.iter().copied());
    let lines = |rule: &&Rule| rule_pieces(program, &writer, rule, false).join("\n") + ";";
    let groups = stated
        .chunk_by(|a, b| a.right == b.right)
        .map(|own| own.iter().map(lines).collect::<Vec<_>>().join("\n"));

    let net = writer.net_text(program.net());
    let statement = (!program.net().is_empty()).then(|| with_body("", &net, "", false) + ";");
    let commands = net.ports.iter().map(|name| format!("{name};"));
    let notes = [unused_notes(whole), symbol_notes(whole)]
        .concat()
        .into_iter()
        .map(|note| format!("// {note}"));
    // Inpla ends with status 255 unless it is told to exit.
    let exit = (!program.net().is_empty()).then(|| "exit;".to_owned());
    let rest =
        [statement.into_iter().chain(commands).collect::<Vec<_>>(), notes.chain(exit).collect()];

    let mut written = Written::default();
    written.text = paragraphs(groups.chain(rest.map(|lines| lines.join("\n"))));
    written.remarks = remarks(program, whole);
    written
}

pub(crate) fn rule_lines(program: &Program) -> Vec<String> {
    let writer = writer(program, program, program.rules());
    program.rules().map(|rule| rule_pieces(program, &writer, rule, true).join(" ") + ";").collect()
}

/// The head, and then a line for each guard.
fn rule_pieces(program: &Program, writer: &TermWriter, rule: &Rule, is_flat: bool) -> Vec<String> {
    let text = writer.rule_text(rule, false);
    let mut sides = [Hand::Right, Hand::Left].map(|hand| pattern(program, rule, &text, hand));
    if program[rule.right].is_number() {
        sides.reverse();
    }
    let head = sides.join(" >< ");
    if rule.branches.is_empty() {
        return vec![with_body(&format!("{head} => "), &text.bodies[0], "    ", is_flat)];
    }
    let (mut lines, mut bodies) = (vec![head], text.bodies.iter());
    let guards = nested_guards(rule).unwrap_or_else(|| {
        rule.branches.iter().map(|(guard, _)| (0, Some(*guard), true)).collect()
    });
    for (depth, guard, has_body) in guards.into_iter().chain([(0, None, true)]) {
        let indent = "    ".repeat(if is_flat { 0 } else { depth.min(DEEPEST_INDENT) });
        let guard = format!(
            "{indent}| {} =>",
            guard.map_or("_".to_owned(), |own| writer.guard(rule, &text, own))
        );
        lines.push(match has_body.then(|| bodies.next()).flatten() {
            None => guard,
            // A branch cannot be empty, but a wire that leads to itself is nothing.
            Some(body) if body.equations.is_empty() => {
                let is_free = |name: &String| {
                    !text.names.iter().flatten().any(|own| own == name)
                        && program.symbol_named(name).is_none()
                };
                let name = (0..)
                    .map(|count| format!("none{}", "'".repeat(count)))
                    .find(is_free)
                    .unwrap_or_default();
                format!("{guard} {name} ~ {name}")
            }
            Some(body) => with_body(&(guard + " "), body, &(indent + "    "), is_flat),
        });
    }
    lines
}

/// Undoes what reading does to nested guards, so that no test is repeated: each line's depth, its
/// test, and whether a body follows. There is nothing if the guards do not nest like that.
fn nested_guards(rule: &Rule) -> Option<Vec<(usize, Option<ExpressionId>, bool)>> {
    let mut later: FxHashSet<ExpressionId> =
        rule.branches.iter().map(|(guard, _)| *guard).collect();
    let (mut lines, mut open) = (Vec::new(), Vec::new());
    for &(guard, _) in &rule.branches {
        later.remove(&guard).then_some(())?;
        if open.pop_if(|last| *last == guard).is_some() {
            lines.push((open.len() + 1, None, true));
            continue;
        }
        let (mut chain, mut next) = (Vec::new(), Some(guard));
        while next != open.last().copied() {
            let (outer, test) = match rule.guards[next?] {
                Expression::Binary(Operator::And, [outer, test]) if later.contains(&outer) => {
                    (Some(outer), test)
                }
                _ => (None, next?),
            };
            chain.push((next?, test));
            next = outer;
        }
        for (own, test) in chain.into_iter().rev() {
            lines.push((open.len(), Some(test), own == guard));
            open.extend((own != guard).then_some(own));
        }
    }
    open.is_empty().then_some(lines)
}

fn pattern(program: &Program, rule: &Rule, text: &RuleText, hand: Hand) -> String {
    let (symbol, names) = (&program[rule.symbol(hand)], &text.names[hand as usize]);
    if symbol.is_number() {
        return format!("(int {})", names[0]);
    }
    symbol.spelled().applied(|port| match rule.value_name(PairPort { hand, port }) {
        None => names[port].clone(),
        Some(_) if symbol.name == CONS => format!("(int {})", names[port]),
        Some(_) => format!("int {}", names[port]),
    })
}

/// What consumes a value goes first, as in `f(r) ~ [1, 2]` and `r ~ S(n)`.
fn with_body(head: &str, body: &Body, indent: &str, is_flat: bool) -> String {
    let equation = |[from, to]: &Equation| format!("{} ~ {}", to.text, from.text);
    let equations: Vec<String> = body.equations.iter().map(equation).collect();
    let bindings: Vec<String> =
        body.bindings.iter().map(|[name, value]| format!("{name} = {value}")).collect();
    let with = |separator: &str| match bindings.as_slice() {
        [] => String::new(),
        _ => format!("{separator}where {}", bindings.join(separator)),
    };
    let line = format!("{head}{}{}", equations.join(", "), with(" "));
    if is_flat || fits(&line) {
        return line;
    }
    let hanging = format!("{indent}  ");
    let lines: Vec<String> =
        equations.iter().map(|own| filled(term_pieces(own), indent, &hanging)).collect();
    let text =
        format!("{}\n{}{}", head.trim_end(), lines.join(",\n"), with(&format!("\n{indent}")));
    text.trim_start_matches('\n').to_owned()
}

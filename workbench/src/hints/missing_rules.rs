//! Writes the start of the rule that a pair lacks.

use std::collections::BTreeMap;

use inet_core::write::with_likely_directions;
use inet_core::{
    Diagnostic, Hand, NetBuilder, PairPort, Program, Rule, Span, Symbol, SymbolId, Syntax,
};

fn is_helper(syntax: &dyn Syntax, program: &Program, id: SymbolId) -> bool {
    syntax.name() == "defs" && program[id].name.contains('$')
}

/// The rule that a pair lacks, with an empty body, in a syntax that has read or adapted `program`.
fn missing_rule(syntax: &dyn Syntax, program: &Program, [a, b]: [SymbolId; 2]) -> Option<String> {
    let is_known = |id: SymbolId| program[id].ports()[0].direction.is_some();
    let guessed = (!is_known(a) && !is_known(b)).then(|| with_likely_directions(program.clone()));
    let directed = guessed.as_ref().unwrap_or(program);
    let [left, right] =
        if directed[a].is_consumer() || program[b].is_number() { [b, a] } else { [a, b] };
    let (mut stub, mut body) = (program.without_rules(), NetBuilder::default());
    let mut filler = Symbol::new("...", 0);
    filler.ports_mut()[0].direction = Some(inet_core::Direction::Output);
    let filler = stub.add_symbol(filler);
    let mut values = Vec::new();
    for (id, hand) in [(left, Hand::Left), (right, Hand::Right)] {
        // A port is called what a rule that is written calls it.
        for rule in program.rules().filter(|rule| [rule.left, rule.right].contains(&id)) {
            let named = (0..rule.body.free_count())
                .filter_map(|free| Some((rule.exposed(program, free), rule.body.free_name(free)?)));
            for ((_, port), name) in named.filter(|((own, _), _)| *own == id) {
                stub.ports_mut(id)[port].name.get_or_insert_with(|| name.to_owned());
            }
        }
        let read = |rule: &Rule| {
            rule.values
                .iter()
                .filter(|(at, _)| rule.symbol(at.hand) == id)
                .map(|(at, name)| (at.port, name.clone()))
                .collect::<Vec<_>>()
        };
        let mut own: BTreeMap<usize, String> = program.rules().flat_map(read).collect();
        own.extend(program[id].is_number().then(|| (0, "n".to_owned())));
        // What is written as part of its symbol is a value, whether or not a rule reads it.
        let is_embedded =
            program[id].spelled().arguments.iter().any(|(_, after)| after.starts_with(']'));
        own.extend((is_embedded && own.is_empty()).then(|| (program[id].arity(), "n".to_owned())));
        let wires = (1..=program[id].arity()).filter(|port| !own.contains_key(port)).count();
        values.extend(own.into_iter().map(|(port, name)| (PairPort { hand, port }, name)));
        for _ in 0..wires {
            let wire = body.wire();
            body.expose(wire, None);
            body.node(filler, [wire], None);
        }
    }
    let mut rule = Rule::new(left, right, body.finish(), None);
    rule.values = values;
    stub.add_rule(rule).ok()?;
    Some(syntax.without_body(&syntax.rule_lines(&stub).pop()?))
}

/// Gives the warning for a pair without a rule the start of that rule, and a fix that adds it at the
/// `end_of_file`. Any other warning stays as it is.
pub fn with_missing_rule(
    warning: Diagnostic,
    syntax: &dyn Syntax,
    program: &Program,
    end_of_file: Option<Span>,
) -> Diagnostic {
    let Some(pair @ [a, b]) = warning.pair.filter(|&[a, b]| program.rule_for(a, b).is_none())
    else {
        return warning;
    };
    let is_derivable = |id: SymbolId| {
        matches!((program[id].name.as_str(), program[id].arity()), ("Erase", 0) | ("Dup", 2))
    };
    if pair.into_iter().any(|id| is_helper(syntax, program, id)) {
        return warning.with_help(
            "the clauses with a nested pattern here do not cover this symbol; add one that does",
        );
    }
    let Some(head) = missing_rule(syntax, program, pair) else { return warning };
    let owner = [a, b].into_iter().find(|&id| {
        matches!((program[id].name.as_str(), program[id].arity()), ("erase", 0) | ("dup", 2))
    });
    let other_way = match syntax.name() {
        "zamuza" if is_derivable(a) || is_derivable(b) => {
            "`--derive` supplies the rules of `Erase` and `Dup`; or ".to_owned()
        }
        "cuts" if let Some(own) = owner => format!(
            "put `deriving {}` after `cons {}`; or ",
            program[own].name,
            program[if own == a { b } else { a }].name
        ),
        _ => String::new(),
    };
    warning
        .with_help(format!("{other_way}write the rule that starts like this:\n{head}"))
        .with_fix(end_of_file, format!("\n{head}\n"))
}

/// [`Program::lint`], with the start of each rule that is missing.
pub fn lint(syntax: &dyn Syntax, program: &Program, end_of_file: Option<Span>) -> Vec<Diagnostic> {
    let mut warnings = program.lint();
    for warning in warnings.iter_mut().take(inet_core::limits::REPORTED_ERRORS.max) {
        *warning = with_missing_rule(warning.clone(), syntax, program, end_of_file);
    }
    warnings
}

//! Explains mistakes that come from knowing another of the syntaxes, and pairs that lack a rule.

use std::collections::BTreeMap;

use inet_core::write::{Notation, with_likely_directions};
use inet_core::{
    Diagnostic, Hand, NetBuilder, PairPort, Program, Rule, Sources, Span, Symbol, SymbolId, Syntax,
};

const COMMENT_MARKS: [&str; 4] = ["//", "/*", "#", ";;"];

/// What joins two terms in some syntax, and what stands between the two sides of a rule's head.
const CONNECTIVES: [&str; 4] = ["~", "->", "<-", "."];
const MEETINGS: [&str; 3] = ["><", ">>", "<<"];

fn rule_example(syntax: &dyn Syntax) -> String {
    let mut program = Program::default();
    let pair =
        [("S", 1), ("Add", 2)].map(|(name, arity)| program.add_symbol(Symbol::new(name, arity)));
    let mut body = NetBuilder::default();
    let stub = program.add_symbol(Symbol::new("Z", 0));
    for _ in 0..3 {
        let wire = body.wire();
        body.expose(wire, None);
        body.node(stub, [wire], None);
    }
    let _ = program.add_rule(Rule::new(pair[0], pair[1], body.finish(), None));
    let line = syntax.adapt(program).ok().and_then(|own| syntax.rule_lines(&own).pop());
    line.map(|line| syntax.without_body(&line)).unwrap_or_default()
}

/// Gives an error a better hint if its line has a sign of another syntax at or before its place.
/// Later errors on that line only follow from it.
pub(crate) fn explain(syntax: &dyn Syntax, sources: &Sources, errors: &mut Vec<Diagnostic>) {
    let mut explained = None::<Span>;
    errors.retain_mut(|error| {
        let Some(&(span, _)) = error.labels.first().filter(|_| error.is_error()) else {
            return true;
        };
        if explained.is_some_and(|line| {
            line.source() == span.source() && line.range().contains(&span.range().start)
        }) {
            return false;
        }
        if matches!(error.code, "syntax" | "stray-character" | "unknown-name" | "layout")
            && let Some((line, better)) = borrowed_sign(syntax, sources, span)
        {
            (explained, *error) = (Some(line), better);
        }
        true
    });
}

fn borrowed_sign(syntax: &dyn Syntax, sources: &Sources, span: Span) -> Option<(Span, Diagnostic)> {
    let (text, start) = (sources.text(span.source()), span.range().start);
    let at = |range| Span::new(span.source(), range);
    let line_start = text[..start].rfind('\n').map_or(0, |end| end + 1);
    let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
    let (name, marks @ [opening, closing]) = (syntax.name(), syntax.comment_marks());

    let is_comment = |offset: usize, mark: &str| {
        let is_variable = name == "zamuza" && mark == "#" && !text[offset..].starts_with("# ");
        mark != opening.trim()
            && !(name == "inpla" && mark == "/*")
            && !is_variable
            && text[offset..].starts_with(mark)
    };
    let first = line_end - text[line_start..line_end].trim_start().len();
    // Zamuza takes `#` for a sigil, and defs `//` for an operator, so the error may come later.
    let previous = text[..start]
        .trim_end()
        .rfind(char::is_whitespace)
        .map_or(0, |space| text.ceil_char_boundary(space + 1));
    let places = [first, previous.max(first), start].into_iter().filter(|&offset| offset <= start);
    if let Some((offset, mark)) = places
        .flat_map(|offset| COMMENT_MARKS.map(|mark| (offset, mark)))
        .find(|&(offset, mark)| is_comment(offset, mark))
    {
        let words = text[offset + mark.len()..line_end].trim().trim_end_matches("*/").trim_end();
        let error = Diagnostic::error("syntax", format!("`{mark}` starts no comment in {name}"))
            .with_label(at(offset..offset + mark.len()), "this is another language's")
            .with_help(format!("write `{opening}...{closing}`"));
        return Some((
            at(line_start..line_end),
            error.with_fix(at(offset..line_end), marks.join(words)),
        ));
    }

    let own = match syntax.notation() {
        Notation::Terms(notation) => Some(notation.connective.trim()),
        Notation::Stack(_) => None,
    };
    let is_native = |sign: &str| match name {
        "zamuza" => sign.contains(['-', '<', '>']) && sign != "><",
        "inpla" => matches!(sign, "~" | "><" | "<<"),
        _ => own == Some(sign),
    };
    let sign = MEETINGS
        .into_iter()
        .chain(CONNECTIVES)
        .find(|sign| text[start..].starts_with(sign))
        .filter(|sign| !is_native(sign))?;
    let place = at(start..start + sign.len());
    let error = Diagnostic::error("syntax", format!("`{sign}` joins nothing in {name}"))
        .with_label(place, "this is another language's");
    let error = match own {
        _ if MEETINGS.contains(&sign) => {
            error.with_help(format!("a rule is written like `{}`", rule_example(syntax)))
        }
        Some(own) => {
            error.with_help(format!("two terms are joined by `{own}`")).with_fix(place, own)
        }
        None => error
            .with_help("words build a net on the stack: a node's name takes its inputs from there"),
    };
    Some((at(line_start..line_end), error))
}

fn is_helper(syntax: &dyn Syntax, program: &Program, id: SymbolId) -> bool {
    syntax.name() == "defs" && program[id].name.contains('$')
}

/// The rule that a pair lacks, with an empty body, in a syntax that has read or adapted `program`.
pub fn missing_rule(
    syntax: &dyn Syntax,
    program: &Program,
    [a, b]: [SymbolId; 2],
) -> Option<String> {
    let is_known = |id: SymbolId| program[id].ports()[0].direction.is_some();
    let guessed = (!is_known(a) && !is_known(b)).then(|| with_likely_directions(program.clone()));
    let directed = guessed.as_ref().unwrap_or(program);
    let [left, right] =
        if directed[a].is_consumer() || program[b].is_number() { [b, a] } else { [a, b] };
    if is_helper(syntax, program, left) || is_helper(syntax, program, right) {
        return None;
    }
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

/// Gives the warning for a pair without a rule the start of that rule, and a fix that adds it to the
/// `file`. Any other warning stays as it is.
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

//! Writes a program: constructors, functions with their clauses, other rules, then the net.

use inet_core::write::{
    Arithmetic, Body, Equation, Numerals, RuleText, TermNotation, TermWriter, filled, fits,
    order_note, padded, paragraphs, symbol_notes, term_pieces,
};
use inet_core::{Hand, PairPort, Program, Rule, Symbol, SymbolId, Written};

use super::adapt::{ALPHABET, BuiltIn};
use super::lex::binding;
use super::shape::{Embedded, SUCCESSOR, Shape, ZERO};
use super::values::is_truth;

pub(crate) const NOTATION: TermNotation = TermNotation {
    connective: " = ",
    names_results: true,
    sigils: ["", ""],
    numerals: Some(Numerals { zero: ZERO, successor: SUCCESSOR, suffix: "n" }),
    list: None,
};

/// A label needs no computation: a name that nothing binds is a fresh one.
const ARITHMETIC: Arithmetic = Arithmetic { wrap: ["", ""], fresh: "" };

struct Writer<'a> {
    program: &'a Program,
    terms: TermWriter<'a>,
}

/// Results hide labels, but a program shows them.
fn with_labels_shown(original: &Program) -> Program {
    let mut program = original.with_net(original.net().clone());
    for id in program.symbols() {
        program.set_spelling(id, Some(Shape::of(&original[id]).spelling(&original[id].name, true)));
    }
    program
}

/// The rule with a function on its right, if it has one.
fn facing_right(program: &Program, rule: &Rule) -> Rule {
    let is_backwards = program[rule.left].is_consumer() && !program[rule.right].is_consumer();
    if is_backwards { rule.swapped(program) } else { rule.clone() }
}

pub(crate) fn write(program: &Program, built_in: &BuiltIn) -> Written {
    let is_declared =
        |id: SymbolId| !program[id].is_number() && !built_in.symbols.contains(&Some(id));
    let stated = program.rules().filter(|rule| !built_in.supplies(rule));
    let rules: Vec<Rule> = stated.map(|rule| facing_right(program, rule)).collect();
    let shown = with_labels_shown(program);
    let writer = Writer::new(program, &shown);

    let (mut clauses, mut matches) = (vec![Vec::new(); program.symbols().len()], Vec::new());
    for rule in &rules {
        match program[rule.right].is_consumer() && is_declared(rule.right) {
            true => clauses[rule.right.index()].push(rule),
            false => matches.push(writer.matching(rule, false)),
        }
    }
    let declaration = |id: SymbolId| {
        declaration(&program[id])
            + &deriving(program, built_in, id)
            + &writer.clauses(&clauses[id.index()])
    };
    let declarations: Vec<String> =
        program.symbols().filter(|&id| is_declared(id)).map(declaration).collect();
    // One-line declarations stand together.
    let groups = declarations
        .chunk_by(|a, b| !a.contains('\n') && !b.contains('\n'))
        .map(|group| group.join("\n"));

    let items = items(&writer.terms.net_text(program.net()), &[]);
    let net = (!program.net().is_empty()).then(|| {
        items.iter().enumerate().map(|(position, item)| {
            filled(term_pieces(item), if position == 0 { "let " } else { "    " }, "      ")
        })
    });
    let notes = symbol_notes(program)
        .into_iter()
        .chain(order_note(program.net()))
        .map(|note| format!("# {note}"));
    let rest = [matches, net.into_iter().flatten().collect(), notes.collect()];

    let mut written = Written::default();
    written.text = paragraphs(groups.chain(rest.map(|lines| lines.join("\n"))));
    written
}

pub(crate) fn rule_lines(program: &Program) -> Vec<String> {
    let shown = with_labels_shown(program);
    let writer = Writer::new(program, &shown);
    program.rules().map(|rule| writer.matching(&facing_right(program, rule), true)).collect()
}

fn declaration(symbol: &Symbol) -> String {
    let shape = Shape::of(symbol);
    let name = |port: usize| {
        symbol.ports()[port].name.as_deref().filter(|_| port > 0).unwrap_or("_").to_owned()
    };
    let (keyword, kind) = (
        if shape.is_function() { "def" } else { "cons" },
        if shape.value == Some(Embedded::Label) { "label" } else { "int" },
    );
    let call =
        call(symbol, &shape, |port| match shape.value.is_some() && port == shape.last_port {
            true if shape.is_function() => format!("{kind} {}", name(port)),
            true => kind.to_owned(),
            false => name(port),
        });
    let results = if shape.is_function() { with_results(&shape, name) } else { String::new() };
    filled(term_pieces(&format!("{keyword} {call}{results}")), "", "    ")
}

fn deriving(program: &Program, built_in: &BuiltIn, id: SymbolId) -> String {
    let kept = super::built_in::NAMES
        .into_iter()
        .zip(built_in.symbols)
        .filter(|(_, own)| !own.is_some_and(|own| built_in.opted_out.contains(&[id, own])));
    let names: Vec<&str> = kept.map(|(name, _)| name).collect();
    if names.len() == 2 || program[id].is_consumer() {
        String::new()
    } else {
        format!(" deriving({})", names.join(", "))
    }
}

/// A symbol with its value and its arguments, and without its results.
fn call(symbol: &Symbol, shape: &Shape, name: impl FnMut(usize) -> String) -> String {
    Shape { results: Vec::new(), ..shape.clone() }.spelling(&symbol.name, true).applied(name)
}

fn with_results(shape: &Shape, name: impl Fn(usize) -> String) -> String {
    match shape.results[..] {
        [] => String::new(),
        [only] => format!(" = {}", name(only)),
        _ => format!(
            " = ({})",
            shape.results.iter().copied().map(name).collect::<Vec<_>>().join(", ")
        ),
    }
}

/// A block's items. The `results` make the last one if each has an equation of its own.
fn items(body: &Body, results: &[&str]) -> Vec<String> {
    let mut equations: Vec<&Equation> = body.equations.iter().collect();
    let side_of = |equation: &Equation, name: &str| {
        (0..2).rev().find(|&side| equation[side].is_name && equation[side].text == name)
    };
    let mut last = Vec::new();
    for name in results {
        let found =
            equations.iter().enumerate().find_map(|(at, own)| Some((at, side_of(own, name)?)));
        last.extend(found.map(|(at, side)| equations.remove(at)[1 - side].text.as_str()));
    }
    if last.len() < results.len() {
        (equations, last) = (body.equations.iter().collect(), Vec::new());
    }
    let equation = |[from, to]: &Equation| {
        if to.text.is_empty() { from.text.clone() } else { format!("{} = {}", to.text, from.text) }
    };
    let computed = body
        .bindings
        .iter()
        .filter(|[_, value]| !value.is_empty())
        .map(|[name, value]| format!("[{name} = {value}]"));
    let mut items: Vec<String> = computed.chain(equations.into_iter().map(equation)).collect();
    items.extend(match last[..] {
        [] => items.is_empty().then(|| "()".to_owned()),
        [only] => Some(only.to_owned()),
        _ => Some(format!("({})", last.join(", "))),
    });
    items
}

impl<'a> Writer<'a> {
    fn new(program: &'a Program, shown: &'a Program) -> Self {
        // A call is always nested, as data is.
        let mut terms = TermWriter::new(shown, NOTATION, &ALPHABET, std::iter::empty());
        terms.arithmetic = ARITHMETIC;
        Self { program, terms }
    }

    /// One node of a rule's pair, as what stands for its principal port.
    fn pattern(&self, rule: &Rule, text: &RuleText, hand: Hand, principal: &str) -> String {
        let (symbol, names) = (&self.program[rule.symbol(hand)], &text.names[hand as usize]);
        if symbol.is_number() {
            return format!("[{}]", names[0]);
        }
        let (shape, name) =
            (
                Shape::of(symbol),
                |port: usize| if port == 0 { principal.to_owned() } else { names[port].clone() },
            );
        call(symbol, &shape, name)
            + &if shape.is_function() { with_results(&shape, name) } else { String::new() }
    }

    fn matching(&self, rule: &Rule, is_flat: bool) -> String {
        let text = self.terms.rule_text(rule, false);
        let (data, function) =
            (self.pattern(rule, &text, Hand::Left, "_"), &self.program[rule.right]);
        let is_compound = self.program[rule.left].is_consumer()
            || binding(&self.program[rule.left].name).is_some();
        let head = match function.is_consumer() {
            true if is_compound && binding(&function.name).is_some() => {
                self.pattern(rule, &text, Hand::Right, &format!("({data})"))
            }
            true => self.pattern(rule, &text, Hand::Right, &data),
            false => format!("{} = {data}", self.pattern(rule, &text, Hand::Right, "_")),
        };
        self.reduction(&format!("match {head}"), rule, &text, "", is_flat)
    }

    fn clauses(&self, rules: &[&Rule]) -> String {
        let texts: Vec<RuleText> =
            rules.iter().map(|rule| self.terms.rule_text(rule, true)).collect();
        let patterns: Vec<String> = rules
            .iter()
            .zip(&texts)
            .map(|(rule, text)| self.pattern(rule, text, Hand::Left, "_"))
            .collect();
        let clauses = rules.iter().zip(&texts).zip(padded(patterns.iter().map(String::as_str)));
        clauses
            .map(|((rule, text), pattern)| {
                format!("\n{}", self.reduction(&format!("  | {pattern}"), rule, text, "  ", false))
            })
            .collect()
    }

    fn reduction(
        &self,
        head: &str,
        rule: &Rule,
        text: &RuleText,
        indent: &str,
        is_flat: bool,
    ) -> String {
        let shape = Shape::of(&self.program[rule.right]);
        let is_wire = |&&port: &&usize| {
            shape.is_function() && rule.value_name(PairPort { hand: Hand::Right, port }).is_none()
        };
        let results: Vec<&str> = shape
            .results
            .iter()
            .filter(is_wire)
            .map(|&port| text.names[1][port].as_str())
            .collect();
        let block = |start: String, body: &Body, indent: &str| {
            let items = items(body, &results);
            let line = format!("{start} => {}", items.join("; "));
            if is_flat || fits(&line) {
                return line;
            }
            let lines = items.iter().map(|item| {
                format!(
                    "\n{}",
                    filled(term_pieces(item), &format!("{indent}  "), &format!("{indent}    "))
                )
            });
            format!("{start} =>{}", lines.collect::<String>())
        };
        if rule.branches.is_empty() {
            return block(head.to_owned(), &text.bodies[0], indent);
        }
        let guards = rule.branches.iter().map(|&(guard, _)| {
            match (self.terms.guard(rule, text, guard), is_truth(rule.guards[guard])) {
                (test, true) => format!("if [{test}]"),
                (test, false) => format!("if [({test}) != 0]"),
            }
        });
        let (inner, separator) =
            if is_flat { (String::new(), " ") } else { (format!("{indent}  "), "\n") };
        let branches = guards
            .chain(["else".to_owned()])
            .zip(&text.bodies)
            .map(|(guard, body)| block(format!("{inner}{guard}"), body, &inner));
        [head.trim_end().to_owned()].into_iter().chain(branches).collect::<Vec<_>>().join(separator)
    }
}

//! The constant data of a compiled program.

use super::COptions;
use super::text::{TagNames, array, string};
use crate::plan::{Plans, Tag, Template, WIDEST_COMPILED};
use crate::write::{Notation, fresh_prefix};
use crate::{Direction, Program, Symbol, Syntax};

pub(super) fn settings(plans: &Plans, syntax: &dyn Syntax, options: COptions) -> String {
    let kinds = || plans.all_tags().map(|tag| plans.kind(tag));
    let settings = [
        ("WIDEST", kinds().map(|kind| kind.arity()).fold(1, usize::max)),
        ("WIDEST_COMPILED", WIDEST_COMPILED),
        ("TIMING", options.timing.into()),
        ("TRACE", options.trace.into()),
        ("STUCK_IS_ERROR", syntax.refuses_stuck_pairs().into()),
    ];
    let lines = settings.map(|(name, value)| format!("    {name} = {value},\n"));
    format!("/* The program. */\n\nenum {{\n{}}};\n", lines.concat())
}

pub(super) fn symbols(
    program: &Program,
    plans: &Plans,
    names: &TagNames,
    notation: &Notation,
) -> String {
    let symbol = |tag: Tag| &program[plans.kind(tag).symbol];
    let mut sorted: Vec<&str> = plans.all_tags().map(|tag| symbol(tag).name.as_str()).collect();
    sorted.sort_unstable();
    let (mut tags, mut rows, mut pushed) = (String::new(), String::new(), Vec::new());
    for tag in plans.all_tags() {
        let Symbol { name, ports, .. } = symbol(tag);
        let outputs: String = plans
            .kind(tag)
            .is_output
            .iter()
            .map(|&is_output| if is_output { 'o' } else { '-' })
            .collect();
        let directions = ports.iter().map(|port| match port.direction {
            Some(Direction::Input) => '<',
            None => '=',
            Some(Direction::Output) => '>',
        });
        tags += &format!("    TAG_{},\n", &names[tag]);
        rows += &format!(
            "    {{{}, {}, {}, \"{outputs}\", \"{}\", {}}},\n",
            string(name),
            ports.len() - 1,
            sorted.partition_point(|other| *other < name.as_str()),
            directions.collect::<String>(),
            pushed.len(),
        );
        if let Notation::Stack(stack) = notation {
            pushed.extend(stack.pushed_inputs(symbol(tag)));
            pushed.extend(symbol(tag).ports_towards(Direction::Output));
        }
    }
    let pushed = if matches!(notation, Notation::Stack(_)) {
        array("uint32_t", "pushed_ports", pushed)
    } else {
        String::new()
    };
    format!(
        "enum {{\n    WIRE,\n{tags}    TAG_COUNT\n}};\n\n\
         static const Symbol symbols[] = {{\n    {{\"\", 0, 0, \"\", \"\", 0}},\n{rows}}};\n{pushed}"
    )
}

/// The arrays of a template, and its initialiser.
fn template(name: &str, template: &Template, names: &TagNames) -> (String, String) {
    let arrays = [
        array(
            "uint16_t",
            &format!("{name}_nodes"),
            template.nodes.iter().map(|&tag| format!("TAG_{}", &names[tag])),
        ),
        array("uint32_t", &format!("{name}_fields"), &template.fields),
        array("uint32_t", &format!("{name}_links"), template.links.iter().flatten()),
    ];
    let (nodes, wires, links) = (template.nodes.len(), template.wire_count, template.links.len());
    (
        arrays.concat(),
        format!("{{{nodes}, {wires}, {links}, {name}_nodes, {name}_fields, {name}_links}}"),
    )
}

pub(super) fn templates(program: &Program, plans: &Plans, names: &TagNames) -> String {
    let net = program.net();
    let (mut arrays, start) = template("start", &Template::new(net, plans), names);
    let mut rules: Vec<_> = plans.templates.iter().collect();
    rules.sort_by_key(|(tags, _)| **tags);
    let mut rows = String::new();
    for &(&[owner, facing], (rule, body)) in &rules {
        let (more, initialiser) = template(&format!("rule{}", rule.index()), body, names);
        arrays += &more;
        rows += &format!(
            "    {{TAG_{}, TAG_{}, {}, {initialiser}}},\n",
            &names[owner],
            &names[facing],
            rule.index()
        );
    }
    let results =
        (0..net.free_count()).map(|free| net.free_name(free).map_or("0".to_owned(), string));
    format!(
        "{arrays}static const Template start = {start};\n\n\
         static const size_t result_count = {};\n{}\n\
         static const size_t large_rule_count = {};\n\
         static const LargeRule large_rules[] = {{\n{rows}    {{0, 0, 0, {{0, 0, 0, 0, 0, 0}}}},\n}};\n",
        net.free_count(),
        array("const char *", "result_names", results),
        rules.len(),
    )
}

pub(super) fn rule_lines(lines: Option<Vec<String>>) -> String {
    array("const char *", "rule_lines", lines.iter().flatten().map(|line| string(line)))
}

pub(super) fn notation(program: &Program, notation: &Notation) -> String {
    let prefix = fresh_prefix(program, program.net());
    let (texts, flags) = match notation {
        Notation::Terms(terms) => {
            let numerals = terms.numerals.map_or([""; 3], |n| [n.zero, n.successor, n.suffix]);
            let texts = [
                "CONNECTIVE",
                "READ_SIGIL",
                "WRITE_SIGIL",
                "ZERO",
                "SUCCESSOR",
                "NUMERAL_SUFFIX",
                "CONS",
                "CONS_OPERATOR",
            ];
            let values = [
                &[terms.connective][..],
                &terms.sigils,
                &numerals,
                &terms.list.unwrap_or_default(),
            ]
            .concat();
            let flags = [
                ("NAMES_RESULTS", terms.names_results),
                ("HAS_ZERO_NUMERAL", terms.has_zero_numeral(program)),
            ];
            (texts.into_iter().zip(values).collect(), flags.to_vec())
        }
        Notation::Stack(stack) => (
            vec![
                ("LINE_START", stack.line_start),
                ("PAIR", stack.pair),
                ("CONNECT", stack.connect),
            ],
            Vec::new(),
        ),
    };
    let texts = texts
        .into_iter()
        .chain([("WIRE_PREFIX", prefix.as_str())])
        .map(|(name, text)| (name, string(text)));
    let flags = flags.into_iter().map(|(name, flag)| (name, flag.to_string()));
    let lines: String =
        texts.chain(flags).map(|(name, value)| format!("#define {name} {value}\n")).collect();
    format!("/* The notation of results. */\n\n{lines}")
}

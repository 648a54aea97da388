//! A sound rule is taken out of a written program, damaged, and put back.

use inet_core::{Program, Rule, Syntax};
use inet_tests::systems::{Wiring, system};
use inet_tests::{config, reread};
use inet_workbench::SYNTAXES;
use proptest::prelude::*;

/// The program's text without one rule, and that rule on a line.
fn taken_apart(syntax: &dyn Syntax, program: &Program, chosen: usize) -> (String, String) {
    let mut rest = program.without_rules();
    rest.set_net(program.net().clone());
    for (_, rule) in program.rules().enumerate().filter(|(index, _)| *index != chosen) {
        rest.add_rule(rule.clone()).expect("these are rules of one program");
    }
    (
        syntax.write(rest).expect("a directed system").text.replace("exit;", ""),
        syntax.rule_lines(program).swap_remove(chosen),
    )
}

/// Each damaged form of a rule's line, with the codes that may refuse it. `N0` is a source and
/// `N1` a sink.
fn damaged(syntax: &dyn Syntax, line: &str) -> Vec<(String, &'static [&'static str])> {
    let (connective, read, written) = match syntax.name() {
        "cuts" => (".", "", ""),
        "inpla" => ("~", "", ""),
        "zamuza" => ("->", "#", "@"),
        "defs" => {
            let (head, body) = line.split_once(" => ").expect("a rule without guards");
            let with = |items: &str| format!("{head} => {items}; {body}");
            return vec![
                (with("w = N0"), &["linearity"]),
                (with("w = N0; N1(w); N1(w)"), &["linearity"]),
                (with("N1(N0(N0))"), &["arity"]),
                (with("N0"), &["unconnected"]),
            ];
        }
        "fth" => {
            let with = |words: &str| format!("{} {words} end", line.trim_end_matches(" end"));
            let port = line.split(' ').nth(4).expect("a rule with ports");
            return vec![
                (with("N0 drop"), &["linearity"]),
                (with(&format!("{port} N1")), &["linearity"]),
                (with("N0"), &["stack"]),
                (with("N1"), &["stack"]),
            ];
        }
        _ => {
            let mut words: Vec<&str> = line.split(' ').collect();
            let exposed = (2..words.len())
                .find(|&at| words[at].contains(")-") || words[at].contains("-("))
                .expect("a rule with ports");
            let (before, after) = (words[..exposed].join(" "), words[exposed + 1..].join(" "));
            let (port, stand_in) =
                (words[exposed], if words[exposed].starts_with('(') { "N0" } else { "N1" });
            let end = if syntax.name() == "postfix" { words.pop().unwrap_or_default() } else { "" };
            return vec![
                (format!("{before} {stand_in} {after}"), &["linearity", "sign"]),
                (format!("{before} {port} {port} {after}"), &["linearity"]),
                (format!("{} N0 N0 N1 {end}", words.join(" ")), &["stack"]),
                (format!("{} N1 {end}", words.join(" ")), &["stack"]),
            ];
        }
    };
    let (line, end) = line.strip_suffix(';').map_or((line, ""), |line| (line, ";"));
    let thrice =
        format!("N0 {connective} {written}w, {read}w {connective} N1, {read}w {connective} N1");
    vec![
        (format!("{line}, N0 {connective} {written}w{end}"), &["linearity"]),
        (format!("{line}, {thrice}{end}"), &["linearity"]),
        (format!("{line}, N0 {connective} N1, N0(N0) {connective} N1{end}"), &["arity"]),
    ]
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn every_reader_refuses_a_dropped_wire_a_third_use_a_wrong_arity_and_a_second_rule(case in system(Wiring::Directed), pick: usize) {
        for &syntax in SYNTAXES {
            let program = reread(syntax, &syntax.write(case.program.clone())?.text, false).restored();
            let program = syntax.adapt(program)?;
            let has_ports = |(_, rule): &(usize, &Rule)| rule.body.free_count() > 0;
            let candidates: Vec<usize> = program.rules().enumerate().filter(has_ports).map(|(index, _)| index).collect();
            let Some(&chosen) = candidates.get(pick % candidates.len().max(1)) else { continue };

            let (rest, line) = taken_apart(syntax, &program, chosen);
            let refusal = |lines: &str| syntax.read_str(&format!("{rest}\n{lines}\n")).err().map(|error| error.code);
            prop_assert_eq!(refusal(&line), None, "the sound rule in {}: {}", syntax.name(), &line);
            prop_assert_eq!(refusal(&format!("{line}\n{line}")), Some("duplicate-rule"));
            for (line, codes) in damaged(syntax, &line) {
                let code = refusal(&line);
                prop_assert!(code.is_some_and(|code| codes.contains(&code)), "{} gives {:?} for {}", syntax.name(), code, line);
            }
        }
    }
}

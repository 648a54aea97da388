//! Large programs go through every command in every syntax.

use crate::sandbox::{SYNTAXES, Sandbox};

const COPY: &str = "cons Z cons S(n) cons Nil cons Cons(head, tail)
cons Copy(r) cut Z = r . Z  cut S(n) = r . S(t), n . Copy(t)  cut Nil = r . Nil  cut x :: xs = r . x :: t, xs . Copy(t)\n";

/// `program` is in cuts and must print `results`. Running a translation reads and checks it too.
fn survives(program: String, results: String) {
    let sandbox = Sandbox::new();
    sandbox
        .write("big.in", program)
        .write("results.in", format!("{COPY}cons W({}) let r = {results}", ports("p")));
    assert!(sandbox.inet("run --engine native big.in").ok() == format!("r . {results}\n"));
    for (syntax, extension, _) in SYNTAXES {
        sandbox.inet(&format!("translate big.in --to {syntax} -o out.{extension}")).ok();
        sandbox.inet(&format!("equiv out.{extension} results.in")).ok();
        assert!(
            sandbox.inet(&format!("run results.in --print {syntax}")).ok().len()
                >= results.len() / 2
        );
    }
}

fn ports(stem: &str) -> String {
    (1..40).map(|port| format!("{stem}{port}")).collect::<Vec<_>>().join(", ")
}

#[test]
fn a_term_nested_a_million_deep() {
    let term = format!("{}Nil{}", "S(".repeat(1_000_000), ")".repeat(1_000_000));
    survives(format!("{COPY}let r = {term} . Copy(r)"), term);
}

#[test]
fn a_list_of_two_hundred_thousand_items() {
    let list = "1'c :: ".repeat(200_000) + "Nil";
    survives(format!("{COPY}let r = {list} . Copy(r)"), list);
}

#[test]
fn a_symbol_with_forty_ports() {
    let term = format!("W({})", (1..40).map(|n| format!("{n}'c")).collect::<Vec<_>>().join(", "));
    let declarations = format!(
        "cons erase cons dup(a, b) cons Z deriving erase, dup cons S(n) deriving erase, dup cons W({})",
        ports("p")
    );
    survives(format!("{declarations} deriving erase, dup let r = {term} . dup(r, erase)"), term);
}

#[test]
fn a_right_side_of_a_hundred_thousand_nodes() {
    let chain: String = (0..100_000).map(|n| format!("x{n} . Copy(x{}), ", n + 1)).collect();
    survives(
        format!("{COPY}cons Big(r) cut Z = {chain}x0 . 1'c, x100000 . r let r = Z . Big(r)"),
        "1'c".to_owned(),
    );
}

#[test]
fn ten_thousand_rules() {
    let rules: String = (0..10_000)
        .map(|n| format!("cons F{n}(r) cut S(n) = r . S(t), n . F{}(t)\n", n + 1))
        .collect();
    survives(
        format!("cons Z cons S(n) {rules}cons F10000(r) cut Z = r . Z let r = 10000'c . F0(r)"),
        "10000'c".to_owned(),
    );
}

#[test]
fn a_vicious_circle_of_two_hundred_thousand_equal_nodes() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "ring.in",
        format!("cons S(n) let = x . {}x{}", "S(".repeat(200_000), ")".repeat(200_000)),
    );
    sandbox.inet("translate ring.in --to postfix -o ring.i").ok();
    sandbox.inet("equiv --up-to-names --engine native ring.in ring.i").ok();
}

#[test]
fn a_ladder_of_fifty_thousand_long_cycles_that_needs_duals() {
    let rungs: String = (0..50_000)
        .map(|n| format!("a{n} . dup(r{n}, a{0}), b{n} . dup(r{n}, b{0}), ", n + 1))
        .collect();
    let sandbox = Sandbox::new();
    sandbox.write("ladder.in", format!("cons dup(a, b) let a0, b0 = {rungs}a50000 . b50000"));
    for (syntax, extension, _) in SYNTAXES {
        sandbox.inet(&format!("translate ladder.in --to {syntax} -o out.{extension}")).ok();
        sandbox.inet(&format!("equiv ladder.in out.{extension}")).ok();
    }
}

//! The guesses that decide only how fast rules run, as the emitted C shows them.

use inet_core::{COptions, to_c};
use inet_tests::{read, syntax};

fn c_source(text: &str) -> String {
    let inpla = syntax("inpla");
    to_c(&read(inpla, text).0.program, inpla, COptions::default()).expect("it compiles")
}

/// The first lines of a symbol's routine, if it has one.
fn routine(text: &str, symbol: &str) -> Option<String> {
    let source = c_source(text);
    let start = format!("static int64_t run_{symbol}_");
    let mut lines =
        source.lines().skip_while(|line| !(line.starts_with(&start) && line.ends_with('{')));
    Some(lines.by_ref().take(4).collect::<String>()).filter(|head| !head.is_empty())
}

#[test]
fn of_two_symbols_with_outputs_the_one_whose_output_rules_use_is_called() {
    let source = "from(asked, int k) >< Ask(x, next) => x ~ k, from(asked, k + 1) ~ next;
         from(asked, int k) >< Stop => asked ~ k;";
    let client = "take(r, source) >< (int n)
         | n == 0 => r ~ 0, source ~ Stop
         | _ => source ~ Ask(x, next), take(s, next) ~ n - 1, Add(r, s) ~ x;";
    for rules in [[source, client], [client, source]] {
        let text =
            rules.concat() + "from(asked, 0) ~ a, take(sum, a) ~ 5, Add(result, sum) ~ asked;";
        assert!(routine(&text, "Ask").is_some(), "{text}");
        assert_eq!(routine(&text, "from"), None, "{text}");
    }
}

#[test]
fn the_copy_that_is_put_back_keeps_the_memory_of_the_original() {
    for (copies, place) in [("kept, used", "v1"), ("used, kept", "v2")] {
        let text = format!(
            "length(r) >< Z => r ~ 0;
             length(r) >< S(n) => length(t) ~ n, Add(r, 1) ~ t;
             look(r, box) >< Box(x) => Dup({copies}) ~ x, length(r) ~ used, box ~ Box(kept);
             look(result, box) ~ Box(S(S(Z)));"
        );
        let head = routine(&text, "Dup").expect("the copier has a routine");
        assert!(head.contains(&format!("*block_at({place}) = v0;")), "{head}");
    }
}

#[test]
fn a_function_leaves_a_gap_for_a_recursion_but_not_for_an_accumulator() {
    let routines_of_row = |step| {
        let text = format!(
            "row(r, t) >< (int n) | n == 0 => r ~ t | _ => r ~ n:u, row(u, t) ~ n - 1;
             rows(r, t) >< (int n) | n == 0 => r ~ t | _ => {step};
             rows(list, []) ~ 9;"
        );
        let is_head = |line: &&str| line.contains(" run_row_") && line.ends_with(") {");
        c_source(&text).lines().filter(is_head).count()
    };
    let steps = ["row(r, m) ~ n, rows(m, t) ~ n - 1", "row(m, t) ~ n, rows(r, m) ~ n - 1"];
    assert_eq!(steps.map(routines_of_row), [2, 1]);
}

/// Whether a walk over a list with this body has a role in the order of pairs.
fn has_role(body: &str, role: &str) -> bool {
    let text = format!(
        "walk(r, int n) >< [] => r ~ n; walk(r, int n) >< x:xs => {body}; walk(result, 0) ~ [1];"
    );
    let field = format!(".{role} = 1");
    c_source(&text).lines().any(|line| line.contains("\"walk\"") && line.contains(&field))
}

#[test]
fn a_loop_that_erases_its_elements_drains_its_list() {
    let bodies = ["Eraser ~ x, walk(r, n + 1) ~ xs", "r ~ x:t, walk(t, n + 1) ~ xs"];
    assert_eq!(bodies.map(|body| has_role(body, "is_sink")), [true, false]);
}

#[test]
fn a_loop_over_all_pairs_waits_for_its_list_as_a_sort_does() {
    let bodies = [
        "Dup(a, b) ~ xs, r ~ (x, a):t, walk(t, n) ~ b",
        "Dup(a, b) ~ x, r ~ (a, b):t, walk(t, n) ~ xs",
    ];
    assert_eq!(bodies.map(|body| has_role(body, "is_sort")), [true, false]);
}

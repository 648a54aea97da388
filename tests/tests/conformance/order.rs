//! The order in which the native engine fires pairs keeps nets small and loses no pair.

use inet_core::Engine;
use inet_tests::{followed, options, read, syntax};

use crate::compiled::assert_prints_on_any_threads_and_in_c;

pub(crate) fn assert_prints_in_little_memory(text: &str, expected: &str) {
    let mut options = options(Engine::Native, 1, 0);
    options.max_memory = Some(4 << 20);
    let printed = followed(&read(syntax("inpla"), text).0, options).map(|(text, ..)| text);
    assert_eq!(printed.as_deref(), Ok(expected), "{text}");
}

#[test]
fn a_stream_that_feeds_back_into_itself_is_consumed_as_it_comes() {
    for copies in ["back, out", "out, back"] {
        let text = format!(
            "count(r) >< (int n):rest
             | n == 1000000 => r ~ [], Eraser ~ rest
             | _ => r ~ (n + 1):t, count(t) ~ rest;
             length(r, int n) >< [] => r ~ n;
             length(r, int n) >< (int x):rest => length(r, n + 1) ~ rest;
             Dup({copies}) ~ 1:more, count(more) ~ back, length(result, 0) ~ out;
             result;"
        );
        assert_prints_in_little_memory(&text, "1000000\n");
    }
}

/// The first producer is put off before the second starts, and lies under it.
#[test]
fn streams_that_are_merged_are_made_in_turn() {
    let rules = "multiples(r, int k, int x) >< (int last)
         | x > last => r ~ []
         | _ => r ~ x:t, multiples(t, k, x + k) ~ last;
         merge(r, ys) >< [] => r ~ ys;
         merge(r, ys) >< (int x):xs => with(r, x, xs) ~ ys;
         with(r, int x, xs) >< [] => r ~ x:xs;
         with(r, int x, xs) >< (int y):ys
         | x < y => r ~ x:t, with(t, y, ys) ~ xs
         | x > y => r ~ y:t, with(t, x, xs) ~ ys
         | _ => r ~ x:t, merge(t, ys) ~ xs;
         length(r, int n) >< [] => r ~ n;
         length(r, int n) >< (int x):rest => length(r, n + 1) ~ rest;";
    let factors = [("a", 2), ("b", 3), ("c", 5), ("d", 7), ("e", 11)];
    let streams =
        factors.map(|(name, k)| format!("multiples({name}, {k}, {k}) ~ 3000000,")).concat();
    let count = (1..=3_000_000).filter(|x| factors.iter().any(|(_, k)| x % k == 0)).count();
    for merges in [
        "merge(p, a) ~ b, merge(q, c) ~ d, merge(s, p) ~ q, merge(t, s) ~ e",
        "merge(p, a) ~ b, merge(q, p) ~ c, merge(s, d) ~ q, merge(t, e) ~ s",
    ] {
        let text = format!("{rules} {streams} {merges}, length(result, 0) ~ t; result;");
        assert_prints_in_little_memory(&text, &format!("{count}\n"));
        assert_prints_on_any_threads_and_in_c(&text, &format!("{count}\n"));
    }
}

/// Each comparison ends early, and leaves most of a long copy to an eraser that a slice then cuts.
#[test]
fn what_is_discarded_is_erased_before_the_loop_goes_on() {
    let euclid = include_str!("../../../cli/benches/peers/programs/euclid.in");
    assert_prints_in_little_memory(euclid, "S(Z)\n");
}

/// Started early, `copies` would leave a `Dup` and an `Add` waiting for each of its calls.
#[test]
fn a_small_input_is_made_before_the_function_that_copies_it_starts() {
    for start in
        ["make(x) ~ 3, copies(result, Box(x)) ~ 18", "copies(result, Box(x)) ~ 18, make(x) ~ 3"]
    {
        let text = format!(
            "make(r) >< (int n) | n == 0 => r ~ 1 | _ => make(r) ~ n - 1;
             open(r) >< Box(x) => r ~ x;
             copies(r, box) >< (int n)
             | n == 0 => open(r) ~ box
             | _ => Dup(c, d) ~ box, copies(a, c) ~ n - 1, copies(b, d) ~ n - 1, Add(r, a) ~ b;
             {start};
             result;"
        );
        assert_prints_in_little_memory(&text, "262144\n");
    }
}

/// Woken by the copy of its depth alone, `rows` would leave copiers of its prefix waiting in every branch.
#[test]
fn a_search_goes_on_only_when_all_that_it_copies_is_whole() {
    let parity = include_str!("../../../cli/benches/peers/programs/parity.in");
    let (before, after) =
        parity.split_once("Dup(a, b) ~ n, Dup(c, d) ~ prefix").expect("it copies both");
    for copies in ["Dup(a, b) ~ n, Dup(c, d) ~ prefix", "Dup(c, d) ~ prefix, Dup(a, b) ~ n"] {
        let text = [before, copies, after].concat();
        assert_prints_in_little_memory(&text, "F\n");
    }
}

/// Woken by the front of the list, each stage would leave a copy of that front waiting for each of its elements.
/// The lengths make slices end in a copier as well as in the loop.
#[test]
fn a_pipeline_of_loops_over_all_pairs_starts_no_stage_before_its_table_is_whole() {
    let crowd = include_str!("../../../cli/benches/peers/programs/crowd.in");
    let in_a_loop = crowd.replace(
        "steps(before, start) ~ n - 1, Dup(a, b) ~ before, step(r, a) ~ b",
        "Dup(a, b) ~ start, step(next, a) ~ b, steps(r, next) ~ n - 1",
    );
    assert_ne!(crowd, in_a_loop);
    for (length, steps) in [(20_i64, 1_500), (60, 300), (700, 4)] {
        let mut places: Vec<i64> = (1..=length).map(|n| n * n * n * 37 % 100_003).collect();
        for _ in 0..steps {
            let moved = |&x: &i64| x + places.iter().map(|y| (y - x).signum()).sum::<i64>();
            places = places.iter().map(moved).collect();
        }
        let squares: i64 = places.iter().map(|x| (x % 1_000).pow(2)).sum();
        let expected = format!("{}\n", squares % 1_000_003);
        for text in [crowd, &in_a_loop] {
            let text = text
                .replace("~ 60,", &format!("~ {length},"))
                .replace("~ 1500,", &format!("~ {steps},"));
            assert_prints_in_little_memory(&text, &expected);
            if length == 60 {
                assert_prints_on_any_threads_and_in_c(&text, &expected);
            }
        }
    }
}

/// `square` is no loop, but it starts one on whatever wakes it.
#[test]
fn a_matrix_is_squared_only_when_it_is_whole() {
    let rules = "row(r) >< (int j) | j == 0 => r ~ [] | _ => r ~ 2:t, row(t) ~ j - 1;
         rows(r, int size) >< (int i) | i == 0 => r ~ [] | _ => r ~ x:t, row(x) ~ size, rows(t, size) ~ i - 1;
         dot(r, int s, ys) >< [] => r ~ s, Eraser ~ ys;
         dot(r, int s, ys) >< (int x):xs => mul(r, s, x, xs) ~ ys;
         mul(r, int s, int x, xs) >< (int y):ys => dot(r, (s + x * y) % 1009, ys) ~ xs;
         apply(r, v) >< [] => r ~ [], Eraser ~ v;
         apply(r, v) >< c:cs => r ~ x:t, Dup(a, b) ~ v, dot(x, 0, a) ~ c, apply(t, b) ~ cs;
         times(r, m) >< [] => r ~ [], Eraser ~ m;
         times(r, m) >< v:vs => r ~ x:t, Dup(a, b) ~ m, apply(x, v) ~ a, times(t, b) ~ vs;
         square(r) >< x:xs => Dup(a, b) ~ x:xs, times(r, a) ~ b;
         first(r) >< x:xs => r ~ x, Eraser ~ xs;";
    for round in ["squares(p, m) ~ n - 1, square(r) ~ p", "square(p) ~ m, squares(r, p) ~ n - 1"] {
        for (size, rounds) in [(40, 30), (150, 4)] {
            let text = format!(
                "{rules} squares(r, m) >< (int n) | n == 0 => r ~ m | _ => {round};
                 rows(m, {size}) ~ {size}, squares(p, m) ~ {rounds}, first(q) ~ p, first(result) ~ q; result;"
            );
            let expected = format!("{}\n", (0..rounds).fold(2, |x, _| size * x * x % 1_009));
            assert_prints_in_little_memory(&text, &expected);
            if size == 40 {
                assert_prints_on_any_threads_and_in_c(&text, &expected);
            }
        }
    }
}

/// `start` makes a table of its tree. If it waited although that is whole, all the bits would be made first.
#[test]
fn a_function_whose_table_is_whole_consumes_its_stream_as_it_comes() {
    let huffman = include_str!("../../../cli/benches/peers/programs/huffman.in");
    assert_prints_in_little_memory(huffman, "5253302\n");
}

/// Each stage puts out its first element before its input has come, and so starts a wave that forks.
#[test]
fn elements_that_are_held_among_copiers_and_adders_all_arrive() {
    let text = "plus(r, ys) >< [] => r ~ ys;
         plus(r, ys) >< (int x):xs => onto(r, x, xs) ~ ys;
         onto(r, int x, xs) >< [] => r ~ x:xs;
         onto(r, int x, xs) >< (int y):ys => r ~ ((x + y) % 1009):t, plus(t, ys) ~ xs;
         rows(r, first, row) >< (int n)
         | n == 0 => r ~ row, first ~ [1]
         | _ => Dup(a, b) ~ row, plus(next, 0:b) ~ a, rows(r, first, next) ~ n - 1;
         sum(r, int s) >< [] => r ~ s;
         sum(r, int s) >< (int x):xs => sum(r, (s + x) % 1009) ~ xs;
         rows(last, first, first) ~ 1000, sum(result, 0) ~ last;
         result;";
    let power_of_two = (0..1_000).fold(1, |power, _| 2 * power % 1_009);
    assert_prints_on_any_threads_and_in_c(text, &format!("{power_of_two}\n"));
}

/// Slices end in the middle of its recursions, while other threads wait for their trees.
#[test]
fn a_sorting_network_over_a_tree_sorts() {
    let text =
        include_str!("../../../cli/benches/peers/programs/bitonic.in").replace("~ 18,", "~ 11,");
    let mut leaves: Vec<u64> = (0..1 << 11).map(|x| x * 7_919 % 100_003).collect();
    leaves.sort_unstable();
    let weight: u64 = (0..).zip(leaves).map(|(place, x)| place * x % 1_009).sum();
    assert_prints_on_any_threads_and_in_c(&text, &format!("{weight}\n"));
}

/// Each element is a wave of its own, because the next is made only after a pause that outlasts a slice.
#[test]
fn elements_that_are_held_in_a_long_pipeline_all_arrive() {
    let text = "source(r, int n) >< (int pause)
         | n == 0 => r ~ []
         | pause > 0 => source(r, n) ~ pause - 1
         | _ => r ~ n:t, source(t, n - 1) ~ 5000;
         step(r) >< [] => r ~ [];
         step(r) >< (int x):xs => r ~ (x + 1):t, step(t) ~ xs;
         steps(r, stream) >< (int n) | n == 0 => r ~ stream | _ => step(t) ~ stream, steps(r, t) ~ n - 1;
         sum(r, int s) >< [] => r ~ s;
         sum(r, int s) >< (int x):xs => sum(r, s + x) ~ xs;
         source(a, 2000) ~ 0, steps(b, a) ~ 100, sum(result, 0) ~ b;
         result;";
    let expected = format!("{}\n", 2_000 * 2_001 / 2 + 2_000 * 100);
    assert_prints_on_any_threads_and_in_c(text, &expected);
}

/// The nodes of a λ-term meet over wires, so nearly every pair is made by a link.
#[test]
fn pairs_that_fire_within_each_other_give_the_result_and_the_count() {
    let text = include_str!("../../../cli/benches/peers/programs/numerals.in")
        .replace("~ 5000;", "~ 400;");
    assert_prints_on_any_threads_and_in_c(&text, "400000\n");
}

/// A lookup gives a value, whose consumer starts the next round, and the variables that this round needs.
#[test]
fn a_state_that_is_delivered_before_its_value_arrives() {
    let text = include_str!("../../../cli/benches/peers/programs/interpreter.in")
        .replace("Lit(600)", "Lit(60)");
    let products = (1..=60).rev().flat_map(|i| (1..=60).rev().map(move |j| i * j));
    let hash = products.fold(0, |hash, product| (hash * 31 + product) % 100_003);
    assert_prints_on_any_threads_and_in_c(&text, &format!("[0,0,{hash}]\n"));
}

/// Neither of two numbers has an entry to call.
#[test]
fn two_numbers_that_a_hot_rule_links_are_a_stuck_pair() {
    let text = "count(r, int other) >< (int n):rest
         | n == 2000 => r ~ [], Eraser ~ rest
         | _ => r ~ (n + 1):t, count(t, other - 1) ~ rest, Join(n, other) ~ u, late(u) ~ v, v ~ Z;
         late(u) >< Z => u ~ Z;
         Join(a, b) >< Z => a ~ b;
         Dup(back, out) ~ 1:more, count(more, 1000) ~ back, Eraser ~ out, done ~ Z;
         done;";
    let (reading, _) = read(syntax("inpla"), text);
    let expected = followed(&reading, options(Engine::Reference, 1, 0));
    assert!(matches!(expected, Ok((_, _, true))), "{expected:?}");
    assert_eq!(followed(&reading, options(Engine::Native, 1, 200)), expected);
}

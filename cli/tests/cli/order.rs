//! Programs that stay small only if their pairs fire in a good order.

#![cfg(target_os = "linux")]

use crate::sandbox::{Sandbox, is_emulated};

#[test]
fn a_pipeline_that_multiplies_its_output_stays_small_on_any_number_of_threads() {
    if is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.copy_from("tests/faults");
    // Held whole, its last list would take 400 MB.
    let run = |threads| {
        sandbox
            .inet(&format!("run -d N=10000 --max-memory 150MB --threads {threads} multiplying.in"))
            .ok()
    };
    assert_eq!([run(3), run(16)], [run(1), run(1)]);
}

/// Runs a program in Inpla's syntax once for each of the `thread_counts`.
fn assert_fits(program: &str, thread_counts: &[usize], limit: &str, expected: &str) {
    if is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("a.in", program);
    for threads in thread_counts {
        let command = format!("run --threads {threads} --max-memory {limit} a.in");
        assert_eq!(sandbox.inet(&command).ok(), expected);
    }
}

fn assert_fits_in_c(program: &str, expected: &str) {
    if is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("a.in", program);
    sandbox.inet("compile a.in -o a").ok();
    assert_eq!(sandbox.shell("ulimit -v 65536; ./a").ok(), expected);
}

#[test]
fn a_loop_that_copies_does_not_run_ahead_of_its_copy_on_another_thread() {
    // Held whole, the square would take 290 MB.
    let peano = include_str!("../../benches/peers/programs/peano.in");
    let rules = &peano[..peano.find("factorial").expect("it follows the product's rules")];
    let net = "unary(r) >< (int n) | n == 0 => r ~ Z | _ => r ~ S(t), unary(t) ~ n - 1;
         count(r, int n) >< Z => r ~ n;
         count(r, int n) >< S(x) => count(r, n + 1) ~ x;
         unary(a) ~ 6000, unary(b) ~ 6000, times(square, a) ~ b, count(result, 0) ~ square;
         result;";
    assert_fits(&format!("{rules}{net}"), &[2, 4], "48MB", "36000000\n");
}

#[test]
fn a_sum_over_copies_of_a_tree_leaves_no_hole_to_pass_through_its_rounds() {
    // With a copier waiting in each round for each hole, it would take some 100 MB.
    let program = include_str!("../../benches/peers/programs/expressions.in");
    assert_fits(&program.replace("~ 2000;", "~ 40000;"), &[2, 2, 4], "32MB", "22202532\n");
}

#[test]
fn generations_that_copy_their_rows_do_not_all_start_at_once() {
    // One grid takes a third of a megabyte. With rows waiting in every generation it would be 50 MB.
    let program = include_str!("../../benches/peers/programs/life.in");
    assert_fits(&program.replace("~ 400;", "~ 2400;"), &[2, 2, 4], "16MB", "337\n");
}

#[test]
fn a_loop_that_appends_its_rounds_waits_for_the_table_that_it_copies() {
    // The table takes under a megabyte. With the front of a row waiting in each round, it would be over 100.
    let program = include_str!("../../benches/peers/programs/products.in");
    assert_fits(program, &[1, 2], "24MB", "741073\n");
}

#[test]
fn a_recursion_that_forks_on_a_number_does_not_unfold_before_its_input_is_made() {
    // The list takes a megabyte. With all their calls waiting, the transforms would take 70.
    let program = include_str!("../../benches/peers/programs/fourier.in");
    assert_fits(program, &[1], "16MB", "435023\n");
}

/// Each second half needs what the first leaves of the list. Started early, they would take three times its memory.
const SUM_BY_HALVES: &str = "upto(r) >< (int n) | n == 0 => r ~ [] | _ => r ~ n:t, upto(t) ~ n - 1;
     first(r, rest) >< x:xs => r ~ x, rest ~ xs;
     sum(r, rest, xs) >< (int n)
     | n == 1 => first(r, rest) ~ xs
     | _ => sum(p, half, xs) ~ n / 2, sum(q, rest, half) ~ n - n / 2, Add(r, p) ~ q;";

#[test]
fn a_recursion_that_forks_on_a_number_does_not_unfold_on_another_thread() {
    let net = "upto(xs) ~ 2000000, sum(result, rest, xs) ~ 2000000, Eraser ~ rest; result;";
    assert_fits(&format!("{SUM_BY_HALVES}{net}"), &[2, 4], "48MB", "2000001000000\n");
}

#[test]
fn a_recursion_that_forks_on_a_number_is_stopped_if_it_starts_out_of_turn_also_in_c() {
    // One call wakes both it and the producer of its list, in either order.
    for outputs in ["p, q", "q, p"] {
        let program = format!(
            "{SUM_BY_HALVES}
             wait(a, b) >< (int n) | n == 0 => a ~ 1000000, b ~ 1000000 | _ => wait(a, b) ~ n - 1;
             wait({outputs}) ~ 100000, sum(result, rest, xs) ~ p, Eraser ~ rest, upto(xs) ~ q;
             result;"
        );
        assert_fits(&program, &[1], "32MB", "500000500000\n");
        assert_fits_in_c(&program, "500000500000\n");
    }
}

#[test]
fn a_sort_waits_for_the_whole_of_its_list_but_a_filter_before_it_does_not_also_in_c() {
    let rules = "numbers(r, int seed) >< (int n)
         | n == 0 => r ~ []
         | _ => r ~ seed:t, numbers(t, (seed * 1103 + 12345) % 1000003) ~ n - 1;
         part(low, high, int p) >< [] => low ~ [], high ~ [];
         part(low, high, int p) >< (int x):xs
         | x < p => low ~ x:t, part(t, high, p) ~ xs
         | _ => high ~ x:t, part(low, t, p) ~ xs;
         sort(r) >< [] => r ~ [];
         sort(r) >< (int p):xs => part(a, b, p) ~ xs, sort(c) ~ a, sort(d) ~ b, Append(r, p:d) ~ c;
         rises(r, int last, int n) >< [] => r ~ n;
         rises(r, int last, int n) >< (int x):xs => rises(r, x, n + (x >= last)) ~ xs;
         rare(r) >< [] => r ~ [];
         rare(r) >< (int x):xs | x % 1000 == 0 => r ~ x:t, rare(t) ~ xs | _ => rare(r) ~ xs;";
    // Unfolded on its first batches, the sort would take over twice its list's 16 MB. The filter's input would take 160.
    for (list, length) in [
        ("numbers(list, 1) ~ 1000000", "1000000\n"),
        ("numbers(all, 1) ~ 10000000, rare(list) ~ all", "10080\n"),
    ] {
        let program =
            format!("{rules} {list}, sort(sorted) ~ list, rises(result, 0, 0) ~ sorted; result;");
        assert_fits(&program, &[1], "32MB", length);
        assert_fits(&program, &[2], "56MB", length);
        assert_fits_in_c(&program, length);
    }
}

#[test]
fn an_iteration_starts_no_round_while_any_thread_is_at_the_last() {
    // Its list takes a megabyte. With all the later rounds waiting, it would be hundreds.
    let program = include_str!("../../benches/peers/programs/fourier.in");
    assert_fits(&program.replace("xs) ~ 8,", "xs) ~ 40,"), &[4, 4], "64MB", "421083\n");
}

#[test]
fn an_iteration_that_waits_for_its_state_still_consumes_its_stream() {
    // Held whole, the letters would take 50 MB.
    let regex = include_str!("../../benches/peers/programs/regex.in");
    let program =
        regex.replace("~ 200000, match(result,", "~ 3200000, nullable(result) ~ last, match(last,");
    let seeds =
        std::iter::successors(Some(1_u64), |seed| Some((seed * 1_103 + 12_345) % 1_000_003));
    let ending: Vec<u64> = seeds.skip(3_200_000 - 4).take(4).map(|seed| seed / 7 % 2).collect();
    let is_match = matches!(ending[..], [1, _, _, 0]);
    assert_fits(&program, &[2, 4], "32MB", &format!("{}\n", u8::from(is_match)));
}

const RELABEL: &str = include_str!("../../benches/peers/programs/relabel.in");

#[test]
fn a_loop_starts_no_walk_before_the_counter_for_it_has_come() {
    // The tree takes two megabytes. With a node waiting at each leaf for each round, it would be 300.
    assert_fits(RELABEL, &[1, 2, 4], "24MB", "136008\n");
    let by_way_of_a_sum = RELABEL.replace("rounds(r, t, c)", "Add(d, 0) ~ c, rounds(r, t, d)");
    assert_fits(&by_way_of_a_sum, &[1, 2], "24MB", "136008\n");
}

#[test]
fn a_loop_waits_for_a_state_that_goes_by_way_of_a_tuple_or_a_helper() {
    let rules = &RELABEL[..RELABEL.find("rounds(").expect("the loop comes last")];
    let helpers = "finish(r) >< (tree, counter) => Eraser ~ counter, sum(r) ~ tree;
         step(next) >< (tree, counter) => label(t, c, counter) ~ tree, next ~ (t, c);";
    for rounds in [
        "rounds(r, int k) >< (tree, counter)
         | k == 0 => finish(r) ~ (tree, counter)
         | _ => label(t, c, counter) ~ tree, rounds(r, k - 1) ~ (t, c);
         grow(tree) ~ 23, rounds(result, 100) ~ (tree, 0);",
        "rounds(r, s) >< (int k) | k == 0 => finish(r) ~ s | _ => step(n) ~ s, rounds(r, n) ~ k - 1;
         grow(tree) ~ 23, rounds(result, (tree, 0)) ~ 100;",
        "rounds(r, t, c) >< (int k) | k == 0 => finish(r) ~ (t, c) | _ => again(r, t, c) ~ k;
         again(r, tree, counter) >< (int k) => label(t, c, counter) ~ tree, rounds(r, t, c) ~ k - 1;
         grow(tree) ~ 23, rounds(result, tree, 0) ~ 100;",
        "upto(r) >< (int n) | n == 0 => r ~ [] | _ => r ~ n:t, upto(t) ~ n - 1;
         rounds(r, s) >< [] => finish(r) ~ s;
         rounds(r, s) >< k:ks => Eraser ~ k, step(n) ~ s, rounds(r, n) ~ ks;
         grow(tree) ~ 23, upto(ks) ~ 100, rounds(result, (tree, 0)) ~ ks;",
    ] {
        let program = format!("{rules} {helpers} {rounds} result;");
        assert_fits(&program, &[1, 2, 4], "24MB", "136008\n");
    }
}

#[test]
fn walks_that_a_recursion_has_started_together_wait_for_each_other() {
    // The list takes a megabyte. With a node waiting at each element for each round, it would be over 400.
    let program = "ones(r) >< (int n) | n == 0 => r ~ [] | _ => r ~ 1:t, ones(t) ~ n - 1;
         scan(r, total, s) >< [] => r ~ [], total ~ s;
         scan(r, total, s) >< x:xs =>
             Add(z, s) ~ x, Mod(y, z) ~ 10007, Dup(a, b) ~ y, r ~ a:t, scan(t, total, b) ~ xs;
         rounds(r, total) >< (int k)
         | k == 0 => ones(r) ~ 60000, total ~ 0
         | _ => rounds(list, before) ~ k - 1, scan(r, total, before) ~ list;
         rounds(list, result) ~ 100, Eraser ~ list;
         result;";
    let (mut list, mut total) = (vec![1; 60_000], 0);
    for _ in 0..100 {
        for element in &mut list {
            total = (total + *element) % 10_007;
            *element = total;
        }
    }
    assert_fits(program, &[1, 2], "24MB", &format!("{total}\n"));
    assert_fits_in_c(program, &format!("{total}\n"));
}

#[test]
fn a_loop_starts_no_walk_before_its_tree_has_been_summed() {
    // With all rounds started at once, it would take 700 MB.
    let program = "grow(r) >< (int d) | d <= 0 => r ~ L(1) | _ => r ~ N(a, b), grow(a) ~ d - 1, grow(b) ~ d - 2;
         sum(r) >< L(x) => r ~ x;
         sum(r) >< N(a, b) => sum(x) ~ a, sum(y) ~ b, Add(z, x) ~ y, Mod(r, z) ~ 10007;
         shift(r, by) >< L(x) => Add(s, by) ~ x, Mod(y, s) ~ 1009, r ~ L(y);
         shift(r, by) >< N(a, b) => r ~ N(c, d), Dup(p, q) ~ by, shift(c, p) ~ a, shift(d, q) ~ b;
         rounds(r, t) >< (int k)
         | k == 0 => sum(r) ~ t
         | _ => Dup(a, b) ~ t, sum(s) ~ a, shift(u, s) ~ b, rounds(r, u) ~ k - 1;
         grow(t) ~ 22, rounds(result, t) ~ 100;
         result;";
    let sum = |leaf: u64| 46_368 * leaf % 10_007;
    let leaf = (0..100).fold(1, |leaf, _| (leaf + sum(leaf)) % 1_009);
    assert_fits(program, &[1, 2], "24MB", &format!("{}\n", sum(leaf)));
}

#[test]
fn a_rule_that_grows_a_tree_and_folds_it_never_holds_it_whole() {
    // That would take 200 MB. A second thread that is given the fold and then loses its core lets the tree grow meanwhile.
    let rules = "grow(r) >< (int d) | d == 0 => r ~ L(1) | _ => r ~ N(a, b), grow(a) ~ d - 1, grow(b) ~ d - 1;
         mirror(r) >< L(x) => r ~ L(x);
         mirror(r) >< N(a, b) => r ~ N(d, c), mirror(c) ~ a, mirror(d) ~ b;
         sum(r) >< L(x) => r ~ x;
         sum(r) >< N(a, b) => sum(x) ~ a, sum(y) ~ b, Add(r, x) ~ y;";
    for (consumers, expected) in [
        ("sum(r) ~ t", "8388608\n"),
        ("mirror(u) ~ t, sum(r) ~ u", "8388608\n"),
        ("Dup(a, b) ~ t, sum(x) ~ a, sum(y) ~ b, Add(r, x) ~ y", "16777216\n"),
    ] {
        let main = format!("main(r) >< (int d) => grow(t) ~ d, {consumers};");
        let program = format!("{rules} {main} main(result) ~ 23; result;");
        assert_fits(&program, &[1], "32MB", expected);
        assert_fits_in_c(&program, expected);
    }
}

#[test]
fn a_loop_that_starts_the_stages_of_a_pipeline_is_not_left_behind_also_in_c() {
    // With each generation whole before the next starts, it would take 270 MB.
    let lindenmayer = include_str!("../../benches/peers/programs/lindenmayer.in");
    let program = lindenmayer.replace("~ 22,", "~ 24,");
    assert_fits(&program, &[1, 2], "48MB", "40960000\n");
    assert_fits_in_c(&program, "40960000\n");
}

#[test]
fn a_loop_that_starts_stages_for_the_fold_of_a_tree_is_not_left_behind_also_in_c() {
    // With each generation whole before the next starts, it would take 115 MB.
    let program = "expand(r) >< Leaf(int n) => r ~ Fork(Leaf(n), Fork(Leaf(n), Leaf(n)));
         expand(r) >< Fork(a, b) => r ~ Fork(c, d), expand(c) ~ a, expand(d) ~ b;
         stages(r, tree) >< (int n) | n == 0 => r ~ tree | _ => expand(next) ~ tree, stages(r, next) ~ n - 1;
         sum(r) >< Leaf(n) => r ~ n;
         sum(r) >< Fork(a, b) => sum(x) ~ a, sum(y) ~ b, Add(r, x) ~ y;
         stages(all, Leaf(1)) ~ 14, sum(result) ~ all;
         result;";
    assert_fits(program, &[1, 2], "48MB", "4782969\n");
    assert_fits_in_c(program, "4782969\n");
}

#[test]
fn each_stage_that_a_loop_starts_leaves_only_a_small_backlog() {
    // With half a megabyte for each of the large stages, it would take 7 MB.
    let program = "twice(r) >< [] => r ~ [];
         twice(r) >< (int x):xs => r ~ x:x:t, twice(t) ~ xs;
         stages(r, list) >< (int n) | n == 0 => r ~ list | _ => twice(next) ~ list, stages(r, next) ~ n - 1;
         sum(r, int s) >< [] => r ~ s;
         sum(r, int s) >< (int x):xs => sum(r, s + x) ~ xs;
         stages(all, [1]) ~ 25, sum(result, 0) ~ all;
         result;";
    assert_fits(program, &[1], "4MB", "33554432\n");
}

#[test]
fn a_list_whose_parts_take_tails_is_consumed_as_it_comes_also_in_c() {
    let consumers = "squares(r) >< [] => r ~ [];
         squares(r) >< (int x):xs => r ~ (x * x):t, squares(t) ~ xs;
         sum(r, int s) >< [] => r ~ s;
         sum(r, int s) >< (int x):xs => sum(r, s + x) ~ xs;";
    // With the back always made first, these would take from 80 MB to a gigabyte.
    let fork = "curve(r, t) >< (int n)
         | n == 0 => r ~ 1:t
         | _ => curve(r, 2:a) ~ n - 1, curve(a, 3:b) ~ n - 1, curve(b, 2:c) ~ n - 1, curve(c, t) ~ n - 1;
         curve(list, []) ~ 13";
    let by_way_of_a_helper = "tree(r, t) >< (int n) | n == 0 => r ~ 3:t | _ => both(r, t) ~ n - 1;
         both(r, t) >< (int n) => tree(r, m) ~ n, tree(m, t) ~ n;
         tree(list, []) ~ 25";
    let by_way_of_two =
        "a(r, t) >< (int n) | n == 0 => r ~ 1:t | _ => b(r, m) ~ n - 1, b(m, t) ~ n - 1;
         b(r, t) >< (int n) => c(r, m) ~ n, c(m, t) ~ n;
         c(r, t) >< (int n) => a(r, m) ~ n, a(m, t) ~ n;
         a(list, []) ~ 8";
    let slow_elements = "count(r, int k) >< (int n) | n == 0 => r ~ k | _ => count(r, k + 1) ~ n - 1;
         all(r, t) >< (int n) | n == 0 => count(x, 0) ~ 16, r ~ x:t | _ => all(r, m) ~ n - 1, all(m, t) ~ n - 1;
         all(list, []) ~ 23";
    let among_copiers = "words(r, t, w) >< (int n)
         | n == 0 => r ~ w:t
         | _ => Dup(a, b) ~ w, words(r, m, 0:a) ~ n - 1, words(m, t, 1:b) ~ n - 1;
         sums(r) >< [] => r ~ [];
         sums(r) >< w:ws => sum(x, 0) ~ w, r ~ x:t, sums(t) ~ ws;
         words(ws, [], []) ~ 21, sums(list) ~ ws";
    let nested_loops = "row(r, t) >< (int n) | n == 0 => r ~ t | _ => r ~ 2:u, row(u, t) ~ n - 1;
         plane(r, t) >< (int n) | n == 0 => r ~ t | _ => row(r, m) ~ 300, plane(m, t) ~ n - 1;
         cube(r, t) >< (int n) | n == 0 => r ~ t | _ => plane(r, m) ~ 300, cube(m, t) ~ n - 1;
         cube(list, []) ~ 400";
    let squared_ones = (0..1_u64 << 21).map(|word| u64::from(word.count_ones().pow(2))).sum();
    for (producer, thread_counts, sum) in [
        (fork, &[1, 2, 4][..], (0..13).fold(1_u64, |part, _| 4 * part + 4 + 9 + 4)),
        (by_way_of_a_helper, &[2, 4], 9 << 25),
        (by_way_of_two, &[2, 4], 1 << 24),
        (slow_elements, &[2, 4], 256 << 23),
        (among_copiers, &[1], squared_ones),
        (nested_loops, &[1, 2], 4 * 300 * 300 * 400),
    ] {
        let program =
            format!("{consumers}{producer}, squares(all) ~ list, sum(result, 0) ~ all; result;");
        assert_fits(&program, thread_counts, "48MB", &format!("{sum}\n"));
        assert_fits_in_c(&program, &format!("{sum}\n"));
    }
}

#[test]
fn a_recursion_does_not_start_a_round_with_copies_after_its_slice_has_ended() {
    // With holes in the copies of `chosen`, this takes 55 MB on one thread and hundreds on two.
    let program = "orders(r, chosen) >< [] => r ~ [chosen];
         orders(r, chosen) >< x:xs => choose(r, chosen, []) ~ x:xs;
         choose(r, chosen, passed) >< [] => Eraser ~ chosen, Eraser ~ passed, r ~ [];
         choose(r, chosen, passed) >< (int x):xs =>
             Dup(c1, c2) ~ chosen, Dup(p1, p2) ~ passed, Dup(x1, x2) ~ xs, Append(rest, x1) ~ p1,
             orders(a, x:c1) ~ rest, choose(b, c2, x:p2) ~ x2, Append(r, b) ~ a;
         length(r, int n) >< [] => r ~ n;
         length(r, int n) >< x:xs => Eraser ~ x, length(r, n + 1) ~ xs;
         orders(all, []) ~ [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], length(result, 0) ~ all;
         result;";
    assert_fits(program, &[1, 2], "24MB", "3628800\n");
}

#[test]
fn two_pipelines_that_are_compared_stay_small_also_in_c() {
    // With one more in the exponent, either numeral would take 130 MB if it were held whole.
    let equal = include_str!("../../benches/peers/programs/equal.in");
    let program = equal.replace("S(Z)))", "S(S(Z))))");
    assert_fits(&program, &[1], "16MB", "Yes\n");
    assert_fits_in_c(&program, "Yes\n");
}

/// The oldest pairs of `fib` are its largest calls. One that got a turn out of order would leave millions of
/// nodes, since their consumer is still at the first.
#[test]
fn a_buried_producer_does_not_start_before_its_consumer_is_ready() {
    if is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    let fib = include_str!("../../benches/peers/programs/fib.in");
    sandbox.write("fib.in", fib.replace("32'c", "35'c"));
    let run = |threads| sandbox.inet(&format!("run --max-memory 32MB --threads {threads} fib.in"));
    // Which thread gets which pairs is chance, and a rare run is unlucky.
    let fitting = (0..5).map(|_| run(2)).find(|ran| ran.status == Some(0));
    assert_eq!(fitting.map(|ran| ran.out), Some(run(1).ok()));
}

#[test]
fn a_map_that_applies_its_function_at_the_leaves_does_not_pass_for_a_zip() {
    // Its producer would get a turn before the sum, and the tree would take 100 MB.
    let program = "grow(r) >< (int d) | d == 0 => r ~ L(1) | _ => r ~ N(a, b), grow(a) ~ d - 1, grow(b) ~ d - 1;
         count(r, int s) >< (int n) | n == 0 => r ~ s | _ => count(r, s + 1) ~ n - 1;
         apply(r, int x) >< Count(int n) => count(r, x) ~ n;
         map(r, f) >< L(int x) => apply(y, x) ~ f, r ~ L(y);
         map(r, f) >< N(a, b) => Dup(g, h) ~ f, r ~ N(c, d), map(c, g) ~ a, map(d, h) ~ b;
         sum(r) >< L(x) => r ~ x;
         sum(r) >< N(a, b) => sum(x) ~ a, sum(y) ~ b, Add(r, x) ~ y;
         grow(t) ~ 22, map(u, Count(10)) ~ t, sum(result) ~ u;
         result;";
    assert_fits(program, &[1], "24MB", &format!("{}\n", 11 << 22));
}

#[test]
fn a_rule_that_maps_a_stream_with_a_small_table_never_holds_it_whole() {
    // That would take 130 MB.
    let program = "ones(r) >< (int n) | n == 0 => r ~ [] | _ => r ~ 1:t, ones(t) ~ n - 1;
         apply(r, int x) >< Plus(int n) => r ~ x + n;
         map(r, f) >< [] => r ~ [], Eraser ~ f;
         map(r, f) >< (int x):xs => Dup(g, h) ~ f, apply(y, x) ~ g, r ~ y:t, map(t, h) ~ xs;
         sum(r, int s) >< [] => r ~ s;
         sum(r, int s) >< (int x):xs => sum(r, s + x) ~ xs;
         main(r) >< (int n) => ones(a) ~ n, map(b, Plus(2)) ~ a, map(c, Plus(3)) ~ b, sum(r, 0) ~ c;
         main(result) ~ 8000000;
         result;";
    assert_fits(program, &[1], "32MB", "48000000\n");
    assert_fits_in_c(program, "48000000\n");
}

#[test]
fn a_loop_whose_table_comes_after_its_long_input_has_started_catches_up() {
    // Held whole, the input would take 96 MB.
    let program = "upto(r) >< (int n) | n == 0 => r ~ [] | _ => r ~ n:t, upto(t) ~ n - 1;
        sum(r, int s) >< [] => r ~ s;
        sum(r, int s) >< (int x):xs => sum(r, s + x) ~ xs;
        each(r, table) >< [] => r ~ [], Eraser ~ table;
        each(r, table) >< (int x):xs => Dup(a, b) ~ table, r ~ y:t, sum(y, x % 2) ~ a, each(t, b) ~ xs;
        upto(long) ~ 6000000, upto(table) ~ 3, each(all, table) ~ long, sum(result, 0) ~ all;
        result;";
    assert_fits(program, &[1, 2], "40MB", "39000000\n");
    assert_fits_in_c(program, "39000000\n");
}

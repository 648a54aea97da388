//! What the process really takes, and what it does when the system gives little.

#![cfg(target_os = "linux")]

use std::process::{Child, Stdio};
use std::time::Duration;

use crate::sandbox::{Sandbox, is_emulated};

/// `docs/limits.md` states this.
const CONSTANT_BYTES: u64 = 24_000_000;

/// Many calls that each recurse for ever, and none of them last.
const DEEP: &str = "cons A cons Z cons S(n) cons W(r) cut A = r . A
    cons Down(r) cut A = A . Down(W(r))
    cons Fan cut Z = A . Down(Z) cut S(n) = n . Fan, A . Down(Z)
    let = 200'c . Fan";

/// What `wait4` reports would include the memory of this process, which a child starts with.
fn peak_bytes(child: &mut Child) -> u64 {
    let mut kilobytes = None;
    while child.try_wait().expect("a child").is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id()));
        let figure =
            |text: &str| text.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok();
        kilobytes = status.ok().as_deref().and_then(figure).or(kilobytes);
        std::thread::sleep(Duration::from_micros(200));
    }
    kilobytes.unwrap_or(0) * 1024
}

#[test]
fn peak_memory_stays_within_the_limit_a_tenth_and_a_constant() {
    if is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    for program in crate::limits::GROWING.into_iter().chain([DEEP]) {
        sandbox.write("grows.in", program);
        for flags in ["--engine reference", "--profile", "--threads 1", "--threads 64"] {
            for limit in [20_000_000, 150_000_000] {
                let mut inet =
                    sandbox.command(&format!("run {flags} --max-memory {limit} grows.in"));
                let mut inet = inet.stderr(Stdio::null()).spawn().unwrap();
                let (peak, most) = (peak_bytes(&mut inet), limit + limit / 10 + CONSTANT_BYTES);
                assert_eq!(inet.wait().unwrap().code(), Some(3));
                assert!(peak <= most, "{peak} bytes at {limit} with {flags}: {program}");
            }
        }
    }
}

const LONG: &str = "cons Z cons S(n) cons Eat(r) cut Z = r . Z cut S(n) = n . Eat(r)
    cons Times(r) cut Z = r . Z cut S(n) = 40'c . Eat(Eat(Then(n, r)))
    cons Then(n, r) cut Z = n . Times(r)
    let done = 1000'c . Times(done)";

#[test]
fn the_automatic_engine_finishes_under_any_limit_that_the_reference_reducer_does() {
    if is_emulated() {
        return;
    }
    let (sandbox, mut compared) = (Sandbox::new(), 0);
    sandbox.write("long.in", LONG);
    for megabytes in (20..200).step_by(3) {
        let run = |engine| {
            sandbox.shell(&format!(
                "ulimit -v {}; $INET run --engine {engine} long.in",
                megabytes << 10
            ))
        };
        if run("reference").status == Some(0) {
            let ran = run("auto");
            assert_eq!(
                (ran.err.as_str(), ran.out.as_str()),
                ("", "done . 0'c\n"),
                "{megabytes} MB"
            );
            compared += 1;
        }
    }
    assert!(compared > 20);
}

#[test]
fn the_automatic_engine_falls_back_where_code_cannot_be_made_executable() {
    if is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    let refusal = "#include <errno.h>\n#include <sys/syscall.h>\n#include <unistd.h>
        int mprotect(void *at, size_t size, int rights) {
            return rights & 4 ? (errno = EACCES, -1) : syscall(SYS_mprotect, at, size, rights);
        }";
    sandbox.write("long.in", LONG).write("refuse.c", refusal);
    sandbox.shell("cc -shared -fPIC refuse.c -o refuse.so").ok();
    let run = |flags| sandbox.shell(&format!("LD_PRELOAD=./refuse.so $INET run {flags} long.in"));
    run("--engine native").fails(3, "the native engine cannot run");
    assert_eq!(run("").ok(), "done . 0'c\n");
}

#[test]
fn compiled_c_keeps_to_a_small_stack_and_to_the_tightest_control_group() {
    if is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("deep.in", DEEP).write("proc/self/cgroup", "0::/outer/inner\n");
    sandbox.write("sys/fs/cgroup/outer/memory.max", "67108864\n");
    sandbox.write("sys/fs/cgroup/outer/inner/memory.max", "536870912\n");
    sandbox.shell(r#"CC='cc -O0 -DSYSTEM_ROOT="."' $INET compile deep.in -o deep"#).ok();
    for stack in [2048, 256] {
        let ran = sandbox.shell(&format!("ulimit -s {stack}; ./deep"));
        let used =
            ran.err.split(" MB").next().and_then(|text| text.rsplit(' ').next()?.parse().ok());
        assert!(used.is_some_and(|megabytes: u32| (32..48).contains(&megabytes)), "{}", ran.err);
        ran.fails(3, "out of memory");
    }
}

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

#[test]
fn a_recursion_that_forks_on_a_number_does_not_unfold_on_another_thread() {
    // Each second half needs what the first leaves of the list. Started early, they would take over 100 MB.
    let program = "upto(r) >< (int n) | n == 0 => r ~ [] | _ => r ~ n:t, upto(t) ~ n - 1;
         first(r, rest) >< x:xs => r ~ x, rest ~ xs;
         sum(r, rest, xs) >< (int n)
         | n == 1 => first(r, rest) ~ xs
         | _ => sum(p, half, xs) ~ n / 2, sum(q, rest, half) ~ n - n / 2, Add(r, p) ~ q;
         upto(xs) ~ 2000000, sum(result, rest, xs) ~ 2000000, Eraser ~ rest;
         result;";
    assert_fits(program, &[2, 4], "48MB", "2000001000000\n");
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

#[test]
fn a_loop_starts_no_walk_before_the_counter_for_it_has_come() {
    // The tree takes two megabytes. With a node waiting at each leaf for each round, it would be 300.
    let program = include_str!("../../benches/peers/programs/relabel.in");
    assert_fits(program, &[1, 2, 4], "24MB", "136008\n");
    let by_way_of_a_sum = program.replace("rounds(r, t, c)", "Add(d, 0) ~ c, rounds(r, t, d)");
    assert_fits(&by_way_of_a_sum, &[1, 2], "24MB", "136008\n");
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
        if !is_emulated() {
            let sandbox = Sandbox::new();
            sandbox.write("a.in", program);
            sandbox.inet("compile a.in -o a").ok();
            assert_eq!(sandbox.shell("ulimit -v 65536; ./a").ok(), expected);
        }
    }
}

#[test]
fn two_pipelines_that_are_compared_stay_small_also_in_c() {
    if is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    // With one more in the exponent, either numeral would take 130 MB if it were held whole.
    let program = include_str!("../../benches/peers/programs/equal.in");
    sandbox.write("equal.in", program.replace("S(Z)))", "S(S(Z))))"));
    assert_eq!(sandbox.inet("run --threads 1 --max-memory 16MB equal.in").ok(), "Yes\n");
    sandbox.inet("compile equal.in -o equal").ok();
    assert_eq!(sandbox.shell("ulimit -v 65536; ./equal").ok(), "Yes\n");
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

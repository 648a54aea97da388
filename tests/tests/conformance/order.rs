//! The order in which the native engine fires pairs keeps nets small and loses no pair.

use inet_core::Engine;
use inet_tests::{followed, options, read, syntax};

use crate::compiled::assert_prints_on_any_threads_and_in_c;

fn assert_prints_in_little_memory(text: &str, expected: &str) {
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

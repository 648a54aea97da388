//! The order in which the native engine fires pairs keeps nets small, however a program is written.

use inet_core::Engine;
use inet_tests::{followed, options, read, syntax};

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

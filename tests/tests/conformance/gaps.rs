//! A recursion whose result is only appended runs last and fills a gap, which must change no result and no count.

use inet_tests::{config, read, syntax};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::compiled::assert_prints_on_any_threads_and_in_c;
use crate::engines::{assert_agrees_wherever_a_slice_ends, assert_engines_agree};
use crate::order::assert_prints_in_little_memory;

const GAPS: &str = include_str!("../../programs/gaps.inpla.in");

fn rules() -> &'static str {
    &GAPS[..GAPS.find("upto(l1").expect("the net follows the rules")]
}

#[test]
fn gaps_give_what_calls_do_wherever_a_slice_ends() {
    assert_agrees_wherever_a_slice_ends(GAPS, "[9,0,6,0,0,3]");
}

#[test]
fn a_gap_is_filled_although_its_function_cannot_go_on() {
    let nets = [
        "flatten(r) ~ [[1], 2:open, never, [3, 4]];",
        "flatten(r) ~ [1:NoList, [2]], labels(s) ~ [1:open, [2, 3]];",
        "spread(1, r) ~ [NoNumber, never, 5];",
        "cross(r, [1, never, 3]) ~ [4:open, [5]];",
        "joined(r) ~ [1:open, [2], never, [3]], mirrored(s, 0) ~ [1:2:rest, [3, 4], 5:NoList];",
        "greater(r, 1:5:open) ~ [2, 0], greater(s, [1, 5]) ~ 2:never:[0];",
        "even(r) ~ Turn(O(open), Stay(I(End), rest));",
        "left(r, open) ~ 2, middle(s, []) ~ never, spread(late, t) ~ [3, 5], Add(late, 1) ~ 2;",
    ];
    for net in nets {
        assert_engines_agree(&read(syntax("inpla"), &format!("{}{net}", rules())).0.program, 3);
    }
}

/// Each puts something before the list `IN`, and calls that `OUT`. Its own wires start with `OWN`.
const PARTS: [&str; 12] = [
    "OUT ~ n:IN",
    "f0(OUT, IN) ~ n - 1",
    "f1(OUT, IN) ~ n - 1",
    "f2(OUT, IN) ~ n - 1",
    "f2(OUT, IN) ~ OWN, Sub(OWN, n) ~ 1",
    "f0(OWN, []) ~ n - 1, cat(OUT, IN) ~ OWN",
    "f1(OWN, [0]) ~ n - 1, onto(OUT, IN) ~ OWN",
    "f0(OWN, []) ~ n - 1, OUT ~ OWN:IN",
    "skip(OUT, Eraser, IN, 0) ~ [n]",
    "Dup(OWNa, OWNb) ~ [n, n], above(OUT, OWNc, 1) ~ OWNa, cat(OWNc, IN) ~ OWNb",
    "cat(OUT, IN) ~ n:OWN, Eraser ~ Open(OWN)",
    "cat(OUT, IN) ~ n:NoList",
];

/// Three functions that put such parts before a tail, in any order of their equations.
fn chained_parts() -> impl Strategy<Value = String> {
    let body = vec(select(&PARTS[..]), 1..4).prop_flat_map(|parts| {
        let count = parts.len();
        let wire = move |position| match position {
            0 => "r".to_owned(),
            _ if position == count => "t".to_owned(),
            _ => format!("w{position}"),
        };
        let equation = |(at, part): (usize, &str)| {
            let part = part.replace("OUT", &wire(at)).replace("IN", &wire(at + 1));
            part.replace("OWN", &format!("own{at}"))
        };
        Just(Vec::from_iter(parts.into_iter().enumerate().map(equation))).prop_shuffle()
    });
    vec(body, 3).prop_map(|bodies| {
        let function = |(index, body): (usize, &Vec<String>)| {
            format!("f{index}(r, t) >< (int n) | n == 0 => r ~ t | _ => {};\n", body.join(", "))
        };
        let functions: String = bodies.iter().enumerate().map(function).collect();
        format!("{}{functions}f0(a, []) ~ 4, f1(b, open) ~ 3;", rules())
    })
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn the_engines_agree_on_lists_that_are_made_in_parts(text in chained_parts(), stress in 1..30_u8) {
        assert_engines_agree(&read(syntax("inpla"), &text).0.program, stress);
    }
}

/// Held whole, the product would take 18 MB.
#[test]
fn a_unary_product_is_consumed_as_it_is_made() {
    for successor in ["r ~ S(t), add(t, y) ~ x", "add(r, S(y)) ~ x"] {
        let text = format!(
            "add(r, y) >< Z => r ~ y;
             add(r, y) >< S(x) => {successor};
             times(r, y) >< Z => r ~ Z, Eraser ~ y;
             times(r, y) >< S(x) => Dup(a, b) ~ y, add(r, t) ~ a, times(t, b) ~ x;
             unary(r) >< (int n) | n == 0 => r ~ Z | _ => r ~ S(t), unary(t) ~ n - 1;
             count(r, int n) >< Z => r ~ n;
             count(r, int n) >< S(x) => count(r, n + 1) ~ x;
             unary(a) ~ 1500, unary(b) ~ 1500, times(product, a) ~ b, count(result, 0) ~ product;
             result;"
        );
        assert_prints_in_little_memory(&text, "2250000\n");
        assert_prints_on_any_threads_and_in_c(&text, "2250000\n");
    }
}

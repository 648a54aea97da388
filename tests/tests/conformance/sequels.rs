//! A recursion whose result is only appended runs as a loop, which must change no result and no count.

use inet_tests::{read, syntax};

use crate::compiled::assert_prints_on_any_threads_and_in_c;
use crate::engines::{assert_agrees_wherever_a_slice_ends, assert_engines_agree};
use crate::order::assert_prints_in_little_memory;

const SEQUELS: &str = include_str!("../../programs/sequels.inpla.in");

#[test]
fn sequels_give_what_calls_do_wherever_a_slice_ends() {
    assert_agrees_wherever_a_slice_ends(SEQUELS, "[9,0,6,0,0,3]");
}

#[test]
fn a_sequel_goes_on_although_its_function_cannot() {
    let rules = &SEQUELS[..SEQUELS.find("upto(l1").expect("the net follows the rules")];
    let nets = [
        "flatten(r) ~ [[1], 2:open, never, [3, 4]];",
        "flatten(r) ~ [1:NoList, [2]], labels(s) ~ [1:open, [2, 3]];",
        "spread(1, r) ~ [NoNumber, never, 5];",
        "cross(r, [1, never, 3]) ~ [4:open, [5]];",
        "joined(r) ~ [1:open, [2], never, [3]], mirrored(s, 0) ~ [1:2:rest, [3, 4], 5:NoList];",
        "greater(r, 1:5:open) ~ [2, 0], greater(s, [1, 5]) ~ 2:never:[0];",
        "even(r) ~ Turn(O(open), Stay(I(End), rest));",
    ];
    for net in nets {
        assert_engines_agree(&read(syntax("inpla"), &format!("{rules}{net}")).0.program, 3);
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

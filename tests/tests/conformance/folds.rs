//! A fold that has had to stop goes on as a loop, which must change no result and no count.

use inet_tests::{read, syntax};

use crate::compiled::assert_prints_on_any_threads_and_in_c;
use crate::engines::{assert_agrees_wherever_a_slice_ends, assert_engines_agree};
use crate::order::assert_prints_in_little_memory;

const FOLDS: &str = include_str!("../../programs/folds.inpla.in");

fn rules() -> &'static str {
    &FOLDS[..FOLDS.find("upto(l1").expect("the net follows the rules")]
}

#[test]
fn folds_give_what_calls_do_wherever_a_slice_ends() {
    assert_agrees_wherever_a_slice_ends(FOLDS, "[820,9875421,2913,81,180,82,107]");
}

#[test]
fn steps_stay_in_the_net_where_a_fold_cannot_go_on() {
    let nets = [
        "sum(r) ~ 1:2:3:4:5:6:open;",
        "sum(r) ~ [1, 2, 3, never, 5, 6, 7], digits(0, s) ~ 1:2:4:5:7:NoList;",
        "dot(r, 1:2:3:4:open) ~ [1, 2, 3, 4, 5, 6];",
        "shares(r) ~ [1, 1, 1, 1, 1, 1, 1];",
        "shares(r) ~ [9, 9, 0, 9, 9, 9, 9];",
        "sum(r) ~ 1:2:3:4:5:r;",
    ];
    for net in nets {
        let program = read(syntax("inpla"), &format!("{}{net}", rules())).0.program;
        (1..4).for_each(|stress| assert_engines_agree(&program, stress));
    }
}

/// With a wire for each step, it would take twice the memory.
#[test]
fn the_steps_of_a_long_fold_wait_without_wires() {
    let text = format!(
        "{} length(r) >< [] => r ~ 0;
         length(r) >< (int x):xs => length(n) ~ xs, next(r) ~ n;
         next(r) >< (int n) => r ~ n + 1;
         upto(list, 1) ~ 400000, length(result) ~ list;
         result;",
        rules()
    );
    assert_prints_in_little_memory(&text, "400000\n");
    assert_prints_on_any_threads_and_in_c(&text, "400000\n");
}

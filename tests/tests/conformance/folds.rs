//! A fold that has had to stop goes on as a loop, which must change no result and no count.

use inet_tests::{config, read, syntax};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::compiled::assert_prints_on_any_threads_and_in_c;
use crate::engines::{assert_agrees_wherever_a_slice_ends, assert_engines_agree};
use crate::order::assert_prints_in_little_memory;

const FOLDS: &str = include_str!("../../programs/folds.inpla.in");

fn rules() -> &'static str {
    &FOLDS[..FOLDS.find("upto(l1").expect("the net follows the rules")]
}

#[test]
fn folds_give_what_calls_do_wherever_a_slice_ends() {
    assert_agrees_wherever_a_slice_ends(
        FOLDS,
        "[820,9875421,2913,81,180,82,107,420,75,42,[0,1,2,3,4],19]",
    );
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
        "total(r) ~ 1:2:3:4:5:open, both(a, b) ~ 1:2:3:4:5:NoList;",
        "check(r) ~ [1, 2, 3, never, 5, 6, 7], check(s) ~ 1:2:3:4:5:open;",
        "thirds(r) ~ 1:2:3:4:5:6:open, both(a, a) ~ [1, 2, 3, 4];",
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

/// Ways from a number `In` to a number `Out`, for an element `x`.
const STEPS: [&str; 9] = [
    "plus(Out, x) ~ In",
    "twice(Out) ~ In",
    "Add(Out, x) ~ In",
    "Sub(Out, In) ~ x",
    "Mod(Out, In) ~ x - 3",
    "Add(aIn, In) ~ 1, twice(Out) ~ aIn",
    "times(Out, 2) ~ x % 3, Eraser ~ In",
    "Dup(aIn, bIn) ~ In, Add(Out, aIn) ~ bIn",
    "sum(Out) ~ [In, x]",
];

fn round() -> impl Strategy<Value = String> {
    let calls = select(&["fold(s0) ~ xs", "helper(s0, xs) ~ x"][..]);
    (calls, vec(select(&STEPS[..]), 0..4)).prop_map(|(call, steps)| {
        let step = |(index, text): (usize, &&str)| {
            text.replace("In", &format!("s{index}")).replace("Out", &format!("s{}", index + 1))
                + ", "
        };
        let text: String = steps.iter().enumerate().map(step).collect();
        format!("{call}, {text}r ~ s{}", steps.len())
    })
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn the_engines_agree_on_any_mixture_of_steps(
        rounds in [round(), round()],
        end in select(&["[]", "open"][..]),
        stress in 1..12_u8,
    ) {
        let text = format!(
            "{} fold(r) >< [] => r ~ 1;
             fold(r) >< (int x):xs | x % 4 == 0 => {} | _ => {};
             helper(r, xs) >< (int x) => fold(r) ~ xs;
             fold(r) ~ 1:2:3:4:5:6:7:8:12:16:9:10:11:13:{end};",
            rules(), rounds[0], rounds[1]
        );
        assert_engines_agree(&read(syntax("inpla"), &text).0.program, stress);
    }
}

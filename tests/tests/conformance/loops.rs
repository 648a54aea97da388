//! Threads share a loop by starting its rest early, which must change no result and no count.

use inet_core::{Engine, reduce};
use inet_tests::rounds::random_loop;
use inet_tests::{config, options, read, syntax};
use proptest::prelude::*;

const RULES: &str = include_str!("../../programs/loops.inpla.in");

/// What the reference reducer prints. The native engine must give the same on any threads.
fn agreed(text: &str) -> String {
    let program = read(syntax("inpla"), text).0.program;
    let run = |engine, threads, stress| match reduce(&program, &options(engine, threads, stress)) {
        Ok(own) => (syntax("inpla").notation().print(&program, &own.net), own.interactions),
        Err(stopped) => (format!("{:?}", stopped.reason), 0),
    };
    let (expected, net) = (run(Engine::Reference, 1, 0), text.lines().last().unwrap_or_default());
    let all = [2, 3, 8].into_iter().flat_map(|threads| [0, 1, 7, 200].map(|own| (threads, own)));
    for (threads, stress) in all.chain([(2, 40)]) {
        assert_eq!(run(Engine::Native, threads, stress), expected, "{net}: {threads}, {stress}");
    }
    expected.0
}

/// The net may use the list `long`, from 1 to 3000 and then `tail`. What it prints must have this `part`, but for spaces.
fn assert_shared_loop_agrees(net: &str, tail: &str, part: &str) {
    let printed = agreed(&format!("{RULES} {net}, upto(long, {tail}, 1) ~ 3000;"));
    assert!(printed.replace(' ', "").contains(part), "{net}: {printed}");
}

#[test]
fn loops_over_numbers_lose_and_repeat_no_task() {
    for (net, part) in [
        ("all(r) ~ 3000", "8,5,2,7,1,0]"),
        ("total(r) ~ 3000", "215063"),
        ("summed(r, 0) ~ 3000", "215063"),
        ("counted(r, [4, 5]) ~ 3000", ",4,5]"),
        ("circling(r, []) ~ 3000", "8,5,2,7,1,0]"),
        ("nested(r, [4, 5]) ~ 3000", ",[1],4,5]"),
        ("rising(r, 0, 8000) ~ 1", ",2667,8002]"),
        ("rising(r, 0, 80000) ~ 1", ",3000,9001]"),
        ("leaping(r) ~ 4000", ",2,1,0]"),
        ("leaping(r) ~ 4001", ",-2001]"),
        ("wrapping(r) ~ 4611686018427385000", ",-4611686018427387904]"),
        ("seeded(r, 1) ~ 3000", "[0,16,24,125,45,"),
        ("sifted(r) ~ 3000", ",106,111]"),
        ("shares(r, 0) ~ 3000", ",52806]"),
        ("totals(r) ~ 120", "198839"),
        ("total(a) ~ 3000, total(b) ~ 3000, Add(r, a) ~ b", "430126"),
    ] {
        assert_shared_loop_agrees(&format!("{net}, Eraser ~ long"), "[]", part);
    }
}

#[test]
fn loops_over_lists_lose_and_repeat_no_task() {
    for (net, part) in [
        ("shifted(r, 10) ~ long", "[10,11,17,12,"),
        ("dealt(r, s, [0, 0]) ~ long", "[0,7,5,16,"),
        ("indexed(r, 0) ~ long", "[0,2,9,5,"),
        ("until(r, 2900) ~ long", ",2901,2902,"),
        ("joined(r) ~ long", "[0,1,0,7,1,0,0,"),
        ("marks(m) ~ 900, taken(r) ~ m, Eraser ~ long", "5,2,1,0]"),
        ("upto(longer, [], 1) ~ 3002, paired(r, longer) ~ long", ",3001,3002]"),
        ("boxes(b) ~ long, opened(r, 0) ~ b", ",8144]"),
        ("halved(r) ~ long", "[3,4,10,5,"),
        ("upto(longer, [], 1) ~ 3002, placed(r, longer, 7) ~ long", ",3007,3001,3002]"),
        ("upto(shorter, open, 1) ~ 2000, placed(r, shorter, 0) ~ long", ",2999,3000]"),
        ("divided(r, 3001) ~ long", ",0,0,"),
        ("Map(r, %length) ~ long", "[0,1,7,2,5,"),
        ("looked(r, [4, 5]) ~ long", ",[4,5],"),
        ("aging(r, [4, 5]) ~ long", ",3004,3005]"),
        ("matched(r, [4, 5]) ~ long", ",4,5]"),
        ("early(r, [4, 5]) ~ long", ",4,5]"),
        ("swapped(r, [4, 5], [6]) ~ long", ",4,5,6]"),
        ("renewed(r, [4, 5]) ~ long", ",3001]"),
    ] {
        assert_shared_loop_agrees(net, "[]", part);
    }
    assert_shared_loop_agrees("either(r, 0) ~ long", "2000", ",4001,4000]");
}

#[test]
fn loops_that_copy_the_rest_of_their_list_lose_and_repeat_no_task() {
    for (net, tail, part) in [
        ("pairwise(r) ~ short", "[]", "[54,83,40,61,16,46,12,"),
        ("pairwise(r) ~ short", "open", "open"),
        ("pairwise(r) ~ short", "7:NoList(more)", "NoList"),
        ("tabled(r, [4, 5]) ~ short", "[]", ",4,5]"),
        ("helped(r) ~ short", "[]", ",141,142,"),
        ("aided(r) ~ short", "[]", ",121,116,30,121,26]"),
        ("forked(r, f, [4, 5]) ~ short, forked(s, g, [6]) ~ f, Eraser ~ g", "[]", ",6]"),
    ] {
        let net = format!("{net}, upto(short, {tail}, 1) ~ 200, Eraser ~ long");
        assert_shared_loop_agrees(&net, "[]", part);
    }
}

#[test]
fn no_round_fires_beyond_one_that_cannot() {
    for tail in ["never:more", "7:NoList(more)"] {
        for net in ["shifted(r, 10) ~ long", "looked(r, [4, 5]) ~ long"] {
            let net = format!("{net}, upto(more, [], 9001) ~ 9600");
            assert_shared_loop_agrees(&net, tail, "9599,9600");
        }
    }
}

#[test]
fn no_round_fires_beyond_a_division_by_zero() {
    assert_shared_loop_agrees("divided(r, 2900) ~ long", "[]", "zero,withx=2901andk=0");
    for start in [12, 13] {
        let net = format!("shares(r, 0 - 900) ~ {start}, Eraser ~ long");
        assert_shared_loop_agrees(&net, "[]", "zero,withn=0");
    }
}

#[test]
fn a_table_that_is_never_whole_gets_no_stand_in() {
    assert_shared_loop_agrees("looked(r, 4:open) ~ long", "[]", "open");
    assert_shared_loop_agrees("counted(r, 4:open) ~ 3000, Eraser ~ long", "[]", "open");
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn any_mixture_of_rounds_is_shared_rightly(text in random_loop()) {
        let printed = agreed(&text);
        prop_assert!(printed.starts_with("r ~ ") && !printed.contains("stage") || printed.contains("zero"), "{printed}");
    }
}

//! A copy that is only read is not made, which must change no result and no count.

use inet_core::{COptions, to_c};
use inet_tests::{read, syntax};

use crate::engines::{assert_agrees_wherever_a_slice_ends, assert_engines_agree};

const LOANS: &str = include_str!("../../programs/loans.inpla.in");

#[test]
fn loans_give_what_copies_do_wherever_a_slice_ends() {
    assert_agrees_wherever_a_slice_ends(LOANS, "[825,824,823,822,821]");
}

#[test]
fn a_loan_that_cannot_go_on_leaves_the_net_that_a_copy_would() {
    let rules = &LOANS[..LOANS.find("upto(l1)").expect("the net follows the rules")];
    let nets = [
        "first(r) ~ Use(1:open), second(s) ~ Use(2:head:tail);",
        "two(r, 1:2:open) ~ Use([3, 4, 5]), own(s) ~ Use([1, never]);",
        "first(r) ~ Use(1:NoList), own(s) ~ Use(1:NoList);",
        "own(r) ~ Use([1, NoNumber]);",
        "records(r, [(1, 2), NoPair, (3, 4)]) ~ Use([Entry(1, A), Entry(never, B)]);",
    ];
    for net in nets {
        assert_engines_agree(&read(syntax("inpla"), &format!("{rules}{net}")).0.program, 3);
    }
}

/// How many routines the emitted C has for a function, which are more than one if it borrows.
fn routines_of(function: &str, rule: &str) -> usize {
    let text = format!(
        "length(r, int n) >< Z => r ~ n;
         length(r, int n) >< S(x) => length(r, n + 1) ~ x;
         heights(r) >< Nil => r ~ Nil;
         heights(r) >< Cons(x, xs) => r ~ Cons(h, t), height(h) ~ x, heights(t) ~ xs;
         height(r) >< Size(int w, int h) => r ~ h;
         halves(a, b) >< Z => a ~ Z, b ~ Z;
         halves(a, b) >< S(x) => a ~ S(t), halves(b, t) ~ x;
         crossed(a, b) >< Z => a ~ Z, b ~ S(Z);
         crossed(a, b) >< S(x) => a ~ S(c), b ~ S(d), crossed(d, c) ~ x;
         look(r, box) >< Box(x) => {rule};
         look(result, box) ~ Box(S(S(Z)));"
    );
    let (inpla, is_head) = (syntax("inpla"), |line: &&str| line.ends_with('{'));
    let source = to_c(&read(inpla, &text).0.program, inpla, COptions::default());
    let source = source.expect("it compiles");
    source
        .lines()
        .filter(is_head)
        .filter(|line| line.contains(&format!(" run_{function}_")))
        .count()
}

#[test]
fn a_reader_borrows_from_a_copier_but_from_nothing_else() {
    assert_eq!(routines_of("length", "Dup(a, b) ~ x, length(r, 0) ~ a, box ~ Box(b)"), 2);
    assert_eq!(routines_of("length", "crossed(a, b) ~ x, length(r, 0) ~ a, box ~ Box(b)"), 1);
}

#[test]
fn a_record_is_lent_by_itself_and_as_part_of_a_list() {
    for reader in ["height", "heights"] {
        let rule = format!("Dup(a, b) ~ x, {reader}(r) ~ a, box ~ Cons(b, Size(1, 2))");
        assert_eq!(routines_of("height", &rule), 2);
    }
}

#[test]
fn what_copies_only_the_end_of_a_list_lends_nothing() {
    assert_eq!(routines_of("length", "halves(a, b) ~ x, length(r, 0) ~ a, box ~ Box(b)"), 1);
}

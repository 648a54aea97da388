//! Large results take their own ways to be printed, and into a later stage.

use inet_core::{Engine, reduce_to_forest};
use inet_tests::{config, followed, options, read, reread, syntax};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::compiled::{assert_follows, assert_prints_the_same};

/// Has names and runs of brackets on both sides of what is copied at once, chains, shorthands under
/// plain terms, and numbers of both sizes.
const VARIED: &str = "
    wrap(r, x) >< (int n) | n == 0 => r ~ x | n % 90 == 0 => wrap(r, O(x)) ~ n - 1 | _ => wrap(r, I(x)) ~ n - 1;
    grow(r) >< (int n)
    | n == 0 => r ~ End
    | n % 7 == 0 => r ~ Three(a, [n, Two(Z, 0 - n)], b), wrap(a, End) ~ n, grow(b) ~ n - 1
    | n % 7 == 1 => r ~ NameOfThirtyOneLettersAndNoMore(n * n * n * n * n * n, b), grow(b) ~ n - 1
    | n % 7 == 2 => r ~ NameOfThirtyTwoLettersAndNoOther(b, S(S(Z))), grow(b) ~ n - 1
    | n % 7 == 3 => r ~ Three((n, End), b, Cons(End, Nil)), grow(b) ~ n - 1
    | n % 7 == 4 => r ~ SixteenLettersSo(FifteenLettersA(n), b), grow(b) ~ n - 1
    | _ => r ~ Two(a, b), wrap(a, Two(n, End)) ~ n, grow(b) ~ n - 1;
    grow(result) ~ 200;
    result;";

#[test]
fn a_forest_prints_as_its_net_does() {
    let program = read(syntax("inpla"), VARIED).0.program;
    let native = options(Engine::Native, 1, 0);
    let (forest, _) = reduce_to_forest(&program, program.net(), &native, &mut ()).unwrap();
    for notation in ["inpla", "cuts", "zamuza"].map(|name| syntax(name).notation()) {
        let text = notation.print_forest(&program, &forest);
        assert_eq!(text, notation.print(&program, &forest.to_net(&program)));
        assert!(text.len() > 30_000 && text.contains(&197_u64.pow(6).to_string()), "{text}");
    }
}

#[test]
fn a_session_prints_a_large_term_as_compiled_c_does() {
    assert_follows(VARIED, None, "-O0");
}

#[test]
fn compiled_c_prints_plain_trees_with_numbers_and_lists_without_a_session() {
    let program = read(syntax("inpla"), VARIED).0.program;
    assert_prints_the_same(syntax("inpla"), &program, None, "-O0");
}

/// The tree fills the buffer of compiled C several times. A vicious circle hangs from no result, so only
/// the count of nodes tells that the tree is not all.
#[test]
fn compiled_c_prints_a_large_tree_in_each_notation_with_and_without_a_part_beside_it() {
    const TREE: &str = "
        grow(r) >< Z => r ~ Cons(Cons(S(S(Z)), Nil), Cons(S(S(ANameOfMoreThanSixteenLetters)), Nil));
        grow(r) >< S(n) => r ~ Three(a, Wrap(Wrap(Z)), b), Dup(c, d) ~ n, grow(a) ~ c, grow(b) ~ d;
        grow(tree) ~ S(S(S(S(S(S(S(S(S(S(S(Z))))))))))), other ~ Z";
    for (name, beside) in [("cuts", ""), ("cuts", ", c ~ Wrap(c)"), ("zamuza", ""), ("postfix", "")]
    {
        let program = read(syntax("inpla"), &format!("{TREE}{beside}; tree; other;")).0.program;
        let text = syntax(name).write(program).unwrap().text;
        assert_prints_the_same(syntax(name), &reread(syntax(name), &text, true), None, "-O0");
    }
}

#[test]
fn a_term_that_is_deep_on_the_left_is_read_back_and_printed_whole() {
    const DEPTH: i64 = 30_000;
    let text = format!(
        "grow(r) >< (int n) | n == 0 => r ~ End | _ => r ~ Fork(a, n * n * n, [n]), grow(a) ~ n - 1;
        grow(result) ~ {DEPTH}; result; result;"
    );
    let ends: String = (1..=DEPTH).map(|n| format!(",{},[{n}])", n * n * n)).collect();
    let line = format!("{}End{ends}\n", "Fork(".repeat(DEPTH as usize));
    let outcome = followed(&read(syntax("inpla"), &text).0, options(Engine::Native, 1, 0));
    assert!(outcome.unwrap().0 == line.repeat(2));
}

/// Lists inside and around other terms, some of which do not end in `[]`, and numbers of every length.
fn term() -> impl Strategy<Value = String> {
    let number =
        (0..19_u32, -1..2_i64).prop_map(|(zeros, off)| (10_i64.pow(zeros) + off).to_string());
    let leaf =
        prop_oneof![number, "-[1-9]|[1-9][0-9]{0,8}", "End|NameOfThirtyThreeLettersAndNoMore"];
    leaf.prop_recursive(5, 40, 3, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..4).prop_map(|items| format!("[{}]", items.join(","))),
            [inner.clone(), inner.clone()].prop_map(|[head, tail]| format!("One({head}):{tail}")),
            [inner.clone(), inner.clone()].prop_map(|[a, b]| format!("Two({a},{b})")),
            inner.prop_map(|below| format!("One({below})")),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 100, ..config(2) })]

    #[test]
    fn a_session_prints_any_mixture_of_lists_and_terms_as_compiled_c_does(terms in vec(term(), 100)) {
        let statements = terms.iter().enumerate().map(|(n, term)| format!("t{n} ~ {term}; t{n};\n"));
        assert_follows(&statements.collect::<String>(), None, "-O0");
    }
}

/// The first stage leaves a long list with an open end, a stuck pair, a pair that waits for a number and
/// a vicious circle. The later ones finish the list, give the number and close another circle.
const STAGED: &str = "
    range(r, rest) >< (int n) | n == 0 => r ~ rest | _ => r ~ n:t, range(t, rest) ~ n - 1;
    sum(r, int s) >< [] => r ~ s;
    sum(r, int s) >< (int x):xs => sum(r, s + x) ~ xs;
    range(list, rest) ~ 5000, sum(total, late) ~ [1, 2], Odd ~ Even, c ~ Loop(c), top ~ Loop(bottom), one ~ 1;
    one;
    late ~ 10, top ~ bottom;
    total;
    rest ~ [7], sum(result, 0) ~ list;
    result;";

#[test]
fn a_later_stage_takes_up_all_that_a_large_one_left() {
    let (reading, _) = read(syntax("inpla"), STAGED);
    for engine in [Engine::Reference, Engine::Native, Engine::Auto] {
        let outcome = followed(&reading, options(engine, 2, 0));
        assert_eq!(outcome, Ok(("1\n13\n12502507\n".to_owned(), 10_006, true)));
    }
}

use inet_core::{Engine, Move, Program, Reason, Stepper, Strategy as Order, reduce};
use inet_tests::dataflow::dataflow;
use inet_tests::machines::machine;
use inet_tests::systems::unruly_system;
use inet_tests::{
    any_program, assert_isomorphic, config, followed, functional, normal_form, options, read,
    syntax,
};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::compiled::assert_follows;

const MOST_INTERACTIONS: u64 = 20_000;

/// The printed normal form and the count, or the reason for stopping.
fn outcome(
    program: &Program,
    engine: Engine,
    threads: usize,
    stress: u8,
) -> Result<(Program, String, u64), Reason> {
    let mut options = options(engine, threads, stress);
    options.max_interactions = Some(MOST_INTERACTIONS);
    let reduced = reduce(program, &options).map_err(|stopped| stopped.reason)?;
    let text = syntax("cuts").notation().print(program, &reduced.net);
    Ok((program.with_net(reduced.net), text, reduced.interactions))
}

pub(crate) fn assert_engines_agree(program: &Program, stress: u8) {
    let expected = outcome(program, Engine::Reference, 1, 0);
    for (threads, stress) in [(1, 0), (1, stress), (2, stress), (8, stress)] {
        match (&expected, outcome(program, Engine::Native, threads, stress)) {
            (Ok(expected), Ok(found)) => {
                assert_isomorphic(&expected.0, &found.0, &format!("on {threads} threads"));
                assert_eq!((&expected.1, expected.2), (&found.1, found.2), "on {threads} threads");
            }
            (expected, found) => {
                assert_eq!(expected.as_ref().err(), found.as_ref().err(), "on {threads} threads")
            }
        }
    }
}

/// For a session in Inpla's syntax, whose output has this `part`. Compiled C must agree too.
pub(crate) fn assert_agrees_wherever_a_slice_ends(text: &str, part: &str) {
    let reading = read(syntax("inpla"), text).0;
    let expected = followed(&reading, options(Engine::Reference, 1, 0)).expect("it has no error");
    assert!(expected.0.contains(part), "{}", expected.0);
    for (threads, stress) in (0..12).map(|stress| (1, stress)).chain([(2, 3), (4, 7)]) {
        let found = followed(&reading, options(Engine::Native, threads, stress));
        assert_eq!(found.as_ref(), Ok(&expected), "{threads} threads, slices of {stress}");
    }
    [None, Some(5)].into_iter().for_each(|slice| assert_follows(text, slice, "-O0"));
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn the_engines_agree_on_arbitrary_wiring(case in unruly_system(), stress in 1..6_u8) {
        assert_engines_agree(&case.program, stress);
    }

    #[test]
    fn the_engines_agree_on_rules_that_differ_in_their_symbols(text in machine(), stress in 1..30_u8) {
        assert_engines_agree(&read(syntax("inpla"), &text).0.program, stress);
    }

    #[test]
    fn the_engines_agree_on_every_kind_of_program(case in any_program(), stress in 1..6_u8) {
        assert_engines_agree(&case.program, stress);
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn the_engines_agree_on_rules_that_call_each_other(text in dataflow(), stress in 1..30_u8) {
        assert_engines_agree(&read(syntax("inpla"), &text).0.program, stress);
    }

    #[test]
    fn the_engines_agree_on_functional_programs(expression in functional::expression(), stress in 1..30_u8) {
        assert_engines_agree(&expression.case().program, stress);
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn any_order_of_firing_gives_the_same_result(case in any_program(), picks in vec(any::<usize>(), 1..20)) {
        let expected = normal_form(&case.program);
        let (mut stepper, mut picks) = (Stepper::new(&case.program, u64::MAX), picks.into_iter().cycle());
        while let Some(position) = picks.next().and_then(|pick| pick.checked_rem(stepper.active_count())) {
            stepper.make(Move::Fire(position), |_| true);
        }
        prop_assert_eq!(stepper.interactions(), expected.interactions);
        assert_isomorphic(&expected.program, &case.program.with_net(stepper.view().0), "in a chosen order");

        let mut in_rounds = options(Engine::Reference, 1, 0);
        in_rounds.strategy = Order::Rounds;
        assert_isomorphic(&expected.program, &case.program.with_net(reduce(&case.program, &in_rounds)?.net), "in rounds");
    }

    #[test]
    fn undoing_a_move_restores_the_net(case in any_program(), before in 0..5_u64) {
        let mut stepper = Stepper::new(&case.program, u64::MAX);
        stepper.make(Move::Run(before), |_| true);
        let (net, pairs) = stepper.view();
        if stepper.make(Move::Round, |_| true) > 0 {
            prop_assert!(stepper.undo());
        }
        prop_assert_eq!(stepper.view().1, pairs);
        assert_isomorphic(&case.program.with_net(net), &case.program.with_net(stepper.view().0), "after going back");
    }
}

/// Copies a function many times, so that threads meet on wires, and sums up a tree.
const CONTENDED: &str = "
    cons Z deriving dup  cons S(n) deriving dup  cons dup(a, b)  cons Lam(x, body)  cons Sup(a, b)
    cons App(x, r)  cut Lam(y, body) = x . y, body . r
    cons Fan(a, b)  cut Sup(c, d) = a . c, b . d
      cut Lam(x, body) = a . Lam(x1, b1), b . Lam(x2, b2), x . Sup(x1, x2), body . Fan(b1, b2)
    cons Inc(r)  cut Z = r . S(Z)  cut S(n) = r . S(S(n))  cut Sup(a, b) = r . Sup(c, d), a . Inc(c), b . Inc(d)
    cons Twice(f, r)  cut Z = f . r  cut S(n) = f . Fan(App(x, y), App(y, z)), n . Twice(Lam(x, z), r)
    cons Add(y, r)  cut Z = y . r  cut S(x) = r . S(t), x . Add(y, t)
    cons Tree(r)  cut Z = 4'c . Twice(Lam(Inc(out), out), App(Z, r))  cut S(n) = n . dup(Tree(Add(y, r)), Tree(y))
    let result = 5'c . Tree(result)";

#[test]
fn parallel_runs_with_more_threads_than_cores_always_give_the_same_output() {
    let program = syntax("cuts").read_str(CONTENDED).unwrap();
    let (_, text, interactions) = outcome(&program, Engine::Reference, 1, 0).unwrap();
    assert_eq!(text, "result . 512'c\n");
    let threads = 4 * std::thread::available_parallelism().unwrap().get().min(16);
    for round in 0..300_u32 {
        let found = outcome(&program, Engine::Native, threads, 1 + (round % 40) as u8).unwrap();
        assert_eq!((&found.1, found.2), (&text, interactions), "in round {round}");
    }
}

#[test]
fn a_limit_of_exactly_the_interactions_needed_is_enough_and_one_less_is_not() {
    let program = syntax("cuts").read_str(CONTENDED).unwrap();
    let needed = normal_form(&program).interactions;
    for engine in [Engine::Auto, Engine::Reference, Engine::Native] {
        let mut options = options(engine, 2, 0);
        options.max_interactions = Some(needed);
        assert_eq!(reduce(&program, &options).unwrap().interactions, needed);
        options.max_interactions = Some(needed - 1);
        assert_eq!(reduce(&program, &options).unwrap_err().reason, Reason::Interactions);
    }
}

#[test]
fn a_vicious_circle_belongs_to_the_normal_form_on_both_engines() {
    let program = syntax("cuts")
        .read_str("cons S(n)  cons A  cons Tie  cut A = x . S(S(x))  let = A . Tie")
        .unwrap();
    for engine in [Engine::Reference, Engine::Native] {
        assert_eq!(outcome(&program, engine, 1, 0).unwrap().1, "S(S(x1)) . x1\n");
    }
}

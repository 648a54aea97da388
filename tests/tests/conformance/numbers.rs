//! Numbers, guards and value ports mean the same everywhere.

use inet_core::{
    Engine, Move, Number, Program, Reason, Stepper, Strategy as Order, reduce, translate,
};
use inet_tests::numeric::computation;
use inet_tests::systems::system_with_numbers;
use inet_tests::{assert_same_program, config, followed, options, read, reread, syntax};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::compiled::assert_follows;

/// The printed normal form and the count, or nothing for a run-time error.
fn outcome(
    program: &Program,
    engine: Engine,
    threads: usize,
    stress: u8,
    order: Order,
) -> Option<(String, u64)> {
    let mut options = options(engine, threads, stress);
    options.strategy = order;
    match reduce(program, &options) {
        Ok(reduced) => {
            Some((syntax("inpla").notation().print(program, &reduced.net), reduced.interactions))
        }
        Err(stopped) if matches!(stopped.reason, Reason::Failed(_)) => None,
        Err(stopped) => panic!("{stopped}"),
    }
}

fn in_order(program: &Program, picks: &[usize]) -> Option<(String, u64)> {
    let (mut stepper, mut picks) = (Stepper::new(program, u64::MAX), picks.iter().cycle());
    while stepper.failure().is_none()
        && let Some(position) =
            picks.next().and_then(|pick| pick.checked_rem(stepper.active_count()))
    {
        stepper.make(Move::Fire(position), |_| true);
    }
    let text = syntax("inpla").notation().print(program, &stepper.view().0);
    stepper.failure().is_none().then_some((text, stepper.interactions()))
}

fn assert_all_agree(
    program: &Program,
    expected: &Option<(String, u64)>,
    stress: u8,
    picks: &[usize],
) {
    assert_eq!(&in_order(program, picks), expected, "in a chosen order");
    for order in [Order::Full, Order::Rounds] {
        assert_eq!(&outcome(program, Engine::Reference, 1, 0, order), expected, "{order:?}");
    }
    for (threads, stress) in [(1, 0), (1, stress), (2, stress), (8, stress)] {
        let found = outcome(program, Engine::Native, threads, stress, Order::Full);
        assert_eq!(&found, expected, "on {threads} threads with stress {stress}");
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn every_engine_and_order_computes_what_rust_does(computation in computation(), stress in 1..6_u8, picks in vec(any::<usize>(), 1..9)) {
        let (reading, _) = read(syntax("inpla"), &computation.text());
        let expected = computation.outcome().map(|(answer, count)| (format!("answer ~ {answer}\n"), count));
        assert_all_agree(&reading.program, &expected, stress, &picks);
        prop_assert_eq!(&outcome(&reading.program, Engine::Reference, 1, 0, Order::Lazy(None)), &expected);
        let printed = followed(&reading, options(Engine::Reference, 1, 0)).ok();
        prop_assert_eq!(printed, computation.outcome().map(|(answer, count)| (format!("{answer}\n"), count, false)));
    }

    #[test]
    fn every_engine_and_order_agrees_on_pairs_that_wait_or_fail(case in system_with_numbers(), stress in 1..6_u8, picks in vec(any::<usize>(), 1..9)) {
        let expected = outcome(&case.program, Engine::Reference, 1, 0, Order::Full);
        assert_all_agree(&case.program, &expected, stress, &picks);
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_computation_is_written_as_one_that_computes_the_same(computation in computation()) {
        let (inpla, text) = (syntax("inpla"), computation.text());
        let text = translate(read(inpla, &text).0.program, inpla, inpla)?.text;
        let again = reread(inpla, &text, false);
        let expected = computation.outcome().map(|(answer, count)| (format!("answer ~ {answer}\n"), count));
        prop_assert_eq!(outcome(&again, Engine::Reference, 1, 0, Order::Full), expected, "{}", &text);
        prop_assert_eq!(translate(again, inpla, inpla)?.text, text);
    }

    #[test]
    fn a_system_with_numbers_goes_to_inpla_and_to_no_syntax_without_them(case in system_with_numbers()) {
        let again = reread(syntax("inpla"), &syntax("inpla").write(case.program.clone())?.text, false).restored();
        assert_same_program(&case.program, &again);
        let needs_numbers = case.program.rules().any(|rule| !rule.values.is_empty());
        for name in ["postfix", "forth", "fth", "zamuza", "cuts"].into_iter().filter(|_| needs_numbers) {
            prop_assert_eq!(syntax(name).write(case.program.clone()).err().map(|error| error.code), Some("no-numbers"));
        }
    }
}

/// Compiled code divides in different ways by powers of two, by small and large constants and by
/// variables, and then by the size of the operands.
#[test]
fn every_way_to_divide_is_right_at_the_edges() {
    let most = Number::MAX.get();
    let around = |bits: u32| [-1, 0, 1].map(|offset| (1_i64 << bits) + offset);
    let divisors = [1, 3, 7, 10, 641, 1_000_003, most / 3, most - 1, most, -1, -4, -7];
    for divisor in
        divisors.into_iter().chain([1, 2, 4, 24, 30, 31, 32, 61].into_iter().flat_map(around))
    {
        let reach = 1 << divisor.abs().leading_zeros().saturating_sub(2);
        let multiples = [
            0,
            divisor,
            most / divisor * divisor,
            most,
            1 << 31,
            1 << 32,
            reach / divisor * divisor,
            reach,
        ];
        let near = multiples.into_iter().flat_map(|own| [own - 1, own, own + 1]);
        let dividends: Vec<i64> =
            near.flat_map(|own| [own, -own]).map(|own| Number::wrapping(own).get()).collect();
        // The least number has no literal.
        let written =
            |&own: &i64| if own < 0 { format!("{} - 1", own + 1) } else { own.to_string() };
        let text = format!(
            "each(r, int d) >< [] => r ~ [];
             each(r, int d) >< (int n):rest =>
                 r ~ (n / {divisor}):(n % {divisor}):(n / d):(n % d):(ones + 2 * others):t, each(t, d) ~ rest
                 where ones = n % {divisor} == 1 others = n % {divisor} != 3;
             each(answer, {divisor}) ~ [{}]; answer;",
            dividends.iter().map(written).collect::<Vec<_>>().join(", "),
        );
        let results = dividends.iter().flat_map(|own| {
            let (quotient, rest) = (own / divisor, own % divisor);
            [quotient, rest, quotient, rest, i64::from(rest == 1) + 2 * i64::from(rest != 3)]
        });
        let expected: Vec<String> = results.map(|own| Number::wrapping(own).to_string()).collect();
        let reading = read(syntax("inpla"), &text).0;
        let printed = followed(&reading, options(Engine::Native, 1, 0)).map(|(text, ..)| text);
        assert_eq!(printed, Ok(format!("[{}]\n", expected.join(","))), "by {divisor}");
        // Only an optimised build knows its divisors, and that takes long.
        if [2, 7, 16].contains(&divisor) {
            assert_follows(&text, None, "-O2");
        }
    }
}

#[test]
fn branches_that_differ_only_in_a_number_select_by_any_remainder() {
    let moduli = [1, 2, 6, 128, 256, -2];
    let numbers: Vec<i64> =
        [0, 1, 2, 6, 64, 128, 256, 1 << 40].iter().flat_map(|&own| [own, -own]).collect();
    let list = |numbers: Vec<i64>| numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(",");
    let (mut text, mut expected) = (String::new(), String::new());
    for (at, modulus) in moduli.into_iter().enumerate() {
        text += &format!(
            "each{at}(r) >< [] => r ~ [];
             each{at}(r) >< (int n):rest
             | n % ({modulus}) == 0 => r ~ (n + 1):t, each{at}(t) ~ rest
             | _ => r ~ (n - 1):t, each{at}(t) ~ rest;
             each{at}(answer{at}) ~ [{}]; answer{at};\n",
            list(numbers.clone())
        );
        let results = numbers.iter().map(|own| if own % modulus == 0 { own + 1 } else { own - 1 });
        expected += &format!("[{}]\n", list(results.collect()));
    }
    let reading = read(syntax("inpla"), &text).0;
    let printed = followed(&reading, options(Engine::Native, 1, 0)).map(|(text, ..)| text);
    assert_eq!(printed, Ok(expected));
    assert_follows(&text, None, "-O2");
}

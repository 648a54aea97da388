//! The generators must keep making programs that do something.

use inet_core::write::oriented;
use inet_core::{End, Engine, Net, Program, reduce};
use inet_tests::numeric::computation;
use inet_tests::systems::{Wiring, system, system_with_numbers, unruly_system, with_hostile_names};
use inet_tests::{Case, config, functional, normal_form, options, syntax};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

const SAMPLES: usize = 300;

fn samples(strategy: impl Strategy<Value = Case>) -> Vec<Program> {
    let mut runner = TestRunner::new(config(1));
    (0..SAMPLES)
        .map(|_| strategy.new_tree(&mut runner).expect("generators never filter").current().program)
        .collect()
}

#[track_caller]
fn assert_share(programs: &[Program], least_percent: usize, property: impl Fn(&Program) -> bool) {
    let percent =
        100 * programs.iter().filter(|program| property(program)).count() / programs.len();
    assert!(percent >= least_percent, "only {percent}% have the property");
}

fn has_vicious_circle(program: &Program) -> bool {
    let net = program.net();
    let above = |&node: &_| match net.across(End::Port(node, 0)) {
        End::Port(parent, 1..) => Some(parent),
        _ => None,
    };
    net.nodes().any(|node| std::iter::successors(Some(node), above).nth(net.node_count()).is_some())
}

#[test]
fn random_systems_interact_and_leave_results_stuck_pairs_and_vicious_circles() {
    for wiring in [Wiring::Directed, Wiring::WithDuals, Wiring::Arbitrary] {
        let programs = samples(system(wiring));
        assert_share(&programs, 75, |program| normal_form(program).interactions >= 1);
        assert_share(&programs, 25, |program| normal_form(program).interactions >= 10);
        assert_share(&programs, 50, |program| program.net().free_count() > 0);
        assert_share(&programs, 15, |program| {
            normal_form(program).program.net().active_pairs().next().is_some()
        });
        assert_share(&programs, 15, |program| has_vicious_circle(&normal_form(program).program));
    }
}

#[test]
fn each_kind_of_wiring_needs_what_its_name_says() {
    let added = |program: &Program| {
        oriented(program).ok().map(|directed| directed.symbols().len() - program.symbols().len())
    };
    assert_share(&samples(system(Wiring::Directed)), 100, |program| added(program) == Some(0));
    assert_share(&samples(system(Wiring::WithDuals)), 80, |program| added(program) > Some(0));
    assert_share(&samples(system(Wiring::Arbitrary)), 50, |program| added(program).is_none());
}

#[test]
fn unruly_systems_both_end_and_diverge() {
    let mut options = options(Engine::Reference, 1, 0);
    options.max_interactions = Some(2_000);
    let programs = samples(unruly_system());
    assert_share(&programs, 50, |program| reduce(program, &options).is_ok());
    assert_share(&programs, 3, |program| reduce(program, &options).is_err());
    assert_share(&programs, 2, |program| {
        program.symbols().any(|symbol| program[symbol].arity() > 16)
    });
}

#[test]
fn functional_programs_run_for_a_while() {
    let programs = samples(functional::expression().prop_map(|expression| expression.case()));
    assert_share(&programs, 40, |program| normal_form(program).interactions >= 50);
}

#[test]
fn hostile_names_need_renaming_in_every_syntax() {
    let programs = samples(with_hostile_names());
    for name in ["postfix", "zamuza", "cuts", "forth", "inpla"] {
        let is_renamed = |program: &Program| {
            let adapted = syntax(name).adapt(program.clone()).unwrap();
            program.symbols().any(|symbol| adapted.symbol_named(&program[symbol].name).is_none())
        };
        assert_share(&programs, if name == "forth" { 3 } else { 60 }, is_renamed);
    }
}

#[test]
fn programs_with_numbers_finish_and_fail_and_wait() {
    let read = |text: String| Case {
        program: syntax("inpla").read_str(&text).unwrap(),
        is_orientable: true,
    };
    let options = options(Engine::Reference, 1, 0);
    let programs = samples(computation().prop_map(|computation| read(computation.text())));
    assert_share(&programs, 25, |program| {
        reduce(program, &options).is_ok_and(|own| own.interactions > 5)
    });
    assert_share(&programs, 10, |program| reduce(program, &options).is_err());

    let programs = samples(system_with_numbers());
    assert_share(&programs, 10, |program| reduce(program, &options).is_err());
    assert_share(&programs, 10, |program| {
        let has_rule =
            |net: &Net, [a, b]: [_; 2]| program.rule_for(net.symbol(a), net.symbol(b)).is_some();
        reduce(program, &options)
            .is_ok_and(|own| own.net.active_pairs().any(|pair| has_rule(&own.net, pair)))
    });
}

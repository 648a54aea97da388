use inet_core::{Cutoff, End, Engine, Net, Program, Reduced, Strategy as Order, reduce};
use inet_tests::{any_program, config, functional, options, syntax};
use proptest::prelude::*;

fn lazily(program: &Program, cutoff: Option<Cutoff>) -> Reduced {
    let mut options = options(Engine::Reference, 1, 0);
    (options.strategy, options.max_interactions) = (Order::Lazy(cutoff), Some(1_000_000));
    reduce(program, &options).expect("the needed part is finite")
}

/// The symbols of the results in prefix order, if they are plain trees.
fn trees(program: &Program, net: &Net) -> Option<Vec<String>> {
    let (mut names, mut pending) =
        (Vec::new(), Vec::from_iter((0..net.free_count()).map(End::Free)));
    while let Some(end) = pending.pop() {
        let node = net.across(end).principal()?;
        names.push(program[net.symbol(node)].name.clone());
        pending.extend((1..net.ports(node).len()).map(|port| End::Port(node, port)));
    }
    Some(names)
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn a_lazy_run_gives_the_same_trees_in_no_more_interactions(
        case in prop_oneof![any_program(), functional::expression().prop_map(|expression| expression.case())],
    ) {
        let (full, lazy) = (reduce(&case.program, &Default::default())?, lazily(&case.program, None));
        prop_assert!(lazy.interactions <= full.interactions);
        prop_assert_eq!(trees(&case.program, &lazy.net), trees(&case.program, &full.net));
    }
}

fn example(text: &str, depth: Option<usize>) -> (String, u64) {
    let mut program = syntax("cuts").read_str(text).expect("a valid example");
    let cutoff = depth.map(|depth| Cutoff::new(&mut program, depth));
    let reduced = lazily(&program, cutoff);
    (syntax("cuts").notation().print(&program, &reduced.net), reduced.interactions)
}

#[test]
fn a_part_that_diverges_but_is_not_needed_does_not_stop_the_answer() {
    let text = "cons A  cons Spin(r)  cut A = A . Spin(r)  cons Drop  cons First(other, r)  cut A = r . A, other . Drop
                let answer = A . First(never, answer), A . Spin(never)";
    assert_eq!(example(text, None), ("answer . A\n".to_owned(), 1));
}

#[test]
fn an_infinite_stream_is_shown_to_a_depth() {
    let (text, _) = example(include_str!("../../../examples/stream.in"), Some(6));
    assert_eq!(text, "naturals . 0'c :: 1'c :: 2'c :: S(S(...)) :: S(...) :: ... :: ...\n");
}

#[test]
fn t_plus_one_is_greater_than_t_at_every_tick_of_one_clock() {
    let (text, _) = example(include_str!("../../../examples/clock.in"), Some(41));
    assert_eq!(text, format!("holds . {}... :: ...\n", "True :: ".repeat(40)));
}

#[test]
fn the_search_backtracks_to_the_only_solution_and_skips_the_branches_after_it() {
    let source = include_str!("../../../examples/search.in");
    let (text, interactions) = example(source, None);
    assert_eq!(text, "solution . Found(False :: True :: True :: Nil)\n");
    assert!(
        interactions * 4
            < reduce(&syntax("cuts").read_str(source).unwrap(), &Default::default())
                .unwrap()
                .interactions
    );
}

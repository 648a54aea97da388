use rustc_hash::FxHashSet;

use super::super::fuel::Fuel;
use super::super::waves::{STAGES, Waves};
use super::super::word::Word;
use super::super::worker::Pair;
use crate::plan::Tag;

const STAGE: Tag = Tag(3);

fn pair(owner: Tag, element: usize) -> Pair {
    [Word::node(owner, 8), Word::node(Tag(2), 8 * element)]
}

/// Lets the pair on top wake its like at each stage, and tells whether it was held on the way.
fn is_held(waves: &mut Waves, stack: &mut Vec<Pair>, interactions: u32) -> bool {
    let height = stack.len() - 1;
    (0..4 * STAGES).any(|_| {
        waves.follow(stack[height], Fuel::cost(interactions, 0), stack, height);
        stack.len() == height
    })
}

#[test]
fn only_a_few_elements_of_a_stream_are_held() {
    let stages = FxHashSet::from_iter([STAGE]);
    let holds = |own, interactions| {
        is_held(&mut Waves::new(&stages, 100), &mut vec![pair(Tag(4), 1), own], interactions)
    };
    assert!(holds(pair(STAGE, 1), 2));
    assert!(!holds(pair(STAGE, 1), 50), "a batch");
    assert!(!holds(pair(STAGE, 0), 2), "the end of a stream");
    assert!(!holds(pair(Tag(4), 1), 2), "a function that does not stay");
}

#[test]
fn waves_are_let_go_in_time_and_then_run_to_their_end_before_their_producer() {
    let stages = FxHashSet::from_iter([STAGE]);
    let (mut waves, producer) = (Waves::new(&stages, 100), pair(Tag(4), 1));
    let mut stack = vec![producer];
    for element in [1, 2] {
        stack.push(pair(STAGE, element));
        assert!(is_held(&mut waves, &mut stack, 2));
        waves.pass_time(40, &mut stack);
    }
    assert_eq!(stack, [producer]);
    waves.pass_time(40, &mut stack);
    assert_eq!(stack, [producer, pair(STAGE, 1), pair(STAGE, 2)]);
    assert!(is_held(&mut waves, &mut stack, 2), "the other may still join it");
    for left in [vec![producer, pair(STAGE, 2)], vec![producer]] {
        assert!(!is_held(&mut waves, &mut stack, 2));
        let last = stack.remove(1);
        waves.follow(last, Fuel::cost(2, 0), &mut stack, 1);
        assert_eq!(stack, left);
    }
    stack.push(pair(STAGE, 3));
    assert!(is_held(&mut waves, &mut stack, 2));
}

/// A copier wakes an adder and the next copier, and the adder at first only waits for its other stream.
fn passes_a_fork(waves: &mut Waves, stack: &mut Vec<Pair>, beside: Tag) -> bool {
    let height = stack.len();
    (0..4 * STAGES).all(|_| {
        stack.extend([pair(STAGE, 1), pair(beside, 1)]);
        waves.follow(pair(STAGE, 1), Fuel::cost(1, 0), stack, height);
        let is_whole = stack.len() == height + 2;
        stack.truncate(height);
        waves.follow(pair(beside, 1), Fuel::cost(1, 0), stack, height);
        is_whole
    })
}

#[test]
fn a_wave_may_fork_among_different_stages_but_must_wake_nothing_else() {
    let stages = FxHashSet::from_iter([STAGE, Tag(5)]);
    let passes = |beside| passes_a_fork(&mut Waves::new(&stages, 100), &mut Vec::new(), beside);
    assert!(!passes(Tag(5)));
    assert!(passes(Tag(4)));
}

#[test]
fn a_wave_that_was_let_go_for_want_of_other_work_can_be_held_again() {
    let stages = FxHashSet::from_iter([STAGE]);
    let (mut waves, mut stack) = (Waves::new(&stages, 100), vec![pair(Tag(4), 1), pair(STAGE, 1)]);
    assert!(is_held(&mut waves, &mut stack, 2));
    stack.clear();
    assert!(waves.release(&mut stack));
    assert!(!is_held(&mut waves, &mut stack, 2), "nothing could join it");
    stack.push(pair(STAGE, 2));
    assert!(is_held(&mut waves, &mut stack, 2));
}

#[test]
fn looks_for_a_first_wave_become_rarer_but_never_stop() {
    let stages = FxHashSet::default();
    let mut waves = Waves::new(&stages, 100);
    let mut looks_in = |stretches| {
        let mut looks = 0;
        for _ in 0..stretches {
            looks += u32::from(waves.is_watching());
            waves.count_stretch();
        }
        looks
    };
    assert_eq!(looks_in(64), 4);
    looks_in(2_000);
    assert_eq!(looks_in(2_560), 10);
}

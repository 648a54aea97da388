use crate::native::portions::*;
use crate::plan::Tag;

const LOOP: Tag = Tag(2);

fn portion(rounds: u64, cost: u64) -> Portion {
    Portion { tag: LOOP, rounds, cost, break_even: 8 }
}

/// The rounds of each portion, if one is wanted after every 1,024 interactions and a round takes so many.
fn portions(all: &Portions, per_round: u64, cost: u64, looks: u64) -> Vec<u64> {
    let keep = |now| {
        let rounds = all.rounds(LOOP, now)?;
        all.finish(portion(rounds, cost), rounds * per_round, now);
        Some(rounds)
    };
    (0..looks).map(|look| look << 10).filter_map(keep).collect()
}

#[test]
fn portions_grow_until_they_are_worth_a_gift() {
    let all = Portions::default();
    assert_eq!(portions(&all, LEAST_INTERACTIONS / 64, 0, 5), [FIRST_ROUNDS, 8, 32, 64, 64]);
    assert_eq!(portions(&all, 2 * LEAST_INTERACTIONS, 0, 3), [64, 1, 1]);
}

#[test]
fn the_rest_is_split_late_in_the_portion_once_a_round_has_been_measured() {
    let all = Portions::default();
    assert_eq!(all.notice(portion(10, 0)), None);
    all.finish(portion(2, 0), 2000, 0);
    assert_eq!(all.notice(portion(10, 0)), Some(7000));
}

#[test]
fn a_costly_portion_is_larger() {
    let rounds = portions(&Portions::default(), LEAST_INTERACTIONS, LEAST_INTERACTIONS, 4);
    assert_eq!(rounds, [FIRST_ROUNDS, 8, WORTH, WORTH]);
}

#[test]
fn an_overflow_halves_a_portion_for_a_long_while() {
    let all = Portions::default();
    assert_eq!(portions(&all, LEAST_INTERACTIONS / 256, 0, 6).last(), Some(&256));
    all.overflow(portion(200, 0), 0);
    assert_eq!(portions(&all, LEAST_INTERACTIONS / 256, 0, 3), [100, 102, 104]);
}

#[test]
fn a_costly_portion_is_promising_only_while_portions_can_grow() {
    let all = Portions::default();
    all.finish(portion(2, 0), 200, 0);
    assert!(all.is_promising(portion(8, 1000), 8));
    // The list has ended.
    assert!(!all.is_promising(portion(7, 1000), 8));
    assert!(all.is_promising(portion(7, 700), 8));
    all.overflow(portion(16, 0), 0);
    assert!(!all.is_promising(portion(8, 1000), 8));
}

#[test]
fn a_loop_whose_first_rounds_overflow_is_left_alone() {
    let all = Portions::default();
    all.overflow(portion(FIRST_ROUNDS, 0), 0);
    all.finish(portion(FIRST_ROUNDS, 0), 0, 0);
    assert_eq!(
        [PAUSE_AFTER_OVERFLOW - 1, PAUSE_AFTER_OVERFLOW].map(|now| all.rounds(LOOP, now)),
        [None, Some(1)]
    );
}

#[test]
fn a_loop_of_short_rounds_is_tried_ever_more_rarely() {
    assert!(
        (12..20).contains(&portions(&Portions::default(), 7, 0, 4 * LONGEST_PAUSE / 1024).len())
    );
}

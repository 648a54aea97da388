use crate::native::portions::*;
use crate::plan::Tag;

const LOOP: Tag = Tag(2);

/// The rounds of each portion, if one is wanted after every 1,024 interactions and a round takes so many.
fn portions(per_round: u64, cost: u64, looks: u64) -> Vec<u64> {
    let mut all = Portions::default();
    let keep = |now| {
        let rounds = all.rounds(LOOP, now)?;
        all.kept = Some(Portion { tag: LOOP, rounds, cost, break_even: 8 });
        all.finish(rounds * per_round, now);
        Some(rounds)
    };
    (0..looks).map(|look| look << 10).filter_map(keep).collect()
}

#[test]
fn portions_grow_until_they_are_worth_a_gift() {
    assert_eq!(portions(LEAST_INTERACTIONS / 64, 0, 5), [FIRST_ROUNDS, 8, 32, 64, 64]);
    assert_eq!(portions(2 * LEAST_INTERACTIONS, 0, 3), [FIRST_ROUNDS, 1, 1]);
}

#[test]
fn a_costly_portion_is_larger() {
    assert_eq!(
        portions(LEAST_INTERACTIONS, LEAST_INTERACTIONS, 4),
        [FIRST_ROUNDS, 8, WORTH, WORTH]
    );
}

#[test]
fn an_overflow_halves_a_portion_for_a_long_while() {
    let (mut all, mut rounds) = (Portions::default(), Vec::new());
    all.kept = Some(Portion { tag: LOOP, rounds: 200, cost: 0, break_even: 8 });
    all.overflow();
    for _ in 0..3 {
        rounds.extend(all.rounds(LOOP, 0));
        all.kept = Some(Portion { tag: LOOP, rounds: 100, cost: 0, break_even: 8 });
        all.finish(1_000, 0);
    }
    assert_eq!(rounds, [100, 102, 104]);
}

#[test]
fn a_loop_of_short_rounds_is_tried_ever_more_rarely() {
    assert!((12..20).contains(&portions(7, 0, 4 * LONGEST_PAUSE / 1024).len()));
}

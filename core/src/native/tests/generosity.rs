use crate::native::generosity::*;

#[test]
fn gifts_that_come_to_nothing_become_rare_until_one_pays() {
    let generosity = Generosity::new();
    (0..20).for_each(|_| generosity.judge(USUAL_PAIRS, 0));
    assert_eq!(generosity.allowance(MOST_PATIENCE), None);
    assert!(generosity.allowance(MOST_PATIENCE + 1).is_some());
    generosity.judge(1, WORTHWHILE);
    assert!(generosity.allowance(1).is_some());
}

#[test]
fn gifts_of_small_tasks_grow_until_they_pay() {
    let generosity = Generosity::new();
    let gift = || generosity.allowance(1).unwrap() as u64;
    (0..20).for_each(|_| generosity.judge(gift(), gift() * 20));
    assert!((WORTHWHILE..8 * WORTHWHILE).contains(&(gift() * 20)));
}

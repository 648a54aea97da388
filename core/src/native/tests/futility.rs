use crate::native::futility::*;

/// The gifts in so many interactions, if one is wanted after each slice and leaves this much work.
fn gifts(futility: &Futility, interactions: std::ops::Range<u64>, work: u64) -> usize {
    let is_given = |&now: &u64| {
        let is_allowed = futility.allows_gifts(now);
        is_allowed.then(|| futility.hear(work, now)).is_some()
    };
    interactions.step_by(1 << 11).filter(is_given).count()
}

#[test]
fn futile_gifts_become_rare_until_one_is_of_use() {
    let (futility, phase) = (Futility::default(), 4 * LONGEST_PAUSE);
    assert!((12..30).contains(&gifts(&futility, 0..phase, LEAST_INTERACTIONS - 1)));
    let slices = (phase >> 11) as usize;
    assert!(gifts(&futility, phase..2 * phase, LEAST_INTERACTIONS) >= slices / 4 * 3);
}

#[test]
fn a_few_futile_gifts_delay_no_other() {
    assert_eq!(gifts(&Futility::default(), 0..10 << 11, 0), 10);
}

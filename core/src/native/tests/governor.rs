use std::time::Duration;

use crate::native::governor::*;

/// The part of a second that is spent sharing, if that changes the rate by a factor.
fn part_shared(governor: &Governor, now: &mut Progress, factor: f64) -> f64 {
    const STEPS: u32 = 10_000;
    let mut shared = 0;
    for _ in 0..STEPS {
        shared += u32::from(governor.is_sharing());
        now.time += Duration::from_secs(1) / STEPS;
        now.interactions += if governor.is_sharing() { (1e4 * factor) as u64 } else { 10_000 };
        governor.observe(*now, 1_000);
    }
    f64::from(shared) / f64::from(STEPS)
}

#[test]
fn the_faster_way_gets_nearly_all_the_time_even_when_that_changes() {
    let (governor, mut now) = (Governor::new(), Progress::default());
    assert!(part_shared(&governor, &mut now, 1.8) > 0.95);
    assert!(part_shared(&governor, &mut now, 0.7) < 0.1);
    assert!(part_shared(&governor, &mut now, 1.3) > 0.9);
}

#[test]
fn sharing_stays_on_while_it_makes_no_difference() {
    assert!(part_shared(&Governor::new(), &mut Progress::default(), 1.0) > 0.95);
}

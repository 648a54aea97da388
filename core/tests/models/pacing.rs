//! What threads learn and decide together without a lock.

use loom::sync::Arc;
use loom::thread;

use crate::back_pressure::{BackPressure, FIRST, Growth, HEAD_START};
use crate::generosity::{Generosity, MOST_PATIENCE, USUAL_PAIRS, WORTHWHILE};

#[test]
fn work_that_is_handed_back_is_done_once_whoever_leaves_first() {
    loom::model(|| {
        let pressure = Arc::new(BackPressure::new());
        let work = |pressure: &BackPressure<()>, ticket, mut own: Vec<()>| {
            let mut growth = Growth::new(ticket);
            pressure.is_too_far_ahead(&mut growth, 0);
            growth.add(2 * HEAD_START);
            own.extend(pressure.collect(ticket));
            if pressure.is_too_far_ahead(&mut growth, 2 * HEAD_START) {
                pressure.hand_back(ticket, &mut own);
            }
            own.len() + (0..3).map(|_| pressure.leave(ticket).len()).sum::<usize>()
        };
        let (ticket, shared) = (pressure.ticket_before(FIRST), pressure.clone());
        let helper = thread::spawn(move || work(&shared, ticket, vec![()]));
        assert_eq!(work(&pressure, FIRST, Vec::new()) + helper.join().expect("it ends"), 1);
    });
}

#[test]
fn judgements_that_cross_leave_gifts_possible() {
    loom::model(|| {
        let generosity = Arc::new(Generosity::new());
        let spawn = |interactions| {
            let generosity = generosity.clone();
            thread::spawn(move || generosity.judge(USUAL_PAIRS, interactions))
        };
        [0, WORTHWHILE - 1]
            .map(spawn)
            .into_iter()
            .for_each(|thread| thread.join().expect("it ends"));
        assert!(generosity.allowance(MOST_PATIENCE + 1) >= Some(USUAL_PAIRS as usize));
    });
}

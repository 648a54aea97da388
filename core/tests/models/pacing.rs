//! What threads learn and decide together without a lock.

use loom::sync::Arc;
use loom::thread;

use crate::back_pressure::{BackPressure, FIRST, Growth, HEAD_START, Ticket};

/// How much work a thread gets before it is out of the line.
fn leave(pressure: &BackPressure<()>, ticket: Ticket) -> usize {
    std::iter::repeat_with(|| pressure.leave(ticket).len()).take_while(|&work| work > 0).sum()
}

#[test]
fn work_that_is_handed_back_is_done_once_whoever_leaves_first() {
    loom::model(|| {
        let pressure = Arc::new(BackPressure::new());
        let work = |pressure: &BackPressure<()>, mut growth: Growth, mut own: Vec<()>| {
            let ticket = growth.ticket;
            pressure.is_too_far_ahead(&mut growth, 0);
            growth.add(2 * HEAD_START);
            own.extend(pressure.collect(ticket));
            if pressure.is_too_far_ahead(&mut growth, 2 * HEAD_START) {
                pressure.hold(growth, 0);
                assert!(!pressure.allows_gifts(2 * HEAD_START, 0));
                pressure.hand_back(ticket, &mut own);
            }
            own.len() + leave(pressure, ticket)
        };
        let first = Growth::new(FIRST);
        let (place, shared) = (pressure.place_before(first), pressure.clone());
        let helper = thread::spawn(move || work(&shared, place, vec![()]));
        assert_eq!(work(&pressure, first, Vec::new()) + helper.join().expect("it ends"), 1);
        assert_eq!(pressure.waiting(), 0);
    });
}

#[test]
fn work_is_done_once_although_the_lead_changes_meanwhile() {
    loom::model(|| {
        let pressure = Arc::new(BackPressure::new());
        let mut first = Growth::new(FIRST);
        let (mut place, shared) = (pressure.place_before(first), pressure.clone());
        first.add(2 * HEAD_START);
        pressure.contest_lead(&mut first, || false);
        let helper = thread::spawn(move || {
            shared.contest_lead(&mut place, || true);
            leave(&shared, place.ticket)
        });
        let mut own = vec![()];
        pressure.hand_back(FIRST, &mut own);
        assert_eq!(own.len() + helper.join().expect("it ends"), 1);
        assert_eq!(pressure.waiting(), 0);
    });
}

#[test]
fn of_two_threads_that_hand_their_work_over_one_keeps_it_all() {
    loom::model(|| {
        let pressure = Arc::new(BackPressure::new());
        let work = |pressure: &BackPressure<()>, ticket| {
            let mut own = vec![()];
            pressure.hand_over(ticket, &mut own);
            own.len() + leave(pressure, ticket)
        };
        let (place, shared) = (pressure.place_before(Growth::new(FIRST)), pressure.clone());
        let helper = thread::spawn(move || work(&shared, place.ticket));
        let kept = [work(&pressure, FIRST), helper.join().expect("it ends")];
        assert!(matches!(kept, [0, 2] | [2, 0]), "{kept:?}");
    });
}

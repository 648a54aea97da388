use crate::native::back_pressure::*;

fn grown(pressure: &BackPressure<char>, ticket: Ticket, nodes: i64) -> Growth {
    let mut growth = Growth::new(ticket);
    pressure.is_too_far_ahead(&mut growth, 0);
    growth.add(nodes);
    growth
}

#[test]
fn a_producer_is_too_far_ahead_only_while_its_backlog_is_not_consumed() {
    let pressure = BackPressure::new();
    let mut producer = grown(&pressure, pressure.ticket_before(FIRST), 2 * HEAD_START);
    assert!(pressure.is_too_far_ahead(&mut producer, 2 * HEAD_START));
    assert!(!pressure.is_too_far_ahead(&mut producer, HEAD_START));
}

#[test]
fn all_may_grow_a_net_that_the_leader_grows() {
    let (pressure, nodes) = (BackPressure::new(), 100 * HEAD_START);
    let mut helper = grown(&pressure, pressure.ticket_before(FIRST), nodes);
    assert!(!pressure.is_too_far_ahead(&mut grown(&pressure, FIRST, nodes), 2 * nodes));
    assert!(!pressure.is_too_far_ahead(&mut helper, 2 * nodes));
}

#[test]
fn work_comes_back_in_the_order_that_it_was_given() {
    let pressure = BackPressure::new();
    let [earlier, later] = [(); 2].map(|()| pressure.ticket_before(FIRST));
    assert!(
        pressure.hand_back(earlier, &mut vec!['a']) && pressure.hand_back(later, &mut vec!['b'])
    );
    assert!(!pressure.hand_back(FIRST, &mut vec!['c']));
    assert_eq!(pressure.leave(FIRST), ['a', 'b']);
}

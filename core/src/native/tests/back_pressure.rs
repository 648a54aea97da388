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
    let mut producer =
        grown(&pressure, pressure.place_before(Growth::new(FIRST)).ticket, 2 * HEAD_START);
    assert!(pressure.is_too_far_ahead(&mut producer, 2 * HEAD_START));
    assert!(!pressure.is_too_far_ahead(&mut producer, HEAD_START));
}

#[test]
fn all_but_the_stages_of_a_pipeline_may_grow_a_net_that_the_leader_grows() {
    let (pressure, nodes) = (BackPressure::new(), 100 * HEAD_START);
    let mut helper = grown(&pressure, pressure.place_before(Growth::new(FIRST)).ticket, nodes);
    assert!(!pressure.is_too_far_ahead(&mut grown(&pressure, FIRST, nodes), 2 * nodes));
    assert!(!pressure.is_too_far_ahead(&mut helper, 2 * nodes));
    helper.is_streaming = true;
    assert!(pressure.is_too_far_ahead(&mut helper, 2 * nodes));
}

#[test]
fn a_batch_as_large_as_the_leaders_last_is_not_too_far_ahead_until_that_is_long_ago() {
    let (pressure, batch) = (BackPressure::new(), 2 * HEAD_START);
    let mut helper = grown(&pressure, pressure.place_before(Growth::new(FIRST)).ticket, batch);
    let mut leader = grown(&pressure, FIRST, batch);
    pressure.is_too_far_ahead(&mut leader, 2 * batch);
    leader.add(-batch);
    let is_ahead = [(); 100].map(|()| {
        pressure.is_too_far_ahead(&mut leader, batch);
        pressure.is_too_far_ahead(&mut helper, batch)
    });
    assert_eq!([is_ahead[0], is_ahead[10], is_ahead[99]], [false, false, true]);
}

#[test]
fn work_comes_back_in_the_order_that_it_was_given() {
    let pressure = BackPressure::new();
    let [earlier, later] = [(); 2].map(|()| pressure.place_before(Growth::new(FIRST)).ticket);
    assert!(
        pressure.hand_back(earlier, &mut vec!['a']) && pressure.hand_back(later, &mut vec!['b'])
    );
    assert!(!pressure.hand_back(FIRST, &mut vec!['c']));
    assert_eq!(pressure.leave(FIRST), ['a', 'b']);
}

#[test]
fn even_the_leader_can_hand_its_work_over_unless_it_is_alone() {
    let pressure = BackPressure::new();
    let [earlier, later] = [(); 2].map(|()| pressure.place_before(Growth::new(FIRST)).ticket);
    assert!(pressure.hand_over(FIRST, &mut vec!['a']));
    assert!(pressure.hand_over(earlier, &mut vec!['b']));
    let mut last = vec!['c'];
    assert!(!pressure.hand_over(later, &mut last));
    assert_eq!((last, pressure.leave(later)), (vec!['c'], vec!['b', 'a']));
}

#[test]
fn a_producer_that_changes_threads_stays_ahead() {
    let pressure = BackPressure::new();
    let giver = grown(&pressure, pressure.place_before(Growth::new(FIRST)).ticket, HEAD_START);
    let mut taker = pressure.place_before(giver);
    taker.add(1);
    assert!(pressure.is_too_far_ahead(&mut taker, HEAD_START + 1));
}

#[test]
fn gifts_wait_for_a_backlog_to_be_consumed_but_not_for_ever() {
    let pressure = BackPressure::new();
    pressure.hold(grown(&pressure, FIRST, 2 * HEAD_START), 0);
    assert!(!pressure.allows_gifts(HEAD_START, 1_000));
    assert!(pressure.allows_gifts(0, 1_000) && pressure.allows_gifts(HEAD_START, MOST_PATIENCE));
}

#[test]
fn the_lead_changes_only_if_the_leaders_work_piles_up_and_anothers_is_drained() {
    for (nodes, drained, changes) in [
        (2 * HEAD_START, [false, true], true),
        (2 * HEAD_START, [true, true], false),
        (2 * HEAD_START, [false, false], false),
        (HEAD_START, [false, true], false),
    ] {
        let pressure = BackPressure::new();
        let mut helper = pressure.place_before(Growth::new(FIRST));
        let mut first = grown(&pressure, FIRST, nodes);
        pressure.contest_lead(&mut first, || drained[0]);
        pressure.contest_lead(&mut helper, || drained[1]);
        assert_eq!(pressure.is_too_far_ahead(&mut first, nodes), changes);
        assert_eq!(pressure.hand_back(FIRST, &mut vec!['a']), changes);
    }
}

#[test]
fn only_what_the_leader_has_added_since_it_was_last_drained_counts_against_it() {
    for (since, changes) in [(HEAD_START, false), (HEAD_START + 1, true)] {
        let pressure = BackPressure::new();
        let mut helper = pressure.place_before(Growth::new(FIRST));
        let mut first = grown(&pressure, FIRST, 2 * HEAD_START);
        pressure.contest_lead(&mut first, || true);
        first.add(since);
        pressure.contest_lead(&mut first, || false);
        pressure.contest_lead(&mut helper, || true);
        assert_eq!(pressure.hand_back(FIRST, &mut vec!['a']), changes);
    }
}

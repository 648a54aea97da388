use crate::native::fuel::*;

#[test]
fn a_long_slice_is_soon_forgotten_only_if_it_adds_many_nodes() {
    let slice_after = |nodes| {
        let mut fuel = Fuel::new(LONGEST_SLICE);
        fuel.renew(Traffic { forks: 1_000, ..Traffic::default() }, true);
        assert_eq!(fuel.slice(), LONGEST_SLICE as u64);
        fuel.counter += Fuel::cost(LONGEST_SLICE as u32, nodes);
        fuel.renew(Traffic::default(), true);
        fuel.slice() as i64
    };
    assert!(slice_after(0) > LONGEST_SLICE * 9 / 10);
    assert!(slice_after(400_000) < LONGEST_SLICE / 10);
}

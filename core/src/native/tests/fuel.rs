use crate::native::fuel::*;

#[test]
fn a_long_slice_is_soon_forgotten_only_if_it_adds_many_nodes() {
    let slice_after = |nodes| {
        let mut fuel = Fuel::new(LONGEST_SLICE, MOST_FRAMES);
        fuel.renew(Traffic { forks: 1_000, ..Traffic::default() }, true);
        assert_eq!(fuel.slice(), LONGEST_SLICE as u64);
        fuel.counter += Fuel::cost(LONGEST_SLICE as u32, nodes);
        fuel.renew(Traffic::default(), true);
        fuel.slice() as i64
    };
    assert!(slice_after(0) > LONGEST_SLICE * 9 / 10);
    assert!(slice_after(400_000) < LONGEST_SLICE / 10);
}

#[test]
fn slices_grow_for_a_fold_only_if_the_stack_could_have_held_the_last() {
    let growth_after = |slices, frames| {
        let mut fuel = Fuel::new(LONGEST_SLICE, frames);
        let (shortest, folding) = (fuel.slice(), Traffic { folded: 100, ..Traffic::default() });
        for last in std::iter::repeat_n(folding, slices)
            .chain([Traffic { put_off: 1, ..Traffic::default() }])
        {
            fuel.renew(last, true);
            assert_eq!(fuel.slice(), shortest);
        }
        fuel.renew(folding, true);
        fuel.slice() / shortest
    };
    assert_eq!(growth_after(10, MOST_FRAMES), 50);
    assert_eq!(growth_after(10, 499), 1);
    assert_eq!(growth_after(2_000, MOST_FRAMES), 1);
}

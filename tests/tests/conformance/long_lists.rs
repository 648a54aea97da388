//! The nodes of a long list move while it is sorted or filtered, which must change no result.

use crate::compiled::assert_prints_on_any_threads_and_in_c;

const SORTS: &str = include_str!("../../programs/long-sorts.inpla.in");
const MODULUS: u64 = 1_000_003;

fn expected() -> String {
    let numbers = std::iter::successors(Some(1), |seed| Some((seed * 1103 + 12345) % MODULUS));
    let mut sorted: Vec<u64> = numbers.take(150_000).collect();
    sorted.sort_unstable();
    let weight = |change: fn(u64) -> u64| {
        (0..).zip(&sorted).map(|(place, &x)| place * change(x)).sum::<u64>() % MODULUS
    };
    format!("{}\n{}\n", weight(|x| x), weight(|x| x + x % 7))
}

#[test]
fn long_lists_are_sorted_on_any_number_of_threads_and_in_c() {
    assert_prints_on_any_threads_and_in_c(SORTS, &expected());
}

#[test]
fn a_long_list_keeps_its_order_while_filters_thin_it_out() {
    let josephus = include_str!("../../../cli/benches/peers/programs/josephus.in");
    let last = (2..=300_000).fold(0, |survivor, ring| (survivor + 7) % ring) + 1;
    let text = josephus.replace("1500000", "300000");
    assert_prints_on_any_threads_and_in_c(&text, &format!("[{last}]\n"));
}

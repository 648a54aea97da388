//! The nodes of a long list move while it is sorted, which must change no result.

use inet_core::Engine;
use inet_tests::{followed, options, read, syntax};

use crate::compiled::assert_session_gives;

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
    let reading = read(syntax("inpla"), SORTS).0;
    let run = |threads, stress| followed(&reading, options(Engine::Native, threads, stress));
    let alone = run(1, 0).expect("it has no error");
    assert_eq!(alone.0, expected());
    for (threads, stress) in [(1, 200), (2, 0), (4, 0), (3, 200)] {
        assert_eq!(run(threads, stress).as_ref(), Ok(&alone), "{threads} threads");
    }
    assert_session_gives(SORTS, None, "-O1", |_| Some(alone));
}

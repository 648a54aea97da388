use super::super::allocator::Allocator;
use super::super::gather::{Gatherer, List};
use super::super::heap::Heap;
use super::super::word::{WORD_BYTES, Word};
use crate::Number;
use crate::plan::Tag;

const CONS: Tag = Tag(2);
const BLOCKS: usize = 1 << 17;
const LENGTH: usize = 5_000;

/// The list of the positions, in the blocks that `block` picks for them. Every hundredth tail is a full
/// wire, and the last is an empty one.
fn list(heap: &Heap, arity: usize, tail: usize, block: impl Fn(usize) -> usize) -> Word {
    let mut allocator = Allocator::new(heap);
    let blocks: Vec<usize> = (0..BLOCKS).map(|_| allocator.allocate(arity)).collect();
    let mut wire = |content| {
        let wire = Word::wire(allocator.allocate(0));
        // SAFETY: the cell is new.
        unsafe { *wire.field(0) = content };
        wire
    };
    (0..LENGTH).rfold(wire(Word::EMPTY), |rest, position| {
        let node = Word::node(CONS, blocks[block(position)]);
        let rest = if position % 100 == 99 { wire(rest) } else { rest };
        for field in 0..arity {
            let number = Word::of_number(Number::wrapping((position + field) as i64));
            // SAFETY: the node has this field.
            unsafe { *node.field(field) = if field == tail { rest } else { number } };
        }
        node
    })
}

/// The nodes of such a list, whose fields must be what they were.
fn nodes(mut word: Word, arity: usize, tail: usize) -> Vec<usize> {
    let mut addresses = Vec::new();
    while word != Word::EMPTY {
        // SAFETY: a word of the list names a cell or a node with these fields.
        let field = |field| unsafe { *word.field(field) };
        if word.is_wire() {
            word = field(0);
            continue;
        }
        for own in (0..arity).filter(|&own| own != tail) {
            assert_eq!(field(own).number().map(Number::get), Some((addresses.len() + own) as i64));
        }
        addresses.push(word.address());
        word = field(tail);
    }
    assert_eq!(addresses.len(), LENGTH);
    addresses
}

/// The addresses before a look and after it.
fn looked_at(
    (arity, tail): (usize, usize),
    nodes_in_net: usize,
    max_memory: Option<u64>,
    block: impl Fn(usize) -> usize,
) -> [Vec<usize>; 2] {
    let heap = Heap::new(arity + 1).unwrap();
    let first = list(&heap, arity, tail, block);
    let before = nodes(first, arity, tail);
    let list = List { first, arity, is_shared: false, nodes_in_net: nodes_in_net as i64 };
    // SAFETY: nothing else names the list.
    unsafe { Gatherer::new(max_memory).look(&list, &mut Allocator::new(&heap)) };
    [before, nodes(first, arity, tail)]
}

fn scattered(position: usize) -> usize {
    position * 7_919 % BLOCKS
}

#[test]
fn a_scattered_list_keeps_its_elements_and_comes_to_lie_together() {
    for shape @ (arity, _) in [(1, 0), (2, 1), (2, 0), (3, 2), (9, 4)] {
        let [_, after] = looked_at(shape, BLOCKS, None, scattered);
        let adjacent = after.windows(2).filter(|two| two[1] == two[0] + arity * WORD_BYTES).count();
        assert!(adjacent > LENGTH * 4 / 5, "{adjacent} for {shape:?}");
    }
}

#[test]
fn a_list_is_moved_in_one_piece_though_parts_of_it_are_not_so_thin() {
    let stride = |run: usize| if run > 3 && run % 2 == 1 { 2 } else { 8 };
    let half_dense_at_times = |at: usize| at / 256 * 2_048 + at % 256 * stride(at / 256);
    let [before, after] = looked_at((2, 1), BLOCKS, None, half_dense_at_times);
    assert!(before.iter().zip(&after).skip(1_000).all(|(before, after)| before != after));
}

#[test]
fn runs_that_are_woven_together_stay_where_they_are() {
    for shape in [(2, 1), (9, 4)] {
        let [before, after] = looked_at(shape, BLOCKS, None, |at| at % 8 * (BLOCKS / 8) + at / 8);
        assert_eq!(before, after);
    }
}

#[test]
fn no_copy_is_made_near_a_limit_on_memory() {
    let [before, after] = looked_at((2, 1), BLOCKS, Some(4 << 20), scattered);
    assert_eq!(before, after);
}

#[test]
fn a_list_in_a_small_net_stays_where_it_is_however_large_the_heap() {
    let [before, after] = looked_at((2, 1), LENGTH, None, scattered);
    assert_eq!(before, after);
}

use super::super::allocator::Allocator;
use super::super::heap::Heap;
use super::super::holes::{SMALL_INPUT, fills_small_hole};
use super::super::word::Word;
use crate::plan::{Plans, Purpose, unary_functions};
use crate::{Number, Symbol};

#[test]
fn a_pair_fills_a_small_hole_if_it_is_waited_for_and_its_input_is_small_and_whole() {
    let (mut program, heap) = (unary_functions(), Heap::new(2).unwrap());
    program.add_symbol(Symbol::new("Z", 0));
    let plans = Plans::new(&program, program.symbols(), Purpose::Trace).unwrap();
    let [zero, successor, fold] =
        ["Z", "S", "fold"].map(|own| plans.tag(program.symbol_named(own).unwrap()));
    let mut allocator = Allocator::new(&heap);
    let mut block = |tag, content| {
        let word = Word::node(tag, allocator.allocate(1));
        // SAFETY: the block is new, and has one field.
        unsafe { *word.field(0) = content };
        word
    };
    let (hole, end) = (block(Word::EMPTY.tag(), Word::EMPTY), Word::node(zero, 0));
    let consumer = block(fold, hole);
    let awaited = block(hole.tag(), consumer);
    let mut fills = |output, length, end| {
        let input = (0..length).fold(end, |rest, _| block(successor, rest));
        // SAFETY: nothing else uses the heap.
        unsafe { fills_small_hole(&plans, [block(fold, output), input]) }
    };
    assert!(fills(awaited, 3, end));
    assert!(!fills(hole, 3, end), "nothing waits");
    assert!(!fills(awaited, SMALL_INPUT + 1, end), "a large input");
    assert!(!fills(awaited, 3, hole), "an unfinished input");
    assert!(!fills(awaited, 0, Word::of_number(Number::wrapping(1))), "a number");
}

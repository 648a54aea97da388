use super::super::allocator::Allocator;
use super::super::heap::Heap;
use super::super::readiness::Readiness;
use super::super::word::Word;
use crate::plan::{Plans, Purpose, unary_functions};
use crate::{Number, Symbol};

#[test]
fn a_producer_is_out_of_order_while_the_walk_that_waits_for_it_lacks_its_state() {
    let (mut program, heap) = (unary_functions(), Heap::new(2).unwrap());
    program.add_symbol(Symbol::new("walk", 1));
    let mut plans = Plans::new(&program, program.symbols(), Purpose::Trace).unwrap();
    let [map, walk] = ["map", "walk"].map(|own| plans.tag(program.symbol_named(own).unwrap()));
    plans.copying.ordered_walks.insert(walk, 0);
    let mut allocator = Allocator::new(&heap);
    let mut block = |tag, content| {
        let word = Word::node(tag, allocator.allocate(1));
        // SAFETY: the block is new, and has one field.
        unsafe { *word.field(0) = content };
        word
    };
    let hole = block(Word::EMPTY.tag(), Word::EMPTY);
    let mut is_out_of_order = |consumers: &[_], last_field| {
        let output = consumers.iter().rev().fold(last_field, |field, &consumer| {
            let node = block(consumer, field);
            block(hole.tag(), node)
        });
        // SAFETY: nothing else uses the heap.
        unsafe { Readiness::new(&plans).is_out_of_order(block(map, output)) }
    };
    assert!(is_out_of_order(&[walk], hole));
    assert!(is_out_of_order(&[map, walk], hole));
    assert!(!is_out_of_order(&[walk], Word::of_number(Number::wrapping(1))), "it has come");
    assert!(!is_out_of_order(&[map, map], hole), "no walk waits");
}

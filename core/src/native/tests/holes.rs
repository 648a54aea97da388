use super::super::allocator::Allocator;
use super::super::heap::Heap;
use super::super::holes::{SMALL_INPUT, fills_small_hole};
use super::super::word::Word;
use crate::plan::Plans;
use crate::{Direction, NetBuilder, Number, Program, Rule, Symbol};

/// It has the rule `walk(r) >< S(x) => walk(r) ~ x`.
fn program() -> Program {
    let mut program = Program::default();
    let mut add = |name, directions: [Direction; 2]| {
        let mut symbol = Symbol::new(name, 1);
        for (port, direction) in symbol.ports_mut().iter_mut().zip(directions) {
            port.direction = Some(direction);
        }
        program.add_symbol(symbol)
    };
    let successor = add("S", [Direction::Output, Direction::Input]);
    let walk = add("walk", [Direction::Input, Direction::Output]);
    program.add_symbol(Symbol::new("Z", 0));
    let mut body = NetBuilder::default();
    let free = body.exposed(2);
    body.node(walk, [free[1], free[0]], None);
    program.add_rule(Rule::new(walk, successor, body.finish(), None)).unwrap();
    program
}

#[test]
fn a_pair_fills_a_small_hole_if_it_is_waited_for_and_its_input_is_small_and_whole() {
    let (program, heap) = (program(), Heap::new(2).unwrap());
    let plans = Plans::new(&program, program.symbols(), false).unwrap();
    let [zero, successor, walk] =
        ["Z", "S", "walk"].map(|own| plans.tag(program.symbol_named(own).unwrap()));
    let mut allocator = Allocator::new(&heap);
    let mut block = |tag, content| {
        let word = Word::node(tag, allocator.allocate(1));
        // SAFETY: the block is new, and has one field.
        unsafe { *word.field(0) = content };
        word
    };
    let (hole, end) = (block(Word::EMPTY.tag(), Word::EMPTY), Word::node(zero, 0));
    let consumer = block(walk, hole);
    let awaited = block(hole.tag(), consumer);
    let mut fills = |output, length, end| {
        let input = (0..length).fold(end, |rest, _| block(successor, rest));
        // SAFETY: nothing else uses the heap.
        unsafe { fills_small_hole(&plans, [block(walk, output), input]) }
    };
    assert!(fills(awaited, 3, end));
    assert!(!fills(hole, 3, end), "nothing waits");
    assert!(!fills(awaited, SMALL_INPUT + 1, end), "a large input");
    assert!(!fills(awaited, 3, hole), "an unfinished input");
    assert!(!fills(awaited, 0, Word::of_number(Number::wrapping(1))), "a number");
}

use super::super::allocator::Allocator;
use super::super::heap::Heap;
use super::super::readiness::{MOST_SEARCHED, Readiness};
use super::super::word::Word;
use crate::Symbol;
use crate::plan::{Plans, Purpose, Tag, unary_functions};

/// Makes nodes of `S`, of `map`, and of a `function` whose one field is an input.
struct Nodes<'a> {
    allocator: Allocator<'a>,
    zero: Word,
    successor: Tag,
    map: Tag,
    function: Tag,
}

impl Nodes<'_> {
    fn node(&mut self, tag: Tag, field: Word) -> Word {
        let word = Word::node(tag, self.allocator.allocate(1));
        // SAFETY: the block is new, and has one field.
        unsafe { *word.field(0) = field };
        word
    }

    fn wire(&mut self, content: Word) -> Word {
        self.node(Word::EMPTY.tag(), content)
    }

    /// The function with this input, behind so many maps.
    fn fed(&mut self, maps: usize, input: Word) -> Word {
        (0..maps).fold(self.node(self.function, input), |consumer, _| {
            let output = self.wire(consumer);
            self.node(self.map, output)
        })
    }

    fn successors(&mut self, count: usize, end: Word) -> Word {
        (0..count).fold(end, |rest, _| self.node(self.successor, rest))
    }
}

fn with_function(mark: impl Fn(&mut Plans, Tag), check: impl Fn(Readiness, Nodes)) {
    let (mut program, heap) = (unary_functions(), Heap::new(2).unwrap());
    program.add_symbol(Symbol::new("function", 1));
    let zero = program.add_symbol(Symbol::new("Z", 0));
    let mut plans = Plans::new(&program, program.symbols(), Purpose::Trace).unwrap();
    let [successor, map, function] =
        ["S", "map", "function"].map(|own| plans.tag(program.symbol_named(own).unwrap()));
    mark(&mut plans, function);
    let (allocator, zero) = (Allocator::new(&heap), Word::node(plans.tag(zero), 0));
    check(Readiness::new(&plans), Nodes { allocator, zero, successor, map, function });
}

#[test]
fn a_producer_is_early_while_the_function_that_waits_for_it_lacks_its_table() {
    let mark = |plans: &mut Plans, tag| plans.copying.tables.extend([(tag, 0)]);
    with_function(mark, |readiness, mut nodes| {
        let (hole, zero) = (nodes.wire(Word::EMPTY), nodes.zero);
        for maps in 0..3 {
            // SAFETY: nothing else uses the heap.
            let mut is_early = |table| unsafe { readiness.is_early(nodes.fed(maps, table), false) };
            assert_eq!([hole, zero].map(&mut is_early), [true, false], "behind {maps} maps");
        }
    });
}

#[test]
fn a_producer_is_out_of_order_while_the_walk_that_waits_for_it_lacks_its_second_input() {
    let mark = |plans: &mut Plans, tag| plans.copying.light_walks.extend([(tag, 0)]);
    with_function(mark, |readiness, mut nodes| {
        let (hole, zero) = (nodes.wire(Word::EMPTY), nodes.zero);
        // SAFETY: nothing else uses the heap.
        let is_out_of_order = |producer| unsafe { readiness.is_out_of_order(producer) };
        assert!(is_out_of_order(nodes.fed(1, hole)));
        assert!(is_out_of_order(nodes.fed(2, hole)));
        assert!(!is_out_of_order(nodes.fed(1, zero)), "it has come");
        assert!(!is_out_of_order(nodes.fed(2, zero)), "it has come");
        nodes.function = nodes.map;
        assert!(!is_out_of_order(nodes.fed(2, hole)), "no walk waits");
    });
}

#[test]
fn what_feeds_an_iteration_waits_only_for_other_threads() {
    let mark = |plans: &mut Plans, tag| plans.copying.iterations.extend([(tag, [Some(0)].into())]);
    with_function(mark, |readiness, mut nodes| {
        let (hole, zero) = (nodes.wire(Word::EMPTY), nodes.zero);
        for (length, end, is_in_doubt) in
            [(3, zero, false), (3, hole, true), (MOST_SEARCHED, zero, true)]
        {
            let state = nodes.successors(length, end);
            let pairs = [0, 1].map(|maps| [nodes.fed(maps, state), zero]);
            // SAFETY: nothing else uses the heap.
            unsafe {
                assert_eq!(
                    pairs.map(|own| readiness.must_wait(own, MOST_SEARCHED)),
                    [is_in_doubt; 2]
                );
                assert_eq!(pairs.map(|own| readiness.must_keep_turn(own)), [is_in_doubt, false]);
            }
        }
    });
}

#[test]
fn an_iteration_may_have_its_state_in_what_it_faces() {
    let mark = |plans: &mut Plans, tag| plans.copying.iterations.extend([(tag, [None].into())]);
    with_function(mark, |readiness, mut nodes| {
        let (hole, zero) = (nodes.wire(Word::EMPTY), nodes.zero);
        let lacks_state = |end| {
            let pair = [nodes.fed(0, hole), nodes.successors(3, end)];
            // SAFETY: nothing else uses the heap.
            unsafe { readiness.lacks_state(pair, MOST_SEARCHED) }
        };
        assert_eq!([hole, zero].map(lacks_state), [true, false]);
    });
}

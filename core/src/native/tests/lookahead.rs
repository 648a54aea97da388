use super::super::fuel::Fuel;
use super::super::lookahead::Lookahead;
use super::super::order::Order;
use super::super::word::Word;
use crate::Symbol;
use crate::plan::{Plans, Purpose, unary_functions};

#[test]
fn a_producer_is_not_started_before_what_the_pairs_above_it_make_active() {
    let mut program = unary_functions();
    let symbols = ["small", "woken", "producer"].map(|own| program.add_symbol(Symbol::new(own, 0)));
    let plans = Plans::new(&program, program.symbols(), Purpose::Trace).unwrap();
    let [small, woken, producer] = symbols.map(|own| [Word::node(plans.tag(own), 0); 2]);
    let mut order = Order::new(plans.waiting_tag().0 as usize);
    order.arrange(producer[0].tag(), Fuel::cost(10_000, 10_000), &mut []);

    let (mut lookahead, mut stack) = (Lookahead::default(), vec![producer; 8]);
    stack.extend([small; 2]);
    assert_eq!(lookahead.next(&mut stack, &plans, &order), Some(small));
    stack.push(woken);
    let fired = [(); 3].map(|()| lookahead.next(&mut stack, &plans, &order));
    assert_eq!(fired, [small, woken, producer].map(Some));
    assert_eq!(stack.len(), 7, "the other producers wait their turn");
}

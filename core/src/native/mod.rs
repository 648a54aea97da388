//! The native engine: rules compiled by Cranelift, run on many threads.
//!
//! All of its `unsafe` rests on linearity. A node is named by exactly one word and a wire's cell
//! by two, less one if the cell is full. Whoever holds a word owns what it names, and hands it on
//! only through a cell or a chunk's map (release and acquire) or the exchange (a lock).

mod afterwards;
mod allocator;
mod arithmetic;
mod back_pressure;
mod body;
mod budget;
mod cell;
mod chunk;
mod clif;
mod compile;
mod cutting;
mod demand;
mod exchange;
mod firing;
mod fold_lengths;
mod forks;
mod fuel;
mod futility;
mod gather;
mod gift;
mod governor;
mod heap;
mod holes;
mod interpreter;
mod jit;
mod load;
mod meeting;
mod order;
mod portions;
mod prefetch;
mod read_back;
mod readiness;
mod runtime;
mod splitting;
mod stand_ins;
mod stint;
mod tails;
mod team;
#[cfg(test)]
mod tests;
mod waves;
mod word;
mod worker;

/// The protocols between threads take their primitives from here, so that a test can put a model checker's in.
use std::sync;

use std::ops::ControlFlow;

use crate::ir::{Generator, Start};
use crate::plan::{Plans, Purpose, Roles};
use crate::reduction::{Figures, Observer, Options, Reason, Stopped};
use crate::{Forest, Program};
use budget::Budget;
use jit::Code;
use team::Team;
use worker::Worker;

pub(crate) fn reduce(
    program: &Program,
    start: Start,
    options: &Options,
    observer: &mut dyn Observer,
    generator: Generator,
) -> Result<(Forest, u64), Stopped> {
    let unavailable = |cause: String| Stopped {
        reason: Reason::NoNativeEngine(cause),
        figures: Figures::default(),
    };
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = options.threads.map_or_else(cores, usize::from).min(crate::limits::THREADS.max);
    let purpose = if threads > 1 { Purpose::Threads } else { Purpose::OneThread };
    let plans = Plans::new(program, start.symbols(), purpose)
        .map_err(|error| unavailable(error.message))?;
    let mut is_interrupted = false;
    let code = Code::new(&plans, threads, &mut || {
        is_interrupted = observer.progress(Figures::default()).is_break();
        !is_interrupted
    });
    if is_interrupted {
        return Err(Stopped { reason: Reason::Interrupted, figures: Figures::default() });
    }
    let code = code.map_err(unavailable)?;
    let budget = Budget::new(options, threads, code.frame_bytes);
    let roles = Roles::new(&plans);
    let team = Team::new(program, &plans, &roles, &code, budget, options)
        .map_err(|e| unavailable(e.to_string()))?;

    let mut first = Worker::new(&team, generator);
    let interface = first.load(start);
    let mut workers = team.run(first, observer)?;

    let figures = team.figures();
    let check = |bytes| match observer.progress(figures) {
        ControlFlow::Break(()) => Err(Stopped { reason: Reason::Interrupted, figures }),
        ControlFlow::Continue(()) => options.check_result_size(bytes, figures),
    };
    let forest = read_back::read_back(&team, &mut workers, &interface, start, check)?;
    Ok((forest, figures.interactions))
}

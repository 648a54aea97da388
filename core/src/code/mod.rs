//! Turns a symbol's plans into the steps of one routine, which Cranelift and the C back end both
//! translate one by one.
//!
//! This is a partial evaluator. It follows calls into small routines with what it knows of their
//! arguments, so a node that is built only to be taken apart never exists, and the memory of a
//! consumed node passes to whichever rule builds one next. What it does not follow stays a call.

mod arithmetic;
mod calls;
mod cases;
mod draft;
mod entry;
mod gathering;
mod inlining;
mod nodes;
mod prefetching;
mod steps;
#[cfg(feature = "native")]
mod unwinding;
mod waiting;

#[cfg(feature = "native")]
pub(crate) use entry::LARGEST_IN_ENTRY;
pub(crate) use inlining::MOST_INLINED;
pub(crate) use steps::{Argument, Label, Mark, Source, Step, Test, Value, Variable, Word};

use crate::plan::{Plans, Tag};
use draft::Draft;
use inlining::Choice;
use nodes::{Destination, Operand, Spares};

/// The steps of one function.
pub(crate) struct Code {
    pub(crate) parameters: Vec<Value>,
    /// A place that the steps take to hold the facing word, so the ways in must write it there. A loop
    /// that leaves a list as it is then writes nothing, and makes no other core's cache stale.
    pub(crate) holder: Option<Value>,
    pub(crate) steps: Vec<Step>,
    /// Whether it waits for a call.
    pub(crate) nests: bool,
    pub(crate) value_count: usize,
    pub(crate) variable_count: usize,
    pub(crate) label_count: usize,
}

/// Where to go when a plan is done.
#[derive(Clone, Copy, PartialEq)]
enum Exit {
    Return,
    Jump(Label),
}

/// A call that is being written out.
#[derive(Clone)]
struct Call {
    tag: Tag,
    /// The facing word, and then one for each auxiliary port.
    operands: Vec<Operand>,
    spares: Spares,
    exit: Exit,
}

struct Evaluator<'a> {
    plans: &'a Plans,
    /// The routine that the steps are, if they are one.
    own: Option<Tag>,
    draft: Draft,
    /// Holds the output that the routine returns.
    result: Option<Variable>,
    holder: Option<Value>,
    /// In an entry, the variable for each output and the word that it is to be linked to.
    far_ends: Vec<(Variable, Word)>,
    /// The routines whose cases are being written.
    open: Vec<Tag>,
    budget: usize,
}

impl<'a> Evaluator<'a> {
    fn new(plans: &'a Plans, draft: Draft) -> Self {
        let (own, result, holder, far_ends, open) = Default::default();
        Self { plans, own, draft, result, holder, far_ends, open, budget: MOST_INLINED }
    }

    fn is_entry(&self) -> bool {
        self.own.is_none()
    }
}

impl Code {
    /// A symbol's routine, whose first values are the facing word and one for each auxiliary port.
    pub(crate) fn routine(plans: &Plans, tag: Tag) -> Self {
        let kind = plans.kind(tag);
        let mut draft = Draft::new(
            std::iter::once(0).chain(kind.parameters().map(|port| 1 + port)),
            1 + kind.arity(),
        );
        let result = kind.returned.map(|_| draft.variable());
        let operand = |port: usize| match (port.checked_sub(1), result) {
            (Some(own), Some(result)) if kind.returned == Some(own) => {
                Operand::Place(Destination::Variable(result))
            }
            (Some(own), _) if kind.is_output[own] => {
                Operand::Place(Destination::Field(Value::new(port), 0))
            }
            _ if kind.loan(port).is_some() => {
                Operand::Place(Destination::Field(Value::new(port), 0))
            }
            _ => Operand::unknown(Value::new(port)),
        };
        let operands = (0..=kind.arity()).map(operand).collect();
        let holder = calls::holder(kind, tag);
        let call = Call { tag, operands, spares: Spares::default(), exit: Exit::Return };
        let mut evaluator =
            Evaluator { own: Some(tag), result, holder, ..Evaluator::new(plans, draft) };
        let unusual = evaluator.draft.label();
        evaluator.start_round(tag, unusual);
        evaluator.cases(&call, Choice::All, unusual);
        evaluator.draft.enter(unusual, true);
        evaluator.wait(&call);
        Code { holder, ..evaluator.draft.finish() }
    }

    /// The most outputs and loans that one of its calls has on the stack.
    pub(crate) fn most_outputs(&self) -> usize {
        let outputs = |step: &Step| match step {
            Step::Call { arguments, .. } => arguments.iter().filter_map(Argument::output).count(),
            _ => 0,
        };
        self.steps.iter().map(outputs).max().unwrap_or(0)
    }
}

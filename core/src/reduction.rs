//! Reduction to normal form: its options and its outcomes, which all reducers share.

use std::fmt;
use std::num::{NonZeroU8, NonZeroUsize};
use std::ops::ControlFlow;

use crate::{Diagnostic, Direction, Net, Program, RuleId, Symbol, SymbolId};

/// About what a result takes while it is numbered and printed, apart from its names.
pub(crate) const RESULT_BYTES_PER_NODE: u64 = 80;
const RESULT_BYTES_PER_PORT: u64 = 40;

/// Which reducer runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The reference reducer, until the run has proved long enough to pay for compiling.
    #[default]
    Auto,
    /// A plain port graph on one thread.
    Reference,
    /// Rules compiled to machine code, on many threads.
    Native,
}

/// Which pairs fire, and in what order. All but the first use the reference reducer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// All pairs, in whatever order is fastest.
    #[default]
    Full,
    /// All pairs, in parallel rounds.
    Rounds,
    /// Only the pairs that the results depend on. Parts that they do not reach are dropped.
    Lazy(Option<Cutoff>),
}

/// A depth at which a lazy run stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cutoff {
    pub(crate) depth: usize,
    pub(crate) ellipsis: SymbolId,
}

impl Cutoff {
    /// Stops `depth` nodes from the results. The program gains a symbol `...` for what lies deeper.
    pub fn new(program: &mut Program, depth: usize) -> Self {
        let mut symbol = Symbol { is_ellipsis: true, ..Symbol::new("...", 0) };
        symbol.ports[0].direction = Some(Direction::Output);
        Self { depth, ellipsis: program.add_symbol(symbol) }
    }
}

/// How to reduce. The default has no limits and uses every core.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Which reducer runs.
    pub engine: Engine,
    /// Which pairs fire.
    pub strategy: Strategy,
    /// The native engine's threads; one for each core if absent.
    pub threads: Option<NonZeroUsize>,
    /// A run that needs more interactions stops.
    pub max_interactions: Option<u64>,
    /// A run whose net needs more bytes stops.
    pub max_memory: Option<u64>,
    /// What the random numbers start from.
    pub seed: u64,
    /// Makes the native engine pause after this many interactions and share work at every pause.
    /// That is slow, and lets a test take a small net through all that a large one meets.
    #[doc(hidden)]
    pub stress: Option<NonZeroU8>,
}

impl Symbol {
    /// What one of its nodes takes in a result.
    pub(crate) fn result_bytes(&self) -> u64 {
        let (ports, name) = (self.ports.len() as u64, self.name.len() as u64);
        RESULT_BYTES_PER_NODE + ports * RESULT_BYTES_PER_PORT + name
    }
}

impl Options {
    /// A node takes far more room in the IR than in a reducer, so a net that fits may not read
    /// back. The reducer's memory is held until about half of the result's is taken.
    pub(crate) fn check_result_size(&self, bytes: u64, figures: Figures) -> Result<(), Stopped> {
        /// The IR counts in 32 bits.
        const MOST_BYTES: u64 = 40 << 30;
        let memory = bytes.max(figures.memory + bytes / 2);
        if bytes > MOST_BYTES || self.max_memory.is_some_and(|max| memory > max) {
            return Err(Stopped { reason: Reason::Memory, figures: Figures { memory, ..figures } });
        }
        Ok(())
    }
}

/// How far a run has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figures {
    /// The interactions so far.
    pub interactions: u64,
    /// The bytes that the net holds.
    pub memory: u64,
}

/// Watches a run, from the thread that started it.
pub trait Observer {
    /// Called many times a second. A break interrupts the run.
    fn progress(&mut self, _figures: Figures) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Called after each interaction of the reference reducer.
    fn fired(&mut self, _rule: RuleId) {}

    /// Called before each round of [`Strategy::Rounds`], with its number of pairs.
    fn round(&mut self, _width: usize) {}
}

impl Observer for () {}

/// A finished run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reduced {
    /// The normal form, in no particular numbering: see [`Net::canonical`].
    pub net: Net,
    /// The number of rules fired, which is the same under every engine.
    pub interactions: u64,
}

/// Why a run stopped early.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It needed more than [`Options::max_interactions`].
    Interactions,
    /// It needed more than [`Options::max_memory`], or than the system would give.
    Memory,
    /// The observer asked.
    Interrupted,
    /// [`Engine::Native`] cannot run here, for this reason.
    NoNativeEngine(String),
    /// A rule divided by zero, or found another node where it needs a number.
    Failed(Box<Diagnostic>),
}

/// A run that did not finish.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stopped {
    /// Why.
    pub reason: Reason,
    /// How far it came. The native engine looks at its limits every few thousand interactions.
    pub figures: Figures,
}

impl fmt::Display for Stopped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.reason {
            Reason::Interactions => f.write_str("the interaction limit was reached"),
            Reason::Memory => f.write_str("the memory limit was reached"),
            Reason::Interrupted => f.write_str("the run was interrupted"),
            Reason::NoNativeEngine(cause) => write!(f, "the native engine cannot run: {cause}"),
            Reason::Failed(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Stopped {}

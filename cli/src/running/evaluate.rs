//! Reduces a program's nets for a command, and words what stops or sticks.

use std::collections::BTreeSet;
use std::time::Duration;

use bytesize::ByteSize;
use inet_core::limits::REPORTED_ERRORS;
use inet_core::session::{Host, Stage};
use inet_core::{
    Cutoff, Diagnostic, Forest, Net, Options, Program, Reading, Reason, Shown, Sources, Stopped,
    Strategy, SymbolId, Syntax, reduce_net, reduce_to_forest,
};
use inet_workbench::with_missing_rule;

use crate::args;
use crate::process::status::Status;
use crate::process::{memory, signals};
use crate::running::monitor::{Monitor, Recorders};
use crate::terminal::console;
use crate::terminal::failure::{Failure, Outcome};

pub(crate) struct Evaluator<'a> {
    program: &'a Program,
    sources: &'a Sources,
    pub(crate) options: Options,
    pub(crate) recorders: Recorders<'a>,
    pub(crate) interactions: u64,
    cpu_time: Duration,
    stuck: BTreeSet<[SymbolId; 2]>,
}

#[cfg(unix)]
fn cpu_clock() -> Duration {
    rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime)
        .try_into()
        .unwrap_or_default()
}

#[cfg(not(unix))]
fn cpu_clock() -> Duration {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// The strategy of a lazy run. With a depth, the program gains a symbol for what lies deeper.
pub(crate) fn lazy_strategy(laziness: args::Laziness, program: &mut Program) -> Option<Strategy> {
    laziness
        .demand()
        .map(|_| Strategy::Lazy(laziness.depth.map(|depth| Cutoff::new(program, depth))))
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(program: &'a Program, sources: &'a Sources, args: args::Reducing) -> Self {
        let mut options = Options::default();
        (options.engine, options.threads, options.max_interactions) =
            (args.engine.into(), memory::threads(args.threads), args.max_interactions);
        options.max_memory = Some(memory::limit(args.max_memory.map(|size| size.0)));
        options.seed = args.seed;
        let (recorders, interactions, cpu_time, stuck) = Default::default();
        Self { program, sources, options, recorders, interactions, cpu_time, stuck }
    }

    /// Runs one reduction, which gives its result and its interactions.
    fn watched<T>(
        &mut self,
        reduce: impl FnOnce(&Options, &mut Monitor) -> Result<(T, u64), Stopped>,
    ) -> Outcome<T> {
        Failure::check_signals()?;
        let mut options = self.options.clone();
        options.max_interactions =
            options.max_interactions.map(|max| max.saturating_sub(self.interactions));
        let (started, mut monitor) = (cpu_clock(), Monitor::new(&mut self.recorders));
        let outcome = reduce(&options, &mut monitor).map_err(|mut stopped| {
            stopped.figures.interactions += self.interactions;
            match stopped.reason {
                Reason::Failed(error) => Failure::refused(&[*error], self.sources),
                _ => failure(&stopped, &self.options, &monitor),
            }
        });
        drop(monitor);
        if let Some(error) = self.recorders.trace.as_mut().and_then(|trace| trace.error.take()) {
            return Err(Failure::output(error));
        }
        let (result, interactions) = outcome?;
        self.cpu_time += cpu_clock().saturating_sub(started);
        self.interactions += interactions;
        Ok(result)
    }

    pub(crate) fn normal_form(&mut self, net: &Net) -> Outcome<Net> {
        let program = self.program;
        let normal = self.watched(|options, monitor| {
            reduce_net(program, net, options, monitor).map(|own| (own.net, own.interactions))
        })?;
        let stuck = normal.active_pairs().filter(|&pair| !program.can_fire(&normal, pair));
        stuck.for_each(|pair| self.leave(pair.map(|node| normal.symbol(node))));
        Ok(normal)
    }

    /// Prints what a program asks to see, or else its results.
    pub(crate) fn show(&mut self, reading: &Reading, syntax: &dyn Syntax) -> Outcome {
        let program = self.program;
        if let Some(session) = &reading.session {
            return session.run(program, self);
        }
        let Some(script) = &reading.script else {
            let forest = self.watched(|options, monitor| {
                reduce_to_forest(program, program.net(), options, monitor)
            })?;
            forest.active_pairs().for_each(|pair| self.leave(pair));
            return console::print(&syntax.notation().print_forest(program, &forest));
        };
        let show = |shown: Shown| match shown {
            Shown::Net(net) => console::print(&syntax.inspect(program, &net)),
            Shown::Text(text) => console::print(&format!("{text}\n")),
        };
        script.run(program, |net| self.normal_form(net), show)
    }

    /// The line that Zamuza prints.
    pub(crate) fn timing(&self) -> String {
        let seconds = self.cpu_time.as_secs_f64();
        let rate = if seconds > 0.0 { self.interactions as f64 / seconds } else { 0.0 };
        format!("[Reductions: {}, CPU time: {seconds:.6}, R/s: {rate:.6}]\n", self.interactions)
    }

    /// A warning for each stuck pair that was left.
    pub(crate) fn stuck_pairs(&self, syntax: &dyn Syntax) -> Vec<Diagnostic> {
        let warning =
            |&pair| with_missing_rule(self.program.stuck_pair(pair), syntax, self.program, None);
        self.stuck.iter().take(REPORTED_ERRORS.max + 1).map(warning).collect()
    }
}

impl Host for Evaluator<'_> {
    type Error = Failure;

    fn reduce(&mut self, stage: &Stage) -> Outcome<Forest> {
        let program = self.program;
        self.watched(|options, monitor| stage.reduce(program, options, monitor))
    }

    fn print(&mut self, text: &str) -> Outcome {
        console::print(text)
    }

    /// A pair that has a rule is left only by waiting, perhaps for what a depth has cut off.
    fn leave(&mut self, [a, b]: [SymbolId; 2]) {
        let is_whole = !matches!(self.options.strategy, Strategy::Lazy(Some(_)));
        if is_whole || self.program.rule_for(a, b).is_none() {
            self.stuck.insert([a.min(b), a.max(b)]);
        }
    }

    fn refuse(&mut self, error: Diagnostic) -> Failure {
        Failure::refused(&[error], self.sources)
    }
}

fn failure(stopped: &Stopped, options: &Options, monitor: &Monitor) -> Failure {
    let stop = |why: String| {
        Diagnostic::limit(format!("{why}: stopped after {}", monitor.summary(stopped.figures)))
    };
    let limit = match stopped.reason {
        Reason::Interactions => {
            let max = options.max_interactions.unwrap_or_default();
            stop(format!("the limit of {max} interactions was reached"))
                .with_help("`--max-interactions` sets this limit")
        }
        Reason::Memory => {
            let max = ByteSize(options.max_memory.unwrap_or_default()).display().si();
            stop(format!("the memory limit of {max} was reached"))
                .with_help("does the net grow for ever? `--max-memory` sets this limit")
        }
        Reason::Interrupted if signals::has_come() => {
            let message = format!("interrupted after {}", monitor.summary(stopped.figures));
            return Failure::new(Status::Interrupted, Diagnostic::error("interrupted", message));
        }
        Reason::Interrupted => return Failure::silent(Status::Wrong),
        _ => {
            Diagnostic::limit(stopped.to_string()).with_help("`--engine reference` runs everywhere")
        }
    };
    Failure::new(Status::Limit, limit)
}

//! Reduces a program's nets for a command, and words what stops or sticks.

use std::collections::BTreeSet;
use std::time::Duration;

use bytesize::ByteSize;
use inet_core::{
    Diagnostic, Net, Options, Program, Reason, Script, Shown, Stopped, SymbolId, Syntax, reduce_net,
};

use crate::args;
use crate::process::status::Status;
use crate::process::{memory, signals};
use crate::running::monitor::{Monitor, Recorders};
use crate::terminal::console;
use crate::terminal::failure::{Failure, Outcome};

pub(crate) struct Evaluator<'a> {
    program: &'a Program,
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

impl<'a> Evaluator<'a> {
    pub(crate) fn new(program: &'a Program, args: args::Reducing) -> Self {
        let mut options = Options::default();
        (options.engine, options.threads, options.max_interactions) =
            (args.engine.into(), memory::threads(args.threads), args.max_interactions);
        options.max_memory = Some(memory::limit(args.max_memory.map(|size| size.0)));
        let (recorders, interactions, cpu_time, stuck) = Default::default();
        Self { program, options, recorders, interactions, cpu_time, stuck }
    }

    pub(crate) fn reduce(&mut self, net: &Net) -> Outcome<Net> {
        Failure::check_signals()?;
        let mut options = self.options.clone();
        options.max_interactions =
            options.max_interactions.map(|max| max.saturating_sub(self.interactions));
        let (started, mut monitor) = (cpu_clock(), Monitor::new(&mut self.recorders));
        let outcome =
            reduce_net(self.program, net, &options, &mut monitor).map_err(|mut stopped| {
                stopped.figures.interactions += self.interactions;
                failure(&stopped, &self.options, &monitor)
            });
        drop(monitor);
        if let Some(error) = self.recorders.trace.as_mut().and_then(|trace| trace.error.take()) {
            return Err(Failure::output(error));
        }
        let reduced = outcome?;
        self.cpu_time += cpu_clock().saturating_sub(started);
        self.interactions += reduced.interactions;
        for pair in reduced.net.active_pairs() {
            let [a, b] = pair.map(|node| reduced.net.symbol(node));
            self.stuck
                .extend(self.program.rule_for(a, b).is_none().then_some([a.min(b), a.max(b)]));
        }
        Ok(reduced.net)
    }

    /// Prints what a program asks to see.
    pub(crate) fn follow(&mut self, script: &Script, syntax: &dyn Syntax) -> Outcome {
        let program = self.program;
        let show = |shown: Shown| match shown {
            Shown::Net(net) => console::print(&syntax.inspect(program, &net)),
            Shown::Text(text) => console::print(&format!("{text}\n")),
        };
        script.run(program, |net| self.reduce(net), show)
    }

    /// The line that Zamuza prints.
    pub(crate) fn timing(&self) -> String {
        let seconds = self.cpu_time.as_secs_f64();
        let rate = if seconds > 0.0 { self.interactions as f64 / seconds } else { 0.0 };
        format!("[Reductions: {}, CPU time: {seconds:.6}, R/s: {rate:.6}]\n", self.interactions)
    }

    /// A warning for each pair without a rule that was left.
    pub(crate) fn stuck_pairs(&self) -> Vec<Diagnostic> {
        self.stuck.iter().map(|&pair| self.program.stuck_pair(pair)).collect()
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

//! Watches a run: progress on a terminal, Ctrl-C, the trace and the profile.

use std::io::{self, BufWriter, Stderr, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use bytesize::ByteSize;
use indicatif::{HumanCount, ProgressBar};
use inet_core::{Figures, Observer, RuleId};

use crate::process::allocator;
use crate::process::signals;
use crate::running::profile::Profile;

const QUIET_AT_FIRST: Duration = Duration::from_secs(1);
const BETWEEN_UPDATES: Duration = Duration::from_millis(100);

pub(crate) struct Trace {
    rule_lines: Vec<String>,
    count: u64,
    out: BufWriter<Stderr>,
    pub(crate) error: Option<io::Error>,
}

impl Trace {
    pub(crate) fn new(rule_lines: Vec<String>) -> Self {
        Self { rule_lines, count: 0, out: BufWriter::new(io::stderr()), error: None }
    }
}

/// What outlasts one reduction, when a script makes several.
#[derive(Default)]
pub(crate) struct Recorders<'a> {
    pub(crate) trace: Option<Trace>,
    pub(crate) profile: Option<Profile>,
    /// Tells that the program has changed, so that this run is of no more use.
    pub(crate) is_outdated: Option<&'a dyn Fn() -> bool>,
}

pub(crate) struct Monitor<'m, 'a> {
    recorders: &'m mut Recorders<'a>,
    started: Instant,
    updated: Instant,
    spinner: Option<ProgressBar>,
}

impl<'m, 'a> Monitor<'m, 'a> {
    pub(crate) fn new(recorders: &'m mut Recorders<'a>) -> Self {
        signals::listen();
        let now = Instant::now();
        Self { recorders, started: now, updated: now, spinner: None }
    }

    pub(crate) fn summary(&self, figures: Figures) -> String {
        let seconds = self.started.elapsed().as_secs_f64();
        let (count, rate) =
            (HumanCount(figures.interactions), figures.interactions as f64 / seconds / 1e6);
        format!(
            "{count} interactions in {seconds:.2} s ({rate:.1} million per second), {} of memory",
            ByteSize(figures.memory).display().si()
        )
    }
}

impl Observer for Monitor<'_, '_> {
    fn progress(&mut self, figures: Figures) -> ControlFlow<()> {
        allocator::set_interactions(figures.interactions);
        let mut must_stop =
            signals::has_come() || self.recorders.trace.as_ref().is_some_and(|t| t.error.is_some());
        if self.updated.elapsed() >= BETWEEN_UPDATES {
            self.updated = Instant::now();
            must_stop |= self.recorders.is_outdated.is_some_and(|is_outdated| is_outdated());
            if self.started.elapsed() >= QUIET_AT_FIRST && self.recorders.trace.is_none() {
                // `indicatif` draws nothing unless standard error is a terminal.
                let summary = self.summary(figures);
                let spinner = self.spinner.get_or_insert_with(ProgressBar::new_spinner);
                spinner.set_message(summary);
                spinner.tick();
            }
        }
        if must_stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn fired(&mut self, rule: RuleId) {
        if let Some(profile) = &mut self.recorders.profile {
            profile.fired(rule);
        }
        if let Some(trace) = self.recorders.trace.as_mut().filter(|trace| trace.error.is_none()) {
            trace.count += 1;
            trace.error =
                writeln!(trace.out, "{}: {}", trace.count, trace.rule_lines[rule.index()]).err();
        }
    }

    fn round(&mut self, width: usize) {
        if let Some(profile) = &mut self.recorders.profile {
            profile.round(width);
        }
    }
}

impl Drop for Monitor<'_, '_> {
    fn drop(&mut self) {
        allocator::set_interactions(0);
        if let Some(spinner) = &self.spinner {
            spinner.finish_and_clear();
        }
        if let Some(trace) = &mut self.recorders.trace {
            let _ = trace.out.flush();
        }
    }
}

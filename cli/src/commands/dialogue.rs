//! What a REPL remembers: the inputs that were accepted.
//!
//! Each new input is read together with all earlier ones, so the readers need no state of their
//! own, and an error changes nothing.

use inet_core::{Diagnostic, Net, Reading, SourceId, Sources, Syntax};

use inet_workbench::service::Analysis;

use crate::args::{self, Network};
use crate::files::input::{options, suggest_another};
use crate::files::loader::Files;
use crate::running::evaluate::Evaluator;
use crate::terminal::failure::{Failure, Outcome};
use crate::terminal::messages;

#[derive(Clone)]
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) text: String,
    /// For what was typed, the line of the whole dialogue that it starts on.
    pub(super) first_line: Option<usize>,
}

impl Entry {
    /// This input with a later one after it, each on its own lines. Nothing is joined to a file.
    fn joined(&self, later: &Entry) -> Option<Entry> {
        let last_line = self.first_line? + self.text.matches('\n').count();
        let gap = "\n".repeat(later.first_line? - last_line);
        Some(Entry { text: format!("{}{gap}{}", self.text, later.text), ..self.clone() })
    }
}

#[derive(Clone)]
pub(super) struct Dialogue {
    pub(super) syntax: &'static dyn Syntax,
    pub(super) entries: Vec<Entry>,
    reading: args::Reading,
    reducing: args::Reducing,
}

/// A dialogue that has been read with one more input.
pub(super) struct Attempt {
    pub(super) dialogue: Dialogue,
    pub(super) sources: Sources,
    /// One for each entry, of which those from `history` on are new.
    pub(super) files: Vec<SourceId>,
    pub(super) history: usize,
    pub(super) outcome: Result<Reading, Vec<Diagnostic>>,
}

impl Dialogue {
    pub(super) fn new(
        syntax: &'static dyn Syntax,
        reading: &args::Reading,
        reducing: args::Reducing,
    ) -> Self {
        Self { syntax, entries: Vec::new(), reading: reading.clone(), reducing }
    }

    pub(super) fn parses(&self, text: &str) -> bool {
        let mut sources = Sources::default();
        let file = sources.add("", text);
        self.syntax.parses(&sources, file)
    }

    pub(super) fn read(self, history: usize) -> Attempt {
        let (mut sources, loader) = (Sources::default(), Files::new(self.reading.network()));
        let files: Vec<_> = self
            .entries
            .iter()
            .map(|entry| sources.add_part(&entry.name, entry.first_line.unwrap_or(1), &entry.text))
            .collect();
        let mut options = options(&self.reading, &loader);
        options.history = history;
        let mut outcome = inet_workbench::read(
            &mut sources,
            &Vec::from_iter(files.iter().map(|&file| (file, self.syntax))),
            &options,
        );
        loader.cache_sound_modules(&sources, outcome.as_ref().err().map_or(&[], Vec::as_slice));
        // Warnings about earlier inputs were shown then.
        let is_new = |warning: &Diagnostic| {
            warning.labels.iter().any(|(span, _)| !files[..history].contains(&span.source()))
        };
        outcome.iter_mut().for_each(|reading| reading.warnings.retain(is_new));
        Attempt { dialogue: self, sources, files, history, outcome }
    }

    /// Text that is no statement by itself, such as a further `cut` clause, goes on the last input.
    pub(super) fn attempt(&self, mut entry: Entry) -> Attempt {
        let (mut next, mut old_length) = (self.clone(), 0);
        if !self.parses(&entry.text)
            && let Some(joined) = next.entries.last().and_then(|last| last.joined(&entry))
            && self.parses(&joined.text)
        {
            old_length = next.entries.pop().map_or(0, |last| last.text.len());
            entry = joined;
        }
        let history = next.entries.len();
        next.entries.push(entry);
        let first = next.read(history);
        first.with_replacements(old_length).unwrap_or(first)
    }

    /// The names that have been defined, and the words of the syntax.
    pub(super) fn words(&self) -> Vec<String> {
        let text: String = self.entries.iter().flat_map(|entry| [&entry.text, "\n"]).collect();
        let name = self
            .entries
            .iter()
            .find(|entry| entry.first_line.is_none())
            .map_or("", |entry| &entry.name);
        let analysis = Analysis::new(
            name,
            &text,
            self.syntax,
            &options(&self.reading, &Files::new(Network::Never)),
        );
        analysis.completions(text.len()).into_iter().map(|(word, _)| word).collect()
    }

    /// The same definitions in another syntax. A stack does not carry over.
    pub(super) fn translated(&self, to: &'static dyn Syntax) -> Outcome<Self> {
        if to.name() == self.syntax.name() {
            return Ok(self.clone());
        }
        let Attempt { sources, outcome, .. } = self.clone().read(self.entries.len());
        let mut program = outcome.map_err(|errors| Failure::refused(&errors, &sources))?.program;
        program.set_net(Net::default());
        let written = inet_core::translate(program, self.syntax, to)
            .map_err(|error| Failure::refused(&[error], &sources))?;
        messages::warn(&written.remarks, &sources);
        let entry = (!written.text.is_empty()).then(|| Entry {
            name: "<definitions>".to_owned(),
            text: written.text,
            first_line: None,
        });
        Ok(Self { syntax: to, entries: Vec::from_iter(entry), ..self.clone() })
    }
}

impl Attempt {
    pub(super) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.outcome.as_ref().err().into_iter().flatten().filter(|error| error.is_error())
    }

    /// Runs what the new input asks for, and gives the dialogue that has accepted it.
    pub(super) fn evaluate(self) -> Outcome<Dialogue> {
        let Self { dialogue, sources, files, history, outcome } = self;
        let reading = outcome.map_err(|mut errors| {
            let cure = |other: &str| format!("try `--syntax {other}`, or `:syntax {other}`");
            suggest_another(dialogue.syntax, &sources, &files[history..], &mut errors, cure);
            Failure::refused(&errors, &sources)
        })?;
        messages::warn(&reading.warnings, &sources);
        let (program, syntax) = (&reading.program, dialogue.syntax);
        let mut evaluator = Evaluator::new(program, &sources, dialogue.reducing);
        if reading.builds_net || reading.script.is_some() {
            evaluator.show(&reading, syntax)?;
        }
        messages::warn(&evaluator.stuck_pairs(syntax), &sources);
        Ok(dialogue)
    }
}

//! `inet repl`.

use std::path::Path;

use inet_core::{Fault, Sources};

use super::dialogue::{Dialogue, Entry};
use crate::args::Repl;
use crate::files::input::{detect, open};
use crate::process::status::Status;
use crate::terminal::failure::{Failure, Outcome};
use crate::terminal::lines::{Line, Lines};
use crate::terminal::{console, messages};
use inet_workbench::SYNTAXES;
use inet_workbench::recognise::choices;
use inet_workbench::syntax_named;

const HELP: &str = "\
Type definitions to keep them, and a net to see its results. An unfinished statement goes on over
the next lines; an empty line ends it. In a stack language the stack stays between inputs.

  :load FILE      read a file, and switch to its syntax
  :syntax [NAME]  show the syntax, or translate the definitions to another
  :show           print what has been accepted so far
  :reset          forget it all
  :help           show this
  :quit           leave; so does Ctrl-D
";

struct Prompt<'a> {
    args: &'a Repl,
    dialogue: Dialogue,
    /// The lines of a statement that is not whole yet.
    pending: String,
    /// The status of the last failure.
    failed: Option<Status>,
}

pub(super) fn repl(args: &Repl) -> Outcome {
    let dialogue =
        Dialogue::new(args.reading.syntax.unwrap_or(SYNTAXES[0]), args.reading, args.reducing);
    let mut prompt = Prompt { args, dialogue, pending: String::new(), failed: None };
    let mut lines = Lines::new(Some("repl-history"));
    if lines.is_interactive() {
        messages::tell(&format!(
            "inet {}; `:help` lists the commands.\n",
            env!("CARGO_PKG_VERSION")
        ));
    }
    if let Some(path) = &args.file {
        prompt.adopt(prompt.loaded(path, args.reading.syntax.is_some()))?;
    }
    loop {
        let name = prompt.dialogue.syntax.name();
        let label =
            if prompt.pending.is_empty() { name.to_owned() } else { ".".repeat(name.len()) };
        match lines.next(&format!("{label}> "))? {
            Line::Text(text) if matches!(text.trim(), ":quit" | ":q") => break,
            Line::Text(text) => prompt.take(&text)?,
            Line::Cancelled => prompt.pending.clear(),
            Line::End => break,
        }
    }
    prompt.submit(true)?;
    // A script that feeds the REPL needs to know; a person has seen the errors.
    prompt
        .failed
        .filter(|_| !lines.is_interactive())
        .map_or(Ok(()), |status| Err(Failure::silent(status)))
}

impl Prompt<'_> {
    /// Moves on to a new state, or reports why not and stays.
    fn adopt(&mut self, next: Outcome<Dialogue>) -> Outcome {
        match next {
            Ok(dialogue) => self.dialogue = dialogue,
            Err(failure) if failure.status == Status::ClosedPipe => return Err(failure),
            Err(failure) => self.failed = Some(failure.report()),
        }
        Ok(())
    }

    fn take(&mut self, line: &str) -> Outcome {
        // A postfix label inside a declaration also starts with a colon, but then it is indented.
        let command = line.strip_prefix(':').filter(|rest| rest.starts_with(char::is_alphabetic));
        let is_new_statement = !line.starts_with(char::is_whitespace)
            && self.dialogue.parses(line)
            && self.dialogue.parses(&self.pending);
        if command.is_some() || line.trim().is_empty() || is_new_statement {
            // An empty line may lie inside a statement that has a closing word still to come.
            let is_open = line.trim().is_empty()
                && !self.pending.ends_with("\n\n")
                && !self.dialogue.parses(&self.pending);
            self.submit(!is_open)?;
        }
        if let Some(command) = command {
            let (name, argument) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
            return self.adopt(self.obey(name, argument.trim()));
        }
        if !self.pending.is_empty() || !line.trim().is_empty() {
            self.pending.extend([line, "\n"]);
        }
        self.submit(false)
    }

    fn submit(&mut self, is_final: bool) -> Outcome {
        if self.pending.is_empty() {
            return Ok(());
        }
        let attempt = self.dialogue.attempt(Entry {
            name: "<input>".to_owned(),
            text: self.pending.trim_end().to_owned(),
        });
        let may_go_on = attempt
            .outcome
            .as_ref()
            .is_err_and(|all| all.iter().all(|d| !d.is_error() || d.fault == Fault::Unfinished));
        if may_go_on && !is_final {
            return Ok(());
        }
        self.pending.clear();
        self.adopt(attempt.evaluate())
    }

    fn obey(&self, command: &str, argument: &str) -> Outcome<Dialogue> {
        let dialogue = &self.dialogue;
        match (command, argument) {
            ("load" | "l", "") => {
                return Err(Failure::usage("`:load` needs a file", "as in `:load add.zz`"));
            }
            ("load" | "l", path) => return self.loaded(Path::new(path.trim_matches('"')), false),
            ("syntax", "") => console::print(&format!("{}\n", dialogue.syntax.name()))?,
            ("syntax", name) => {
                let unknown = || {
                    Failure::usage(
                        format!("there is no syntax `{name}`"),
                        format!("choose {}", choices()),
                    )
                };
                return dialogue.translated(syntax_named(name).ok_or_else(unknown)?);
            }
            ("show", "") => dialogue
                .entries
                .iter()
                .try_for_each(|entry| console::print(&format!("{}\n", entry.text.trim_end())))?,
            ("reset", "") => {
                return Ok(Dialogue::new(dialogue.syntax, self.args.reading, self.args.reducing));
            }
            ("help" | "h", "") => console::print(HELP)?,
            _ => {
                return Err(Failure::usage(
                    format!("`{}` is not a command", format!(":{command} {argument}").trim_end()),
                    "`:help` lists them",
                ));
            }
        }
        Ok(dialogue.clone())
    }

    /// Loading a file again goes back to before it was first loaded, as later inputs may depend on it.
    fn loaded(&self, path: &Path, is_syntax_given: bool) -> Outcome<Dialogue> {
        let mut sources = Sources::default();
        let file = open(path, &mut sources)?;
        let detected = detect(&sources, &[file]).ok().filter(|_| !is_syntax_given);
        let mut dialogue = self.dialogue.translated(detected.unwrap_or(self.dialogue.syntax))?;
        let entry =
            Entry { name: sources.name(file).to_owned(), text: sources.text(file).to_owned() };
        if let Some(earlier) =
            dialogue.entries.iter().position(|earlier| earlier.name == entry.name)
        {
            dialogue.entries.truncate(earlier);
        }
        dialogue.attempt(entry).evaluate()
    }
}

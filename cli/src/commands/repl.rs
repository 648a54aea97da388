//! `inet repl`.

use std::path::Path;

use inet_core::{Fault, Sources};

use super::dialogue::{Attempt, Dialogue, Entry};
use crate::args::Repl;
use crate::files::input::{detect, open};
use crate::process::status::Status;
use crate::terminal::assistant::Assistant;
use crate::terminal::failure::{Failure, Outcome};
use crate::terminal::lines::{Line, Lines};
use crate::terminal::{console, messages};
use inet_workbench::SYNTAXES;
use inet_workbench::recognise::choices;
use inet_workbench::syntax_named;

const HELP: &str = "\
Type definitions to keep them, and a net to see its results. An unfinished statement goes on over
the next lines; an empty line ends it. In a stack language the stack stays between inputs.
A rule, a definition or a symbol that is given again replaces the old one. Tab completes names.

  :load FILE      read a file, and switch to its syntax
  :syntax [NAME]  show the syntax, or translate the definitions to another
  :show           print what has been accepted so far
  :reset          forget it all
  :help           show this
  :quit           leave; so does Ctrl-D
";

struct Prompt<'a> {
    args: &'a Repl,
    lines: Lines,
    dialogue: Dialogue,
    /// The lines of a statement that is not whole yet, and the number of the first.
    pending: String,
    first_pending: usize,
    /// The lines up to this one were refused together, and are now tried one by one.
    last_refused: usize,
    /// The status of the last failure.
    failed: Option<Status>,
}

pub(super) fn repl(args: &Repl) -> Outcome {
    let dialogue =
        Dialogue::new(args.reading.syntax.unwrap_or(SYNTAXES[0]), &args.reading, args.reducing);
    let (lines, (pending, first_pending, last_refused, failed)) =
        (Lines::new(Some("repl-history")), Default::default());
    let mut prompt = Prompt { args, lines, dialogue, pending, first_pending, last_refused, failed };
    if prompt.lines.is_interactive() {
        let version = env!("CARGO_PKG_VERSION");
        messages::tell(&format!("inet {version}; `:help` lists the commands.\n"));
    }
    if let Some(path) = &args.file {
        prompt.adopt(prompt.loaded(path, args.reading.syntax.is_some()))?;
    }
    loop {
        let name = prompt.dialogue.syntax.name();
        let label =
            if prompt.pending.is_empty() { name.to_owned() } else { ".".repeat(name.len()) };
        prompt.lines.assist(|| {
            let commands =
                COMMANDS.iter().filter(|name| name.len() > 1).map(|name| format!(":{name}"));
            Assistant {
                syntax: Some(prompt.dialogue.syntax),
                words: prompt.dialogue.words().into_iter().chain(commands).collect(),
            }
        });
        match prompt.lines.next(&format!("{label}> "))? {
            Line::Text(text) if matches!(text.trim(), ":quit" | ":q") => break,
            Line::Text(text) => prompt.take(&text)?,
            Line::Cancelled => prompt.pending.clear(),
            Line::End => break,
        }
    }
    prompt.submit(true)?;
    // A script that feeds the REPL needs to know; a person has seen the errors.
    let failed = prompt.failed.filter(|_| !prompt.lines.is_interactive());
    failed.map_or(Ok(()), |status| Err(Failure::silent(status)))
}

const COMMANDS: [&str; 9] = ["load", "l", "syntax", "show", "reset", "help", "h", "quit", "q"];

/// The name and the argument of what looks like a command.
fn command(line: &str) -> Option<(&str, &str)> {
    let text = line.strip_prefix(':').filter(|rest| rest.starts_with(char::is_alphabetic))?;
    Some(
        text.split_once(char::is_whitespace).map_or((text, ""), |(name, rest)| (name, rest.trim())),
    )
}

impl Prompt<'_> {
    /// Moves on to a new state, or reports why not and stays.
    fn adopt(&mut self, next: Outcome<Dialogue>) -> Outcome {
        match next {
            Ok(dialogue) => self.dialogue = dialogue,
            Err(failure) if failure.status == Status::ClosedPipe => return Err(failure),
            Err(failure) => self.failed = Some(failure.report()),
        }
        self.lines.resume()
    }

    /// Reads what is pending with some more lines.
    fn attempt(&self, more: &str) -> Attempt {
        let first = if self.pending.is_empty() { self.lines.number } else { self.first_pending };
        let text = format!("{}{more}", self.pending).trim_end().to_owned();
        self.dialogue.attempt(Entry { name: "<input>".to_owned(), text, first_line: Some(first) })
    }

    /// Lines that arrive together are read as a file is, up to a command. Tells if they were valid.
    fn take_together(&mut self, line: &str) -> Outcome<bool> {
        // A postfix label also starts with a colon.
        let is_text =
            |line: &&str| !command(line).is_some_and(|(name, _)| COMMANDS.contains(&name));
        if self.lines.number <= self.last_refused || command(line).is_some() {
            return Ok(false);
        }
        let rest: Vec<&str> = self.lines.ahead().take_while(is_text).collect();
        if rest.iter().all(|line| line.is_empty()) {
            return Ok(false);
        }
        let (attempt, count) = (self.attempt(&format!("{line}\n{}", rest.join("\n"))), rest.len());
        if attempt.errors().next().is_some() {
            self.last_refused = self.lines.number + count;
            return Ok(false);
        }
        self.pending.clear();
        self.lines.skip(count);
        self.adopt(attempt.evaluate()).map(|()| true)
    }

    fn take(&mut self, line: &str) -> Outcome {
        if self.take_together(line)? {
            return Ok(());
        }
        if let Some((name, argument)) = command(line) {
            self.submit(true)?;
            return self.adopt(self.obey(name, argument));
        }
        if self.ends_pending(line) {
            self.submit(true)?;
        }
        if self.pending.is_empty() {
            self.first_pending = self.lines.number;
        }
        if !self.pending.is_empty() || !line.is_empty() {
            self.pending.extend([line, "\n"]);
        }
        self.submit(false)
    }

    /// Whether a line shows that no more of the pending statement will come.
    fn ends_pending(&self, line: &str) -> bool {
        if self.pending.is_empty() || self.lines.is_pasted {
            return false;
        }
        let is_whole = self.dialogue.parses(&self.pending);
        if line.is_empty() {
            // An empty line may lie inside a statement that has a closing word still to come.
            return is_whole || self.pending.ends_with("\n\n");
        }
        // The next statement may declare what the pending one lacks.
        let is_cure = || self.attempt(line).errors().count() < self.attempt("").errors().count();
        is_whole
            && !line.starts_with(char::is_whitespace)
            && self.dialogue.parses(line)
            && !is_cure()
    }

    fn submit(&mut self, is_final: bool) -> Outcome {
        if self.pending.is_empty() {
            return Ok(());
        }
        let attempt = self.attempt("");
        let may_go_on = attempt.errors().map(|error| error.fault == Fault::Unfinished).min();
        if may_go_on == Some(true) && !is_final {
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
                .flat_map(|entry| entry.text.trim_end().lines())
                .filter(|line| line.is_empty() || !line.trim().is_empty())
                .try_for_each(|line| console::print(&format!("{}\n", line.trim_end())))?,
            ("reset", "") => {
                return Ok(Dialogue::new(dialogue.syntax, &self.args.reading, self.args.reducing));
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
        let entry = Entry {
            name: sources.name(file).to_owned(),
            text: sources.text(file).to_owned(),
            first_line: None,
        };
        if let Some(earlier) =
            dialogue.entries.iter().position(|earlier| earlier.name == entry.name)
        {
            dialogue.entries.truncate(earlier);
        }
        dialogue.attempt(entry).evaluate()
    }
}

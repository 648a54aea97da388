//! Lines from the user: edited on a terminal, or read from a pipe.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Stdin};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use inet_core::Sources;
use inet_core::limits::FILE_BYTES;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Behavior, CompletionType, Config, Editor};

use super::assistant::Assistant;
use super::failure::{Failure, Outcome};
use super::messages;
use crate::process::signals;
use crate::process::status::Status;

/// Input that follows within this time has arrived together. Nobody types a line as fast.
const MOMENT: Duration = Duration::from_millis(50);

/// Larger than the buffer of `Stdin`, which is then bypassed and hides nothing from `poll`.
const BUFFER_BYTES: usize = 64 << 10;

pub(crate) enum Line {
    Text(String),
    /// Ctrl-C, or input that could not be read.
    Cancelled,
    End,
}

pub(crate) struct Lines {
    editor: Option<Editor<Assistant, DefaultHistory>>,
    history: Option<PathBuf>,
    stream: BufReader<Stdin>,
    /// The lines that have arrived and are not taken yet.
    ahead: VecDeque<String>,
    /// The number of the line that was taken last.
    pub(crate) number: usize,
    /// Whether that line came faster than anyone types.
    pub(crate) is_pasted: bool,
}

/// The editor writes to standard output unless it can write to the terminal itself.
fn can_edit() -> bool {
    let is_plain =
        std::env::var("TERM").is_ok_and(|term| ["dumb", "cons25", "emacs"].contains(&&*term));
    let has_screen = || io::stdout().is_terminal() || File::open("/dev/tty").is_ok();
    io::stdin().is_terminal() && !is_plain && has_screen()
}

fn unreadable(cause: impl std::fmt::Display) -> Failure {
    Failure::file("read", Path::new("-"), cause)
}

impl Lines {
    /// With a `history` name, what is typed on a terminal is remembered for next time.
    pub(crate) fn new(history: Option<&str>) -> Self {
        let behavior =
            if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
        let config =
            Config::builder().behavior(behavior).completion_type(CompletionType::List).build();
        let mut editor = can_edit().then(|| Editor::with_config(config).ok()).flatten();
        let folder =
            dirs::state_dir().or_else(dirs::data_local_dir).map(|folder| folder.join("inet"));
        let history = folder.zip(history).map(|(folder, name)| folder.join(name));
        // History is a convenience, so its errors are not the user's concern.
        if let (Some(editor), Some(path)) = (&mut editor, &history) {
            let _ = path.parent().map(std::fs::create_dir_all);
            let _ = editor.load_history(path);
        }
        let stream = BufReader::with_capacity(BUFFER_BYTES, io::stdin());
        Self { editor, history, stream, ahead: VecDeque::new(), number: 0, is_pasted: false }
    }

    /// Has the next lines completed and highlighted, if they are edited at all.
    pub(crate) fn assist(&mut self, assistant: impl FnOnce() -> Assistant) {
        if let Some(editor) = self.editor.as_mut().filter(|_| self.ahead.is_empty()) {
            let Assistant { syntax, words } = assistant();
            editor.set_helper(Some(Assistant {
                syntax: syntax.filter(|_| messages::has_colour()),
                words,
            }));
        }
    }

    pub(crate) fn is_interactive(&self) -> bool {
        io::stdin().is_terminal()
    }

    /// On a terminal Ctrl-C stops one input, and drops what came with it. Anywhere else it ends
    /// the dialogue, as other signals do.
    pub(crate) fn resume(&mut self) -> Outcome {
        if signals::has_come() && self.is_interactive() && signals::forgive_ctrl_c() {
            self.ahead.clear();
        }
        Failure::check_signals()
    }

    pub(crate) fn next(&mut self, prompt: &str) -> Outcome<Line> {
        if self.ahead.is_empty() {
            let asked = Instant::now();
            let bytes = match self.editor.as_mut().map(|editor| editor.readline(prompt)) {
                None => self.read_stream(prompt)?,
                Some(Ok(text)) => self.remembered(text),
                Some(Err(ReadlineError::Interrupted)) => return Ok(Line::Cancelled),
                Some(Err(ReadlineError::Eof)) => return Ok(Line::End),
                Some(Err(ReadlineError::Io(cause)))
                    if cause.kind() == io::ErrorKind::InvalidData =>
                {
                    messages::tell("that input is not UTF-8, so it is dropped\n");
                    return Ok(Line::Cancelled);
                }
                Some(Err(cause)) => return Err(unreadable(cause)),
            };
            self.is_pasted = self.editor.is_some() && asked.elapsed() < MOMENT;
            let mut sources = Sources::default();
            let file = sources.add("", bytes);
            self.ahead.extend(sources.text(file).lines().map(|line| line.trim_end().to_owned()));
        }
        self.number += 1;
        Ok(self.ahead.pop_front().map_or(Line::End, Line::Text))
    }

    /// The lines that arrived together with the last one.
    pub(crate) fn ahead(&self) -> impl Iterator<Item = &str> {
        self.ahead.iter().map(String::as_str)
    }

    pub(crate) fn skip(&mut self, count: usize) {
        self.number += self.ahead.drain(..count).count();
    }

    fn remembered(&mut self, text: String) -> Vec<u8> {
        if let Some(editor) = &mut self.editor {
            let _ = editor.add_history_entry(&text);
            let _ = self.history.as_ref().map(|path| editor.append_history(path));
        }
        (text + "\n").into_bytes()
    }

    /// All the lines that come without a pause, since the writer may then wait for an answer. Zero
    /// bytes show UTF-16 or UTF-32, which only a saved file is in, and that is read whole.
    fn read_stream(&mut self, prompt: &str) -> Outcome<Vec<u8>> {
        if self.is_interactive() {
            messages::tell(prompt);
        }
        let mut bytes = Vec::new();
        let is_wide = self.number == 0 && self.stream.fill_buf().map_err(unreadable)?.contains(&0);
        let mut input = (&mut self.stream).take(FILE_BYTES.max as u64 + 1);
        while input.read_until(b'\n', &mut bytes).map_err(unreadable)? > 0
            && (is_wide || !input.get_ref().buffer().is_empty() || more_follows())
        {}
        if bytes.len() > FILE_BYTES.max {
            return Err(Failure::new(Status::Limit, FILE_BYTES.exceeded()));
        }
        Ok(bytes)
    }
}

/// The end of a terminal's input is seen only once, so it is left for the next read.
#[cfg(unix)]
fn more_follows() -> bool {
    use rustix::event::{PollFd, PollFlags, poll};
    let input = io::stdin();
    let ready = poll(&mut [PollFd::new(&input, PollFlags::IN)], MOMENT.try_into().ok().as_ref());
    ready == Ok(1)
        && (!input.is_terminal() || rustix::io::ioctl_fionread(&input).is_ok_and(|n| n > 0))
}

#[cfg(not(unix))]
fn more_follows() -> bool {
    false
}

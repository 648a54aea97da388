//! Lines from the user: edited on a terminal, or read from a pipe.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};

use inet_core::Sources;
use inet_core::limits::FILE_BYTES;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::process::status::Status;
use crate::terminal::failure::{Failure, Outcome};

pub(crate) enum Line {
    Text(String),
    /// Ctrl-C.
    Cancelled,
    End,
}

pub(crate) struct Lines {
    editor: Option<DefaultEditor>,
    history: Option<PathBuf>,
    pipe: Pipe,
}

impl Lines {
    /// With a `history` name, what is typed on a terminal is remembered for next time.
    pub(crate) fn new(history: Option<&str>) -> Self {
        let mut editor = io::stdin().is_terminal().then(|| DefaultEditor::new().ok()).flatten();
        let folder =
            dirs::state_dir().or_else(dirs::data_local_dir).map(|folder| folder.join("inet"));
        let history = folder.zip(history).map(|(folder, name)| folder.join(name));
        // History is a convenience, so its errors are not the user's concern.
        if let (Some(editor), Some(path)) = (&mut editor, &history) {
            let _ = path.parent().map(std::fs::create_dir_all);
            let _ = editor.load_history(path);
        }
        Self { editor, history, pipe: Pipe::default() }
    }

    pub(crate) fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    pub(crate) fn next(&mut self, prompt: &str) -> Outcome<Line> {
        let Some(editor) = &mut self.editor else { return self.pipe.next() };
        match editor.readline(prompt) {
            Ok(text) => {
                let _ = editor.add_history_entry(&text);
                let _ = self.history.as_ref().map(|path| editor.append_history(path));
                Ok(Line::Text(text))
            }
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(cause) => Err(Failure::file("read", Path::new("-"), cause)),
        }
    }
}

/// Standard input, decoded as a source file is.
#[derive(Default)]
struct Pipe {
    has_begun: bool,
    ahead: VecDeque<String>,
}

impl Pipe {
    fn next(&mut self) -> Outcome<Line> {
        if self.ahead.is_empty() {
            let bytes =
                self.read().map_err(|cause| Failure::file("read", Path::new("-"), cause))?;
            if bytes.len() > FILE_BYTES.max {
                return Err(Failure::new(Status::Limit, FILE_BYTES.exceeded()));
            }
            let mut sources = Sources::default();
            let file = sources.add("", bytes);
            self.ahead.extend(sources.text(file).lines().map(|line| line.trim_end().to_owned()));
        }
        Ok(self.ahead.pop_front().map_or(Line::End, Line::Text))
    }

    /// One line, since the writer may wait for its answer. Zero bytes at the start show UTF-16 or
    /// UTF-32, which only a saved file is in, and that is read whole.
    fn read(&mut self) -> io::Result<Vec<u8>> {
        let (mut input, mut bytes) =
            (io::stdin().lock().take(FILE_BYTES.max as u64 + 1), Vec::new());
        if !std::mem::replace(&mut self.has_begun, true) && input.fill_buf()?.contains(&0) {
            input.read_to_end(&mut bytes)?;
        } else {
            input.read_until(b'\n', &mut bytes)?;
        }
        Ok(bytes)
    }
}

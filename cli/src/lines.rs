//! Lines from the user: edited on a terminal, or read from a pipe.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};

use inet_core::limits::FILE_BYTES;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::failure::{Failure, Outcome};

pub(crate) enum Line {
    Text(String),
    /// Ctrl-C.
    Cancelled,
    End,
}

pub(crate) struct Lines {
    editor: Option<DefaultEditor>,
    history: Option<PathBuf>,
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
        Self { editor, history }
    }

    pub(crate) fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    pub(crate) fn next(&mut self, prompt: &str) -> Outcome<Line> {
        let Some(editor) = &mut self.editor else { return piped_line() };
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

fn piped_line() -> Outcome<Line> {
    let mut bytes = Vec::new();
    match io::stdin().lock().take(FILE_BYTES.max as u64).read_until(b'\n', &mut bytes) {
        Ok(0) => Ok(Line::End),
        Ok(_) => Ok(Line::Text(
            String::from_utf8_lossy(&bytes).trim_start_matches('\u{FEFF}').trim_end().to_owned(),
        )),
        Err(cause) => Err(Failure::file("read", Path::new("-"), cause)),
    }
}

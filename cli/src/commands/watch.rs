//! `inet run --watch`.
//!
//! It polls. That sees an editor's save-by-rename, a file that does not exist yet and a network
//! drive alike, and a program has few files.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use super::run::{check_flags, execute};
use crate::args::Run;
use crate::files::input::Input;
use crate::files::loader::Files;
use crate::files::names::is_standard_stream;
use crate::process::status::Status;
use crate::terminal::failure::{Failure, Outcome};
use crate::terminal::{console, messages};

const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";
const INTERVAL: Duration = Duration::from_millis(100);

fn stamps(paths: &[PathBuf]) -> Vec<Option<(SystemTime, u64)>> {
    let stamp = |path: &PathBuf| {
        path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len())))
    };
    paths.iter().map(stamp).collect()
}

pub(super) fn watch(args: &Run) -> Outcome {
    check_flags(args)?;
    if args.files.iter().any(|path| is_standard_stream(path)) {
        return Err(Failure::usage("standard input cannot be watched", "name a file"));
    }
    loop {
        if io::stdout().is_terminal() {
            console::print(CLEAR_SCREEN)?;
        }
        // Stamps are taken before reading where they can be, so that no save is missed.
        let (before, loader) = (stamps(&args.files), Files::new(args.reading.network()));
        let input = Input::read_quietly(&args.files, &args.reading, &loader);
        let imports = loader.requested.take();
        let imports_before = stamps(&imports);
        let has_changed = || stamps(&args.files) != before || stamps(&imports) != imports_before;

        match input.and_then(|input| execute(input.warned(), args, Some(&has_changed))) {
            Err(failure) if matches!(failure.status, Status::Interrupted | Status::ClosedPipe) => {
                return Err(failure);
            }
            Err(failure) => drop(failure.report()),
            Ok(()) => {}
        }
        messages::tell("[waiting for a change; Ctrl-C ends]\n");
        while !has_changed() {
            Failure::check_signals()?;
            std::thread::sleep(INTERVAL);
        }
        // An editor may still be writing.
        std::thread::sleep(INTERVAL / 2);
    }
}

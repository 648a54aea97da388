//! Runs one process under the clock.

use std::ffi::OsString;
use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::Outcome;

#[derive(Clone, Copy)]
pub(crate) struct Measurement {
    pub(crate) seconds: f64,
    pub(crate) peak_bytes: u64,
}

/// Fails unless the process succeeds and prints each of the `expected` texts.
pub(crate) fn run(command: &[OsString], expected: &[String]) -> Outcome<Measurement> {
    let mut log = tempfile::tempfile()?;
    let mut process = Command::new(&command[0]);
    process
        .args(&command[1..])
        .stdin(Stdio::null())
        .stdout(log.try_clone()?)
        .stderr(log.try_clone()?);
    let started = Instant::now();
    let usage =
        process.spawn().map_err(|cause| format!("cannot start {command:?}: {cause}"))?.wait4()?;
    let seconds = started.elapsed().as_secs_f64();

    let mut output = String::new();
    log.rewind()?;
    log.read_to_string(&mut output)?;
    if !usage.status.success() || !expected.iter().all(|text| output.contains(text)) {
        return Err(format!(
            "{command:?} should print {expected:?}, but gave {} and\n{output}",
            usage.status
        )
        .into());
    }
    Ok(Measurement { seconds, peak_bytes: usage.rusage.maxrss })
}

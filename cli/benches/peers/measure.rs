//! Runs one process under the clock.

use std::ffi::OsString;
use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::Outcome;
use crate::programs::Answer;

#[derive(Clone, Copy)]
pub(crate) struct Measurement {
    pub(crate) seconds: f64,
    pub(crate) peak_bytes: u64,
}

/// The system's allocator gives a block of this size back at once, so it is in no later child's peak.
const OUTPUT_BYTES: usize = 64 << 20;

/// Runs a command that must succeed, off the clock.
pub(crate) fn prepare(command: &[OsString]) -> Outcome<()> {
    let output = Command::new(&command[0]).args(&command[1..]).output()?;
    match output.status.success() {
        true => Ok(()),
        false => {
            Err(format!("{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr)).into())
        }
    }
}

/// Fails unless the process prints the answer. Its status proves nothing, as Inpla's is 255 for a good
/// file without `exit;`.
pub(crate) fn run(command: &[OsString], answer: Answer) -> Outcome<Measurement> {
    let mut log = tempfile::tempfile()?;
    let mut process = Command::new(&command[0]);
    process
        .args(&command[1..])
        .stdin(Stdio::null())
        .stdout(log.try_clone()?)
        .stderr(log.try_clone()?);
    // On Linux a child's peak starts as its parent's, and this forgets that.
    let _ = std::fs::write("/proc/self/clear_refs", "5");
    let started = Instant::now();
    let usage =
        process.spawn().map_err(|cause| format!("cannot start {command:?}: {cause}"))?.wait4()?;
    let seconds = started.elapsed().as_secs_f64();

    let mut output = String::with_capacity(OUTPUT_BYTES);
    log.rewind()?;
    log.read_to_string(&mut output)?;
    if !answer.is_in(&output) {
        return Err(format!(
            "{command:?} should print {answer:?}, but gave {} and\n{output:.1000}",
            usage.status
        )
        .into());
    }
    Ok(Measurement { seconds, peak_bytes: usage.rusage.maxrss })
}

//! Standard output.

use std::io::{self, Write};

use crate::terminal::failure::{Failure, Outcome};

/// Writes a result to standard output.
pub(crate) fn print(text: &str) -> Outcome {
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(Failure::output)
}

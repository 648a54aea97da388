//! Standard output.

use std::io::{self, Write};

use crate::terminal::failure::{Failure, Outcome};

/// A signal is heeded between writes of this size.
const PIECE_BYTES: usize = 64 << 10;

/// Writes a result to standard output.
pub(crate) fn print(text: &str) -> Outcome {
    print_bytes(text.as_bytes())
}

pub(crate) fn print_bytes(bytes: &[u8]) -> Outcome {
    let mut out = io::stdout().lock();
    for piece in bytes.chunks(PIECE_BYTES) {
        Failure::check_signals()?;
        out.write_all(piece).map_err(Failure::output)?;
    }
    out.flush().map_err(Failure::output)
}

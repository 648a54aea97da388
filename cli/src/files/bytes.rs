//! Reads within the limit on a source file.

use std::io::{self, Read};

use inet_core::limits::FILE_BYTES;

/// All of a stream, or nothing if it is longer than a source file may be.
pub(crate) fn read_bounded(stream: impl Read) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    stream.take(FILE_BYTES.max as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= FILE_BYTES.max).then_some(bytes))
}

//! The names by which messages and imports know files.
//!
//! A name is text, but a path need not be: an archive made under GBK unpacks to names that are not
//! UTF-8. Each such byte is spelled as U+FFFD and two hex digits, so that the name leads back to
//! its file.

use std::path::{Path, PathBuf};

const ESCAPE: char = char::REPLACEMENT_CHARACTER;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The name of standard input.
pub(crate) const STDIN: &str = "<stdin>";

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// The file that a path stands for, whether or not it exists yet.
pub(crate) fn behind_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), follow);
    chain.take(MOST_LINKS + 1).last().unwrap_or_default()
}

pub(crate) fn name_of(path: &Path) -> String {
    let escaped =
        |bytes: &[u8]| bytes.iter().map(|byte| format!("{ESCAPE}{byte:02X}")).collect::<String>();
    let escaped_escape = escaped(ESCAPE.to_string().as_bytes());
    let chunks = path.as_os_str().as_encoded_bytes().utf8_chunks();
    chunks
        .map(|chunk| chunk.valid().replace(ESCAPE, &escaped_escape) + &escaped(chunk.invalid()))
        .collect()
}

pub(crate) fn path_of(name: &str) -> PathBuf {
    let mut parts = name.split(ESCAPE);
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&part.as_bytes()[2..])),
            None => bytes.extend(format!("{ESCAPE}{part}").bytes()),
        }
    }
    path_of_bytes(bytes)
}

#[cfg(unix)]
fn path_of_bytes(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(not(unix))]
fn path_of_bytes(bytes: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&bytes).into_owned().into()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn every_path_comes_back_from_its_name() {
        for bytes in [b"a/b c.i", &b"\xBC\xD7/\xFF41.i"[..], "加\u{FFFD}41\u{FFFD}".as_bytes()] {
            let path = path_of_bytes(bytes.into());
            assert_eq!(path_of(&name_of(&path)), path);
        }
        assert_eq!(name_of(Path::new("我的 程序/a.i")), "我的 程序/a.i");
    }
}

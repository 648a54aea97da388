//! Turns a file, however an editor saved it, into plain text, and back.

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Utf8,
    Utf16 { is_big_endian: bool },
    Utf32 { is_big_endian: bool },
}

/// UTF-16 without a mark shows by the zero half of its ASCII characters, which all of the
/// languages' punctuation is.
fn has_zero_high_bytes(bytes: &[u8], high: usize) -> bool {
    let (units, rest) = bytes.as_chunks::<2>();
    let ascii = units.iter().filter(|unit| unit[high] == 0 && unit[1 - high] != 0).count();
    rest.is_empty() && ascii * 4 > units.len()
}

impl Encoding {
    fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xFF, 0xFE, 0, 0, ..] => Self::Utf32 { is_big_endian: false },
            [0, 0, 0xFE, 0xFF, ..] => Self::Utf32 { is_big_endian: true },
            [0xFF, 0xFE, ..] => Self::Utf16 { is_big_endian: false },
            [0xFE, 0xFF, ..] => Self::Utf16 { is_big_endian: true },
            _ if has_zero_high_bytes(bytes, 1) => Self::Utf16 { is_big_endian: false },
            _ if has_zero_high_bytes(bytes, 0) => Self::Utf16 { is_big_endian: true },
            _ => Self::Utf8,
        }
    }

    fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Utf8 => String::from_utf8_lossy(bytes).into_owned(),
            Self::Utf16 { is_big_endian } => {
                let unit = if is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
                let (units, rest) = bytes.as_chunks();
                collect(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest)
            }
            Self::Utf32 { is_big_endian } => {
                let unit = if is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                let (units, rest) = bytes.as_chunks();
                collect(units.iter().copied().map(unit).map(char::from_u32), rest)
            }
        }
    }

    /// In UTF-8, each U+FFFD becomes again the bytes of the `original` that it stands for.
    fn encode(self, text: &str, original: &[u8]) -> Vec<u8> {
        const LOST: &str = "\u{FFFD}";
        match self {
            Self::Utf8 => {
                let mut lost = original.utf8_chunks().flat_map(|chunk| {
                    let written = chunk.valid().matches(LOST).map(str::as_bytes);
                    written.chain(Some(chunk.invalid()).filter(|bytes| !bytes.is_empty()))
                });
                let pieces =
                    text.split(LOST).map(|own| [own.as_bytes(), lost.next().unwrap_or_default()]);
                pieces.flatten().flatten().copied().collect()
            }
            Self::Utf16 { is_big_endian } => {
                let bytes = if is_big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                text.encode_utf16().flat_map(bytes).collect()
            }
            Self::Utf32 { is_big_endian } => {
                let bytes = if is_big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
                text.chars().map(u32::from).flat_map(bytes).collect()
            }
        }
    }
}

fn collect(characters: impl Iterator<Item = Option<char>>, cut_off: &[u8]) -> String {
    let broken_tail = (!cut_off.is_empty()).then_some(None);
    characters.chain(broken_tail).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

const ORDER_MARK: char = '\u{FEFF}';

/// DOS editors end a file with Ctrl-Z.
const END_MARK: char = '\u{1A}';

pub(super) fn decode(bytes: &[u8]) -> String {
    let text = Encoding::of(bytes).decode(bytes);
    let text = text.trim_start_matches(ORDER_MARK).trim_end_matches(END_MARK);
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// A text that differs from the decoded `original` only in white space, in that file's encoding,
/// with its marks and with the end of its first line. There is nothing if that would lose bytes.
pub fn encoded_like(original: &[u8], text: &str) -> Option<Vec<u8>> {
    let encoding = Encoding::of(original);
    let old = encoding.decode(original);
    let line_end = match old.find(['\r', '\n']).map(|offset| &old[offset..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) => &rest[..1],
        None => "\n",
    };
    let mut new = String::from_iter(old.starts_with(ORDER_MARK).then_some(ORDER_MARK));
    new += &text.replace('\n', line_end);
    new.extend(old.ends_with(END_MARK).then_some(END_MARK));
    let bytes = encoding.encode(&new, original);
    (encoding.encode(&old, original) == original && decode(&bytes) == text).then_some(bytes)
}

//! Turns a file, however an editor saved it, into plain text.

pub(super) fn decode(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        _ if has_zero_high_bytes(bytes, 1) => utf16(bytes, u16::from_le_bytes),
        _ if has_zero_high_bytes(bytes, 0) => utf16(bytes, u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// UTF-16 without a mark shows by the zero half of its ASCII characters, which all of the
/// languages' punctuation is.
fn has_zero_high_bytes(bytes: &[u8], high: usize) -> bool {
    let (units, rest) = bytes.as_chunks::<2>();
    let ascii = units.iter().filter(|unit| unit[high] == 0 && unit[1 - high] != 0).count();
    rest.is_empty() && ascii * 4 > units.len()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
    collect(characters, rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest)
}

fn collect(characters: impl Iterator<Item = Option<char>>, cut_off: &[u8]) -> String {
    let broken_tail = (!cut_off.is_empty()).then_some(None);
    characters.chain(broken_tail).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

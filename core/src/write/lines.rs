//! Lays text out in lines.

use unicode_width::UnicodeWidthStr;

/// The columns that a written line keeps within, where it has a place to break.
const WIDTH: usize = 88;

/// Whether a text can be one line.
pub fn fits(line: &str) -> bool {
    line.width() <= WIDTH
}

/// The pieces, separated by spaces, in lines that start with `first` and then with `hanging`.
pub fn filled<'a>(pieces: impl IntoIterator<Item = &'a str>, first: &str, hanging: &str) -> String {
    let (mut text, mut column) = (first.to_owned(), first.width());
    for (index, piece) in pieces.into_iter().enumerate() {
        if index > 0 && column + 1 + piece.width() > WIDTH {
            text.extend(["\n", hanging]);
            column = hanging.width();
        } else if index > 0 {
            text.push(' ');
            column += 1;
        }
        text.push_str(piece);
        column += piece.width();
    }
    text
}

/// The cells of a column, with spaces after them to one width. Very wide ones are left out of line.
pub fn padded<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Vec<String> {
    let width = cells
        .clone()
        .map(UnicodeWidthStr::width)
        .filter(|&width| width <= WIDTH / 3)
        .max()
        .unwrap_or(0);
    cells.map(|cell| format!("{cell}{}", " ".repeat(width.saturating_sub(cell.width())))).collect()
}

/// Cuts nested terms where a line may break: after a comma or a `::`, unless that is inside
/// brackets that are short enough to keep whole.
pub fn term_pieces(text: &str) -> Vec<&str> {
    const LONGEST_UNBROKEN: usize = 56;
    let (mut breaks, mut open) = (Vec::new(), Vec::new());
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            b'(' => open.push((offset, breaks.len())),
            b')' => {
                if let Some((_, before)) =
                    open.pop().filter(|(start, _)| offset - start <= LONGEST_UNBROKEN)
                {
                    breaks.truncate(before);
                }
            }
            b' ' if text[..offset].ends_with([',', ':']) => breaks.push(offset),
            _ => {}
        }
    }
    let starts = std::iter::once(0).chain(breaks.iter().map(|space| space + 1));
    starts
        .zip(breaks.iter().copied().chain([text.len()]))
        .map(|(start, end)| &text[start..end])
        .collect()
}

/// Joins groups of lines with a blank line between, and skips the empty ones.
pub fn paragraphs(groups: impl IntoIterator<Item = String>) -> String {
    let groups = groups.into_iter().filter(|group| !group.is_empty());
    groups.map(|group| group + "\n").collect::<Vec<_>>().join("\n")
}

//! Writes the bulk of a large result: terms like `Name(a, b)`, lists and numbers.
//!
//! A call to copy memory takes longer than a short name deserves, so each text is copied with padding of
//! a fixed size, which the next one overwrites.

use super::speller::{Task, push_repeated};
use crate::ir::{Top, TreeId};
use crate::{Forest, Number, Spelling, SymbolId};

const PADDED_BYTES: usize = 32;
const BUFFER_BYTES: usize = 4 << 10;

/// Under every so many closing brackets, it looks for a chain of one symbol to write at once.
const CHAIN_PERIOD: usize = 64;

#[derive(Clone, Copy, Debug)]
struct Padded {
    bytes: [u8; PADDED_BYTES],
    length: u8,
}

impl Padded {
    fn new(text: &str) -> Option<Self> {
        let mut bytes = [0; PADDED_BYTES];
        bytes.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        Some(Self { bytes, length: text.len() as u8 })
    }

    fn text(&self) -> &str {
        as_text(&self.bytes[..self.length.into()])
    }
}

#[derive(Clone, Copy, Debug)]
struct Shape {
    opening: Padded,
    arity: u16,
}

/// The symbols of a list in brackets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct List {
    pub(crate) cell: SymbolId,
    pub(crate) nil: SymbolId,
}

/// What is left of a term, and the brackets that close after it.
#[derive(Clone, Copy, Debug)]
struct Rest {
    next: TreeId,
    /// How many arguments, or none if `next` is the tail of a list.
    count: u16,
    closers: usize,
}

/// Text on its way to a string.
struct Buffered<'a> {
    buffer: &'a mut [u8; BUFFER_BYTES],
    length: usize,
    out: &'a mut String,
}

fn as_text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).expect("only whole texts are copied")
}

/// The digits of a number under 10^8, with the first in the lowest byte. Each step halves all the parts at
/// once, and divides them by a multiplication.
#[inline(always)]
fn eight_digits(number: u32) -> u64 {
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let high = (fours * 10_486) >> 20 & 0x7f_0000_007f;
    let twos = high | (fours - 100 * high) << 16;
    let high = (twos * 103) >> 10 & 0xf_000f_000f_000f;
    high | (twos - 10 * high) << 8
}

impl Buffered<'_> {
    #[inline(always)]
    fn push(&mut self, bytes: &[u8; PADDED_BYTES], length: usize) {
        self.room().copy_from_slice(bytes);
        self.length += length;
    }

    #[inline(always)]
    fn push_short(&mut self, text: &[u8]) {
        self.room()[..text.len()].copy_from_slice(text);
        self.length += text.len();
    }

    #[inline(always)]
    fn push_number(&mut self, number: Number) {
        let Ok(small @ ..100_000_000) = u32::try_from(number.get()) else {
            return self.push_short(itoa::Buffer::new().format(number.get()).as_bytes());
        };
        let digits = eight_digits(small);
        let zeros = (digits.trailing_zeros() / u8::BITS).min(7);
        let text = (digits | u64::from_ne_bytes([b'0'; 8])) >> (zeros * u8::BITS);
        self.push_short(&text.to_le_bytes());
        self.length -= zeros as usize;
    }

    #[inline(always)]
    fn close(&mut self, closers: usize) {
        match closers {
            ..=PADDED_BYTES => self.push(&[b')'; _], closers),
            _ => push_repeated(self.flush(), ")", closers),
        }
    }

    #[inline(always)]
    fn room(&mut self) -> &mut [u8] {
        if self.length > BUFFER_BYTES - PADDED_BYTES {
            self.flush();
        }
        &mut self.buffer[self.length..][..PADDED_BYTES]
    }

    #[inline(always)]
    fn flush(&mut self) -> &mut String {
        self.out.push_str(as_text(&self.buffer[..std::mem::take(&mut self.length)]));
        self.out
    }
}

#[derive(Clone, Debug)]
pub(crate) struct PrefixWriter {
    /// For the symbols that it writes.
    shapes: Vec<Option<Shape>>,
    list: Option<List>,
    separator: &'static str,
    rests: Vec<Rest>,
    buffer: Box<[u8; BUFFER_BYTES]>,
}

impl PrefixWriter {
    /// It leaves to its caller the symbols that have no spelling here, or one of another form.
    pub(crate) fn new<'a>(
        spellings: impl Iterator<Item = Option<&'a Spelling>>,
        list: Option<List>,
        separator: &'static str,
    ) -> Self {
        let shape = |spelling: Option<&Spelling>| {
            let Spelling { opening, arguments, infix: None, nil: None, .. } = spelling? else {
                return None;
            };
            let after = |port| if port == arguments.len() { ")" } else { separator };
            let is_usual =
                (1..).zip(arguments).all(|(port, own)| own.0 == port && own.1 == after(port));
            let arity = u16::try_from(arguments.len()).ok().filter(|_| is_usual)?;
            Some(Shape { opening: Padded::new(opening)?, arity })
        };
        let (shapes, buffer) = (spellings.map(shape).collect(), Box::new([0; _]));
        Self { shapes, list, separator, rests: Vec::new(), buffer }
    }

    pub(crate) fn writes(&self, symbol: SymbolId) -> bool {
        self.shapes[symbol.index()].is_some() || self.list.is_some_and(|list| list.cell == symbol)
    }

    /// Writes a tree up to the first part that it does not know. That and all after it become `tasks`,
    /// whose `place` is told whether a tree is the tail of a list.
    pub(crate) fn write<Place>(
        &mut self,
        forest: &Forest,
        tree: TreeId,
        out: &mut String,
        tasks: &mut Vec<Task<Place>>,
        place: impl Fn(TreeId, bool) -> Place,
    ) {
        let unknown = self.write_known(forest, tree, out);
        for Rest { next, count, closers } in self.rests.drain(..) {
            tasks.push(Task::Text(")", closers));
            tasks.extend((count == 0).then(|| Task::Term(place(next, true))));
            for port in (1..=count.into()).rev() {
                let argument = Task::Term(place(next.at_port(port), false));
                tasks.extend([argument, Task::Text(self.separator, 1)]);
            }
        }
        if let Some((tree, closers)) = unknown {
            tasks.extend([Task::Text(")", closers), Task::Term(place(tree, false))]);
        }
    }

    /// Gives the term that it has stopped at, with the brackets that close after it. It stops at none if
    /// it is done, or in a list that does not go on as one.
    fn write_known(
        &mut self,
        forest: &Forest,
        mut tree: TreeId,
        out: &mut String,
    ) -> Option<(TreeId, usize)> {
        let separator = Padded::new(self.separator).expect("a separator is short");
        let [cell, nil] = [self.list.map(|list| list.cell), self.list.map(|list| list.nil)];
        let mut text = Buffered { buffer: &mut self.buffer, length: 0, out };
        let mut closers = 0;
        let unknown = 'terms: loop {
            match forest.top(tree) {
                Top::Node(symbol, first) if let Some(shape) = &self.shapes[symbol.index()] => {
                    text.push(&shape.opening.bytes, shape.opening.length.into());
                    if shape.arity > 1 {
                        let (next, count) = (first.at_port(2), shape.arity - 1);
                        self.rests.push(Rest { next, count, closers: closers + 1 });
                        (tree, closers) = (first, 0);
                        continue;
                    } else if shape.arity == 1 {
                        (tree, closers) = (first, closers + 1);
                        if closers % CHAIN_PERIOD == 0 {
                            let (count, end) = forest.chain(tree, symbol);
                            push_repeated(text.flush(), shape.opening.text(), count);
                            (tree, closers) = (end, closers + count);
                        }
                        continue;
                    }
                }
                Top::Node(symbol, first) if Some(symbol) == cell => {
                    text.push_short(b"[");
                    self.rests.push(Rest { next: first.at_port(2), count: 0, closers });
                    (tree, closers) = (first, 0);
                    continue;
                }
                Top::Number(_, number) => text.push_number(number),
                _ => break Some((tree, closers)),
            }
            (tree, closers) = loop {
                text.close(closers);
                let Some(rest) = self.rests.last_mut() else { break 'terms None };
                let Rest { next, count, closers: outer } = *rest;
                if count > 1 {
                    (rest.next, rest.count) = (next.at_port(2), count - 1);
                    break (next, 0);
                } else if count == 1 {
                    self.rests.pop();
                    break (next, outer);
                }
                match forest.top(next) {
                    Top::Node(symbol, first) if Some(symbol) == cell => {
                        rest.next = first.at_port(2);
                        break (first, 0);
                    }
                    Top::Node(symbol, _) if Some(symbol) == nil => text.push_short(b"]"),
                    _ => break 'terms None,
                }
                self.rests.pop();
                closers = outer;
            };
            text.push(&separator.bytes, separator.length.into());
        };
        text.flush();
        unknown
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_four_digits_are_right_in_either_half() {
        for number in (0..10_000).flat_map(|own| [own * 10_001, own * 10_000 + 9_999 - own]) {
            let digits = eight_digits(number).to_le_bytes().map(|digit| b'0' + digit);
            assert_eq!(as_text(&digits), format!("{number:08}"));
        }
    }
}

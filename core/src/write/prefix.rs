//! Writes the bulk of a large result: terms like `Name(a, b)`, lists and numbers.
//!
//! A call to copy memory takes longer than a short name deserves, so each text is copied with padding of
//! a fixed size, which the next one overwrites.

use super::speller::{Task, push_repeated};
use crate::ir::{Top, TreeId};
use crate::{Forest, Spelling, SymbolId};

/// A text is copied in one or two pieces of this size.
const PIECE_BYTES: usize = 16;
const BUFFER_BYTES: usize = 4 << 10;

/// More than one step writes: a name or a number, then brackets and a separator.
const STEP_BYTES: usize = 4 * PIECE_BYTES;

/// Under every so many closing brackets, it looks for a chain of one symbol to write at once.
const CHAIN_PERIOD: usize = 64;

#[derive(Clone, Copy, Debug)]
struct Padded {
    pieces: [[u8; PIECE_BYTES]; 2],
    length: u8,
}

impl Padded {
    fn new(text: &str) -> Option<Self> {
        let mut pieces = [[0; PIECE_BYTES]; 2];
        pieces.as_flattened_mut().get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        Some(Self { pieces, length: text.len() as u8 })
    }

    fn text(&self) -> &str {
        as_text(&self.pieces.as_flattened()[..self.length.into()])
    }
}

/// Its size is a power of two, so that it is found by a shift.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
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
#[derive(Clone, Copy, Debug, Default)]
struct Rest {
    /// The position of a tree.
    next: u32,
    /// How many arguments, or none if `next` is the tail of a list.
    count: u32,
    closers: usize,
}

type Buffer = [u8; BUFFER_BYTES + PIECE_BYTES];

/// Text on its way to a string.
struct Buffered<'a> {
    buffer: &'a mut Buffer,
    length: usize,
    out: &'a mut dyn Sink,
}

/// Where text goes.
pub(crate) trait Sink {
    /// The string to add to. What it held may have been passed on.
    fn string(&mut self) -> &mut String;
}

impl Sink for String {
    fn string(&mut self) -> &mut String {
        self
    }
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
    /// Must come before each step.
    #[inline(always)]
    fn make_room(&mut self) {
        if self.length > BUFFER_BYTES - STEP_BYTES {
            self.flush();
        }
    }

    /// Keeps the first `length` bytes. The remainder changes nothing, but spares a check of the bounds.
    #[inline(always)]
    fn push<const BYTES: usize>(&mut self, bytes: [u8; BYTES], length: usize) {
        self.buffer[self.length % BUFFER_BYTES..][..BYTES].copy_from_slice(&bytes);
        self.length += length;
    }

    #[inline(always)]
    fn push_padded(&mut self, text: &Padded) {
        match usize::from(text.length) {
            length @ ..=PIECE_BYTES => self.push(text.pieces[0], length),
            length => {
                self.push(text.pieces[0], PIECE_BYTES);
                self.push(text.pieces[1], length - PIECE_BYTES);
            }
        }
    }

    #[inline(always)]
    fn push_natural(&mut self, number: u32) {
        let digits = eight_digits(number);
        let zeros = (digits | 1 << 56).trailing_zeros() / u8::BITS;
        let text = (digits | u64::from_ne_bytes([b'0'; 8])) >> (zeros * u8::BITS);
        self.push(text.to_le_bytes(), 8 - zeros as usize);
    }

    #[inline(always)]
    fn close(&mut self, closers: usize) {
        match closers {
            ..=8 => self.push([b')'; 8], closers),
            9..=PIECE_BYTES => self.push([b')'; PIECE_BYTES], closers),
            _ => push_repeated(self.flush(), ")", closers),
        }
    }

    #[inline(always)]
    fn flush(&mut self) -> &mut String {
        let out = self.out.string();
        out.push_str(as_text(&self.buffer[..std::mem::take(&mut self.length)]));
        out
    }
}

#[derive(Clone, Debug)]
pub(crate) struct PrefixWriter {
    /// For the symbols that it writes.
    shapes: Vec<Option<Shape>>,
    list: Option<List>,
    /// Of two bytes at most.
    separator: &'static str,
    /// Room for a stack.
    rests: Vec<Rest>,
    buffer: Box<Buffer>,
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
        out: &mut dyn Sink,
        tasks: &mut Vec<Task<Place>>,
        place: impl Fn(TreeId, bool) -> Place,
    ) {
        let (depth, unknown) = self.write_known(forest, tree, out);
        for &Rest { next, count, closers } in &self.rests[..depth] {
            let next = TreeId::new(next as usize);
            tasks.push(Task::Text(")", closers));
            tasks.extend((count == 0).then(|| Task::Term(place(next, true))));
            for port in (1..=count as usize).rev() {
                let argument = Task::Term(place(next.at_port(port), false));
                tasks.extend([argument, Task::Text(self.separator, 1)]);
            }
        }
        if let Some((tree, closers)) = unknown {
            tasks.extend([Task::Text(")", closers), Task::Term(place(tree, false))]);
        }
    }

    /// Gives the depth of its rests, and the term that it has stopped at with the brackets that close after
    /// it. It stops at none if it is done, or in a list that does not go on as one.
    fn write_known(
        &mut self,
        forest: &Forest,
        tree: TreeId,
        out: &mut dyn Sink,
    ) -> (usize, Option<(TreeId, usize)>) {
        let (mut separator, separator_bytes) = ([0; 2], self.separator.len());
        separator[..separator_bytes].copy_from_slice(self.separator.as_bytes());
        let [cell, nil] =
            self.list.map_or([usize::MAX; 2], |own| [own.cell, own.nil].map(SymbolId::index));
        let mut text = Buffered { buffer: &mut self.buffer, length: 0, out };
        let (items, shapes, mut rests) = (&*forest.items, &*self.shapes, &mut *self.rests);
        let (mut tree, mut closers, mut depth) = (tree.index(), 0, 0);
        let unknown = 'terms: loop {
            text.make_room();
            if depth == rests.len() {
                self.rests.resize(2 * depth + 1, Rest::default());
                rests = &mut self.rests;
            }
            let (symbol, first) = items[tree].as_node();
            let next = (first + 1) as u32;
            if let Some(Some(shape)) = shapes.get(symbol) {
                text.push_padded(&shape.opening);
                if shape.arity > 1 {
                    let count = u32::from(shape.arity) - 1;
                    rests[depth] = Rest { next, count, closers: closers + 1 };
                    (tree, closers, depth) = (first, 0, depth + 1);
                    continue;
                } else if shape.arity == 1 {
                    (tree, closers) = (first, closers + 1);
                    if closers % CHAIN_PERIOD == 0 {
                        let (count, end) = forest.chain(TreeId::new(tree), SymbolId::new(symbol));
                        push_repeated(text.flush(), shape.opening.text(), count);
                        (tree, closers) = (end.index(), closers + count);
                    }
                    continue;
                }
            } else if let Some(digit) = items[tree].as_natural(10) {
                text.push([b'0' + digit as u8], 1);
            } else if let Some(number) = items[tree].as_natural(100_000_000) {
                text.push_natural(number);
            } else if symbol == cell {
                text.push(*b"[", 1);
                rests[depth] = Rest { next, count: 0, closers };
                (tree, closers, depth) = (first, 0, depth + 1);
                continue;
            } else if let Top::Number(_, number) = forest.top(TreeId::new(tree)) {
                let digits = Padded::new(itoa::Buffer::new().format(number.get()));
                text.push_padded(&digits.expect("a number is short"));
            } else {
                break Some((TreeId::new(tree), closers));
            }
            (tree, closers) = loop {
                text.close(closers);
                let Some(rest) = rests.get_mut(depth.wrapping_sub(1)) else { break 'terms None };
                let Rest { next, count, closers: outer } = *rest;
                if count == 1 {
                    depth -= 1;
                    break (next as usize, outer);
                } else if count > 1 {
                    (rest.next, rest.count) = (next + 1, count - 1);
                    break (next as usize, 0);
                }
                let (symbol, first) = items[next as usize].as_node();
                if symbol == cell {
                    rest.next = first as u32 + 1;
                    break (first, 0);
                } else if symbol != nil {
                    break 'terms None;
                }
                text.make_room();
                text.push(*b"]", 1);
                (closers, depth) = (outer, depth - 1);
            };
            text.push(separator, separator_bytes);
        };
        text.flush();
        (depth, unknown)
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

//! Writes the bulk of a large result: terms like `Name(a, b)`, and numbers.
//!
//! A call to copy memory takes longer than a short name deserves, so each text is copied with padding of
//! a fixed size, which the next one overwrites.

use super::speller::{Task, push_repeated};
use crate::ir::{Top, TreeId};
use crate::{Forest, Spelling, SymbolId};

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

/// The arguments that are left of a term, and the brackets that close after the last.
#[derive(Clone, Copy, Debug)]
struct Rest {
    next: TreeId,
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

impl Buffered<'_> {
    #[inline(always)]
    fn push(&mut self, bytes: &[u8; PADDED_BYTES], length: usize) {
        self.room().copy_from_slice(bytes);
        self.length += length;
    }

    #[inline(always)]
    fn push_short(&mut self, text: &str) {
        self.room()[..text.len()].copy_from_slice(text.as_bytes());
        self.length += text.len();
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
    separator: &'static str,
    rests: Vec<Rest>,
    buffer: Box<[u8; BUFFER_BYTES]>,
}

impl PrefixWriter {
    /// It leaves to its caller the symbols that have no spelling here, or one of another form.
    pub(crate) fn new<'a>(
        spellings: impl Iterator<Item = Option<&'a Spelling>>,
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
        Self { shapes, separator, rests: Vec::new(), buffer }
    }

    pub(crate) fn writes(&self, symbol: SymbolId) -> bool {
        self.shapes[symbol.index()].is_some()
    }

    /// Writes a tree up to the first part that it does not know. That and all after it become `tasks`.
    pub(crate) fn write<Place>(
        &mut self,
        forest: &Forest,
        mut tree: TreeId,
        out: &mut String,
        tasks: &mut Vec<Task<Place>>,
        place: impl Fn(TreeId) -> Place,
    ) {
        let padded = |text| Padded::new(text).expect("these texts are short");
        let (separator, brackets) = (padded(self.separator), [b')'; PADDED_BYTES]);
        let mut text = Buffered { buffer: &mut self.buffer, length: 0, out };
        let mut closers = 0;
        loop {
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
                Top::Number(_, number) => text.push_short(itoa::Buffer::new().format(number.get())),
                _ => break,
            }
            match closers {
                ..=PADDED_BYTES => text.push(&brackets, closers),
                _ => push_repeated(text.flush(), ")", closers),
            }
            let Some(rest) = self.rests.last_mut() else {
                text.flush();
                return;
            };
            text.push(&separator.bytes, separator.length.into());
            (tree, closers) = (rest.next, if rest.count == 1 { rest.closers } else { 0 });
            (rest.next, rest.count) = (rest.next.at_port(2), rest.count - 1);
            if rest.count == 0 {
                self.rests.pop();
            }
        }
        text.flush();
        for Rest { next, count, closers } in self.rests.drain(..) {
            tasks.push(Task::Text(")", closers));
            for port in (1..=count.into()).rev() {
                tasks
                    .extend([Task::Term(place(next.at_port(port))), Task::Text(self.separator, 1)]);
            }
        }
        tasks.extend([Task::Text(")", closers), Task::Term(place(tree))]);
    }
}

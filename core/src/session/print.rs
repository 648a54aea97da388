//! Prints the terms of a session's slots, as Inpla does.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::run::State;
use super::{Session, Slot};
use crate::ir::{Top, TreeId};
use crate::write::prefix::{List, PrefixWriter, Sink};
use crate::write::speller::{Task, push_repeated, push_text};
use crate::{Diagnostic, Number, Program, Span, Spelling, SymbolId, WireId};

/// A tree in one of the parts.
type Place = (usize, TreeId);

enum Found {
    /// With its first child.
    Node(SymbolId, Place, TreeId),
    Number(Number),
    Loose(Loose),
}

/// Where a term ends without a node.
enum Loose {
    Name(Slot),
    /// A slot that leads to no node and no later slot.
    Open(Slot),
    Cycle(Slot),
    Wire(usize, WireId),
}

/// The way through one term.
struct Walk<'a> {
    state: &'a State,
    crosses_bridges: bool,
    entered: FxHashSet<Slot>,
}

impl Walk<'_> {
    /// What is at a slot. Only a cycle enters a slot twice.
    fn enter(&mut self, slot: Slot) -> Result<Place, Loose> {
        let root = self.state.root(slot).ok_or(Loose::Open(slot))?;
        if self.entered.insert(slot) { Ok(root) } else { Err(Loose::Cycle(slot)) }
    }

    fn start(&mut self, slot: Slot) -> Found {
        self.enter(slot).map_or_else(Found::Loose, |root| self.find(root))
    }

    #[inline]
    fn find(&mut self, mut place: Place) -> Found {
        loop {
            let part = &self.state.parts[place.0];
            let wire = match part.forest.top(place.1) {
                Top::Node(symbol, first) => return Found::Node(symbol, place, first),
                Top::Number(_, number) => return Found::Number(number),
                Top::Wire(wire) => wire,
            };
            let Some(&slot) = part.ends.get(&wire) else {
                return Found::Loose(Loose::Wire(place.0, wire));
            };
            place = match self.state.bridges.get(&slot).filter(|_| self.crosses_bridges) {
                _ if self.state.root(slot) == Some(place) => {
                    return Found::Loose(Loose::Open(slot));
                }
                None => return Found::Loose(Loose::Name(slot)),
                Some(&inner) => match self.enter(inner) {
                    Ok(root) => root,
                    Err(loose) => return Found::Loose(loose),
                },
            };
        }
    }
}

/// Passes a long text on while it is written, since fresh memory for all of it takes longer than writing.
struct Spilling<'a, Print>(&'a mut String, &'a mut Print);

impl<Print: FnMut(&str)> Sink for Spilling<'_, Print> {
    fn string(&mut self) -> &mut String {
        const HELD_BYTES: usize = 1 << 17;
        if self.0.len() >= HELD_BYTES {
            (self.1)(self.0);
            self.0.clear();
        }
        self.0
    }
}

pub(super) struct Printer<'a> {
    program: &'a Program,
    session: &'a Session,
    spellings: Vec<Spelling>,
    list: Option<List>,
    prefix: PrefixWriter,
    pub(super) out: String,
    /// The wires that have been printed since the last stage, and how many there have ever been.
    wires: FxHashMap<(usize, WireId), usize>,
    wire_count: usize,
}

impl Spelling {
    pub(crate) fn without_spaces(&self) -> Spelling {
        let mut own = self.clone();
        let texts = own.arguments.iter_mut().map(|(_, text)| text).chain([&mut own.opening]);
        texts.for_each(|text| text.retain(|character| character != ' '));
        own
    }
}

impl<'a> Printer<'a> {
    pub(super) fn new(program: &'a Program, session: &'a Session) -> Self {
        let spellings: Vec<_> =
            program.symbols.iter().map(|s| s.spelled().without_spaces()).collect();
        let list = program.symbols().zip(&spellings).find_map(|(cell, spelling)| {
            Some(List { cell, nil: program.symbol_named(spelling.nil?)? })
        });
        let prefix = PrefixWriter::new(spellings.iter().map(Some), list, ",");
        let (out, wires, wire_count) = Default::default();
        Self { program, session, spellings, list, prefix, out, wires, wire_count }
    }

    /// The text since the last stage.
    pub(super) fn take(&mut self) -> String {
        self.wires.clear();
        std::mem::take(&mut self.out)
    }

    /// It may `print` some of the text that [`Printer::take`] would give.
    pub(super) fn term(
        &mut self,
        state: &State,
        slot: Slot,
        crosses_bridges: bool,
        mut print: impl FnMut(&str),
    ) {
        let mut walk = Walk { state, crosses_bridges, entered: FxHashSet::default() };
        let spellings = std::mem::take(&mut self.spellings);
        // Each place comes with the spelling of the list that it is the tail of.
        let mut tasks = Vec::new();
        let mut next = Some((walk.start(slot), None));
        while let Some((found, list)) = next.take() {
            let nil = list.and_then(|list: &Spelling| list.nil);
            match found {
                Found::Node(symbol, ..) if nil == Some(&self.program[symbol].name) => {
                    self.out.push(']')
                }
                Found::Node(symbol, (part, tree), first) => {
                    let spelling = &spellings[symbol.index()];
                    let argument = |port, list| Task::Term(((part, first.at_port(port)), list));
                    if spelling.nil.is_some() && (list.is_some() || !self.prefix.writes(symbol)) {
                        self.out.push(if list.is_some() { ',' } else { '[' });
                        tasks.extend([argument(2, Some(spelling)), argument(1, None)]);
                    } else if list.is_some() && self.program[symbol].is_ellipsis {
                        self.out.push_str(",...]");
                    } else if self.prefix.writes(symbol) {
                        self.out.extend(list.map(|_| ':'));
                        let cell = self.list.map(|list| &spellings[list.cell.index()]);
                        let place = |own, is_tail| ((part, own), cell.filter(|_| is_tail));
                        let forest = &state.parts[part].forest;
                        let out = &mut Spilling(&mut self.out, &mut print);
                        self.prefix.write(forest, tree, out, &mut tasks, place);
                    } else {
                        self.out.extend(list.map(|_| ':'));
                        self.out.push_str(&spelling.opening);
                        for (port, after) in spelling.arguments.iter().rev() {
                            push_text(&mut tasks, after);
                            tasks.push(argument(*port, None));
                        }
                    }
                }
                Found::Number(number) => {
                    self.out.extend(list.map(|_| ':'));
                    self.out.push_str(itoa::Buffer::new().format(number.get()));
                }
                Found::Loose(Loose::Open(open)) if open == slot => self.out.push_str("<EMPTY>"),
                Found::Loose(loose) => self.loose(loose, list.is_some()),
            }
            while next.is_none()
                && let Some(task) = tasks.pop()
            {
                match task {
                    Task::Text(text, count) => push_repeated(&mut self.out, text, count),
                    Task::Term((place, list)) => next = Some((walk.find(place), list)),
                }
            }
        }
        drop(tasks);
        self.spellings = spellings;
    }

    fn loose(&mut self, loose: Loose, is_tail: bool) {
        let [before, after] = if is_tail { [",", "..."] } else { ["", ""] };
        let name = |slot: Slot| &self.session.names[slot.index()];
        let _ = match loose {
            Loose::Name(slot) | Loose::Open(slot) => {
                write!(self.out, "{before}{}{after}", name(slot))
            }
            Loose::Cycle(slot) => {
                write!(self.out, "{before}<Warning:{} is cyclic>{after}", name(slot))
            }
            Loose::Wire(part, wire) => {
                let number = *self.wires.entry((part, wire)).or_insert(self.wire_count);
                self.wire_count = self.wire_count.max(number + 1);
                let letter = char::from(b'a' + (number % 26) as u8);
                write!(self.out, "{before}<{letter}{}>{after}", number / 26 + 1)
            }
        };
    }

    pub(super) fn unary(
        &mut self,
        state: &State,
        slot: Slot,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let mut walk = Walk { state, crosses_bridges: true, entered: FxHashSet::default() };
        let [zero, successor] = [("Z", 0), ("S", 1)].map(|(name, arity)| {
            self.program.symbol_named(name).filter(|&symbol| self.program[symbol].arity() == arity)
        });
        let mut found = walk.start(slot);
        let mut count = 0;
        loop {
            match found {
                Found::Node(symbol, (part, _), first) if Some(symbol) == successor => {
                    let (below, end) = state.parts[part].forest.chain(first, symbol);
                    (count, found) = (count + 1 + below, walk.find((part, end)));
                }
                Found::Node(symbol, ..) if Some(symbol) == zero => {
                    self.out += &count.to_string();
                    return Ok(());
                }
                Found::Loose(Loose::Open(_)) if count == 0 => {
                    self.out += "<EMPTY>";
                    return Ok(());
                }
                _ => break,
            }
        }
        let message = format!("`{}` is not a unary number", self.session.names[slot.index()]);
        Err(Diagnostic::error("not-unary", message).with_label(span, "this takes only `S(..S(Z))`"))
    }
}

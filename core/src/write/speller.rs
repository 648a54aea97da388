//! Spells trees as nested terms, without recursion. `c/print_terms.c` spells the same.

use std::borrow::Cow;
use std::fmt::Write;

use super::TermNotation;
use super::prefix::PrefixWriter;
use crate::{Program, Spelling, SymbolId};

/// Nodes that hang from each other.
pub(super) trait Trees {
    /// Where a term stands.
    type Place: Copy;

    /// The symbol of the node there. A wire or a number is a leaf, and has none.
    fn symbol(&self, place: Self::Place) -> Option<SymbolId>;

    fn argument(&self, place: Self::Place, port: usize) -> Self::Place;

    /// How many nodes of a symbol with one auxiliary port hang from each other, and what from the last.
    fn chain(&self, mut place: Self::Place, symbol: SymbolId) -> (usize, Self::Place) {
        let mut count = 0;
        while self.symbol(place) == Some(symbol) {
            (count, place) = (count + 1, self.argument(place, 1));
        }
        (count, place)
    }
}

/// What is still to be written. A chain of equal texts is one task, so depth costs no memory.
pub(crate) enum Task<'a, Place> {
    Text(&'a str, usize),
    Term(Place),
}

#[inline]
pub(crate) fn push_text<'a, Place>(tasks: &mut Vec<Task<'a, Place>>, text: &'a str) {
    match tasks.last_mut() {
        Some(Task::Text(same, count)) if std::ptr::eq(*same, text) => *count += 1,
        _ if text.is_empty() => {}
        _ => tasks.push(Task::Text(text, 1)),
    }
}

#[inline]
pub(crate) fn push_repeated(out: &mut String, text: &str, count: usize) {
    // Most are one bracket or comma, for which a call to copy memory would take far longer.
    if let (&[byte], 1) = (text.as_bytes(), count) {
        return out.push(char::from(byte));
    }
    let (start, length) = (out.len(), text.len() * count);
    out.reserve(length);
    out.push_str(if count > 0 { text } else { "" });
    while let missing @ 1.. = start + length - out.len() {
        out.extend_from_within(start..start + missing.min(out.len() - start));
    }
}

/// Writes the term at `root`. `open` writes the start of one, and leaves the rest as tasks.
pub(super) fn run_tasks<'a, Place>(
    root: Place,
    out: &mut String,
    mut open: impl FnMut(Place, &mut String, &mut Vec<Task<'a, Place>>),
) {
    let mut tasks = vec![Task::Term(root)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Text(text, count) => push_repeated(out, text, count),
            Task::Term(place) => open(place, out, &mut tasks),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Speller<'a> {
    program: &'a Program,
    pub(super) notation: TermNotation,
    spellings: Vec<Cow<'a, Spelling>>,
    zero: Option<SymbolId>,
    successor: Option<SymbolId>,
    cons: Option<SymbolId>,
    /// Whether a lone zero is written as a numeral.
    pub(super) has_zero_numeral: bool,
}

impl<'a> Speller<'a> {
    pub(super) fn new(program: &'a Program, notation: TermNotation) -> Self {
        let named = |name: Option<&str>, arity| {
            let fits =
                |&id: &SymbolId| program[id].arity() == arity && program[id].stem() == Some(0);
            program.symbol_named(name?).filter(fits)
        };
        Self {
            program,
            notation,
            spellings: program.symbols.iter().map(|symbol| symbol.spelled()).collect(),
            zero: named(notation.numerals.map(|numerals| numerals.zero), 0),
            successor: named(notation.numerals.map(|numerals| numerals.successor), 1),
            cons: named(notation.list.map(|[cons, _]| cons), 2),
            has_zero_numeral: false,
        }
    }

    /// Writes the term at a place, and has `leaf` write its wires and numbers.
    pub(super) fn write<T: Trees>(
        &self,
        trees: &T,
        root: T::Place,
        out: &mut String,
        leaf: &mut impl FnMut(T::Place, &mut String),
    ) {
        run_tasks(root, out, |place, out, tasks| match trees.symbol(place) {
            Some(symbol) => self.open(trees, place, symbol, out, tasks),
            None => leaf(place, out),
        });
    }

    /// A writer for the symbols that have no shorthand.
    pub(super) fn prefix_writer(&self) -> PrefixWriter {
        let special = [self.zero.filter(|_| self.has_zero_numeral), self.successor, self.cons];
        let spellings = self.program.symbols().zip(&self.spellings);
        let usual = spellings.map(|(id, own)| (!special.contains(&Some(id))).then_some(&**own));
        PrefixWriter::new(usual, None, ", ")
    }

    /// Writes the start of a node's term, and leaves the rest as tasks.
    pub(super) fn open<'s, T: Trees>(
        &'s self,
        trees: &T,
        place: T::Place,
        symbol: SymbolId,
        out: &mut String,
        tasks: &mut Vec<Task<'s, T::Place>>,
    ) {
        let spelling = &*self.spellings[symbol.index()];
        // A whole chain is written at once, so that a long numeral is walked only once.
        let (count, end) =
            if spelling.is_unary() { trees.chain(place, symbol) } else { (0, place) };
        if let Some(numerals) = self.notation.numerals
            && (self.successor == Some(symbol)
                || (self.zero == Some(symbol) && self.has_zero_numeral))
            && self.zero.is_some_and(|zero| trees.symbol(end) == Some(zero))
        {
            let _ = write!(out, "{count}{}", numerals.suffix);
            return;
        }
        if count > 0 {
            push_repeated(out, &spelling.opening, count);
            return tasks.extend([Task::Text(&spelling.arguments[0].1, count), Task::Term(end)]);
        }
        if spelling.nil.is_some() {
            return self.open_list(trees, place, symbol, out, tasks);
        }
        // A list at the head would need brackets, which the languages do not have.
        if let Some([_, operator]) = self.notation.list.filter(|_| self.cons == Some(symbol))
            && let [head, tail] = [1, 2].map(|port| trees.argument(place, port))
            && trees.symbol(head) != self.cons
        {
            return tasks.extend([Task::Term(tail), Task::Text(operator, 1), Task::Term(head)]);
        }
        out.push_str(&spelling.opening);
        for (position, (port, after)) in spelling.arguments.iter().enumerate().rev() {
            push_text(tasks, after);
            self.push_operand(trees, trees.argument(place, *port), spelling, position, tasks);
        }
    }

    #[inline]
    fn push_operand<T: Trees>(
        &self,
        trees: &T,
        place: T::Place,
        outer: &Spelling,
        position: usize,
        tasks: &mut Vec<Task<T::Place>>,
    ) {
        let inner = outer.infix.and_then(|_| self.spellings[trees.symbol(place)?.index()].infix);
        match inner.is_some_and(|inner| outer.brackets(position, inner)) {
            true => tasks.extend([Task::Text(")", 1), Task::Term(place), Task::Text("(", 1)]),
            false => tasks.push(Task::Term(place)),
        }
    }

    /// Writes a whole run of cells at once too: in brackets if it is a whole list.
    fn open_list<'s, T: Trees>(
        &'s self,
        trees: &T,
        mut place: T::Place,
        cell: SymbolId,
        out: &mut String,
        tasks: &mut Vec<Task<'s, T::Place>>,
    ) {
        let (spelling, mut heads) = (&*self.spellings[cell.index()], Vec::new());
        while trees.symbol(place) == Some(cell) {
            heads.push(trees.argument(place, 1));
            place = trees.argument(place, 2);
        }
        if trees.symbol(place).map(|last| self.program[last].name.as_str()) == spelling.nil {
            out.push('[');
            for (index, head) in heads.into_iter().rev().enumerate() {
                tasks
                    .extend([Task::Text(if index == 0 { "]" } else { ", " }, 1), Task::Term(head)]);
            }
            return;
        }
        self.push_operand(trees, place, spelling, 1, tasks);
        for head in heads.into_iter().rev() {
            push_text(tasks, &spelling.arguments[0].1);
            self.push_operand(trees, head, spelling, 0, tasks);
        }
    }
}

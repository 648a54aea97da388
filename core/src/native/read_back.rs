//! Turns the heap of a finished run into a forest.

use super::chunk::Chunk;
use super::interpreter::WAITING_WORDS;
use super::prefetch::prefetch;
use super::team::Team;
use super::word::{TAG_MASK, WORD_BYTES, Word};
use super::worker::Worker;
use crate::ir::{Item, Start, Top, TreeId};
use crate::plan::Tag;
use crate::reduction::RESULT_BYTES_PER_NODE;
use crate::{Forest, Stopped, SymbolId, WireId};

/// A word with this tag stands for a wire of the forest, whose number it has for an address.
const MARK: Tag = Tag(TAG_MASK as u32 >> 1);

/// The forest grows by so many trees at a time, with a check before each.
const TREES_BETWEEN_CHECKS: usize = 1 << 12;

/// What all nodes of a tag are in a result.
#[derive(Clone, Copy)]
struct Shape {
    symbol: SymbolId,
    arity: u32,
    bytes: u64,
}

/// The fields of a node that are still to be read, and the position of the first one's tree.
#[derive(Clone, Copy)]
struct Rest {
    field: *const Word,
    tree: u32,
    count: u32,
}

impl Rest {
    #[inline]
    fn next(&mut self) -> (usize, Word) {
        let Self { field, tree, count } = *self;
        *self = Self { field: field.wrapping_add(1), tree: tree + 1, count: count - 1 };
        // SAFETY: a rest on the stack is of a live node, and has a field left.
        (tree as usize, unsafe { *field })
    }
}

struct Reader<Check> {
    /// By tag, from 1.
    shapes: Vec<Shape>,
    forest: Forest,
    /// The forest's trees beyond these are room for more.
    used: usize,
    wire_ends: usize,
    bytes: u64,
    check: Check,
    /// The trees that are still to be started, with their words.
    roots: Vec<(TreeId, Word)>,
    /// A stack of `depth`, and room for more.
    rests: Vec<Rest>,
    depth: usize,
}

/// The interface is named as that of `start`, and `check` is told now and then what the result
/// takes. Every worker must have ended, so that the caller owns the whole heap.
pub(super) fn read_back(
    team: &Team,
    workers: &mut [Box<Worker>],
    interface: &[Word],
    start: Start,
    mut check: impl FnMut(u64) -> Result<(), Stopped>,
) -> Result<Forest, Stopped> {
    let (plans, nodes) = (team.plans, team.nodes() as usize);
    let shape = |tag| {
        let (symbol, arity) = (plans.kind(tag).symbol, plans.kind(tag).arity() as u32);
        Shape { symbol, arity, bytes: team.program[symbol].result_bytes() }
    };
    // No node takes less as a result.
    check(nodes as u64 * RESULT_BYTES_PER_NODE)?;
    let mut forest = Forest::with_interface_of(start);
    forest.number_symbol = plans.has_numbers.then(|| plans.kind(Tag::NUMBER).symbol);
    let roots = forest.trees().zip(interface.iter().copied()).collect();
    forest.items.reserve_exact(nodes + 2 * TREES_BETWEEN_CHECKS);
    let (shapes, used) = (plans.all_tags().map(shape).collect(), interface.len());
    let (wire_ends, bytes, rests, depth) = Default::default();
    let mut reader = Reader { shapes, forest, used, wire_ends, bytes, check, roots, rests, depth };
    workers.iter().flat_map(|worker| &worker.stuck).for_each(|&pair| reader.cut(pair));
    reader.read_roots()?;
    if reader.nodes() < nodes {
        reader.read_unrooted(team, workers)?;
    }
    assert_eq!(reader.nodes(), nodes, "the heap holds the nodes that the rules account for");
    (reader.check)(reader.bytes)?;
    reader.forest.items.truncate(reader.used);
    Ok(reader.forest)
}

impl<Check: FnMut(u64) -> Result<(), Stopped>> Reader<Check> {
    /// Those that have been read, once no tree is left to set.
    fn nodes(&self) -> usize {
        self.used - self.wire_ends
    }

    fn cut(&mut self, pair: [Word; 2]) {
        let first = TreeId::new(self.used);
        self.used += 2;
        self.forest.add(self.used.saturating_sub(self.forest.items.len()));
        self.forest.cuts.push(first);
        self.roots.extend([first, first.at_port(2)].into_iter().zip(pair));
    }

    fn new_mark(&mut self) -> Word {
        Word::node(MARK, self.forest.new_wire().index() * WORD_BYTES)
    }

    fn read_roots(&mut self) -> Result<(), Stopped> {
        while let Some((mut tree, mut word)) = self.roots.pop() {
            while let Some(next) = match self.read_nodes(tree, word) {
                Some((tree, word)) => self.read_unusual(tree, word)?,
                None => None,
            } {
                (tree, word) = next;
            }
        }
        Ok(())
    }

    /// Reads a tree and then the rests, until it meets what is unusual or lacks room. It goes depth first,
    /// so that printing finds the trees in the order that it needs them, and calls nothing, so that its
    /// state stays in registers.
    #[inline(never)]
    fn read_nodes(&mut self, tree: TreeId, mut word: Word) -> Option<(TreeId, Word)> {
        let (shapes, items, rests) = (&*self.shapes, &mut *self.forest.items, &mut *self.rests);
        let (mut tree, mut used, mut depth, mut bytes) = (tree.index(), self.used, self.depth, 0);
        let number_bytes = shapes.first().map_or(0, |shape| shape.bytes);
        let is_done = loop {
            if let Some(number) = word.number() {
                let Some(item) = Item::number(number) else { break false };
                (items[tree], bytes) = (item, bytes + number_bytes);
            } else {
                let Some(shape) = shapes.get((word.tag().0 as usize).wrapping_sub(1)) else {
                    break false;
                };
                let (first, arity) = (used, shape.arity as usize);
                items[tree] = Item::node(shape.symbol, first);
                if arity > 0 {
                    if first + arity > items.len() {
                        break false;
                    }
                    if arity > 1 {
                        let Some(rest) = rests.get_mut(depth) else { break false };
                        let (tree, count) = (first as u32 + 1, shape.arity - 1);
                        (*rest, depth) = (Rest { field: word.field(1), tree, count }, depth + 1);
                        // SAFETY: the node is live and has this field.
                        prefetch(unsafe { *word.field(arity - 1) });
                    }
                    (tree, used, bytes) = (first, first + arity, bytes + shape.bytes);
                    // SAFETY: as above.
                    word = unsafe { *word.field(0) };
                    continue;
                }
                bytes += shape.bytes;
            }
            let Some(rest) = rests.get_mut(depth.wrapping_sub(1)) else { break true };
            (tree, word) = rest.next();
            if rest.count == 0 {
                depth -= 1;
            }
        };
        (self.used, self.depth, self.bytes) = (used, depth, self.bytes + bytes);
        (!is_done).then(|| (TreeId::new(tree), word))
    }

    /// Clears the way for [`Reader::read_nodes`], and gives what that goes on with.
    #[inline]
    fn read_unusual(
        &mut self,
        tree: TreeId,
        word: Word,
    ) -> Result<Option<(TreeId, Word)>, Stopped> {
        if let Some(number) = word.number() {
            self.bytes += self.shapes[0].bytes;
            self.forest.set(tree, Top::Number(self.shapes[0].symbol, number));
        } else if word.tag() == MARK {
            self.wire_ends += 1;
            self.forest.set(tree, Top::Wire(WireId::new(word.address() / WORD_BYTES)));
        } else if let Some(shape) = self.shapes.get((word.tag().0 as usize).wrapping_sub(1)) {
            (self.check)(self.bytes)?;
            let wanted = self.used + shape.arity as usize + TREES_BETWEEN_CHECKS;
            self.forest.add(wanted.saturating_sub(self.forest.items.len()));
            let room = self.rests.len().max(self.depth + TREES_BETWEEN_CHECKS);
            self.rests.resize(room, Rest { field: std::ptr::null(), tree: 0, count: 0 });
            return Ok(Some((tree, word)));
        } else {
            return Ok(Some((tree, self.pass(word))));
        }
        let Some(rest) = self.rests.get_mut(self.depth.wrapping_sub(1)) else { return Ok(None) };
        let (tree, word) = rest.next();
        self.depth -= usize::from(rest.count == 0);
        Ok(Some((TreeId::new(tree), word)))
    }

    /// What is behind a wire or a parked pair.
    fn pass(&mut self, word: Word) -> Word {
        // SAFETY: the cell or the parked pair is in the heap, which no other thread uses any more.
        unsafe {
            if word.is_wire() && *word.field(0) != Word::EMPTY {
                return word.field(0).replace(Word::EMPTY);
            }
            let mark = self.new_mark();
            if word.is_wire() {
                *word.field(0) = mark;
                return mark;
            }
            let [owner, facing, hole]: [Word; WAITING_WORDS] = *word.field(0).cast();
            *std::ptr::with_exposed_provenance_mut(hole.0 as usize) = mark;
            self.cut([owner, facing]);
            mark
        }
    }

    /// No root need lead to a vicious circle or a parked pair, but a full cell does.
    fn read_unrooted(&mut self, team: &Team, workers: &mut [Box<Worker>]) -> Result<(), Stopped> {
        workers.iter_mut().for_each(|worker| worker.allocator.mark_free_cells());
        let in_use =
            |chunk: Chunk| chunk.blocks(0).filter(move |&cell| !chunk.is_marked_free(cell));
        for cell in team.heap.cell_chunks().into_iter().flat_map(in_use).map(Word::wire) {
            // SAFETY: the cell is in the heap, which no other thread uses any more.
            let content = unsafe { *cell.field(0) };
            if !content.is_wire() && content.tag() != MARK {
                let mark = self.new_mark();
                // SAFETY: as above.
                unsafe { *cell.field(0) = mark };
                self.cut([mark, content]);
                self.read_roots()?;
            }
        }
        Ok(())
    }
}

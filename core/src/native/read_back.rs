//! Turns the heap of a finished run into a forest.

use super::chunk::Chunk;
use super::interpreter::WAITING_WORDS;
use super::lookahead::prefetch;
use super::team::Team;
use super::word::{TAG_MASK, WORD_BYTES, Word};
use super::worker::Worker;
use crate::ir::{Start, Top, TreeId};
use crate::plan::Tag;
use crate::reduction::RESULT_BYTES_PER_NODE;
use crate::{Forest, Stopped, SymbolId, WireId};

/// A word with this tag stands for a wire of the forest, whose number it has for an address.
const MARK: Tag = Tag(TAG_MASK as u32 >> 1);

const NODES_BETWEEN_CHECKS: i64 = 1 << 14;

struct Reader<Check> {
    /// For each tag from 1: its symbol, its arity, and what a node of it takes as a result.
    kinds: Vec<(SymbolId, usize, u64)>,
    forest: Forest,
    nodes: i64,
    bytes: u64,
    check: Check,
    /// The trees that are still to be set, with their words.
    pending: Vec<(TreeId, Word)>,
}

/// The interface is named as that of `start`, and `check` is told now and then what the result
/// takes. Every worker must have ended, so that the caller owns the whole heap.
pub(super) fn read_back(
    team: &Team,
    workers: &mut [Box<Worker>],
    interface: &[Word],
    start: Start,
    check: impl FnMut(u64) -> Result<(), Stopped>,
) -> Result<Forest, Stopped> {
    let kinds = team.plans.all_tags().map(|tag| team.plans.kind(tag));
    let kinds =
        kinds.map(|kind| (kind.symbol, kind.arity(), team.program[kind.symbol].result_bytes()));
    let forest = Forest::with_interface_of(start);
    let pending = forest.trees().zip(interface.iter().copied()).collect();
    let mut reader = Reader { kinds: kinds.collect(), forest, nodes: 0, bytes: 0, check, pending };
    // No node takes less as a result.
    (reader.check)(team.nodes() as u64 * RESULT_BYTES_PER_NODE)?;
    reader.forest.reserve(team.nodes() as usize + interface.len());
    workers.iter().flat_map(|worker| &worker.stuck).for_each(|&pair| reader.cut(pair));
    reader.read_pending()?;
    if reader.nodes < team.nodes() {
        reader.read_unrooted(team, workers)?;
    }
    assert_eq!(reader.nodes, team.nodes(), "the heap holds the nodes that the rules account for");
    (reader.check)(reader.bytes)?;
    Ok(reader.forest)
}

impl<Check: FnMut(u64) -> Result<(), Stopped>> Reader<Check> {
    fn cut(&mut self, pair: [Word; 2]) {
        self.pending.extend(self.forest.add_cut().into_iter().zip(pair));
    }

    fn new_mark(&mut self) -> Word {
        Word::node(MARK, self.forest.new_wire().index() * WORD_BYTES)
    }

    /// Nothing for a wire, a parked pair or a mark.
    #[inline]
    fn kind(&self, word: Word) -> Option<(SymbolId, usize, u64)> {
        self.kinds.get((word.tag().0 as usize).wrapping_sub(1)).copied()
    }

    /// Goes depth first, so that printing finds the trees in the order that it needs them.
    fn read_pending(&mut self) -> Result<(), Stopped> {
        let mut next_check = self.nodes + NODES_BETWEEN_CHECKS;
        let mut next = self.pending.pop();
        while let Some((tree, word)) = next {
            next = self.read_top(tree, word).or_else(|| self.pending.pop());
            if self.nodes >= next_check {
                next_check = self.nodes + NODES_BETWEEN_CHECKS;
                (self.check)(self.bytes)?;
            }
        }
        Ok(())
    }

    /// Sets one tree, and gives the first of those that it leaves to do.
    #[inline]
    fn read_top(&mut self, mut tree: TreeId, mut word: Word) -> Option<(TreeId, Word)> {
        let Some((symbol, arity, bytes)) = self.kind(word) else {
            if word.tag() != MARK {
                return Some((tree, self.pass(word)));
            }
            self.forest.set(tree, Top::Wire(WireId::new(word.address() / WORD_BYTES)));
            return None;
        };
        // A long numeral takes this loop, which looks nothing up.
        let mut count = 1;
        while arity == 1 && count < NODES_BETWEEN_CHECKS
            // SAFETY: the node is live and has this field.
            && let below = unsafe { *word.field(0) }
            && (below.0 ^ word.0) & TAG_MASK == 0
        {
            let next = self.forest.add(1);
            self.forest.set(tree, Top::Node(symbol, next));
            (tree, word, count) = (next, below, count + 1);
        }
        (self.nodes, self.bytes) = (self.nodes + count, self.bytes + bytes * count as u64);
        let (first, mut next) = (self.forest.add(arity), None);
        self.forest
            .set(tree, word.number().map_or(Top::Node(symbol, first), |n| Top::Number(symbol, n)));
        for port in (1..arity + 1).rev() {
            // SAFETY: the node is live and has this field.
            let (tree, word) = (first.at_port(port), unsafe { *word.field(port - 1) });
            if let Some(number) = word.number() {
                let (symbol, _, bytes) = self.kinds[0];
                (self.nodes, self.bytes) = (self.nodes + 1, self.bytes + bytes);
                self.forest.set(tree, Top::Number(symbol, number));
            } else if let Some(later) = next.replace((tree, word)) {
                prefetch(later.1);
                self.pending.push(later);
            }
        }
        next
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
                self.read_pending()?;
            }
        }
        Ok(())
    }
}

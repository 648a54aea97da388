//! Turns the heap of a finished run into a net.

use super::allocator::next_of;
use super::heap::CHUNK_BYTES;
use super::team::Team;
use super::word::{TAG_BITS, WORD_BYTES, Word};
use super::worker::Worker;
use crate::plan::Plans;
use crate::{Net, NetBuilder, Program, Stopped, WireId};

/// A cell that has been read holds its wire's number. It is told from the word of a wire, whose
/// address is aligned, by the lowest bit of the address.
const READ_MARK: u64 = 1 << TAG_BITS;

const NODES_BETWEEN_CHECKS: usize = 1 << 10;

struct Reader<'a, Check> {
    program: &'a Program,
    plans: &'a Plans,
    net: NetBuilder,
    nodes: usize,
    /// What the nodes so far take as a result.
    bytes: u64,
    check: Check,
    /// Words still to read, each with the wire that it is the far end of.
    pending: Vec<(Word, WireId)>,
}

/// The interface is named as that of `start`, and `check` is told now and then what the result
/// takes. Every worker must have ended, so that the caller owns the whole heap.
pub(super) fn read_back(
    program: &Program,
    team: &Team,
    workers: &[Box<Worker>],
    interface: &[Word],
    start: &Net,
    check: impl FnMut(u64) -> Result<(), Stopped>,
) -> Result<Net, Stopped> {
    let (net, nodes, bytes, pending) = Default::default();
    let mut reader = Reader { program, plans: team.plans, net, nodes, bytes, check, pending };
    for (free, &word) in interface.iter().enumerate() {
        let wire = reader.read_wire(&[word])?;
        reader.net.expose(wire, start.free_name(free));
    }
    for pair in workers.iter().flat_map(|worker| &worker.stuck) {
        reader.read_wire(pair)?;
    }
    if reader.nodes < team.nodes() as usize {
        reader.read_vicious_circles(team, workers)?;
    }
    assert_eq!(
        reader.nodes as i64,
        team.nodes(),
        "the heap holds the nodes that the rules account for"
    );
    Ok(reader.net.finish())
}

fn marked_wire(content: Word) -> Option<WireId> {
    (content.is_wire() && content.0 & READ_MARK != 0).then(|| WireId::new(content.address() >> 1))
}

impl<Check: FnMut(u64) -> Result<(), Stopped>> Reader<'_, Check> {
    /// Reads all that hangs from some ends of one new wire.
    fn read_wire(&mut self, ends: &[Word]) -> Result<WireId, Stopped> {
        let first = self.net.wire();
        self.pending.extend(ends.iter().map(|&word| (word, first)));
        while let Some((word, wire)) = self.pending.pop() {
            if word.is_wire() {
                self.read_cell(word, wire);
                continue;
            }
            let (kind, first_field) = (self.plans.kind(word.tag()), self.pending.len());
            for field in 0..kind.arity() {
                // SAFETY: the node is live and has this field.
                self.pending.push((unsafe { *word.field(field) }, self.net.wire()));
            }
            let fields = self.pending[first_field..].iter().map(|&(_, wire)| wire);
            self.net.node(kind.symbol, std::iter::once(wire).chain(fields), None);
            (self.nodes, self.bytes) =
                (self.nodes + 1, self.bytes + self.program[kind.symbol].result_bytes());
            if self.nodes.is_multiple_of(NODES_BETWEEN_CHECKS) {
                (self.check)(self.bytes)?;
            }
        }
        Ok(first)
    }

    fn read_cell(&mut self, cell: Word, wire: WireId) {
        let mark = Word((wire.index() as u64) << (TAG_BITS + 1) | READ_MARK);
        // SAFETY: the cell is in the heap, which no other thread uses any more.
        let content = unsafe { cell.field(0).replace(mark) };
        match marked_wire(content) {
            Some(other_end) => self.net.join(wire, other_end),
            None if content == Word::EMPTY => {}
            None => self.pending.push((content, wire)),
        }
    }

    /// No root leads to a vicious circle, but each passes through a cell that holds a node.
    fn read_vicious_circles(
        &mut self,
        team: &Team,
        workers: &[Box<Worker>],
    ) -> Result<(), Stopped> {
        let (chunks, donated) = team.heap.cells();
        for mut free in workers.iter().map(|worker| worker.allocator.heads[0]).chain(donated) {
            while free != 0 {
                // SAFETY: the list is never used again, and clearing it tells its cells from full ones.
                free = unsafe { next_of(free).replace(0) };
            }
        }
        let cells =
            chunks.into_iter().flat_map(|chunk| (chunk..chunk + CHUNK_BYTES).step_by(WORD_BYTES));
        for cell in cells.map(Word::wire) {
            // SAFETY: the cell is in the heap, which no other thread uses any more.
            if !unsafe { *cell.field(0) }.is_wire() {
                self.read_wire(&[cell])?;
            }
        }
        Ok(())
    }
}

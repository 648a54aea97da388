//! Cuts a loop where it is sure to come. A stand-in starts there at once, and the loop itself dissolves there.

use super::interpreter::WAITING_WORDS;
use super::stint::Stint;
use super::word::Word;
use super::worker::Worker;
use crate::Number;
use crate::plan::{Cell, Count, Loop};

/// A loop is followed for so many rounds beyond a portion. If it ends there, the taker gets half.
const LOOKAHEAD: u64 = 1 << 8;

/// For some fields of a loop's node, copies of what they hold.
pub(super) type Copies = Vec<(usize, Word)>;

fn advance(numbers: &mut [Number], steps: impl Iterator<Item = i64>, rounds: u64) {
    for (number, step) in numbers.iter_mut().zip(steps) {
        *number = Number::wrapping(number.get().wrapping_add(step.wrapping_mul(rounds as i64)));
    }
}

/// Takes a loop's numbers on by up to so many rounds on a list. It gives those, and the place of the list's rest.
///
/// # Safety
///
/// The caller must own the list.
unsafe fn skip_cells(
    cells: &[Cell],
    list: Word,
    numbers: &mut [Number],
    wanted: u64,
) -> Option<(u64, *mut Word)> {
    // SAFETY: the caller owns all that the list leads to, and a cell has these fields.
    unsafe {
        let round = |word: Word| {
            let cell = cells.iter().find(|cell| cell.tag == word.tag())?;
            let is_number = |&field: &usize| Word::number_at(word.field(field)).is_some();
            cell.numbers.iter().all(is_number).then(|| (cell, word.field(cell.tail)))
        };
        let all = std::iter::successors(round(list), |own| round(*Word::behind_wires(own.1)?));
        let all: Vec<_> = all.take((wanted + wanted.min(LOOKAHEAD)) as usize).collect();
        let ends_soon = Word::behind_wires(all.last()?.1).is_some_and(|own| round(*own).is_none());
        let rounds = wanted.min(all.len().div_ceil(if ends_soon { 2 } else { 1 }) as u64);
        let kept = &all[..rounds as usize];
        kept.iter().for_each(|(cell, _)| advance(numbers, cell.steps.iter().copied(), 1));
        Some((rounds, kept.last()?.1))
    }
}

/// The same for a loop whose last number is the one that it faces, and which has no more than the `most` rounds left.
fn skip_count(count: &Count, numbers: &mut [Number], wanted: u64, most: u64) -> Option<u64> {
    let leaves_enough = |&rounds: &u64| {
        let far = rounds + rounds.min(LOOKAHEAD);
        far <= most && count.lasts(numbers, far)
    };
    let rounds = (0..=wanted.ilog2()).map(|halvings| wanted >> halvings).find(leaves_enough)?;
    advance(numbers, count.steps(), rounds);
    Some(rounds)
}

impl Worker<'_> {
    /// Cuts the loop on top of the stack after up to so many rounds, and gives their number. The pair of the rest goes
    /// above it, unless that waits for its input.
    ///
    /// # Safety
    ///
    /// The caller must own the copies, and gives them up unless this gives nothing.
    pub(super) unsafe fn cut(&mut self, shape: &Loop, copies: &Copies, wanted: u64) -> Option<u64> {
        let position = self.pairs.len() - 1;
        let [owner, facing] = self.pairs[position];
        // SAFETY: the pair is this thread's, with all that it leads to.
        unsafe {
            let stint = Stint::of(self.team.plans, owner);
            let node = stint.map_or(owner, |own| own.node);
            let number = |&field: &usize| Word::number_at(node.field(field))?.number();
            let mut numbers: Vec<Number> = shape.state.iter().map(number).collect::<Option<_>>()?;
            let Some(faced) = facing.number() else {
                let (rounds, place) = skip_cells(&shape.cells, facing, &mut numbers, wanted)?;
                let [stand_in, ends] = self.stand_in(node, shape, &numbers, copies);
                let rest = place.replace(self.solvent(ends));
                self.link(stand_in, rest);
                return Some(rounds);
            };
            numbers.push(faced);
            let most = stint.map_or(u64::MAX, |own| own.rounds);
            let rounds = skip_count(shape.count.as_ref()?, &mut numbers, wanted, most)?;
            let [stand_in, ends] = self.stand_in(node, shape, &numbers, copies);
            self.pairs[position][0] = self.wrapped(Stint { node, ends, rounds });
            let rest = stint.map_or(stand_in, |own| {
                self.allocator.free(WAITING_WORDS, owner.address());
                self.wrapped(Stint { node: stand_in, rounds: most - rounds, ..own })
            });
            self.pairs.push([rest, Word::of_number(numbers[shape.state.len()])]);
            Some(rounds)
        }
    }

    /// A node like the loop's with these numbers for its state, and the ends that join the two.
    fn stand_in(
        &mut self,
        node: Word,
        shape: &Loop,
        numbers: &[Number],
        copies: &Copies,
    ) -> [Word; 2] {
        let arity = self.team.plans.kind(node.tag()).arity();
        let [stand_in, ends] = [(); 2].map(|()| self.new_node(node.tag(), arity));
        let state =
            shape.state.iter().zip(numbers).map(|(&field, &own)| (field, Word::of_number(own)));
        for field in 0..arity {
            let known = copies.iter().copied().chain(state.clone()).find(|own| own.0 == field);
            let end = if known.is_some() { Word::EMPTY } else { self.new_wire() };
            // SAFETY: both nodes are new, and have this field.
            unsafe {
                (*ends.field(field), *stand_in.field(field)) = (end, known.map_or(end, |own| own.1))
            };
        }
        [stand_in, ends]
    }
}

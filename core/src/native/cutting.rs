//! Cuts a loop where it is sure to come. A stand-in starts there at once, and the loop itself dissolves there.

use super::interpreter::WAITING_WORDS;
use super::stint::Stint;
use super::word::Word;
use super::worker::Worker;
use crate::Number;
use crate::plan::{Cell, Count, Loop, Pattern, Second};

/// A loop is followed for so many rounds beyond a portion. If it ends there, the taker gets half.
const LOOKAHEAD: u64 = 1 << 8;

/// For some fields of a loop's node, copies of what they hold.
pub(super) type Copies = Vec<(usize, Word)>;

fn advance(numbers: &mut [Number], steps: impl Iterator<Item = i64>, rounds: u64) {
    for (number, step) in numbers.iter_mut().zip(steps) {
        *number = Number::wrapping(number.get().wrapping_add(step.wrapping_mul(rounds as i64)));
    }
}

/// The places that name the rest of a loop's list, and of the second if it has one.
type Places = (*mut Word, Option<*mut Word>);

/// # Safety
///
/// The caller must own the word at the place.
unsafe fn matching(pattern: &Pattern, place: *mut Word) -> Option<Word> {
    // SAFETY: the caller owns all that the place leads to, and a node of that tag has these fields.
    unsafe {
        let word = *Word::behind_wires(place)?;
        let is_number = |&field: &usize| Word::number_at(word.field(field)).is_some();
        (word.tag() == pattern.tag && pattern.numbers.iter().all(is_number)).then_some(word)
    }
}

/// Where the lists go on after a round, if that is sure to be one for this cell.
///
/// # Safety
///
/// The caller must own the lists.
unsafe fn after(cell: &Cell, (list, other): Places, numbers: &[Number]) -> Option<Places> {
    // SAFETY: the caller owns all that the lists lead to.
    unsafe {
        let first = matching(&cell.first, list)?;
        let other = match &cell.second {
            None => None,
            Some((Second::Element(field), own)) => {
                matching(own, first.field(*field)).map(|_| None)?
            }
            Some((Second::Zipped { tail, .. }, own)) => Some(matching(own, other?)?.field(*tail)),
        };
        cell.divisors
            .iter()
            .all(|&at| numbers[at].get() != 0)
            .then(|| (first.field(cell.tail), other))
    }
}

/// Takes a loop's numbers on by up to so many rounds on lists. It gives those, and where the lists go on.
///
/// # Safety
///
/// The caller must own the lists.
unsafe fn skip_cells(
    cells: &[Cell],
    start: Places,
    numbers: &mut [Number],
    wanted: u64,
) -> Option<(u64, Places)> {
    let walk = |mut places, numbers: &mut [Number], most| {
        let mut rounds = 0;
        while rounds < most {
            // SAFETY: the caller keeps the same contract.
            let round = |cell| Some((cell, unsafe { after(cell, places, numbers) }?));
            let Some((cell, next)) = cells.iter().find_map(round) else { break };
            advance(numbers, cell.steps.iter().copied(), 1);
            (places, rounds) = (next, rounds + 1);
        }
        (rounds, places)
    };
    let (before, mut kept) = (numbers.to_vec(), walk(start, numbers, wanted));
    let (further, (end, _)) = walk(kept.1, &mut numbers.to_vec(), wanted.min(LOOKAHEAD));
    // SAFETY: as above.
    let has_ended = unsafe {
        Word::behind_wires(end)
            .is_some_and(|own| cells.iter().all(|cell| cell.first.tag != (*own).tag()))
    };
    if has_ended {
        numbers.copy_from_slice(&before);
        kept = walk(start, numbers, (kept.0 + further).div_ceil(2));
    }
    (kept.0 > 0).then_some(kept)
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
        let [owner, mut facing] = self.pairs[position];
        // SAFETY: the pair is this thread's, with all that it leads to.
        unsafe {
            let stint = Stint::of(self.team.plans, owner);
            let node = stint.map_or(owner, |own| own.node);
            let number = |&field: &usize| Word::number_at(node.field(field))?.number();
            let mut numbers: Vec<Number> = shape.state.iter().map(number).collect::<Option<_>>()?;
            let Some(faced) = facing.number() else {
                let zipped = shape.cells.first()?.zipped();
                let start = (&raw mut facing, zipped.map(|field| node.field(field)));
                let (rounds, (place, other)) =
                    skip_cells(&shape.cells, start, &mut numbers, wanted)?;
                let [stand_in, ends] = self.stand_in(node, shape, &numbers, copies);
                if let (Some(field), Some(other)) = (zipped, other) {
                    // The stand-in takes the rest of the second list too. What is kept of that ends in the wire
                    // which would have brought it, so that this is joined to itself at the cut.
                    std::ptr::swap(stand_in.field(field), other);
                }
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

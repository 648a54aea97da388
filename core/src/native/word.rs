//! One end of a wire, in 64 bits.

use std::sync::atomic::{AtomicU64, Ordering::Acquire};

use crate::Number;
use crate::plan::Tag;

pub(super) const ADDRESS_SHIFT: u32 = 16;
pub(super) const WORD_BYTES: usize = 8;

/// The tag and the bit of numbers. An address is a multiple of 8, which leaves them its low bits.
pub(super) const TAG_MASK: u64 = (8 << ADDRESS_SHIFT) - 1;

/// ```text
/// 63                     19 18      1  0
/// |      address / 8       |   tag   | 0 |
/// |               number             | 1 |
/// ```
///
/// With a symbol's tag it is the principal port of a node, which is just its auxiliary words; a
/// node without any has no address. With tag zero it is a wire, and the address is that of a cell,
/// which holds zero until one end of the wire leaves its word there for the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Word(pub(super) u64);

impl Word {
    pub(super) const EMPTY: Word = Word(0);

    pub(super) fn node(tag: Tag, address: usize) -> Word {
        Word((address as u64) << ADDRESS_SHIFT | u64::from(tag.0) << 1)
    }

    pub(super) fn wire(cell: usize) -> Word {
        Word::node(Tag::WIRE, cell)
    }

    pub(super) fn of_number(number: Number) -> Word {
        Word(number.tagged())
    }

    pub(super) fn number(self) -> Option<Number> {
        (self.0 & 1 == 1).then(|| Number::wrapping(self.0 as i64 >> 1))
    }

    pub(super) fn tag(self) -> Tag {
        if self.0 & 1 == 1 { Tag::NUMBER } else { Tag((self.0 & TAG_MASK) as u32 >> 1) }
    }

    /// Whether its tag is the greater, of two that are not wires.
    pub(super) fn outranks(self, other: Word) -> bool {
        // The bit of a number turns into the sign.
        let rank = |word: Word| ((word.0 & TAG_MASK) as i32).rotate_right(1);
        rank(self) > rank(other)
    }

    pub(super) fn is_wire(self) -> bool {
        self.0 & TAG_MASK == 0
    }

    pub(super) fn address(self) -> usize {
        ((self.0 & !TAG_MASK) >> ADDRESS_SHIFT) as usize
    }

    /// Where a node keeps one of its auxiliary words.
    pub(super) fn field(self, field: usize) -> *mut Word {
        std::ptr::with_exposed_provenance_mut(self.address() + field * WORD_BYTES)
    }

    /// The number that a field leads to, if one has come.
    ///
    /// # Safety
    ///
    /// The caller must own the word in the field.
    pub(super) unsafe fn number_at(place: *mut Word) -> Option<Word> {
        // SAFETY: the caller keeps the same contract.
        Some(unsafe { *Word::behind_wires(place)? }).filter(|word| word.number().is_some())
    }

    /// Where the node is named that a field leads to, unless that has not come yet.
    ///
    /// # Safety
    ///
    /// The caller must own the word in the field.
    #[inline]
    pub(super) unsafe fn behind_wires(mut place: *mut Word) -> Option<*mut Word> {
        // SAFETY: the place is the field, or a cell that its other end has filled and given up.
        while let wire = unsafe { *place }
            && wire.is_wire()
        {
            place = wire.field(0);
            // SAFETY: the caller holds an end of the wire.
            if unsafe { AtomicU64::from_ptr(place.cast()) }.load(Acquire) == Word::EMPTY.0 {
                return None;
            }
        }
        Some(place)
    }
}

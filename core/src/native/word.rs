//! One end of a wire, in 64 bits.

use std::sync::atomic::AtomicU64;

use crate::plan::Tag;

pub(super) const TAG_BITS: u32 = 16;
pub(super) const WORD_BYTES: usize = 8;

/// ```text
/// 63                        16 15       0
/// |         address           |   tag   |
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
        Word((address as u64) << TAG_BITS | u64::from(tag.0))
    }

    pub(super) fn wire(cell: usize) -> Word {
        Word::node(Tag(0), cell)
    }

    pub(super) fn tag(self) -> Tag {
        Tag(self.0 as u16)
    }

    pub(super) fn is_wire(self) -> bool {
        self.tag() == Tag(0)
    }

    pub(super) fn address(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }

    /// Where a node keeps one of its auxiliary words.
    pub(super) fn field(self, field: usize) -> *mut Word {
        std::ptr::with_exposed_provenance_mut(self.address() + field * WORD_BYTES)
    }

    /// # Safety
    ///
    /// The word must be a wire whose cell has not been freed, in a heap that outlives `'a`.
    pub(super) unsafe fn cell<'a>(self) -> &'a AtomicU64 {
        // SAFETY: cells are aligned words of the heap, and while one is shared all access is atomic.
        unsafe { AtomicU64::from_ptr(self.field(0).cast()) }
    }
}

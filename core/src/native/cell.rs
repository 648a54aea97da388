//! The two ends of a wire meet in its cell, from any two threads.
//!
//! `tests/models` checks this very file under every interleaving.

use super::sync::atomic::AtomicU64;
use super::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

/// What the other end has left in the cell. Whoever finds something is the cell's last user, and
/// sees all that was written before it was left.
#[inline]
pub(super) fn look(cell: &AtomicU64) -> Option<u64> {
    Some(cell.load(Acquire)).filter(|&content| content != 0)
}

/// Leaves a word in a cell that was empty at a look, unless the other end has come in between. No
/// other thread can do that while the caller `is_solitary`.
#[inline]
pub(super) fn leave(cell: &AtomicU64, word: u64, is_solitary: bool) -> Option<u64> {
    if is_solitary {
        cell.store(word, Relaxed);
        return None;
    }
    Some(cell.swap(word, AcqRel)).filter(|&content| content != 0)
}

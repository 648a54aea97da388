//! The two ends of a wire meet in its cell, from any two threads.
//!
//! `tests/models` checks this very file under every interleaving.

use super::sync::atomic::AtomicU64;
use super::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

/// One thread's view of the cells. An empty one holds zero. Whoever finds a cell full is its last
/// user, and sees all that was written before it was filled.
pub(super) trait Cells {
    fn is_wire(word: u64) -> bool;

    /// Whether no other thread is busy.
    fn is_solitary(&self) -> bool;

    /// # Safety
    ///
    /// The caller must hold an end of the wire.
    unsafe fn cell(&self, wire: u64) -> &AtomicU64;

    /// # Safety
    ///
    /// The caller must be the cell's last user.
    unsafe fn free_cell(&mut self, wire: u64);

    /// Follows full cells to a node or an empty one.
    ///
    /// # Safety
    ///
    /// The caller must own the word, and gives it up.
    #[inline]
    unsafe fn resolve(&mut self, mut word: u64) -> u64 {
        while Self::is_wire(word) {
            // SAFETY: the caller holds an end of the wire.
            let left_there @ 1.. = unsafe { self.cell(word) }.load(Acquire) else { break };
            // SAFETY: the other end gave the cell up when it wrote.
            unsafe { self.free_cell(word) };
            word = left_there;
        }
        word
    }

    /// Connects two words, and gives the two nodes that this makes meet. Of two wires the first one's
    /// cell is filled: a routine's fresh output then points to the older wire, and a loop that is put
    /// off again and again grows no chain.
    ///
    /// # Safety
    ///
    /// The caller must own both words, and gives them up.
    #[inline]
    unsafe fn connect(&mut self, mut a: u64, mut b: u64) -> Option<[u64; 2]> {
        loop {
            // SAFETY: the words are the caller's, or were left for it in a cell.
            (a, b) = unsafe { (self.resolve(a), self.resolve(b)) };
            match (Self::is_wire(a), Self::is_wire(b)) {
                (false, false) => return Some([a, b]),
                (false, true) => (a, b) = (b, a),
                _ => {}
            }
            if a == b {
                // SAFETY: these are both ends of one wire, which closes into a loop and vanishes.
                unsafe { self.free_cell(a) };
                return None;
            }
            // SAFETY: `a` is an end of a wire.
            let cell = unsafe { self.cell(a) };
            if self.is_solitary() {
                cell.store(b, Relaxed);
                return None;
            }
            let left_there @ 1.. = cell.swap(b, AcqRel) else { return None };
            // SAFETY: the other end got there first, and gave the cell up.
            unsafe { self.free_cell(a) };
            a = left_there;
        }
    }
}

//! Makes and removes nodes that no rule does, so that the rest of a loop can start early.
//!
//! The rest gets a *stand-in* for what the earlier rounds will hand it: a copy of a structure, or of the loop's own
//! node. When the real one comes it is *dissolved*. Both have the same nodes, so neither is counted.

use super::cell::Cells;
use super::word::Word;
use super::worker::Worker;
use crate::plan::{Plans, Tag};

/// Whether a node is a [solvent](Worker::solvent).
///
/// # Safety
///
/// The caller must own the node.
pub(super) unsafe fn is_solvent(plans: &Plans, node: Word) -> bool {
    // SAFETY: a waiting node has this field.
    node.tag() == plans.waiting_tag() && unsafe { *node.field(2) } == Word::EMPTY
}

impl Worker<'_> {
    /// Whether the tree at a place is whole and small, and would come out of a copier the same. It adds those that it
    /// has seen to `nodes` in any case.
    ///
    /// # Safety
    ///
    /// The caller must own the word at the place.
    pub(super) unsafe fn is_plain(&self, place: *mut Word, copier: Tag, nodes: &mut u64) -> bool {
        let (plans, copiers) = (self.team.plans, self.team.loops.copiers());
        let copies_numbers = plans.has_numbers && copiers.values(copier, Tag::NUMBER).is_some();
        let (mut pending, mut last) = (vec![place], (Tag::WIRE, &[][..]));
        while let Some(place) = pending.pop() {
            // SAFETY: the caller owns all that the first place leads to.
            let Some(node) = (unsafe { Word::behind_wires(place).map(|own| *own) }) else {
                return false;
            };
            if node.tag() != last.0 {
                let Some(values) = copiers.values(copier, node.tag()) else { return false };
                last = (node.tag(), values);
            }
            *nodes += 1;
            for field in (0..plans.kind(node.tag()).arity()).rev() {
                let is_value = last.1.iter().any(|at| at.port == 1 + field);
                // SAFETY: as above, and the node has this field.
                match unsafe { Word::number_at(node.field(field)) } {
                    Some(_) if is_value || copies_numbers => {}
                    _ if is_value || *nodes > self.team.budget.most_copied => return false,
                    _ => pending.push(node.field(field)),
                }
            }
        }
        true
    }

    /// # Safety
    ///
    /// The caller must own the word at the place, and its tree must be [plain](Worker::is_plain).
    pub(super) unsafe fn copy_of(&mut self, place: *mut Word) -> Word {
        let mut root = Word::EMPTY;
        let mut pending = vec![(place, &raw mut root)];
        while let Some((from, to)) = pending.pop() {
            // SAFETY: the caller owns all that the first place leads to, and the copy is new.
            unsafe {
                let original = *Word::behind_wires(from).expect("a plain tree is whole");
                let arity = self.team.plans.kind(original.tag()).arity();
                *to = if arity == 0 { original } else { self.new_node(original.tag(), arity) };
                for field in (0..arity).rev() {
                    pending.push((original.field(field), (*to).field(field)));
                }
            }
        }
        root
    }

    /// A node that dissolves what it meets. The `ends` are nothing, or a node of the same symbol with the words
    /// that take over its fields. A field without one is discarded.
    pub(super) fn solvent(&mut self, ends: Word) -> Word {
        self.new_waiting([ends, Word::EMPTY, Word::EMPTY])
    }

    /// # Safety
    ///
    /// The caller must own both words, and gives them up. The `ends` must be those of a solvent that has met the node.
    pub(super) unsafe fn dissolve(&mut self, node: Word, ends: Word) {
        // SAFETY: the words are ours, and the two nodes have the same fields.
        unsafe {
            if ends == Word::EMPTY {
                return self.discard(node);
            }
            let arity = self.team.plans.kind(node.tag()).arity();
            for field in 0..arity {
                match (*node.field(field), *ends.field(field)) {
                    (word, Word::EMPTY) => self.discard(word),
                    (word, end) => self.link(word, end),
                }
            }
            [node, ends].into_iter().for_each(|own| self.free_node(own));
        }
    }

    /// Frees a tree, and its missing parts as they come.
    ///
    /// # Safety
    ///
    /// The caller must own the word, and gives it up.
    pub(super) unsafe fn discard(&mut self, tree: Word) {
        let mut pending = vec![tree];
        while let Some(word) = pending.pop() {
            // SAFETY: the word is ours, and so are those in its node.
            unsafe {
                let word = Word(self.resolve(word.0));
                if word.is_wire() {
                    let solvent = self.solvent(Word::EMPTY);
                    self.link(word, solvent);
                } else {
                    let arity = self.team.plans.kind(word.tag()).arity();
                    for field in (0..arity).rev() {
                        pending.push(*word.field(field));
                    }
                    self.free_node(word);
                }
            }
        }
    }
}

//! Makes and removes nodes that no rule does, so that the rest of a loop can start early.
//!
//! The rest gets a *stand-in* for what the earlier rounds will hand it: a copy of a structure, or of the loop's own
//! node. When the real one comes it is *dissolved*. Both have the same nodes, so neither is counted.

use super::cell::Cells;
use super::interpreter::WAITING_WORDS;
use super::word::Word;
use super::worker::Worker;
use crate::plan::Tag;

/// Each thread may hold a copy, so a larger structure gets none.
const MOST_COPIED: u64 = 1 << 17;

impl Worker<'_> {
    /// What a copier would make of the structure at a place, if that is whole and comes out the same. It adds
    /// those that it has copied to `nodes` in any case.
    ///
    /// # Safety
    ///
    /// The caller must own the word at the place.
    pub(super) unsafe fn copy_of(
        &mut self,
        place: *mut Word,
        copier: Tag,
        nodes: &mut u64,
    ) -> Option<Word> {
        let (plans, copiers) = (self.team.plans, self.team.loops.copiers());
        // Until a field is copied it holds a number, so that the copy can be discarded at any point.
        let blank = Word::of_number(Default::default());
        let mut root = blank;
        let mut pending = vec![(place, &raw mut root)];
        let mut copy_next =
            |worker: &mut Self, (from, to): (*mut Word, *mut Word), pending: &mut Vec<_>| {
                // SAFETY: the caller owns all that the place leads to, and the copy is new.
                unsafe {
                    let original = *Word::behind_wires(from)?;
                    let values = copiers.values(copier, original.tag())?;
                    if original.address() == 0 || original.number().is_some() {
                        *to = original;
                        return Some(());
                    }
                    let arity = plans.kind(original.tag()).arity();
                    let copy = worker.new_node(original.tag(), arity);
                    (0..arity).for_each(|field| *copy.field(field) = blank);
                    (*to, *nodes) = (copy, *nodes + 1);
                    for field in (0..arity).rev() {
                        if values.iter().any(|at| at.port == 1 + field) {
                            *copy.field(field) = Word::number_at(original.field(field))?;
                        } else {
                            pending.push((original.field(field), copy.field(field)));
                        }
                    }
                }
                (*nodes <= MOST_COPIED).then_some(())
            };
        while let Some(places) = pending.pop() {
            if copy_next(self, places, &mut pending).is_none() {
                // SAFETY: nothing else names the copy.
                unsafe { self.discard(root) };
                return None;
            }
        }
        Some(root)
    }

    /// A node that dissolves what it meets. The `ends` are nothing, or a node of the same symbol with the words
    /// that take over its fields. A field without one is discarded.
    pub(super) fn solvent(&mut self, ends: Word) -> Word {
        let solvent = self.new_node(self.team.plans.waiting_tag(), WAITING_WORDS);
        // SAFETY: the node is new and has these fields.
        unsafe { *solvent.field(0).cast() = [ends, Word::EMPTY, Word::EMPTY] };
        solvent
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
                    pending.extend((0..arity).rev().map(|field| *word.field(field)));
                    self.free_node(word);
                }
            }
        }
    }
}

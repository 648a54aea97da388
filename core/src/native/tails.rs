//! Unrolls a loop whose rounds each copy the rest of its list, before any of them has done so.
//!
//! Each round faces a stand-in for its node of the list, with a wire for the tail. The real node comes later, from the
//! copier of the round before, and dissolves into that wire. So the copiers run one after the other, as they would have.

use super::word::Word;
use super::worker::{Pair, Worker};
use crate::plan::{CopiedTail, Loop, Tag};

/// A round that has started on a stand-in.
pub(super) struct Started {
    owner: Tag,
    copier: Tag,
    /// The wire that it got for the tail, and the copy that was there.
    wire: Word,
    tail: Word,
}

/// How far the unrolling has come in the copy of a list.
pub(super) enum Feed {
    /// The loop faces a copy of the list that this word leads to.
    Ahead(Word),
    Started(Started),
    /// The loop has real words alone, or as good ones.
    Over,
}

impl Worker<'_> {
    /// Gives a loop with copied tails a copy of its list in place of that.
    ///
    /// # Safety
    ///
    /// The caller must own the pair, and the list of such a loop must be [plain](Worker::is_plain).
    pub(super) unsafe fn start_feed(&mut self, shape: &Loop, [_, list]: &mut Pair) -> Feed {
        if shape.tails.is_empty() {
            return Feed::Over;
        }
        // SAFETY: the caller keeps the same contract.
        let copy = unsafe { self.copy_of(list) };
        Feed::Ahead(std::mem::replace(list, copy))
    }

    /// Takes the tail off the copy that a round is about to face.
    ///
    /// # Safety
    ///
    /// The caller must own the pair, which must be the one that the feed last gave, or a helper's.
    pub(super) unsafe fn feed(&mut self, feed: Feed, shape: &Loop, [owner, node]: Pair) -> Feed {
        let Feed::Ahead(real) = feed else { return feed };
        let Some(&CopiedTail { tag, field, copier }) =
            shape.tails.iter().find(|own| own.tag == node.tag())
        else {
            // SAFETY: the feed owns its words.
            unsafe { self.end_feed(feed) };
            return Feed::Over;
        };
        let arity = self.team.plans.kind(tag).arity();
        let (wire, ends) = (self.new_wire(), self.new_node(tag, arity));
        // SAFETY: both nodes are ours, and have these fields.
        let tail = unsafe {
            for own in 0..arity {
                *ends.field(own) = if own == field { wire } else { Word::EMPTY };
            }
            node.field(field).replace(wire)
        };
        let solvent = self.solvent(ends);
        // SAFETY: both words are ours.
        unsafe { self.link(real, solvent) };
        Feed::Started(Started { owner: owner.tag(), copier, wire, tail })
    }

    /// The pair of the next round, if the loop's node now waits for a copy of the tail.
    ///
    /// # Safety
    ///
    /// No pair may have fired since the feed was last used, but for those of its round.
    pub(super) unsafe fn next_round(&mut self, feed: &mut Feed) -> Option<Pair> {
        let Feed::Started(Started { owner, copier, mut wire, tail }) = *feed else { return None };
        let (mut pending, mut found) = (vec![&raw mut wire], Vec::new());
        while let Some(place) = pending.pop() {
            // SAFETY: the wire's solvent has not fired, so all that waits at its other end is ours.
            let Some(place) = (unsafe { Word::behind_wires(place) }) else { continue };
            // SAFETY: as above.
            match unsafe { *place } {
                node if node.tag() == owner => found.push(place),
                node if node.tag() == copier => pending.extend([node.field(0), node.field(1)]),
                _ => {}
            }
        }
        // A copy that is a result may lead to another call of the same function.
        let [place] = found[..] else { return None };
        let real = self.new_wire();
        *feed = Feed::Ahead(real);
        // SAFETY: as above.
        Some([unsafe { place.replace(real) }, tail])
    }

    /// Discards whichever list is needless, the real one or the copy.
    ///
    /// # Safety
    ///
    /// The feed must be this thread's.
    pub(super) unsafe fn end_feed(&mut self, feed: Feed) {
        if let Feed::Ahead(list) | Feed::Started(Started { tail: list, .. }) = feed {
            // SAFETY: the feed owns its words.
            unsafe { self.discard(list) };
        }
    }
}

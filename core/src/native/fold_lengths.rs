//! Learns whether a run's folds are short.
//!
//! A fold is fastest on the machine stack, if that and one slice can hold it whole. So short ones ask for long slices.
//! A long one would have its nested calls cut, each to a wire of its own, and had better be a loop from the start.

use std::mem::take;

use super::fuel::Traffic;

/// A longer one hardly fits in the longest slice, with the making of its input.
const MOST_NESTED_ROUNDS: usize = 1 << 17;

pub(super) struct FoldLengths {
    /// The rounds of the fold that is being finished.
    rounds: usize,
    most_nested: usize,
    /// It fades by a quarter with each fold, since long and short ones may take turns.
    longest: usize,
}

impl FoldLengths {
    /// For a thread whose stack holds so many calls. Each has two rounds, since a small recursion is copied into itself.
    pub(super) fn new(frames: usize) -> Self {
        Self { rounds: 0, most_nested: (2 * frames).min(MOST_NESTED_ROUNDS), longest: 0 }
    }

    /// Gives the rounds that a slice has finished in a loop, if they had better have nested.
    pub(super) fn hear(&mut self, Traffic { folded, put_off, .. }: Traffic) -> usize {
        self.rounds += folded;
        // The loop puts no call off, so other work has begun.
        if put_off > 0 && self.rounds > 0 {
            self.longest = take(&mut self.rounds).max(self.longest - self.longest / 4);
        }
        if (1..=self.most_nested).contains(&self.longest) { folded } else { 0 }
    }
}

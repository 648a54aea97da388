//! Fills the smallest holes of a tree before its consumers go far.
//!
//! A recursion that is cut leaves a tree with holes, the smallest where it was. On several threads a consumer
//! may be waiting for that tree already. It goes on around each hole and leaves a node that waits there, and a
//! sorting network, say, doubles such holes at every stage. So one missing leaf can make a whole computation
//! wait node by node, in ten times the time and the memory. A large hole costs little.

use std::mem::take;

use super::worker::Worker;

/// Calls are started until this part of a slice is spent. The rest is for the last of them to finish in.
const PART: i64 = 64;

/// A call that is cut in its turn leaves new holes, so there are up to so many further slices.
const ROUNDS: u64 = 3;

impl Worker<'_> {
    /// Finishes the smallest of the calls that the end of a slice has put off, before any other pair can fire.
    /// It stops at the outermost call and at the stage of a pipeline, since either may be all the rest of a stream.
    pub(super) fn fill_small_holes(&mut self) {
        if self.put_off.len() <= 1 {
            return;
        }
        let cut_bytes = self.fuel.cut_bytes;
        for _ in 0..ROUNDS {
            self.fuel.fill();
            let mark = self.fuel.counter - self.fuel.counter / PART;
            let (calls, mut started) = (take(&mut self.put_off), 0);
            while let [call, _, ..] = calls[started..]
                && self.fuel.counter > mark
                && !self.team.roles.stages.contains(&call[0].tag())
            {
                self.fire_pair(call, false);
                started += 1;
            }
            let has_new_holes = self.put_off.len() > 1;
            self.put_off.extend(&calls[started..]);
            if !has_new_holes {
                break;
            }
        }
        self.fuel.cut_bytes = cut_bytes;
    }
}

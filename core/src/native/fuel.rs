//! The one counter that every interaction updates.

use std::mem::take;

use super::fold_lengths::FoldLengths;
use crate::code::MOST_INLINED;
use crate::plan::LARGEST_COMPILED;

/// The bounds on the interactions in a slice. A producer runs no further ahead of its consumer than a
/// slice, so the shortest keeps a stream's batch in the first cache however scattered its nodes are.
/// Between busy threads each batch also moves its stages from one core to the other, so it is longer.
const SHORTEST_SLICE: i64 = 1 << 9;
const SHORTEST_SHARED_SLICE: i64 = 1 << 11;
pub(super) const LONGEST_SLICE: i64 = 1 << 20;

/// A thread looks at its limits and its neighbours after this many interactions or new nodes, or
/// after one longer slice.
const BETWEEN_SAFE_POINTS: i64 = 1 << 14;
const NODES_BETWEEN_SAFE_POINTS: i64 = 1 << 13;

/// A long slice of many pairs has safe points within it, or the governor would be slow to see and act.
const BETWEEN_REPORTS: i64 = 1 << 16;

/// A gift costs its giver as much as some hundred interactions.
const BETWEEN_GIFTS: i64 = 1 << 10;

/// And a look for a taker as much as a few.
const BETWEEN_OFFERS: i64 = 1 << 6;

/// A pair from the stack may fire those that it makes active until it has led to so many interactions. That
/// is less than a batch, so the order of pairs still decides among those.
pub(super) const NESTED_INTERACTIONS: u32 = 24;

/// The most calls that a thread's stack can hold.
pub(super) const MOST_FRAMES: usize = 1 << 18;

/// A pair that goes by the stack costs many interactions' time, so a slice should fire this many for
/// each. A stream that thins out on its way gets larger batches by that, up to a point.
const INTERACTIONS_PER_PAIR: i64 = 256;
const LONGEST_FOR_STREAMS: i64 = 1 << 12;

/// Where a pair wakes several, batches are scattered over ever more consumers, and their producer had
/// better finish first.
const INTERACTIONS_PER_FORK: i64 = 1 << 12;

/// No cache gains from putting off nested calls.
const INTERACTIONS_PER_FRAME: i64 = 1 << 11;

/// Nor from cutting a recursion whose callers wait for numbers, each of which then goes by the stack of
/// pairs. There were no more of those than the machine stack held frames of about this size.
const FRAME_BYTES: usize = 64;

/// A pair that wakes more than so many has pushed the first of them out of the cache. Shorter slices
/// wake fewer.
const WOKEN_IN_CACHE: i64 = 1 << 11;

/// A slice is shorter than the last by this part at most, unless too many were woken, or it has added more than so
/// many nodes. Else one burst of pairs would keep a stream's batches huge for dozens of slices.
const DECAY: i64 = 16;
const LARGEST_BATCH: i64 = 1 << 15;

const NODE_BITS: u32 = 28;
const NODE_BIAS: i64 = 1 << (NODE_BITS - 1);

// A slice cannot make enough nodes to carry into the fuel, even with what its frames still do when
// it has ended.
const _: () = assert!(
    LONGEST_SLICE as usize * LARGEST_COMPILED + MOST_FRAMES * 3 * MOST_INLINED
        <= NODE_BIAS as usize
);

/// What went by the stack of pairs in one slice.
#[derive(Clone, Copy, Default)]
pub(super) struct Traffic {
    pub(super) pairs: usize,
    /// Those of them that made several others active.
    pub(super) forks: usize,
    /// Those of them that faced a number.
    pub(super) numbers: usize,
    /// The rounds of folds that it has finished in a loop. Their steps do not count as pairs.
    pub(super) folded: usize,
    /// The calls that its end put off.
    pub(super) put_off: usize,
    /// The pairs that the last one made active.
    pub(super) woken: usize,
}

/// The high bits of `counter` are the interactions left in the slice, and the low bits count
/// nodes. So one addition accounts for a rule, and the sign says whether to go on.
#[repr(C)]
pub(super) struct Fuel {
    pub(super) counter: i64,
    /// Under this counter, a loop lets the runtime look at its list. It is never negative.
    pub(super) look: i64,
    /// The same, even if that is in a later slice.
    due: i64,
    /// Under this counter, a whole entry leaves its pairs on the stack. It is never negative either.
    pub(super) nesting_floor: i64,
    granted: i64,
    slice: i64,
    longest: i64,
    /// The longest for now. It falls when too many pairs are woken, and creeps back.
    ceiling: i64,
    /// The interactions, and the nodes made less those consumed, that the team has not been told of.
    spent: i64,
    pub(super) node_change: i64,
    /// The machine stack that was in use when calls were last put off.
    pub(super) cut_bytes: usize,
    folds: FoldLengths,
}

impl Fuel {
    pub(super) fn new(longest_slice: i64, frames: usize) -> Self {
        let slice = SHORTEST_SLICE.min(longest_slice);
        Self {
            counter: (slice << NODE_BITS) + NODE_BIAS,
            look: 0,
            due: 0,
            nesting_floor: i64::MAX,
            granted: slice,
            slice,
            spent: 0,
            longest: longest_slice,
            ceiling: longest_slice,
            node_change: 0,
            cut_bytes: 0,
            folds: FoldLengths::new(frames),
        }
    }

    /// What a rule adds to the counter.
    pub(super) fn cost(interactions: u32, node_change: i32) -> i64 {
        i64::from(node_change) - (i64::from(interactions) << NODE_BITS)
    }

    /// The change in nodes in a sum of costs.
    pub(super) fn node_change(cost: i64) -> i32 {
        (((cost + NODE_BIAS) & ((1 << NODE_BITS) - 1)) - NODE_BIAS) as i32
    }

    /// Whether routines must now put their pairs off instead of firing them.
    pub(super) fn is_exhausted(&self) -> bool {
        self.counter < 0
    }

    /// Must come before each pair from the stack.
    #[inline]
    pub(super) fn allow_nesting(&mut self, is_allowed: bool) {
        let floor = (self.counter + Self::cost(NESTED_INTERACTIONS, 0)).max(0);
        self.nesting_floor = if is_allowed { floor } else { i64::MAX };
    }

    /// Whether to start a new slice before the next pair. If pairs could start with little fuel,
    /// the batches that flow down a pipeline would be cut ever smaller.
    pub(super) fn is_low(&self) -> bool {
        self.counter < self.half_slice()
    }

    pub(super) fn slice(&self) -> u64 {
        self.slice as u64
    }

    /// The counter when half of the slice is left.
    fn half_slice(&self) -> i64 {
        self.slice << (NODE_BITS - 1)
    }

    /// The counter under which the fuel is low, a report is due, or it is time to look for a taker if one
    /// `may_give`.
    pub(super) fn next_look(&self, may_give: bool) -> i64 {
        let interval = if may_give { BETWEEN_OFFERS } else { BETWEEN_REPORTS };
        self.half_slice().max(self.counter - (interval << NODE_BITS))
    }

    /// The interactions since the last safe point.
    fn unsettled(&self) -> i64 {
        self.spent + self.granted - (self.counter >> NODE_BITS)
    }

    /// The nodes that have been added since the last safe point.
    pub(super) fn growth(&self) -> i64 {
        self.node_change + i64::from(Self::node_change(self.counter - NODE_BIAS))
    }

    pub(super) fn is_report_due(&self) -> bool {
        self.unsettled() >= BETWEEN_REPORTS
    }

    /// Whether enough has been done since the last safe point to afford a gift.
    pub(super) fn has_earned_gift(&self) -> bool {
        self.unsettled() >= BETWEEN_GIFTS.min(self.longest)
    }

    /// Ends the slice without losing count.
    pub(super) fn exhaust(&mut self) {
        let unused = (self.counter >> NODE_BITS) + 1;
        self.counter -= unused << NODE_BITS;
        self.granted -= unused;
    }

    /// Starts a new slice to suit the last, and tells whether a safe point is due first.
    pub(super) fn renew(&mut self, last: Traffic, is_solitary: bool) -> bool {
        let waited = last.numbers.min(self.cut_bytes / FRAME_BYTES) + self.folds.hear(last);
        let wanted = (last.pairs as i64 * INTERACTIONS_PER_PAIR).min(LONGEST_FOR_STREAMS)
            + waited as i64 * INTERACTIONS_PER_PAIR
            + last.forks as i64 * INTERACTIONS_PER_FORK
            + last.put_off.saturating_sub(1) as i64 * INTERACTIONS_PER_FRAME;
        let shortest = if is_solitary { SHORTEST_SLICE } else { SHORTEST_SHARED_SLICE };
        self.ceiling = match last.woken as i64 {
            woken if woken > WOKEN_IN_CACHE => self.slice * WOKEN_IN_CACHE / woken,
            _ => self.ceiling + self.ceiling / DECAY,
        }
        .max(shortest)
        .min(self.longest);
        let decayed =
            (self.slice - self.slice / DECAY) * LARGEST_BATCH / self.growth().max(LARGEST_BATCH);
        self.slice = wanted.max(decayed).max(shortest).min(self.ceiling);
        self.fill();
        self.spent + self.slice > BETWEEN_SAFE_POINTS.min(self.longest)
            || self.node_change > NODES_BETWEEN_SAFE_POINTS
    }

    /// The interactions and the change in nodes since it was last asked.
    pub(super) fn settle(&mut self) -> (u64, i64) {
        self.set((self.counter >> NODE_BITS).max(0));
        (take(&mut self.spent) as u64, take(&mut self.node_change))
    }

    pub(super) fn fill(&mut self) {
        self.set(self.slice);
    }

    /// Notes what has been used, and leaves fuel for these interactions.
    pub(super) fn set(&mut self, interactions: i64) {
        self.spent = self.unsettled();
        self.node_change = self.growth();
        let until_look = (self.counter - self.due).max(0) >> NODE_BITS;
        (self.counter, self.granted) = ((interactions << NODE_BITS) + NODE_BIAS, interactions);
        self.look_after(until_look);
    }

    /// Has a list looked at after so many more interactions.
    pub(super) fn look_after(&mut self, interactions: i64) {
        self.due = self.counter - (interactions << NODE_BITS);
        self.look = self.due.max(0);
    }
}

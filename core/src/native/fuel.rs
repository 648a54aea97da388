//! The one counter that every interaction updates.

use crate::plan::LARGEST_COMPILED;

/// The bounds on the interactions in a slice. A producer runs no further ahead of its consumer than
/// a slice, and a thread looks at its limits and its neighbours once in each.
const SHORTEST_SLICE: i64 = 1 << 9;
const USUAL_SLICE: i64 = 1 << 14;
pub(super) const LONGEST_SLICE: i64 = 1 << 20;

const BATCH_NODES: i64 = 1 << 13;

/// A call borrows this much fuel until it returns, which bounds the stack without a test of its own.
pub(super) const FUEL_PER_FRAME: i64 = 7;

/// A pair that goes by the stack costs many interactions' time, so a slice should fire this many for
/// each. That lets a producer finish when its batches would be scattered over many consumers.
const INTERACTIONS_PER_PAIR: i64 = 256;

/// The instructions of other routines' plans that may be copied into one routine. They run without
/// a look at the fuel.
pub(super) const MOST_INLINED: usize = 96;

const NODE_BITS: u32 = 28;
const NODE_BIAS: i64 = 1 << (NODE_BITS - 1);

// A slice cannot make enough nodes to carry into the fuel, even with what its frames still do when
// it has ended.
const _: () = assert!(
    LONGEST_SLICE * (LARGEST_COMPILED + 3 * MOST_INLINED / FUEL_PER_FRAME as usize) as i64
        <= NODE_BIAS
);

/// The high bits of `counter` are the interactions left in the slice, and the low bits count
/// nodes. So one addition accounts for a rule, and the sign says whether to go on.
#[repr(C)]
pub(super) struct Fuel {
    pub(super) counter: i64,
    granted: i64,
    slice: i64,
    usual: i64,
    longest: i64,
    /// Nodes made less nodes consumed, that the team has not been told of.
    pub(super) node_change: i64,
}

impl Fuel {
    pub(super) fn new(longest_slice: i64) -> Self {
        let slice = SHORTEST_SLICE.min(longest_slice);
        Self {
            counter: (slice << NODE_BITS) + NODE_BIAS,
            granted: slice,
            slice,
            usual: slice,
            longest: longest_slice,
            node_change: 0,
        }
    }

    /// What a rule adds to the counter.
    pub(super) fn cost(interactions: u32, node_change: i32) -> i64 {
        i64::from(node_change) - (i64::from(interactions) << NODE_BITS)
    }

    /// Whether routines must now put their pairs off instead of firing them.
    pub(super) fn is_exhausted(&self) -> bool {
        self.counter < 0
    }

    /// Whether to start a new slice before the next pair. If pairs could start with little fuel,
    /// the batches that flow down a pipeline would be cut ever smaller.
    pub(super) fn is_low(&self) -> bool {
        self.counter < self.slice << (NODE_BITS - 1)
    }

    /// Ends the slice without losing count, so far that no fuel that calls give back revives it.
    pub(super) fn exhaust(&mut self) {
        let unused = (self.counter >> NODE_BITS) + 2 * LONGEST_SLICE;
        self.counter -= unused << NODE_BITS;
        self.granted -= unused;
    }

    /// Starts a new slice, and gives the interactions of the old one. Slices are short unless
    /// many `pairs` have just gone by the stack.
    pub(super) fn settle(&mut self, pairs: u64) -> u64 {
        let spent = self.granted - (self.counter >> NODE_BITS);
        let nodes = (self.counter & ((1 << NODE_BITS) - 1)) - NODE_BIAS;
        self.node_change += nodes;
        // A batch should fit in the cache, however many nodes an interaction makes.
        let fitting =
            (BATCH_NODES * spent).checked_div(nodes).filter(|&own| own > 0).unwrap_or(USUAL_SLICE);
        self.usual =
            fitting.min(self.usual + self.usual / 16 + 1).clamp(SHORTEST_SLICE, USUAL_SLICE);
        let wanted = (pairs as i64 * INTERACTIONS_PER_PAIR).max(self.slice - self.slice / 16);
        self.slice = wanted.max(self.usual).min(self.longest);
        (self.counter, self.granted) = ((self.slice << NODE_BITS) + NODE_BIAS, self.slice);
        spent as u64
    }
}

//! The one counter that every interaction updates.

/// The bounds on the interactions in a slice. Calls nest no deeper than a slice, a producer runs no
/// further ahead of its consumer, and a thread looks at its limits and its neighbours once in each.
const SHORTEST_SLICE: i64 = 1 << 14;
pub(super) const LONGEST_SLICE: i64 = 1 << 17;

/// Putting a call off costs several interactions' time, so a slice should fire this many for each.
const INTERACTIONS_PER_PUT_OFF: i64 = 256;

const NODE_BITS: u32 = 28;
const NODE_BIAS: i64 = 1 << (NODE_BITS - 1);

/// The instructions of other routines' plans that may be copied into one routine. They run without
/// a look at the fuel.
pub(super) const MOST_INLINED: usize = 96;

// A slice cannot make enough nodes to carry into the fuel.
const _: () = assert!(
    2 * LONGEST_SLICE * ((crate::plan::LARGEST_COMPILED + 3 * MOST_INLINED) as i64) < NODE_BIAS
);

/// The high bits of `counter` are the interactions left in the slice, and the low bits count
/// nodes. So one addition accounts for a rule, and the sign says whether to go on.
#[repr(C)]
pub(super) struct Fuel {
    pub(super) counter: i64,
    granted: i64,
    slice: i64,
    bounds: [i64; 2],
    /// Nodes made less nodes consumed, that the team has not been told of.
    pub(super) node_change: i64,
}

impl Fuel {
    pub(super) fn new(longest_slice: i64) -> Self {
        let bounds = [SHORTEST_SLICE.min(longest_slice), longest_slice];
        let slice = bounds[0];
        Self {
            counter: (slice << NODE_BITS) + NODE_BIAS,
            granted: slice,
            slice,
            bounds,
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

    /// Ends the slice early without losing count.
    pub(super) fn exhaust(&mut self) {
        let unused = (self.counter >> NODE_BITS) + 1;
        self.counter -= unused << NODE_BITS;
        self.granted -= unused;
    }

    /// Starts a new slice, and gives the interactions of the old one. Slices are short unless
    /// deep recursion has just had many calls `put_off`.
    pub(super) fn settle(&mut self, put_off: usize) -> u64 {
        let spent = self.granted - (self.counter >> NODE_BITS);
        self.node_change += (self.counter & ((1 << NODE_BITS) - 1)) - NODE_BIAS;
        let wanted = (put_off as i64 * INTERACTIONS_PER_PUT_OFF).max(self.slice - self.slice / 16);
        self.slice = wanted.clamp(self.bounds[0], self.bounds[1]);
        (self.counter, self.granted) = ((self.slice << NODE_BITS) + NODE_BIAS, self.slice);
        spent as u64
    }
}

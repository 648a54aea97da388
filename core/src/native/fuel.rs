//! The one counter that every interaction updates.

/// The interactions in a slice. Calls nest no deeper than this, a producer runs no further ahead
/// of its consumer, and a thread looks at its limits and its idle neighbours this often.
pub(super) const SLICE: i64 = 1 << 17;

const NODE_BITS: u32 = 26;
const NODE_BIAS: i64 = 1 << (NODE_BITS - 1);

// A slice cannot make enough nodes to carry into the fuel.
const _: () = assert!(2 * SLICE * (crate::plan::LARGEST_COMPILED as i64) < NODE_BIAS);

/// The high bits of `counter` are the interactions left in the slice, and the low bits count
/// nodes. So one addition accounts for a rule, and the sign says whether to go on.
#[repr(C)]
pub(super) struct Fuel {
    pub(super) counter: i64,
    granted: i64,
    /// Nodes made less nodes consumed, up to the last settling.
    pub(super) node_change: i64,
}

impl Fuel {
    const FULL: i64 = (SLICE << NODE_BITS) + NODE_BIAS;

    pub(super) fn new() -> Self {
        Self { counter: Self::FULL, granted: SLICE, node_change: 0 }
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
        self.counter < Self::FULL / 2
    }

    /// Ends the slice early without losing count.
    pub(super) fn exhaust(&mut self) {
        let unused = (self.counter >> NODE_BITS) + 1;
        self.counter -= unused << NODE_BITS;
        self.granted -= unused;
    }

    /// Starts a new slice, and gives the interactions of the old one.
    pub(super) fn settle(&mut self) -> u64 {
        let spent = self.granted - (self.counter >> NODE_BITS);
        self.node_change += (self.counter & ((1 << NODE_BITS) - 1)) - NODE_BIAS;
        (self.counter, self.granted) = (Self::FULL, SLICE);
        spent as u64
    }
}

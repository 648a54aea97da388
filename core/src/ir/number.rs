//! Numbers, and the source of random ones.

use std::fmt;

/// The value of a number node: a signed integer of 63 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(i64);

impl Number {
    /// The least number.
    pub const MIN: Number = Number(i64::MIN >> 1);
    /// The greatest number.
    pub const MAX: Number = Number(i64::MAX >> 1);

    /// The number with the low 63 bits of `value`.
    pub const fn wrapping(value: i64) -> Self {
        Self(value << 1 >> 1)
    }

    /// The value.
    pub const fn get(self) -> i64 {
        self.0
    }

    /// The number as compiled code holds it, above a set bit.
    pub(crate) const fn tagged(self) -> u64 {
        (self.0 << 1 | 1) as u64
    }
}

impl From<bool> for Number {
    fn from(holds: bool) -> Self {
        Self(holds.into())
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// SplitMix64. It is written out because `c/numbers.c` must draw the same numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Generator(u64);

/// A bijection after which every bit depends on all.
pub(crate) fn mixed(mut bits: u64) -> u64 {
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ bits >> 31
}

impl Generator {
    pub(crate) fn new(seed: u64) -> Self {
        Self(mixed(seed))
    }

    /// A generator of its own for each further thread.
    #[cfg(feature = "native")]
    pub(crate) fn for_thread(self, thread: usize) -> Self {
        Self(self.0 ^ mixed(thread as u64))
    }

    pub(crate) fn draw(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        mixed(self.0)
    }

    /// A number from zero up to the size of `bound`, unless that is zero.
    pub(crate) fn below(&mut self, bound: Number) -> Option<Number> {
        Some(Number(self.draw().checked_rem(bound.0.unsigned_abs())? as i64))
    }
}

//! A key for the priority queues of best-first searches.

/// A number that is not negative, with the total order that a `BinaryHeap` needs.
///
/// From `0.0` up to infinity, floating-point numbers sort as their bits do. `-0.0` has its sign bit
/// set and would sort last, so it counts as negative here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cost(u64);

impl Cost {
    pub(crate) const ZERO: Self = Self::new(0.0);

    #[inline]
    pub(crate) const fn new(value: f64) -> Self {
        Self(value.to_bits())
    }

    #[inline]
    pub(crate) const fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

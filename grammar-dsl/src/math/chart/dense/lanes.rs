//! Arithmetic on one vector of values. All of it is inlined for `vectorized`.

use crate::math::chart::semiring::Semiring;
use crate::math::chart::simd::LANES;

/// The vector that begins at `values[at]`.
#[inline(always)]
pub(super) fn load<S: Copy>(values: &[S], at: usize) -> [S; LANES] {
    let values = &values[at..at + LANES];
    std::array::from_fn(|lane| values[lane])
}

/// `sums[at..] += a × b`, lane by lane.
#[inline(always)]
pub(super) fn add_products<S: Semiring + Copy>(
    sums: &mut [S],
    at: usize,
    a: [S; LANES],
    b: [S; LANES],
) {
    let sums = &mut sums[at..at + LANES];
    for lane in 0..LANES {
        sums[lane].add(a[lane].times(&b[lane]));
    }
}

/// The sum of the lanes, in the order that suits a vector register: its upper half is added to its
/// lower half, and then the two that remain.
#[inline(always)]
pub(super) fn total([a, b, c, d]: [f64; LANES]) -> f64 {
    (a + c) + (b + d)
}

//! A matrix product in any semiring. Libraries have only sums of products, and best trees need maxima of sums.

use crate::math::chart::semiring::{Semiring, vectorized};

/// Rows are padded to a multiple of this: one vector register.
pub(super) const LANES: usize = 4;

/// A matrix inside a slice, whose entry (row, column) is at `row * down + column * across`.
#[derive(Clone, Copy)]
pub(super) struct Strided<'a, S> {
    pub(super) values: &'a [S],
    pub(super) down: usize,
    pub(super) across: usize,
}

/// Rows of consecutive entries, and the distance between the beginnings of two.
pub(super) type Rows<'a, S> = (&'a [S], usize);
pub(super) type RowsMut<'a, S> = (&'a mut [S], usize);

/// `sums += left × right`, where `left` is `rows` by `inner`, and `right` is `inner` by `columns`. Rows
/// and columns are multiples of [`LANES`]. Each entry is summed in one order, so every processor
/// gives the same bits.
pub(super) fn multiply_add<S: Semiring + Copy>(
    (sums, sums_down): RowsMut<'_, S>,
    left: Strided<'_, S>,
    right: Rows<'_, S>,
    [rows, inner, columns]: [usize; 3],
) {
    vectorized(
        #[inline(always)]
        || {
            let wide = columns - columns % (2 * LANES);
            for column in (0..wide).step_by(2 * LANES) {
                let (sums, right) = (
                    (&mut sums[column..], sums_down),
                    (&right.0[column..], right.1),
                );
                band::<S, { 2 * LANES }>(sums, left, right, rows, inner);
            }
            if wide < columns {
                band::<S, LANES>(
                    (&mut sums[wide..], sums_down),
                    left,
                    (&right.0[wide..], right.1),
                    rows,
                    inner,
                );
            }
        },
    );
}

/// `WIDTH` columns of the product, in blocks that stay in registers.
#[inline(always)]
fn band<S: Semiring + Copy, const WIDTH: usize>(
    (sums, sums_down): RowsMut<'_, S>,
    left: Strided<'_, S>,
    (right, right_down): Rows<'_, S>,
    rows: usize,
    inner: usize,
) {
    for first in (0..rows).step_by(LANES) {
        let mut block = [[S::zero(); WIDTH]; LANES];
        for step in 0..inner {
            let rights = &right[step * right_down..][..WIDTH];
            for (row, lanes) in (first..).zip(&mut block) {
                let factor = left.values[row * left.down + step * left.across];
                lanes
                    .iter_mut()
                    .zip(rights)
                    .for_each(|(sum, right)| sum.add(factor.times(right)));
            }
        }
        for (row, lanes) in (first..).zip(block) {
            sums[row * sums_down..][..WIDTH]
                .iter_mut()
                .zip(lanes)
                .for_each(|(sum, value)| sum.add(value));
        }
    }
}

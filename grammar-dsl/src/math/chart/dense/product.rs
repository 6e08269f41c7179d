//! A matrix product in any semiring. Libraries have only sums of products, and best trees need
//! maxima of sums.

use crate::math::chart::semiring::Semiring;
use crate::math::chart::simd::{LANES, vectorized};

/// The product is made in blocks of this many rows.
const BLOCK_ROWS: usize = LANES;
/// A block has this many columns where it can. Its sums then fill eight vector registers, which
/// leaves room for the factors on a processor that has sixteen.
const WIDE_BLOCK: usize = 2 * LANES;

/// A matrix in a slice, whose entry (row, column) is at `row * row_step + column * column_step`.
#[derive(Clone, Copy)]
pub(super) struct Strided<'a, S> {
    values: &'a [S],
    row_step: usize,
    column_step: usize,
}

impl<'a, S> Strided<'a, S> {
    /// A matrix that is stored row by row.
    pub(super) fn by_rows(values: &'a [S], row_step: usize) -> Self {
        Self {
            values,
            row_step,
            column_step: 1,
        }
    }

    /// A matrix that is stored column by column: the transpose of [`Strided::by_rows`].
    pub(super) fn by_columns(values: &'a [S], column_step: usize) -> Self {
        Self {
            values,
            row_step: 1,
            column_step,
        }
    }
}

/// A matrix whose entry (row, column) is at `row * row_step + column`, so rows load as vectors.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a, S> {
    values: &'a [S],
    row_step: usize,
}

impl<'a, S: Copy> Rows<'a, S> {
    #[inline(always)]
    pub(super) fn new(values: &'a [S], row_step: usize) -> Self {
        Self { values, row_step }
    }

    /// A copy of the first `rows` by `columns` entries, stored column by column.
    pub(super) fn transposed(self, rows: usize, columns: usize) -> Vec<S> {
        let mut entries = Vec::with_capacity(rows * columns);
        for column in 0..columns {
            entries.extend((0..rows).map(|row| self.values[row * self.row_step + column]));
        }
        entries
    }
}

/// [`Rows`] that can be written.
pub(super) struct RowsMut<'a, S> {
    values: &'a mut [S],
    row_step: usize,
}

impl<'a, S> RowsMut<'a, S> {
    #[inline(always)]
    pub(super) fn new(values: &'a mut [S], row_step: usize) -> Self {
        Self { values, row_step }
    }
}

/// The left factor is `rows` by `inner`, and the right one is `inner` by `columns`. `rows` and
/// `columns` must be multiples of [`LANES`].
#[derive(Clone, Copy)]
pub(super) struct Dimensions {
    pub(super) rows: usize,
    pub(super) inner: usize,
    pub(super) columns: usize,
}

/// `sums += left × right`. Each entry is summed in the order of the inner index, so every processor
/// gives the same bits.
pub(super) fn multiply_add<S: Semiring + Copy>(
    mut sums: RowsMut<'_, S>,
    left: Strided<'_, S>,
    right: Rows<'_, S>,
    size: Dimensions,
) {
    vectorized(
        #[inline(always)]
        || {
            let wide_columns = size.columns - size.columns % WIDE_BLOCK;
            for column in (0..wide_columns).step_by(WIDE_BLOCK) {
                add_columns::<S, WIDE_BLOCK>(&mut sums, left, right, size, column);
            }
            if wide_columns < size.columns {
                add_columns::<S, LANES>(&mut sums, left, right, size, wide_columns);
            }
        },
    );
}

/// Adds `WIDTH` columns of the product, from `first_column` on. Each block of sums stays in
/// registers through the whole inner loop, and is written once.
#[inline(always)]
fn add_columns<S: Semiring + Copy, const WIDTH: usize>(
    sums: &mut RowsMut<'_, S>,
    left: Strided<'_, S>,
    right: Rows<'_, S>,
    size: Dimensions,
    first_column: usize,
) {
    let sums = RowsMut::new(&mut sums.values[first_column..], sums.row_step);
    let right = Rows::new(&right.values[first_column..], right.row_step);
    for first_row in (0..size.rows).step_by(BLOCK_ROWS) {
        let mut block = [[S::zero(); WIDTH]; BLOCK_ROWS];
        for inner in 0..size.inner {
            let right_row = &right.values[inner * right.row_step..][..WIDTH];
            for (row, block_row) in (first_row..).zip(&mut block) {
                let factor = left.values[row * left.row_step + inner * left.column_step];
                for column in 0..WIDTH {
                    block_row[column].add(factor.times(&right_row[column]));
                }
            }
        }
        for (row, block_row) in (first_row..).zip(&block) {
            let sums_row = &mut sums.values[row * sums.row_step..][..WIDTH];
            for column in 0..WIDTH {
                sums_row[column].add(block_row[column]);
            }
        }
    }
}

//! The dense kernel's outside algorithm: each step of its inside algorithm, in reverse.
//!
//! Outside values lie in an array with the table's layout. The root's is `times` over its scaled
//! inside value. The outside value of a span of `width` words then has the factor
//! `2^(-exponent × width)`, which cancels that of its inside value, so their product is a true
//! count.

use super::lanes::{self, add_products, load};
use super::product::{Dimensions, Rows, RowsMut, Strided, multiply_add};
use super::scaled::ScaledTable;
use super::table::{Halves, Table};
use crate::math::TerminalId;
use crate::math::chart::binary::BinaryGrammar;
use crate::math::chart::prepared::Prepared;
use crate::math::chart::simd::{LANES, vectorized};
use crate::math::chart::tally::Tally;
use crate::math::chart::weights::Weights;

/// Adds the expected counts of a sentence that has a parse, `times` over.
pub(in crate::math::chart) fn count(
    Prepared {
        grammar, binary, ..
    }: Prepared<'_>,
    weights: &Weights<f64>,
    scaled: &ScaledTable,
    words: &[TerminalId],
    times: f64,
    tally: &mut Tally,
) {
    let table = &scaled.table;
    let mut outside = vec![0.0; table.values.len()];
    let root = table.row(table.length, grammar.start().index());
    outside[root] = times / scaled.scaled_total(grammar);

    for width in (2..=table.length).rev() {
        if let Some(matrix) = &weights.matrix {
            let gradient = &mut tally.matrix_gradient;
            count_by_matrix(binary, matrix, table, width, &mut outside, gradient);
        } else {
            let counts = &mut tally.binary_rules;
            vectorized(
                #[inline(always)]
                || {
                    count_each_rule(
                        binary,
                        &weights.binary_rules,
                        table,
                        width,
                        &mut outside,
                        counts,
                    )
                },
            );
        }
    }

    // A lexical rule's weight is an inside value of width 1, so it takes that width's factor.
    let word_scale = 2_f64.powi(scaled.exponent);
    for (start, word) in words.iter().enumerate() {
        for &id in &binary.lexical_rules[word.index()] {
            let inside = weights.rules[id.index()] * word_scale;
            let parent = table.row(1, grammar.rule(id).lhs.index()) + start;
            tally.rules[id.index()] += inside * outside[parent];
        }
    }
}

/// Handles the spans of one width with two matrix products:
///
/// ```text
/// pair_outside[pair, span] = Σ over parents of matrix[pair, parent] × outside[parent, span]
/// gradient[pair, parent]  += Σ over spans of pair_inside[pair, span] × outside[parent, span]
/// ```
fn count_by_matrix(
    binary: &BinaryGrammar,
    matrix: &[f64],
    table: &Table<f64>,
    width: usize,
    outside: &mut [f64],
    gradient: &mut [f64],
) {
    let items = table.layout.padded_items;
    let pairs = table.layout.padded_pairs;
    let spans = table.spans(width);
    let padded_spans = table.padded_spans(width);
    let parents = Rows::new(&outside[table.row(width, 0)..], table.row_size);
    let parents_by_span = parents.transposed(items, spans);

    // This holds the pairs' outside values at first, and their inside values once those are passed
    // on.
    let mut by_pair = vec![0.0; pairs * padded_spans];
    multiply_add(
        RowsMut::new(&mut by_pair, padded_spans),
        Strided::by_rows(matrix, items),
        parents,
        Dimensions {
            rows: pairs,
            inner: items,
            columns: padded_spans,
        },
    );
    vectorized(
        #[inline(always)]
        || pass_down_all_pairs(binary, table, width, &mut by_pair, outside),
    );
    multiply_add(
        RowsMut::new(gradient, items),
        Strided::by_rows(&by_pair, padded_spans),
        Rows::new(&parents_by_span, items),
        Dimensions {
            rows: pairs,
            inner: spans,
            columns: items,
        },
    );
}

/// Passes down the outside values in `by_pair`, and leaves the pairs' inside values there.
#[inline(always)]
fn pass_down_all_pairs(
    binary: &BinaryGrammar,
    table: &Table<f64>,
    width: usize,
    by_pair: &mut [f64],
    outside: &mut [f64],
) {
    let rows = by_pair.chunks_exact_mut(table.padded_spans(width));
    for (pair, row) in binary.pairs.iter().zip(rows) {
        let (blocks, _) = row.as_chunks_mut::<LANES>();
        for (number, block) in blocks.iter_mut().enumerate() {
            let splits = table.splits(pair, width, number * LANES);
            *block = pass_down(table, splits, *block, outside);
        }
    }
}

/// Handles the spans of one width, a vector of them at a time, without a matrix.
#[inline(always)]
fn count_each_rule(
    binary: &BinaryGrammar,
    weights: &[f64],
    table: &Table<f64>,
    width: usize,
    outside: &mut [f64],
    counts: &mut [f64],
) {
    for start in (0..table.padded_spans(width)).step_by(LANES) {
        let parent_of = |rule: usize| table.row(width, binary.rules[rule].parent) + start;
        for pair in &binary.pairs {
            let mut pair_outside = [0.0; LANES];
            for rule in pair.rules.clone() {
                let parent_outside = load(outside, parent_of(rule));
                add_products(&mut pair_outside, 0, [weights[rule]; LANES], parent_outside);
            }
            let splits = table.splits(pair, width, start);
            let pair_inside = pass_down(table, splits, pair_outside, outside);
            for rule in pair.rules.clone() {
                let parent_outside = load(outside, parent_of(rule));
                let mut derivatives = [0.0; LANES];
                add_products(&mut derivatives, 0, pair_inside, parent_outside);
                counts[rule] += weights[rule] * lanes::total(derivatives);
            }
        }
    }
}

/// Passes a pair's outside values to the two halves of each split. Returns the pair's inside
/// values, which were not kept, and need the same loads.
#[inline(always)]
fn pass_down(
    table: &Table<f64>,
    splits: impl Iterator<Item = Halves>,
    pair_outside: [f64; LANES],
    outside: &mut [f64],
) -> [f64; LANES] {
    // With one length for both slices, one bounds check serves both.
    let inside = &table.values[..outside.len()];
    let mut pair_inside = [0.0; LANES];
    for Halves { left, right } in splits {
        let lefts = load(inside, left);
        let rights = load(inside, right);
        add_products(&mut pair_inside, 0, lefts, rights);
        add_products(outside, left, pair_outside, rights);
        add_products(outside, right, pair_outside, lefts);
    }
    pair_inside
}

//! The dense kernel's inside algorithm. For each width it sums over the split points, and then
//! applies the rules: as one matrix product if they are many, and otherwise one by one.

use super::lanes::{add_products, load};
use super::product::{Dimensions, Rows, RowsMut, Strided, multiply_add};
use super::table::Table;
use crate::math::TerminalId;
use crate::math::chart::binary::BinaryGrammar;
use crate::math::chart::dense_layout::DenseLayout;
use crate::math::chart::prepared::Prepared;
use crate::math::chart::semiring::Semiring;
use crate::math::chart::simd::{LANES, vectorized};
use crate::math::chart::weights::Weights;

/// The table of a sentence. Each time that a width is complete and another follows,
/// `between_widths` is given the table and the complete width.
pub(in crate::math::chart) fn fill<S: Semiring + Copy>(
    prepared: Prepared<'_>,
    layout: DenseLayout,
    weights: &Weights<S>,
    words: &[TerminalId],
    mut between_widths: impl FnMut(&mut Table<S>, usize),
) -> Table<S> {
    let binary = prepared.binary;
    let mut table = Table::zeros(layout, words.len());
    apply_lexical_rules(prepared, weights, words, &mut table);

    // For the current width, a row for each pair, with a value for each of the padded spans.
    let mut pair_sums = vec![S::zero(); layout.padded_pairs * table.row_size];
    for width in 2..=words.len() {
        between_widths(&mut table, width - 1);
        vectorized(
            #[inline(always)]
            || sum_splits(binary, &table, width, &mut pair_sums),
        );
        match &weights.matrix {
            Some(matrix) => apply_matrix(matrix, &pair_sums, width, &mut table),
            None => vectorized(
                #[inline(always)]
                || apply_each_rule(binary, &weights.binary_rules, &pair_sums, width, &mut table),
            ),
        }
    }
    table
}

fn apply_lexical_rules<S: Semiring + Copy>(
    Prepared {
        grammar, binary, ..
    }: Prepared<'_>,
    weights: &Weights<S>,
    words: &[TerminalId],
    table: &mut Table<S>,
) {
    for (start, word) in words.iter().enumerate() {
        if let Some(&item) = binary.word_items.get(word) {
            let at = table.row(1, item) + start;
            table.values[at] = S::one();
        }
        for &id in &binary.lexical_rules[word.index()] {
            let at = table.row(1, grammar.rule(id).lhs.index()) + start;
            table.values[at].add(weights.rules[id.index()]);
        }
    }
}

/// For each pair and each span of a width, the sum over the split points.
#[inline(always)]
fn sum_splits<S: Semiring + Copy>(
    binary: &BinaryGrammar,
    table: &Table<S>,
    width: usize,
    pair_sums: &mut [S],
) {
    let values = table.values.as_slice();
    let spans = table.padded_spans(width);
    for (pair, row) in binary.pairs.iter().zip(pair_sums.chunks_exact_mut(spans)) {
        let (blocks, _) = row.as_chunks_mut::<LANES>();
        for (number, block) in blocks.iter_mut().enumerate() {
            let mut sums = [S::zero(); LANES];
            for halves in table.splits(pair, width, number * LANES) {
                let lefts = load(values, halves.left);
                let rights = load(values, halves.right);
                add_products(&mut sums, 0, lefts, rights);
            }
            *block = sums;
        }
    }
    // Rows shrink as the width grows, so the rows of padding may hold an earlier width's sums.
    let padding = binary.pairs.len() * spans..table.layout.padded_pairs * spans;
    pair_sums[padding].fill(S::zero());
}

/// `inside[parent, span] += Σ over pairs of matrix[pair, parent] × pair_sums[pair, span]`.
fn apply_matrix<S: Semiring + Copy>(
    matrix: &[S],
    pair_sums: &[S],
    width: usize,
    table: &mut Table<S>,
) {
    let layout = table.layout;
    let spans = table.padded_spans(width);
    let first_row = table.row(width, 0);
    multiply_add(
        RowsMut::new(&mut table.values[first_row..], table.row_size),
        Strided::by_columns(matrix, layout.padded_items),
        Rows::new(pair_sums, spans),
        Dimensions {
            rows: layout.padded_items,
            inner: layout.padded_pairs,
            columns: spans,
        },
    );
}

/// The same sum as [`apply_matrix`], over only the rules that there are.
#[inline(always)]
fn apply_each_rule<S: Semiring + Copy>(
    binary: &BinaryGrammar,
    weights: &[S],
    pair_sums: &[S],
    width: usize,
    table: &mut Table<S>,
) {
    let spans = table.padded_spans(width);
    let row_size = table.row_size;
    let first_row = table.row(width, 0);
    let parents = &mut table.values[first_row..];
    for (pair, row) in binary.pairs.iter().zip(pair_sums.chunks_exact(spans)) {
        let (blocks, _) = row.as_chunks::<LANES>();
        for rule in pair.rules.clone() {
            let parent_row = binary.rules[rule].parent * row_size;
            let weight = [weights[rule]; LANES];
            for (number, &block) in blocks.iter().enumerate() {
                add_products(parents, parent_row + number * LANES, weight, block);
            }
        }
    }
}

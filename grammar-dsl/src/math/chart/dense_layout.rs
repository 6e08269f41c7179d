//! Whether the dense kernel suits a grammar, and the sizes of its arrays if so.

use super::binary::BinaryGrammar;
use super::semiring::Semiring;
use super::simd::LANES;

/// The dense table has a value for every item over every span, so its size bounds the items: at
/// this many, a sentence of 300 words takes 117 MB. The exact limit is a rule of thumb.
const MOST_ITEMS: usize = 160;

/// Vector code does about this many operations in the time of one scattered operation. This is a
/// rough estimate. It only chooses the kernel.
const VECTOR_GAIN: usize = 10;

/// The sizes of the dense kernel's arrays. They are padded to whole vectors with zeros.
#[derive(Clone, Copy, Debug)]
pub(super) struct DenseLayout {
    pub(super) padded_items: usize,
    pub(super) padded_pairs: usize,
    /// Whether the binary rules apply as one matrix, with a row for each pair of children and a
    /// column for each parent. Otherwise they apply one by one.
    has_matrix: bool,
}

/// Where a binary rule stands in the matrix. The copies of a repeated rule share an entry.
pub(super) struct MatrixEntry {
    pub(super) position: usize,
    /// An index into [`BinaryGrammar::rules`].
    pub(super) rule: usize,
}

impl DenseLayout {
    /// `None` if the sparse kernel suits the grammar better.
    pub(super) fn suiting(binary: &BinaryGrammar) -> Option<Self> {
        let items = binary.item_count;
        let pairs = binary.pairs.len();
        // The dense kernel has no code for unary steps.
        if !binary.unary_components.is_empty() || items > MOST_ITEMS {
            return None;
        }
        // It works on every pair over every span, found there or not. That pays where a good share
        // of the possible pairs have a rule, as cells are then mostly full.
        let possible_pairs = items * binary.symbol_count;
        if possible_pairs > VECTOR_GAIN * pairs {
            return None;
        }
        // A matrix product also multiplies the zeros. As a rule of thumb, it is still faster if
        // there is a rule for each vector of entries.
        let has_matrix = pairs * items <= LANES * binary.rules.len();
        Some(Self {
            padded_items: items.next_multiple_of(LANES),
            padded_pairs: pairs.next_multiple_of(LANES),
            has_matrix,
        })
    }

    /// The number of entries in the matrix, or 0 if there is none.
    pub(super) fn matrix_size(self) -> usize {
        if self.has_matrix {
            self.padded_pairs * self.padded_items
        } else {
            0
        }
    }

    /// The entry of each binary rule, or nothing if there is no matrix.
    pub(super) fn entries(self, binary: &BinaryGrammar) -> impl Iterator<Item = MatrixEntry> {
        let rows = if self.has_matrix {
            binary.pairs.as_slice()
        } else {
            &[]
        };
        rows.iter().enumerate().flat_map(move |(row, pair)| {
            pair.rules.clone().map(move |rule| MatrixEntry {
                position: row * self.padded_items + binary.rules[rule].parent,
                rule,
            })
        })
    }

    /// The matrix, if there is one, given the weight of each binary rule.
    pub(super) fn matrix<S: Semiring>(
        self,
        binary: &BinaryGrammar,
        weights: &[S],
    ) -> Option<Vec<S>> {
        if !self.has_matrix {
            return None;
        }
        let mut matrix = vec![S::zero(); self.matrix_size()];
        for entry in self.entries(binary) {
            matrix[entry.position].add(weights[entry.rule].clone());
        }
        Some(matrix)
    }
}

//! The kernel for grammars with few symbols, whose cells are mostly full, and no unary or empty rule.
//! The beginning of a long rule is a symbol like any other here.
//!
//! It takes all spans of one width together, one in each vector lane. It sums over the split points first,
//! and then applies the rules: as one matrix product if they are many, and otherwise one by one.

mod outside;
mod product;

use product::{LANES, Strided, multiply_add};

use super::binary::Binary;
use super::semiring::{Semiring, vectorized};
use super::weights::Weights;
use crate::math::{Grammar, TerminalId};

const MOST_SYMBOLS: usize = 160;
/// Vector code does about this many operations in the time of one scattered one.
const VECTOR_GAIN: usize = 10;

/// The shape of a grammar that suits this kernel. Its sizes are padded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dense {
    symbols: usize,
    pairs: usize,
    /// Whether the rules are many enough to apply as a matrix.
    is_full: bool,
}

/// The value of every symbol over every span.
pub(super) struct Table<S> {
    shape: Dense,
    symbols: usize,
    length: usize,
    /// By width, by symbol, by start. Starts too late for the width hold zero, so whole vectors can be read.
    values: Vec<S>,
    /// The length of a row of starts.
    stride: usize,
    /// Each value has been multiplied by 2 to this power for each word of its span.
    exponent: i32,
}

impl Dense {
    pub(super) fn suiting(binary: &Binary) -> Option<Self> {
        let (symbols, pairs) = (binary.items, binary.pairs.len());
        let is_dense = binary.symbols * symbols <= VECTOR_GAIN * pairs;
        (binary.levels.is_empty() && symbols <= MOST_SYMBOLS && is_dense).then(|| Self {
            symbols: symbols.next_multiple_of(LANES),
            pairs: pairs.next_multiple_of(LANES),
            is_full: pairs * symbols <= LANES * binary.joins.len(),
        })
    }

    pub(super) fn matrix_size(self) -> usize {
        if self.is_full {
            self.pairs * self.symbols
        } else {
            0
        }
    }

    /// For each join, its place in the matrix (by pair, by parent) and its index. Empty if there is no matrix.
    pub(super) fn entries(self, binary: &Binary) -> impl Iterator<Item = (usize, usize)> {
        binary
            .pairs
            .iter()
            .take_while(move |_| self.is_full)
            .enumerate()
            .flat_map(move |(row, pair)| {
                pair.joins
                    .clone()
                    .map(move |index| (row * self.symbols + binary.joins[index].parent, index))
            })
    }

    pub(super) fn matrix<S: Semiring>(self, binary: &Binary, weights: &[S]) -> Option<Vec<S>> {
        let mut matrix = vec![S::zero(); self.matrix_size()];
        self.entries(binary)
            .for_each(|(entry, index)| matrix[entry].add(weights[index].clone()));
        self.is_full.then_some(matrix)
    }
}

#[inline(always)]
fn lanes<S: Copy>(values: &[S], at: usize) -> [S; LANES] {
    let values = &values[at..at + LANES];
    std::array::from_fn(|lane| values[lane])
}

/// `sums[at..] += a × b`, lane by lane.
#[inline(always)]
fn add_products<S: Semiring + Copy>(sums: &mut [S], at: usize, a: [S; LANES], b: [S; LANES]) {
    let sums = &mut sums[at..at + LANES];
    (0..LANES).for_each(|lane| sums[lane].add(a[lane].times(&b[lane])));
}

impl<S: Semiring + Copy> Table<S> {
    /// The inside algorithm. `after_width` sees the table once all spans of a width are done.
    pub(super) fn fill(
        shape: Dense,
        (grammar, binary, weights): (&Grammar, &Binary, &Weights<S>),
        words: &[TerminalId],
        after_width: impl Fn(&mut Self, usize),
    ) -> Self {
        let (length, stride) = (words.len(), words.len() + LANES);
        let values = vec![S::zero(); length * shape.symbols * stride];
        let mut table = Self {
            shape,
            symbols: binary.items,
            length,
            values,
            stride,
            exponent: 0,
        };
        for (start, word) in words.iter().enumerate() {
            binary
                .word_items
                .get(word)
                .into_iter()
                .for_each(|item| table.values[item * stride + start] = S::one());
            for &id in &binary.lexical[word.index()] {
                table.values[grammar.rule(id).lhs.index() * stride + start]
                    .add(weights.rules[id.index()]);
            }
        }
        let mut sums = vec![S::zero(); shape.pairs * stride];
        for width in 2..=length {
            after_width(&mut table, width - 1);
            vectorized(
                #[inline(always)]
                || table.sum_splits(binary, width, &mut sums),
            );
            let (first, starts) = (table.row(width, 0), table.starts(width));
            let parents = &mut table.values[first..];
            match &weights.matrix {
                Some(matrix) => {
                    let by_parent = Strided {
                        values: matrix,
                        down: 1,
                        across: shape.symbols,
                    };
                    multiply_add(
                        (parents, stride),
                        by_parent,
                        (&sums, starts),
                        [shape.symbols, shape.pairs, starts],
                    );
                }
                None => vectorized(
                    #[inline(always)]
                    || {
                        for (pair, sums) in binary.pairs.iter().zip(sums.chunks_exact(starts)) {
                            for index in pair.joins.clone() {
                                let (row, weight) =
                                    (binary.joins[index].parent * stride, weights.joins[index]);
                                for (block, sums) in sums.as_chunks::<LANES>().0.iter().enumerate()
                                {
                                    add_products(
                                        parents,
                                        row + block * LANES,
                                        [weight; LANES],
                                        *sums,
                                    );
                                }
                            }
                        }
                    },
                ),
            }
        }
        table
    }

    /// The value of each symbol over a span that is not empty.
    pub(super) fn cell(&self, start: usize, end: usize) -> impl Iterator<Item = S> {
        (0..self.symbols).map(move |symbol| self.values[self.row(end - start, symbol) + start])
    }

    #[inline(always)]
    fn row(&self, width: usize, symbol: usize) -> usize {
        ((width - 1) * self.shape.symbols + symbol) * self.stride
    }

    /// How many spans have this width, padded.
    #[inline(always)]
    fn starts(&self, width: usize) -> usize {
        (self.length + 1 - width).next_multiple_of(LANES)
    }

    /// For each split of the span from `start`, where its two halves are.
    #[inline(always)]
    fn halves(
        &self,
        (left, right): (usize, usize),
        width: usize,
        start: usize,
    ) -> impl Iterator<Item = (usize, usize)> + use<S> {
        let (lefts, rights, step) = (
            self.row(1, left) + start,
            self.row(width - 1, right) + start + 1,
            self.row(2, 0),
        );
        (0..width - 1).map(move |split| (lefts + split * step, rights - split * (step - 1)))
    }

    /// For each pair and each span of a width, the sum over the split points.
    #[inline(always)]
    fn sum_splits(&self, binary: &Binary, width: usize, sums: &mut [S]) {
        let (values, starts) = (self.values.as_slice(), self.starts(width));
        for (pair, sums) in binary.pairs.iter().zip(sums.chunks_exact_mut(starts)) {
            for (block, sums) in sums.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
                let mut sum = [S::zero(); LANES];
                for (left, right) in self.halves(pair.children, width, block * LANES) {
                    add_products(&mut sum, 0, lanes(values, left), lanes(values, right));
                }
                *sums = sum;
            }
        }
        sums[binary.pairs.len() * starts..self.shape.pairs * starts].fill(S::zero());
    }
}

impl Table<f64> {
    /// Keeps the longest spans so far near 1. A power of two for each word changes no digit of any value.
    pub(super) fn rescale(&mut self, width: usize) {
        const FAR_FROM_ONE: f64 = 1e-40;
        let size = self.row(2, 0);
        let greatest = self.values[self.row(width, 0)..][..size]
            .iter()
            .fold(0.0, |a, &b| if b > a { b } else { a });
        if f64::is_normal(greatest) && !(FAR_FROM_ONE..FAR_FROM_ONE.recip()).contains(&greatest) {
            let exponent = (-greatest.log2() / width as f64).round() as i32;
            for (words, values) in (1..=width as i32).zip(self.values.chunks_mut(size)) {
                let factor = 2_f64.powi(exponent * words);
                values.iter_mut().for_each(|value| *value *= factor);
            }
            self.exponent += exponent;
        }
    }

    /// The start symbol's scaled value over all words.
    pub(super) fn scaled_total(&self, grammar: &Grammar) -> f64 {
        self.values[self.row(self.length, grammar.start().index())]
    }

    pub(super) fn log_total(&self, grammar: &Grammar) -> f64 {
        self.scaled_total(grammar).ln()
            - f64::from(self.exponent) * self.length as f64 * std::f64::consts::LN_2
    }
}

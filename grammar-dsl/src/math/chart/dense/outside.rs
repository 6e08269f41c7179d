//! The dense kernel's outside algorithm: each step of the inside algorithm, transposed.

use super::product::{LANES, Strided, multiply_add};
use super::{Table, add_products, lanes};
use crate::math::chart::binary::Binary;
use crate::math::chart::outside::Tally;
use crate::math::chart::semiring::vectorized;
use crate::math::chart::weights::Weights;
use crate::math::{Grammar, TerminalId};

impl Table<f64> {
    /// Adds the expected counts of a sentence that has a parse, `times` over.
    pub(in crate::math::chart) fn count(
        &self,
        (grammar, binary, weights): (&Grammar, &Binary, &Weights<f64>),
        words: &[TerminalId],
        times: f64,
        tally: &mut Tally,
    ) {
        let mut outside = vec![0.0; self.values.len()];
        outside[self.row(self.length, grammar.start().index())] =
            times / self.scaled_total(grammar);
        for width in (2..=self.length).rev() {
            match &weights.matrix {
                Some(matrix) => {
                    self.count_by_matrix(binary, matrix, width, &mut outside, &mut tally.slopes)
                }
                None => vectorized(
                    #[inline(always)]
                    || {
                        self.count_by_joins(
                            binary,
                            &weights.joins,
                            width,
                            &mut outside,
                            &mut tally.joins,
                        )
                    },
                ),
            }
        }
        for (start, word) in words.iter().enumerate() {
            for &id in &binary.lexical[word.index()] {
                let scaled = weights.rules[id.index()] * 2_f64.powi(self.exponent);
                tally.rules[id.index()] +=
                    scaled * outside[self.row(1, grammar.rule(id).lhs.index()) + start];
            }
        }
    }

    fn count_by_matrix(
        &self,
        binary: &Binary,
        matrix: &[f64],
        width: usize,
        outside: &mut [f64],
        slopes: &mut [f64],
    ) {
        let (symbols, pairs) = (self.shape.symbols, self.shape.pairs);
        let (spans, starts, parents) = (
            self.length + 1 - width,
            self.starts(width),
            &outside[self.row(width, 0)..],
        );
        let by_span: Vec<f64> = (0..spans * symbols)
            .map(|at| parents[at % symbols * self.stride + at / symbols])
            .collect();
        let mut by_pair = vec![0.0; pairs * starts];
        let rules = Strided {
            values: matrix,
            down: symbols,
            across: 1,
        };
        multiply_add(
            (&mut by_pair, starts),
            rules,
            (parents, self.stride),
            [pairs, symbols, starts],
        );
        vectorized(
            #[inline(always)]
            || {
                for (pair, values) in binary.pairs.iter().zip(by_pair.chunks_exact_mut(starts)) {
                    for (block, values) in values.as_chunks_mut::<LANES>().0.iter_mut().enumerate()
                    {
                        *values = self.pass_down(
                            self.halves(pair.children, width, block * LANES),
                            *values,
                            outside,
                        );
                    }
                }
            },
        );
        let sums = Strided {
            values: &by_pair,
            down: starts,
            across: 1,
        };
        multiply_add(
            (slopes, symbols),
            sums,
            (&by_span, symbols),
            [pairs, spans, symbols],
        );
    }

    #[inline(always)]
    fn count_by_joins(
        &self,
        binary: &Binary,
        weights: &[f64],
        width: usize,
        outside: &mut [f64],
        counts: &mut [f64],
    ) {
        for start in (0..self.starts(width)).step_by(LANES) {
            let parent = |index: usize| self.row(width, binary.joins[index].parent) + start;
            for pair in &binary.pairs {
                let mut above = [0.0; LANES];
                for index in pair.joins.clone() {
                    add_products(
                        &mut above,
                        0,
                        [weights[index]; LANES],
                        lanes(outside, parent(index)),
                    );
                }
                let sums = self.pass_down(self.halves(pair.children, width, start), above, outside);
                for index in pair.joins.clone() {
                    let mut uses = [0.0; LANES];
                    add_products(&mut uses, 0, sums, lanes(outside, parent(index)));
                    counts[index] += weights[index] * ((uses[0] + uses[2]) + (uses[1] + uses[3]));
                }
            }
        }
    }

    /// Passes a pair's outside values to the two halves of each split, and returns its inside sums.
    #[inline(always)]
    fn pass_down(
        &self,
        halves: impl Iterator<Item = (usize, usize)>,
        above: [f64; LANES],
        outside: &mut [f64],
    ) -> [f64; LANES] {
        let (mut sums, values) = ([0.0; LANES], &self.values[..outside.len()]);
        for (left, right) in halves {
            let (lefts, rights) = (lanes(values, left), lanes(values, right));
            add_products(&mut sums, 0, lefts, rights);
            add_products(outside, left, above, rights);
            add_products(outside, right, above, lefts);
        }
        sums
    }
}

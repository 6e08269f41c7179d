//! Finds the valid bicluster with the greatest posterior gain, by stochastic hill-climbing (section 4.1).

use grammar_dsl::random::Generator;
use indexmap::IndexMap;
use rand::Rng;
use rand::seq::SliceRandom;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Bcl;
use super::gain::Coherence;
use super::table::{Cell, Sym, Table};
use crate::learners::common::numbers::count_ln_count;

const ROUNDING: f64 = 1e-7;

pub(super) struct Bicluster {
    /// Its rows, then its columns.
    pub(super) members: [Vec<Sym>; 2],
    pub(super) posterior_gain: f64,
}

/// The best of the climbs, if it gains enough. The first climb starts at the greatest cell, so that
/// learning ends only when no cell is worth a rule; the others start at random, in proportion.
pub(super) fn best(table: &Table, parameters: &Bcl, rng: &mut Generator) -> Option<Bicluster> {
    let greatest = table
        .cells()
        .values()
        .enumerate()
        .max_by_key(|(_, cell)| cell.count)?
        .0;
    let running_total = |total: &mut u64, cell: &Cell| {
        *total += u64::from(cell.count);
        Some(*total)
    };
    let totals: Vec<u64> = table.cells().values().scan(0, running_total).collect();
    let mut climb = Climb::new(table);
    let mut started: FxHashSet<usize> = FxHashSet::default();
    let mut best: Option<Bicluster> = None;
    for attempt in 0..parameters.climbs {
        let point = rng.random_range(0..totals[totals.len() - 1]);
        let start = if attempt == 0 {
            greatest
        } else {
            totals.partition_point(|&total| total <= point)
        };
        if started.insert(start) {
            let found = climb.from(*table.cells().get_index(start)?.0, parameters, rng);
            if found.posterior_gain
                > best
                    .as_ref()
                    .map_or(parameters.min_gain, |best| best.posterior_gain)
                    + ROUNDING
            {
                best = Some(found);
            }
        }
    }
    best
}

/// The sums that Eq. 2 needs, of a bicluster and of its expression-context matrix.
#[derive(Clone, Copy, Default)]
struct Sums {
    total: u32,
    /// Sums of x ln x: over the row and column sums, the cells, the contexts' sums and their cells.
    margin_term: f64,
    cell_term: f64,
    context_sum_term: f64,
    context_cell_term: f64,
    cells: i32,
    contexts: i32,
}

struct Climb<'a> {
    table: &'a Table,
    /// The rows and the columns, each with its sum.
    margins: [IndexMap<Sym, u32, FxBuildHasher>; 2],
    context_sums: Vec<u32>,
    sums: Sums,
}

impl<'a> Climb<'a> {
    fn new(table: &'a Table) -> Self {
        Self {
            table,
            margins: Default::default(),
            context_sums: vec![0; table.context_count()],
            sums: Sums::default(),
        }
    }

    /// Adds or removes one row or column at a time, in random order, while that gains and stays valid.
    fn from(&mut self, cell: [Sym; 2], parameters: &Bcl, rng: &mut Generator) -> Bicluster {
        self.toggle(0, cell[0]);
        self.toggle(1, cell[1]);
        let mut gain = self.posterior_gain(parameters);
        let mut has_moved = true;
        while std::mem::take(&mut has_moved) {
            let mut steps = self.steps();
            steps.shuffle(rng);
            for (side, symbol) in steps {
                if self.margins[side].len() == 1 && self.margins[side].contains_key(&symbol) {
                    continue;
                }
                let before = self.sums;
                self.toggle(side, symbol);
                if self.posterior_gain(parameters) > gain + ROUNDING && self.is_valid(parameters) {
                    (gain, has_moved) = (self.posterior_gain(parameters), true);
                } else {
                    self.toggle(side, symbol);
                    self.sums = before;
                }
            }
        }
        let members = [0, 1].map(|side| self.margins[side].keys().copied().collect::<Vec<Sym>>());
        members[0].iter().for_each(|&row| self.toggle(0, row));
        (self.margins, self.sums) = Default::default();
        Bicluster {
            members,
            posterior_gain: gain,
        }
    }

    /// Every member, and every symbol that has a cell with one.
    fn steps(&self) -> Vec<(usize, Sym)> {
        let mut steps: Vec<(usize, Sym)> = Vec::new();
        for (side, members) in self.margins.iter().enumerate() {
            for &member in members.keys() {
                steps.push((side, member));
                steps.extend(
                    self.table
                        .partners(side, member)
                        .map(|partner| (1 - side, partner)),
                );
            }
        }
        steps.sort_unstable();
        steps.dedup();
        steps
    }

    fn toggle(&mut self, side: usize, symbol: Sym) {
        let sign: i32 = if self.margins[side].swap_remove(&symbol).is_some() {
            -1
        } else {
            1
        };
        let shifted = |count: &mut u32, by: u32| {
            let old = std::mem::replace(count, if sign > 0 { *count + by } else { *count - by });
            count_ln_count(*count) - count_ln_count(old)
        };
        let (sums, mut own_sum) = (&mut self.sums, 0);
        for (&partner, margin) in &mut self.margins[1 - side] {
            let Some(cell) = self.table.cell(side, symbol, partner) else {
                continue;
            };
            own_sum += cell.count;
            sums.margin_term += shifted(margin, cell.count);
            sums.cell_term += f64::from(sign) * count_ln_count(cell.count);
            sums.context_cell_term += f64::from(sign) * cell.context_term;
            sums.cells += sign;
            for (&context, &count) in &cell.contexts {
                let sum = &mut self.context_sums[context as usize];
                sums.contexts -= i32::from(*sum > 0);
                sums.context_sum_term += shifted(sum, count);
                sums.contexts += i32::from(*sum > 0);
            }
        }
        shifted(&mut sums.total, own_sum);
        sums.margin_term += f64::from(sign) * count_ln_count(own_sum);
        if sign > 0 {
            self.margins[side].insert(symbol, own_sum);
        }
    }

    /// Of the bicluster, and of its expression-context matrix.
    fn coherences(&self) -> [Coherence; 2] {
        let (sums, total_term) = (&self.sums, count_ln_count(self.sums.total));
        let freedom = |rows: f64, columns: f64| (rows - 1.0).max(0.0) * (columns - 1.0).max(0.0);
        [
            Coherence {
                log: sums.margin_term - total_term - sums.cell_term,
                freedom: freedom(self.margins[0].len() as f64, self.margins[1].len() as f64),
            },
            Coherence {
                log: sums.cell_term + sums.context_sum_term - total_term - sums.context_cell_term,
                freedom: freedom(sums.cells.into(), sums.contexts.into()),
            },
        ]
    }

    fn is_valid(&self, parameters: &Bcl) -> bool {
        self.coherences().into_iter().all(|coherence| {
            parameters.is_valid(coherence, self.sums.total.into(), parameters.coherence)
        })
    }

    /// Eq. 2.
    fn posterior_gain(&self, parameters: &Bcl) -> f64 {
        let [bicluster, contexts] = self.coherences();
        let members = (self.margins[0].len() + self.margins[1].len()) as f64;
        bicluster.log
            + contexts.log
            + parameters.prior_gain(4.0 * f64::from(self.sums.total) - 2.0 * members - 8.0)
    }
}

#[cfg(test)]
mod tests {
    use grammar_dsl::random;

    use super::*;

    const WORDS: Sym = 100;

    #[test]
    fn finds_the_bicluster_of_figure_1() {
        let ([the, a, circle, triangle, square, is, below], mut table) =
            ([0, 1, 2, 3, 4, 5, 6], Table::new(WORDS, 1));
        for (determiner, counts) in [(the, [24, 36, 60]), (a, [12, 18, 30])] {
            [circle, triangle, square]
                .into_iter()
                .zip(counts)
                .for_each(|(noun, count)| table.record(&[determiner, noun], count));
        }
        table.record(&[is, below], 8);
        let parameters = Bcl {
            alpha: 1.0,
            ..Bcl::default()
        };
        let mut found = best(&table, &parameters, &mut random::seeded(1)).unwrap();
        found.members.iter_mut().for_each(|members| members.sort());
        assert_eq!(
            found.members,
            [vec![the, a], vec![circle, triangle, square]]
        );
        // It is perfectly coherent, so the whole gain is the prior's.
        assert!((found.posterior_gain - 2_f64.ln() * (4.0 * 180.0 - 2.0 * 5.0 - 8.0)).abs() < 1e-9);
    }

    /// Minus the size of a sample times the mutual information of its pairs.
    fn log_coherence<A: PartialEq, B: PartialEq>(sample: &[(A, B)]) -> f64 {
        let count = |matches: &dyn Fn(&(A, B)) -> bool| {
            sample.iter().filter(|&other| matches(other)).count() as f64
        };
        let term = |pair: &(A, B)| {
            count(&|other| other.0 == pair.0) * count(&|other| other.1 == pair.1)
                / count(&|other| other == pair)
        };
        sample
            .iter()
            .map(|pair| (term(pair) / sample.len() as f64).ln())
            .sum()
    }

    #[test]
    fn the_running_gain_is_eq_2_counted_afresh() {
        for seed in 0..50 {
            let (mut rng, mut table) = (random::seeded(seed), Table::new(WORDS, 1));
            let mut sentences: Vec<Vec<Sym>> = (0..40)
                .map(|_| (0..5).map(|_| rng.random_range(0..4)).collect())
                .collect();
            sentences
                .iter()
                .for_each(|sentence| table.record(sentence, 1));
            sentences
                .drain(30..)
                .for_each(|sentence| table.record(&sentence, -1));
            let parameters = Bcl {
                alpha: 1.0,
                coherence: 0.0,
                ..Bcl::default()
            };
            let Bicluster {
                members: [rows, columns],
                posterior_gain,
            } = best(&table, &parameters, &mut rng).unwrap();

            let padded: Vec<Vec<Sym>> = sentences
                .iter()
                .map(|sentence| [&[WORDS], &sentence[..], &[WORDS]].concat())
                .collect();
            let places = padded
                .iter()
                .flat_map(|sentence| sentence.windows(4))
                .filter(|at| rows.contains(&at[1]) && columns.contains(&at[2]));
            let (pairs, contexts): (Vec<_>, Vec<_>) = places
                .map(|at| ((at[1], at[2]), ((at[1], at[2]), (at[0], at[3]))))
                .unzip();
            let saved = 4.0 * pairs.len() as f64 - 2.0 * (rows.len() + columns.len()) as f64 - 8.0;
            assert!(
                (posterior_gain
                    - log_coherence(&pairs)
                    - log_coherence(&contexts)
                    - saved * 2_f64.ln())
                .abs()
                    < 1e-7
            );
        }
    }
}

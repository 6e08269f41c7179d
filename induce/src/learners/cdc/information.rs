//! The filter of sections 3 and 5: around a true constituent, the two neighbours depend on each other more
//! than any two symbols that far apart do.

use rayon::prelude::*;

use super::sequences::Sequence;
use super::text::Text;
use crate::learners::common::numbers::{count_ln_count, x_ln_x};

/// A cluster barely above what is expected is as often a non-constituent, and one wrong rule spoils later rounds.
const MARGIN: f64 = 1.5;

/// Mutual information between the neighbours of a cluster, in nats.
#[derive(Clone, Copy, Debug)]
pub(super) struct Information {
    pub(super) actual: f64,
    pub(super) expected: f64,
    margin: f64,
}

impl Information {
    pub(super) fn is_valid(self) -> bool {
        self.actual > self.expected * self.margin
    }
}

/// Figure 1: the mutual information across each number of symbols.
pub(super) struct Background {
    by_length: Vec<f64>,
    width: usize,
    is_plain: bool,
}

impl Background {
    pub(super) fn new(text: &Text, sequences: &[Sequence], is_plain: bool) -> Self {
        let (width, longest) = (
            text.context_width(),
            sequences
                .iter()
                .map(|sequence| sequence.symbols.len())
                .max()
                .unwrap_or(0),
        );
        let across = |length: usize| {
            let mut counts = vec![0; width * width];
            (1..text.symbols.len().saturating_sub(length))
                .for_each(|start| counts[text.context(start, length)] += 1);
            mutual_information(&counts, width, is_plain)
        };
        Self {
            by_length: (1..=longest).into_par_iter().map(across).collect(),
            width,
            is_plain,
        }
    }

    pub(super) fn information_of(&self, members: &[&Sequence]) -> Information {
        let mut counts = vec![0; self.width * self.width];
        members
            .iter()
            .flat_map(|member| &member.contexts)
            .for_each(|&(cell, count)| counts[cell] += count);
        let expected: f64 = members
            .iter()
            .map(|member| member.count as f64 * self.by_length[member.symbols.len() - 1])
            .sum();
        let total = members.iter().map(|member| member.count).sum::<usize>() as f64;
        Information {
            actual: mutual_information(&counts, self.width, self.is_plain),
            expected: expected / total,
            margin: if self.is_plain { 1.0 } else { MARGIN },
        }
    }
}

/// Of a square table. Unless `is_plain`, what independent neighbours would show in a sample of this size is
/// taken off.
fn mutual_information(counts: &[u32], width: usize, is_plain: bool) -> f64 {
    let rows: Vec<f64> = counts
        .chunks(width)
        .map(|row| row.iter().sum::<u32>().into())
        .collect();
    let columns: Vec<f64> = (0..width)
        .map(|column| counts[column..].iter().step_by(width).sum::<u32>().into())
        .collect();
    let total = rows.iter().sum::<f64>().max(1.0);
    let margins = || rows.iter().chain(&columns).copied();
    let plain = counts.iter().copied().map(count_ln_count).sum::<f64>()
        - margins().map(x_ln_x).sum::<f64>()
        + x_ln_x(total);
    let cells = rows
        .iter()
        .flat_map(|row| columns.iter().map(move |column| row * column / total));
    let bias = || {
        cells.map(sampling_excess).sum::<f64>() - margins().map(sampling_excess).sum::<f64>()
            + sampling_excess(total)
    };
    (plain - if is_plain { 0.0 } else { bias() }) / total
}

/// How far the mean of n ln n lies above that of the mean, for a Poisson count.
fn sampling_excess(mean: f64) -> f64 {
    if mean > 6.0 {
        return 0.5 + 1.0 / (12.0 * mean);
    }
    let (mut probability, mut sum) = (mean * (-mean).exp(), 0.0);
    for count in 2..6 + (4.0 * mean) as u32 {
        probability *= mean / f64::from(count);
        sum += probability * count_ln_count(count);
    }
    sum - x_ln_x(mean)
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn a_copied_symbol_carries_its_whole_entropy() {
        assert!((mutual_information(&[50, 0, 0, 50], 2, true) - 2_f64.ln()).abs() < 1e-12);
        assert!(mutual_information(&[10, 30, 20, 60], 2, true).abs() < 1e-12);
    }

    #[test]
    fn the_allowance_takes_off_what_chance_puts_on() {
        let (mut rng, mut counts) = (grammar_dsl::random::seeded(1), vec![0; 900]);
        (0..500).for_each(|_| counts[rng.random_range(0..900)] += 1);
        assert!(
            mutual_information(&counts, 30, true) > 0.7
                && mutual_information(&counts, 30, false).abs() < 0.06
        );
    }
}

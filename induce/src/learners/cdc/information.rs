//! The filter of sections 3 and 5: around a true constituent, the two neighbours depend on each other more
//! than any two symbols that far apart do.

use rayon::prelude::*;

use super::sequences::Sequence;
use super::tags::Tagset;
use super::text::Text;
use crate::learners::common::numbers::{count_ln_count, x_ln_x};

/// How many times the expected information a cluster must have. One barely above what is expected is as often a
/// non-constituent, and one wrong rule spoils later rounds. The value was chosen by trial.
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

/// Figure 1: the mutual information that the text has across any sequence of a given length.
pub(super) struct Background<'a> {
    tagset: &'a Tagset,
    /// From the length 1 up.
    by_length: Vec<f64>,
    /// Whether to follow the paper, with no allowance for a small sample and no margin.
    is_plain: bool,
}

impl<'a> Background<'a> {
    /// For all lengths that the sequences have.
    pub(super) fn new(text: &Text<'a>, sequences: &[Sequence], is_plain: bool) -> Self {
        let lengths = sequences.iter().map(|sequence| sequence.symbols.len());
        let longest = lengths.max().unwrap_or(0);
        let across = |length: usize| {
            let mut table = text.tagset.empty_table();
            for start in 1..text.length().saturating_sub(length) {
                table[text.context(start, length)] += 1;
            }
            mutual_information(&table, text.tagset.table_width(), is_plain)
        };
        Self {
            tagset: text.tagset,
            by_length: (1..=longest).into_par_iter().map(across).collect(),
            is_plain,
        }
    }

    /// Section 5: the information in a cluster's pooled contexts, and the weighted average of what is expected
    /// for the lengths of its members.
    pub(super) fn information_of(&self, members: &[&Sequence]) -> Information {
        let mut table = self.tagset.empty_table();
        let mut occurrences = 0;
        let mut expected_in_all = 0.0;
        for member in members {
            for context in &member.contexts {
                table[context.cell] += context.count;
            }
            occurrences += member.count;
            expected_in_all += member.count as f64 * self.by_length[member.symbols.len() - 1];
        }
        Information {
            actual: mutual_information(&table, self.tagset.table_width(), self.is_plain),
            expected: expected_in_all / occurrences as f64,
            margin: if self.is_plain { 1.0 } else { MARGIN },
        }
    }
}

/// The mutual information of the rows and columns of a square table.
///
/// With f(x) = x ln x, N times the information is Σ f(cell) − Σ f(row sum) − Σ f(column sum) + f(N). That
/// overestimates it on sparse data (section 5). So unless `is_plain`, the bias is taken off.
fn mutual_information(table: &[u32], width: usize, is_plain: bool) -> f64 {
    let mut rows = vec![0.0; width];
    let mut columns = vec![0.0; width];
    for (row, counts) in table.chunks(width).enumerate() {
        for (column, &count) in counts.iter().enumerate() {
            rows[row] += f64::from(count);
            columns[column] += f64::from(count);
        }
    }
    let total = rows.iter().sum::<f64>().max(1.0);

    let of_cells: f64 = table.iter().copied().map(count_ln_count).sum();
    let of_margins: f64 = rows.iter().chain(&columns).copied().map(x_ln_x).sum();
    let mut information = of_cells - of_margins + x_ln_x(total);
    if !is_plain {
        information -= sampling_bias(&rows, &columns, total);
    }
    information / total
}

/// What N times the mutual information would come to, on average, if rows and columns were independent.
///
/// A cell then has the mean `row * column / N`. For the means themselves the formula gives 0, so what remains is
/// the excess of each of its terms, with each count taken as a Poisson variable.
fn sampling_bias(rows: &[f64], columns: &[f64], total: f64) -> f64 {
    let mut of_cells = 0.0;
    for row in rows {
        for column in columns {
            of_cells += sampling_excess(row * column / total);
        }
    }
    let of_margins: f64 = rows
        .iter()
        .chain(columns)
        .copied()
        .map(sampling_excess)
        .sum();
    of_cells - of_margins + sampling_excess(total)
}

/// E[n ln n] − m ln m, for a Poisson count n with the mean m.
fn sampling_excess(mean: f64) -> f64 {
    // Taylor's series of n ln n around m gives 1/2 + 1/(12 m) + O(1/m²). From here on, that is within 1%.
    const LARGE_MEAN: f64 = 6.0;
    if mean > LARGE_MEAN {
        return 0.5 + 1.0 / (12.0 * mean);
    }
    // Otherwise the expectation is summed. The counts 0 and 1 add nothing, and those from this one on next to
    // nothing.
    let too_unlikely = 6 + (4.0 * mean) as u32;
    let mut probability = mean * (-mean).exp();
    let mut expectation = 0.0;
    for count in 2..too_unlikely {
        // P(n) = P(n − 1) m / n.
        probability *= mean / f64::from(count);
        expectation += probability * count_ln_count(count);
    }
    expectation - x_ln_x(mean)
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
        const WIDTH: usize = 30;
        let mut rng = grammar_dsl::random::seeded(1);
        let mut table = vec![0; WIDTH * WIDTH];
        for _ in 0..500 {
            table[rng.random_range(0..WIDTH * WIDTH)] += 1;
        }
        assert!(mutual_information(&table, WIDTH, true) > 0.7);
        assert!(mutual_information(&table, WIDTH, false).abs() < 0.06);
    }
}

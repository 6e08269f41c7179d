//! Motif extraction: a pattern lies between two significant falls in the probability of following a path.

use std::ops::RangeInclusive;

use super::Adios;
use super::graph::{Graph, Slot};
use crate::learners::common::numbers::ln_factorial;

/// For each stretch of a search path, how many paths run along all of it: l(eᵢ; eⱼ).
#[derive(Clone)]
pub(super) struct Flows {
    length: usize,
    counts: Vec<u32>,
    /// What flows into a single vertex from anywhere.
    total: u32,
}

/// A stretch of a search path, and the logarithm of the larger of its two p-values.
pub(super) type Motif = (RangeInclusive<usize>, f64);

impl Flows {
    pub(super) fn of(graph: &Graph, path: &[Slot]) -> Self {
        let mut flows = Self {
            length: path.len(),
            counts: vec![0; path.len() * path.len()],
            total: graph.length,
        };
        (0..path.len()).for_each(|slot| flows.count(graph, path, slot, slot));
        flows
    }

    /// Counts again, after one slot has changed.
    pub(super) fn update(&mut self, graph: &Graph, path: &[Slot], slot: usize) {
        self.count(graph, path, slot, 0);
    }

    /// Counts the stretches that hold `slot` and begin no earlier than `first`.
    fn count(&mut self, graph: &Graph, path: &[Slot], slot: usize, first: usize) {
        let length = self.length;
        (first..=slot).for_each(|start| self.counts[start * length..][slot..length].fill(0));
        for (index, at) in graph.places_of(&path[slot]) {
            let (before, after) = graph.paths[index as usize].split_at(at as usize);
            let fits = |(vertex, slot): &(&u32, &Slot)| slot.contains(vertex);
            let left = before
                .iter()
                .rev()
                .zip(path[first..slot].iter().rev())
                .take_while(fits)
                .count();
            let right = after[1..]
                .iter()
                .zip(&path[slot + 1..])
                .take_while(fits)
                .count();
            self.counts[(slot - left) * length + slot + right] += graph.counts[index as usize];
        }
        // A path that runs along a stretch runs along every part of it.
        for start in first..=slot {
            let mut longer = 0;
            for end in (slot..length).rev() {
                longer += self.counts[start * length + end];
                self.counts[start * length + end] = longer
                    + if start > first {
                        self.counts[(start - 1) * length + end]
                    } else {
                        0
                    };
            }
        }
    }

    /// Of the stretch from `start` up to but not including `end`.
    fn flow(&self, start: usize, end: usize) -> u32 {
        if start == end {
            self.total
        } else {
            self.counts[start * self.length + end - 1]
        }
    }

    /// The significant stretches that hold `slot`, if one is given, and neither end of the path.
    pub(super) fn motifs(&self, slot: Option<usize>, parameters: &Adios) -> Vec<Motif> {
        let (length, threshold) = (self.length, parameters.significance.ln());
        let (last_start, first_end) = slot.map_or((length, 0), |slot| (slot, slot));
        let fall = |flows: [u32; 3]| log_p_of_fall(flows, parameters.eta);
        let mut motifs = Vec::new();
        for start in (1..length - 1).filter(|&start| start <= last_start) {
            for end in (start + 1..length - 1)
                .filter(|&end| end >= first_end)
                .take_while(|&end| self.flow(start, end + 1) > 1)
            {
                // No probability can fall where a sentence ends, and yet a pattern ends there.
                let at_edge = |is_there: bool, log_p: f64| {
                    if is_there && !parameters.plain_patterns {
                        log_p.min(threshold - 1e-9)
                    } else {
                        log_p
                    }
                };
                let rightward = at_edge(
                    end + 2 == length,
                    fall([
                        self.flow(start, end),
                        self.flow(start, end + 1),
                        self.flow(start, end + 2),
                    ]),
                );
                if rightward < threshold {
                    let leftward = at_edge(
                        start == 1,
                        fall([
                            self.flow(start + 1, end + 1),
                            self.flow(start, end + 1),
                            self.flow(start - 1, end + 1),
                        ]),
                    );
                    let is_whole = start == 1 && end + 2 == length;
                    motifs.extend(
                        (leftward < threshold
                            && (slot.is_some() || !is_whole || parameters.plain_patterns))
                            .then(|| (start..=end, rightward.max(leftward))),
                    );
                }
            }
        }
        motifs
    }
}

/// Given the flows along three ever longer stretches: the log probability that so few paths take the last
/// step, if its probability were `eta` times that of the step before. 0 if it has not fallen that far.
fn log_p_of_fall([before, here, after]: [u32; 3], eta: f64) -> f64 {
    let chance = (eta * f64::from(here) / f64::from(before)).min(1.0 - 1e-12);
    if f64::from(after) >= chance * f64::from(here) {
        return 0.0;
    }
    let ways = ln_factorial(here) - ln_factorial(after) - ln_factorial(here - after);
    let last_term =
        ways + f64::from(after) * chance.ln() + f64::from(here - after) * (1.0 - chance).ln();
    // Below the mean each term of the binomial sum is smaller than the next.
    let (mut term, mut sum) = (1.0, 1.0);
    for count in (1..=after).rev() {
        term *= f64::from(count) / f64::from(here - count + 1) * (1.0 - chance) / chance;
        sum += term;
        if term < 1e-9 {
            break;
        }
    }
    last_term + sum.ln()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::Corpus;

    #[test]
    fn the_significance_of_a_fall_is_a_binomial_tail() {
        // Half of the paths took the step before, and then 2 of 10 go on: (1 + 10 + 45) / 1024.
        assert!((log_p_of_fall([20, 10, 2], 1.0).exp() - 56.0 / 1024.0).abs() < 1e-9);
        assert_eq!(log_p_of_fall([20, 10, 5], 1.0), 0.0);
    }

    #[test]
    fn flows_count_the_paths_of_the_slides() {
        let graph = Graph::new(&Corpus::from_text(
            "is that a dog\nis that a cat\nwhere is the dog\nand is that a horse",
        ));
        let mut path: Vec<Slot> = graph.paths[0].iter().map(|&vertex| vec![vertex]).collect();
        let mut flows = Flows::of(&graph, &path);
        assert_eq!(
            [(0, 2), (1, 2), (1, 4), (1, 5), (4, 6)].map(|(start, end)| flows.flow(start, end)),
            [2, 4, 3, 1, 2]
        );
        path[4].push(graph.paths[1][4]);
        flows.update(&graph, &path, 4);
        assert_eq!(
            [(0, 6), (1, 4), (3, 5), (4, 6)].map(|(start, end)| flows.flow(start, end)),
            [2, 3, 2, 3]
        );
    }
}

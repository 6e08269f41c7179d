//! Tests whether a pattern is context-free. The paper has no such test.
//!
//! In the grammar, each class of a pattern chooses its member independently of the other classes, and of the
//! pattern's neighbours. Where the corpus shows otherwise, as it does for agreement, the pattern would
//! overgeneralise.

use rustc_hash::FxHashMap;

use super::graph::{Graph, Match, Slot};
use crate::learners::common::numbers::log_likelihood;
use crate::learners::common::symbols::Sym;

/// The mutual information that two places may have, in nats for each occurrence. It was chosen by trial.
const MOST_DEPENDENCE: f64 = 0.1;
/// A few nats more in all, which matter only to a rare pattern. This too was chosen by trial.
const SLACK: f64 = 2.0;

/// Whether the choice in each class is independent enough of the other choices, and of the pattern's neighbours.
pub(super) fn holds(graph: &Graph, pattern: &[Slot]) -> bool {
    // The first and the last place are the neighbours.
    let mut places: Vec<Option<&Slot>> = vec![None];
    places.extend(pattern.iter().map(Some));
    places.push(None);
    let matches = graph.matches(&places);
    let occurrences: f64 = matches.iter().map(|found| count_of(graph, found)).sum();
    let most_dependence = MOST_DEPENDENCE * occurrences + SLACK;

    let alone: Vec<Distribution> = (0..places.len())
        .map(|place| Distribution::joint(graph, &matches, place, place))
        .collect();
    let varied: Vec<usize> = (0..places.len())
        .filter(|&place| alone[place].freedom > 0.0)
        .collect();
    for (rank, &second) in varied.iter().enumerate() {
        for &first in &varied[..rank] {
            // The two neighbours may depend on each other, as they do around any phrase.
            if places[first].is_none() && places[second].is_none() {
                continue;
            }
            let joint = Distribution::joint(graph, &matches, first, second);
            if dependence(&joint, &alone[first], &alone[second]) > most_dependence {
                return false;
            }
        }
    }
    true
}

/// How the vertices at one place of the matches, or the pairs at two places, are distributed.
struct Distribution {
    /// The number of distinct outcomes, less one.
    freedom: f64,
    /// That of the outcomes under their relative frequencies: −N H, for N occurrences and the entropy H.
    log_likelihood: f64,
}

impl Distribution {
    /// If the two places are the same, it is the distribution at that place.
    fn joint(graph: &Graph, matches: &[Match<'_>], first: usize, second: usize) -> Self {
        let mut counts: FxHashMap<(Sym, Sym), f64> = FxHashMap::default();
        for found in matches {
            let pair = (found.vertices[first], found.vertices[second]);
            *counts.entry(pair).or_default() += count_of(graph, found);
        }
        Self {
            freedom: counts.len() as f64 - 1.0,
            log_likelihood: log_likelihood(counts.into_values()),
        }
    }
}

/// N times the mutual information of two places, less what chance alone would show.
///
/// The mutual information is H(X) + H(Y) − H(X, Y). If the places are independent, then by Wilks's theorem 2N
/// times that has a chi-square distribution, whose mean is the product of their degrees of freedom.
fn dependence(joint: &Distribution, first: &Distribution, second: &Distribution) -> f64 {
    let measured = joint.log_likelihood - first.log_likelihood - second.log_likelihood;
    let by_chance = first.freedom * second.freedom / 2.0;
    measured - by_chance
}

fn count_of(graph: &Graph, found: &Match<'_>) -> f64 {
    graph.paths()[found.path].count.into()
}

//! k-means over joint distributions of the left and right neighbour, under the L1 distance (section 2).

use rand::Rng;
use rand::distr::weighted::WeightedIndex;
use rayon::prelude::*;

use super::sequences::Sequence;

/// The L1 distance of two distributions that share nothing.
const GREATEST_DISTANCE: f32 = 2.0;
/// A bound on the time, in case the clusters do not settle.
const MOST_PASSES: usize = 20;
/// A sequence is drawn as a seed in proportion to this power of its distance from the seeds so far. k-means++
/// has the square. This was chosen by trial.
const SEEDING_POWER: i32 = 4;
/// A cluster is widened by the sequences within this distance, which share 60% of their contexts with it. This
/// too was chosen by trial.
const WIDENING_DISTANCE: f32 = 0.8;

/// Up to `count` clusters, none empty. Members keep their order.
pub(super) fn clusters<'a>(
    sequences: &'a [Sequence],
    count: usize,
    rng: &mut impl Rng,
) -> Vec<Vec<&'a Sequence>> {
    let cells = cell_count(sequences);
    let mut assignment = Assignment::to_random_seeds(sequences, count, rng);
    for _ in 0..MOST_PASSES {
        let centroids: Vec<Centroid> = assignment
            .members(sequences)
            .iter()
            .map(|members| Centroid::of(members, cells))
            .collect();
        let nearest: Vec<usize> = sequences
            .par_iter()
            .map(|sequence| nearest_centroid(sequence, &centroids))
            .collect();
        if nearest == assignment.cluster_of {
            break;
        }
        assignment.cluster_of = nearest;
    }
    let mut clusters = assignment.members(sequences);
    clusters.retain(|members| !members.is_empty());
    clusters
}

/// The members, and then the other sequences near them. The paper has no such step.
///
/// k-means cuts a large category, such as noun phrases, into several clusters. If they came one at a time, the
/// short phrases of the first would break up the longer ones.
pub(super) fn widened<'a>(
    members: &[&'a Sequence],
    sequences: &'a [Sequence],
) -> Vec<&'a Sequence> {
    let centroid = Centroid::of(members, cell_count(sequences));
    let mut widened = members.to_vec();
    for sequence in sequences {
        let is_member = members
            .iter()
            .any(|member| member.symbols == sequence.symbols);
        if !is_member && centroid.distance(sequence) < WIDENING_DISTANCE {
            widened.push(sequence);
        }
    }
    widened
}

/// Which cluster each sequence is in.
struct Assignment {
    cluster_count: usize,
    cluster_of: Vec<usize>,
}

impl Assignment {
    /// Draws up to `count` seeds, and puts each sequence with the nearest.
    ///
    /// As in k-means++, a seed is likely to be far from the others. It is also likely to be frequent, since the
    /// contexts of frequent sequences are measured best.
    fn to_random_seeds(sequences: &[Sequence], count: usize, rng: &mut impl Rng) -> Self {
        let cells = cell_count(sequences);
        let mut assignment = Self {
            cluster_count: 0,
            cluster_of: vec![0; sequences.len()],
        };
        let mut least_distances = vec![GREATEST_DISTANCE; sequences.len()];
        for cluster in 0..count.min(sequences.len()) {
            let weights = sequences
                .iter()
                .zip(&least_distances)
                .map(|(sequence, distance)| {
                    f64::from(distance.max(0.0)).powi(SEEDING_POWER) * sequence.count as f64
                });
            // All weights are 0 once every sequence has the contexts of some seed.
            let Ok(weights) = WeightedIndex::new(weights) else {
                break;
            };
            let seed = Centroid::of(&[&sequences[rng.sample(weights)]], cells);
            assignment.cluster_count += 1;
            for (index, sequence) in sequences.iter().enumerate() {
                let distance = seed.distance(sequence);
                if distance < least_distances[index] {
                    least_distances[index] = distance;
                    assignment.cluster_of[index] = cluster;
                }
            }
        }
        assignment
    }

    fn members<'a>(&self, sequences: &'a [Sequence]) -> Vec<Vec<&'a Sequence>> {
        let mut members = vec![Vec::new(); self.cluster_count];
        for (sequence, &cluster) in sequences.iter().zip(&self.cluster_of) {
            members[cluster].push(sequence);
        }
        members
    }
}

/// The distribution of contexts over all occurrences of some sequences.
struct Centroid {
    /// By the cell in the table of contexts.
    probabilities: Vec<f32>,
}

impl Centroid {
    fn of(members: &[&Sequence], cells: usize) -> Self {
        let total: usize = members.iter().map(|member| member.count).sum();
        let mut probabilities = vec![0.0; cells];
        for member in members {
            for context in &member.contexts {
                probabilities[context.cell] += context.count as f32 / total as f32;
            }
        }
        Self { probabilities }
    }

    /// The L1 distance to the contexts of a sequence.
    ///
    /// |p − q| is p + q − 2 min(p, q), and each distribution sums to 1. So the distance is 2 − 2 Σ min(p, q), for
    /// which only the sequence's own contexts need be read.
    fn distance(&self, sequence: &Sequence) -> f32 {
        let one_occurrence = 1.0 / sequence.count as f32;
        let mut shared = 0.0;
        for context in &sequence.contexts {
            let probability = context.count as f32 * one_occurrence;
            shared += self.probabilities[context.cell].min(probability);
        }
        GREATEST_DISTANCE - 2.0 * shared
    }
}

/// The first of the nearest, by its position.
fn nearest_centroid(sequence: &Sequence, centroids: &[Centroid]) -> usize {
    let mut nearest = 0;
    let mut least_distance = f32::INFINITY;
    for (index, centroid) in centroids.iter().enumerate() {
        let distance = centroid.distance(sequence);
        if distance < least_distance {
            nearest = index;
            least_distance = distance;
        }
    }
    nearest
}

/// How much of the table of contexts the sequences use.
fn cell_count(sequences: &[Sequence]) -> usize {
    let last_contexts = sequences
        .iter()
        .filter_map(|sequence| sequence.contexts.last());
    last_contexts
        .map(|context| context.cell + 1)
        .max()
        .unwrap_or(0)
}

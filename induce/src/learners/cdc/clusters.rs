//! k-means over joint distributions of the left and right neighbour, under the L1 distance (section 2).

use rand::Rng;
use rand::distr::weighted::WeightedIndex;
use rayon::prelude::*;

use super::sequences::Sequence;

const MOST_PASSES: usize = 20;
/// A sequence within this distance of a cluster shares 60% of its contexts.
const REACH: f32 = 0.8;

/// The distribution of all occurrences of some sequences.
fn centre<'a>(members: impl Iterator<Item = &'a Sequence> + Clone, cells: usize) -> Vec<f32> {
    let (mut centre, total) = (
        vec![0.0; cells],
        members.clone().map(|member| member.count).sum::<usize>() as f32,
    );
    members
        .flat_map(|member| &member.contexts)
        .for_each(|&(cell, count)| centre[cell] += count as f32 / total);
    centre
}

/// Two distributions are 2 apart, less twice what they share.
fn distance(sequence: &Sequence, centre: &[f32]) -> f32 {
    let unit = 1.0 / sequence.count as f32;
    2.0 - 2.0
        * sequence
            .contexts
            .iter()
            .map(|&(cell, count)| centre[cell].min(count as f32 * unit))
            .sum::<f32>()
}

fn cell_count(sequences: &[Sequence]) -> usize {
    sequences
        .iter()
        .filter_map(|sequence| Some(sequence.contexts.last()?.0 + 1))
        .max()
        .unwrap_or(0)
}

/// The members, and then the other sequences near them. k-means cuts a large category, such as noun phrases, into
/// several clusters; if they came one at a time, the short phrases of the first would break up the longer ones.
pub(super) fn widened<'a>(
    members: &[&'a Sequence],
    sequences: &'a [Sequence],
) -> Vec<&'a Sequence> {
    let centre = centre(members.iter().copied(), cell_count(sequences));
    let is_near = |sequence: &&Sequence| {
        distance(sequence, &centre) < REACH
            && members
                .iter()
                .all(|member| member.symbols != sequence.symbols)
    };
    members
        .iter()
        .copied()
        .chain(sequences.iter().filter(is_near))
        .collect()
}

/// Up to `count` clusters, none empty. Members keep their order.
pub(super) fn k_means<'a>(
    sequences: &'a [Sequence],
    count: usize,
    rng: &mut impl Rng,
) -> Vec<Vec<&'a Sequence>> {
    let cells = cell_count(sequences);
    // As in k-means++, each seed is drawn far from the others; and frequent, since those are measured best.
    let (mut nearest, mut seeds): (Vec<(f32, usize)>, usize) = (vec![(2.0, 0); sequences.len()], 0);
    while seeds < count.min(sequences.len()) {
        let urge = |(sequence, near): (&Sequence, &(f32, usize))| {
            f64::from(near.0.max(0.0)).powi(4) * sequence.count as f64
        };
        let Ok(urges) = WeightedIndex::new(sequences.iter().zip(&nearest).map(urge)) else {
            break;
        };
        let seed = rng.sample(urges);
        let centre = centre(std::iter::once(&sequences[seed]), cells);
        for (sequence, near) in sequences.iter().zip(&mut nearest) {
            *near = Some((distance(sequence, &centre), seeds))
                .filter(|new| new.0 < near.0)
                .unwrap_or(*near);
        }
        seeds += 1;
    }
    let grouped = |labels: &[usize]| {
        let mut groups: Vec<Vec<&'a Sequence>> = vec![Vec::new(); seeds];
        sequences
            .iter()
            .zip(labels)
            .for_each(|(sequence, &label)| groups[label].push(sequence));
        groups
    };
    let mut labels: Vec<usize> = nearest.into_iter().map(|(_, label)| label).collect();
    for _ in 0..MOST_PASSES {
        let centres: Vec<Vec<f32>> = grouped(&labels)
            .iter()
            .map(|members| centre(members.iter().copied(), cells))
            .collect();
        let nearest = |sequence: &Sequence| {
            let distances = centres
                .iter()
                .map(|centre| distance(sequence, centre))
                .enumerate();
            distances
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map_or(0, |(label, _)| label)
        };
        if std::mem::replace(&mut labels, sequences.par_iter().map(nearest).collect()) == labels {
            break;
        }
    }
    grouped(&labels)
        .into_iter()
        .filter(|members| !members.is_empty())
        .collect()
}

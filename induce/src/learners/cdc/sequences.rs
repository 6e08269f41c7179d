//! The frequent sequences and their contexts, from a suffix array that is sorted only as deep as they go.

use rayon::prelude::*;

use super::text::Text;
use crate::learners::common::untyped::rules::Sym;

const LONGEST: usize = 8;

pub(super) struct Sequence {
    pub(super) symbols: Vec<Sym>,
    pub(super) count: usize,
    /// How often it stands in each cell of the [table of contexts](Text::context).
    pub(super) contexts: Vec<(usize, u32)>,
}

impl Sequence {
    /// The share of its occurrences that end a sentence or, if not `at_the_end`, begin one.
    pub(super) fn edge_share(&self, text: &Text, at_the_end: bool) -> f64 {
        let width = text.context_width();
        let is_at_edge = |cell: usize| {
            (if at_the_end {
                cell % width
            } else {
                cell / width
            }) == text.tags as usize
        };
        let there = self
            .contexts
            .iter()
            .filter(|&&(cell, _)| is_at_edge(cell))
            .map(|&(_, count)| f64::from(count));
        there.sum::<f64>() / self.count as f64
    }

    /// What rewriting it saves: its pointwise mutual information for each occurrence, less the rule's length.
    pub(super) fn saving(&self, costs: &[f64], text_length: f64) -> f64 {
        let (apart, count) = (
            self.symbols
                .iter()
                .map(|&symbol| costs[symbol as usize])
                .sum::<f64>(),
            self.count as f64,
        );
        (count * (apart - (text_length / count).ln()) - apart).max(0.0)
    }
}

/// Every sequence within a sentence that occurs at least `cutoff` times, the most frequent first.
pub(super) fn frequent(text: &Text, cutoff: usize) -> Vec<Sequence> {
    let suffixes: Vec<u32> = (0..text.symbols.len() as u32).collect();
    let mut sequences = extensions(text, suffixes, 0, cutoff);
    sequences.sort_by_key(|sequence| std::cmp::Reverse(sequence.count));
    sequences
}

/// Sorts suffixes that agree in `depth` symbols by the next, and goes on in each large group.
fn extensions(text: &Text, suffixes: Vec<u32>, depth: usize, cutoff: usize) -> Vec<Sequence> {
    let mut groups: Vec<Vec<u32>> = vec![Vec::new(); text.symbol_count as usize];
    suffixes
        .into_iter()
        .for_each(|start| groups[text.symbols[start as usize + depth] as usize].push(start));
    groups[text.tags as usize].clear();
    let describe = |group: Vec<u32>| {
        let mut counts = vec![0; text.context_width().pow(2)];
        for start in group.iter().map(|&start| start as usize) {
            counts[text.context(start, depth + 1)] += 1;
        }
        let (symbols, count) = (
            text.symbols[group[0] as usize..][..=depth].to_vec(),
            group.len(),
        );
        let mut found = if depth + 1 < LONGEST {
            extensions(text, group, depth + 1, cutoff)
        } else {
            Vec::new()
        };
        found.push(Sequence {
            symbols,
            count,
            contexts: counts
                .into_iter()
                .enumerate()
                .filter(|&(_, count)| count > 0)
                .collect(),
        });
        found
    };
    groups
        .into_par_iter()
        .filter(|group| group.len() >= cutoff)
        .flat_map_iter(describe)
        .collect()
}

//! Sentence BLEU-4 without smoothing (Papineni et al. 2002).

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

const ORDER: usize = 4;

/// Sentences to hold others against.
#[derive(Clone, Debug, Default)]
pub struct References<'a> {
    /// For each n-gram, the most times that one reference has it.
    most: FxHashMap<Vec<&'a str>, usize>,
    lengths: BTreeSet<usize>,
}

fn counts<'s, 'a>(words: &'s [&'a str], order: usize) -> FxHashMap<&'s [&'a str], usize> {
    let mut counts = FxHashMap::default();
    words
        .windows(order)
        .for_each(|gram| *counts.entry(gram).or_default() += 1);
    counts
}

impl<'a> FromIterator<Vec<&'a str>> for References<'a> {
    fn from_iter<Sentences: IntoIterator<Item = Vec<&'a str>>>(sentences: Sentences) -> Self {
        let mut references = Self::default();
        for words in sentences {
            references.lengths.insert(words.len());
            for (gram, count) in (1..=ORDER).flat_map(|order| counts(&words, order)) {
                let most = references.most.entry(gram.to_vec()).or_default();
                *most = count.max(*most);
            }
        }
        references
    }
}

impl<'a> References<'a> {
    /// The score, from 0 to 1. It is 0 for a sentence of under four words.
    pub fn bleu(&self, words: &[&'a str]) -> f64 {
        let nearest = self
            .lengths
            .iter()
            .min_by_key(|length| length.abs_diff(words.len()));
        let Some(&nearest) = nearest.filter(|_| words.len() >= ORDER) else {
            return 0.0;
        };
        let precision = |order: usize| {
            let clipped = |(gram, count): (&[&'a str], usize)| {
                self.most.get(gram).map_or(0, |&most| count.min(most))
            };
            counts(words, order).into_iter().map(clipped).sum::<usize>() as f64
                / (words.len() + 1 - order) as f64
        };
        let brevity = (1.0 - nearest as f64 / words.len() as f64).min(0.0).exp();
        brevity
            * (1..=ORDER)
                .map(precision)
                .product::<f64>()
                .powf(1.0 / ORDER as f64)
    }
}

//! Counts which words stand one and two places from each other.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::learners::auto::model::Sentence;

/// Neighbours are at distance 0, and words two places apart at distance 1.
pub(super) const DISTANCES: usize = 2;

/// Words or classes, with counts.
pub(super) type Counts = Vec<(usize, u32)>;

/// What stands at one distance from a word, or from the words of a class.
#[derive(Clone, Debug, Default)]
pub(super) struct Surroundings {
    pub(super) after: Counts,
    pub(super) before: Counts,
    /// How often it stands there itself, which the two lists leave out.
    pub(super) itself: u32,
}

/// What the sentences say of each word. The edge of a sentence is one more word, after the last that they have.
pub(super) struct Cooccurrence {
    pub(super) frequencies: Vec<u32>,
    pub(super) surroundings: Vec<[Surroundings; DISTANCES]>,
    /// The words that occur, the commonest first.
    pub(super) by_frequency: Vec<usize>,
}

impl Cooccurrence {
    /// Each distinct sentence counts once.
    pub(super) fn of(sentences: &[Sentence]) -> Self {
        let last_word = sentences.iter().flat_map(Sentence::word_indices).max();
        let edge = last_word.map_or(0, |last| last + 1);

        let mut frequencies = vec![0; edge + 1];
        let mut pairs: FxHashMap<(usize, usize, usize), u32> = FxHashMap::default();
        for sentence in sentences {
            let mut padded = vec![edge; DISTANCES];
            padded.extend(sentence.word_indices());
            padded.extend([edge; DISTANCES]);
            for (position, &word) in padded.iter().enumerate() {
                frequencies[word] += 1;
                for (distance, &later) in padded[position + 1..].iter().take(DISTANCES).enumerate()
                {
                    *pairs.entry((distance, word, later)).or_default() += 1;
                }
            }
        }

        let mut surroundings: Vec<[Surroundings; DISTANCES]> = vec![Default::default(); edge + 1];
        for ((distance, first, second), times) in pairs {
            if first == second {
                surroundings[first][distance].itself = times;
            } else {
                surroundings[first][distance].after.push((second, times));
                surroundings[second][distance].before.push((first, times));
            }
        }

        let mut by_frequency: Vec<usize> =
            (0..edge).filter(|&word| frequencies[word] > 0).collect();
        by_frequency.sort_by_key(|&word| Reverse(frequencies[word]));
        Self {
            frequencies,
            surroundings,
            by_frequency,
        }
    }
}

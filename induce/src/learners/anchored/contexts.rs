//! Local contexts, coarse enough to be counted in a sample of ordinary size.

use std::hash::BuildHasher;

use grammar_dsl::{Cancel, TerminalId};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::corpus::Corpus;
use crate::learners::common::classes::word_classes;

/// Neighbours count only by their class.
const CLASSES: usize = 32;
/// A context is told apart by one more neighbour while it keeps this share of all tokens, and this many.
const LEAST_SHARE: f64 = 0.002;
const LEAST_COUNT: f64 = 30.0;
const MOST_NEIGHBOURS: usize = 6;

pub(super) struct Contexts {
    classes: Vec<usize>,
    /// For each word, how often it stands in each cell of one partition of all contexts.
    pub(super) counts: Vec<Vec<(usize, f64)>>,
    pub(super) cells: usize,
}

impl Contexts {
    pub(super) fn new(corpus: &Corpus, cancel: &Cancel) -> Self {
        let mut contexts = Self {
            classes: word_classes(corpus, CLASSES, cancel),
            counts: Vec::new(),
            cells: 0,
        };
        let tokens = || {
            corpus
                .sentences()
                .flat_map(|words| (0..words.len()).map(move |at| (words, at)))
        };
        let least = LEAST_COUNT.max(LEAST_SHARE * corpus.token_count() as f64);
        // Each token begins in one cell, and moves to a finer one for as long as that is large enough.
        let (mut cell_of, mut cells): (Vec<u32>, u32) = (vec![0; corpus.token_count()], 1);
        for neighbour in 0..MOST_NEIGHBOURS {
            let class = |(words, at): (&[TerminalId], usize)| {
                contexts.neighbour(words, (at, at + 1), neighbour)
            };
            let mut sizes = vec![0_u32; cells as usize * (CLASSES + 1)];
            let finer: Vec<usize> = tokens()
                .zip(&cell_of)
                .map(|(token, &cell)| cell as usize * (CLASSES + 1) + class(token))
                .collect();
            finer.iter().for_each(|&finer| sizes[finer] += 1);
            let mut numbers: FxHashMap<(usize, bool), u32> = FxHashMap::default();
            for (cell, finer) in cell_of.iter_mut().zip(finer) {
                let is_large = f64::from(sizes[finer]) >= least;
                let fresh = numbers.len() as u32;
                *cell = *numbers
                    .entry((if is_large { finer } else { *cell as usize }, is_large))
                    .or_insert(fresh);
            }
            cells = numbers.len() as u32;
        }
        let mut places: Vec<(TerminalId, u32)> =
            corpus.sentences().flatten().copied().zip(cell_of).collect();
        places.sort_unstable();
        contexts.counts = vec![Vec::new(); corpus.vocabulary_size()];
        for same in places.chunk_by(PartialEq::eq) {
            contexts.counts[same[0].0.index()].push((same[0].1 as usize, same.len() as f64));
        }
        Self {
            cells: cells as usize,
            ..contexts
        }
    }

    /// The class of a span's neighbour. They are numbered outwards, left and right in turn.
    fn neighbour(
        &self,
        words: &[TerminalId],
        (start, end): (usize, usize),
        number: usize,
    ) -> usize {
        let at = if number.is_multiple_of(2) {
            start.wrapping_sub(1 + number / 2)
        } else {
            end + number / 2
        };
        words
            .get(at)
            .map_or(CLASSES, |word| self.classes[word.index()])
    }

    /// Keys for a span's windows of one, two and three neighbours on each side.
    pub(super) fn windows(
        &self,
        words: &[TerminalId],
        span: (usize, usize),
    ) -> [u64; MOST_NEIGHBOURS / 2] {
        let mut key = 0;
        std::array::from_fn(|ring| {
            key = FxBuildHasher.hash_one((
                key,
                ring,
                [0, 1].map(|side| self.neighbour(words, span, 2 * ring + side)),
            ));
            key
        })
    }
}

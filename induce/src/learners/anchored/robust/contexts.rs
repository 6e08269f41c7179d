//! Local contexts, coarse enough to be counted in a sample of ordinary size.
//!
//! They come in two kinds. *Cells* partition the contexts of single words, and serve to find the anchors. *Windows*
//! lie around any span, in several widths, and serve to weigh the rules.

use std::hash::BuildHasher;
use std::ops::Range;

use grammar_dsl::{Cancel, TerminalId};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::corpus::Corpus;
use crate::learners::common::classes::word_classes;

// These four were chosen by trial.
/// Neighbours count only by their class, of which there are so many.
const CLASSES: usize = 32;
/// A window has one neighbour on each side, or two, and so on up to this many.
pub(super) const WINDOW_WIDTHS: usize = 3;
/// A cell is told apart by one more neighbour while it keeps this share of all tokens, and this many.
const LEAST_SHARE: f64 = 0.002;
const LEAST_COUNT: f64 = 30.0;

/// The class of a neighbour that is beyond the edge of the sentence.
const OUTSIDE: usize = CLASSES;

/// A window, by a hash of its width and its classes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Window(u64);

/// How often a word stands in one cell.
#[derive(Clone, Copy)]
pub(super) struct CellCount {
    pub(super) cell: usize,
    pub(super) count: f64,
}

pub(super) struct Contexts {
    classes: Classes,
    /// For each word, the cells in which it stands, in order.
    pub(super) counts: Vec<Vec<CellCount>>,
    pub(super) cell_count: usize,
}

impl Contexts {
    pub(super) fn new(corpus: &Corpus, cancel: &Cancel) -> Self {
        let classes = Classes(word_classes(corpus, CLASSES, cancel));
        let mut partition = Partition {
            cell_of_token: vec![0; corpus.token_count()],
            cell_count: 1,
        };
        for neighbour in 0..2 * WINDOW_WIDTHS {
            partition.refine(corpus, &classes, neighbour);
        }
        Self {
            classes,
            counts: partition.counts_by_word(corpus),
            cell_count: partition.cell_count,
        }
    }

    /// The windows around a span of a sentence, from the narrowest.
    pub(super) fn windows(
        &self,
        words: &[TerminalId],
        span: Range<usize>,
    ) -> [Window; WINDOW_WIDTHS] {
        // Each window's hash takes in that of the one inside it.
        let mut hash = 0;
        std::array::from_fn(|distance| {
            let left = self.classes.on_the_left(words, span.start, distance);
            let right = self.classes.on_the_right(words, span.end, distance);
            hash = FxBuildHasher.hash_one((hash, distance, [left, right]));
            Window(hash)
        })
    }
}

/// Each word's class.
struct Classes(Vec<usize>);

impl Classes {
    /// The class of a word before a span that begins at `start`. The nearest is at the distance 0.
    fn on_the_left(&self, words: &[TerminalId], start: usize, distance: usize) -> usize {
        match start.checked_sub(1 + distance) {
            Some(position) => self.of(words[position]),
            None => OUTSIDE,
        }
    }

    /// The same after a span that ends at `end`.
    fn on_the_right(&self, words: &[TerminalId], end: usize, distance: usize) -> usize {
        words
            .get(end + distance)
            .map_or(OUTSIDE, |&word| self.of(word))
    }

    /// The class of one word's neighbour. Neighbours are numbered outwards, left and right in turn.
    fn of_neighbour(&self, words: &[TerminalId], position: usize, neighbour: usize) -> usize {
        let distance = neighbour / 2;
        if neighbour.is_multiple_of(2) {
            self.on_the_left(words, position, distance)
        } else {
            self.on_the_right(words, position + 1, distance)
        }
    }

    fn of(&self, word: TerminalId) -> usize {
        self.0[word.index()]
    }
}

/// The cell of each token of the corpus.
struct Partition {
    cell_of_token: Vec<u32>,
    cell_count: usize,
}

/// What a cell of the partition is made of, after it has been refined.
#[derive(PartialEq, Eq, Hash)]
enum NewCell {
    /// One part of an old cell.
    Part(usize),
    /// All parts of an old cell that are too small to stand alone.
    RestOf(u32),
}

impl Partition {
    /// Cuts each cell into parts by the class of one more neighbour. The parts that are large enough become cells.
    fn refine(&mut self, corpus: &Corpus, classes: &Classes, neighbour: usize) {
        const PARTS_OF_A_CELL: usize = CLASSES + 1;
        let mut part_of_token = Vec::with_capacity(self.cell_of_token.len());
        let mut sizes = vec![0_u32; self.cell_count * PARTS_OF_A_CELL];
        for words in corpus.sentences() {
            for position in 0..words.len() {
                let token = part_of_token.len();
                let cell = self.cell_of_token[token] as usize;
                let part =
                    cell * PARTS_OF_A_CELL + classes.of_neighbour(words, position, neighbour);
                part_of_token.push(part);
                sizes[part] += 1;
            }
        }

        let least_size = LEAST_COUNT.max(LEAST_SHARE * corpus.token_count() as f64);
        let mut numbers: FxHashMap<NewCell, u32> = FxHashMap::default();
        for (cell, part) in self.cell_of_token.iter_mut().zip(part_of_token) {
            let new_cell = if f64::from(sizes[part]) >= least_size {
                NewCell::Part(part)
            } else {
                NewCell::RestOf(*cell)
            };
            let next_number = numbers.len() as u32;
            *cell = *numbers.entry(new_cell).or_insert(next_number);
        }
        self.cell_count = numbers.len();
    }

    fn counts_by_word(&self, corpus: &Corpus) -> Vec<Vec<CellCount>> {
        let words = corpus.sentences().flatten().copied();
        let mut tokens: Vec<(TerminalId, u32)> =
            words.zip(self.cell_of_token.iter().copied()).collect();
        tokens.sort_unstable();
        let mut counts = vec![Vec::new(); corpus.vocabulary_size()];
        for alike in tokens.chunk_by(PartialEq::eq) {
            let (word, cell) = alike[0];
            counts[word.index()].push(CellCount {
                cell: cell as usize,
                count: alike.len() as f64,
            });
        }
        counts
    }
}

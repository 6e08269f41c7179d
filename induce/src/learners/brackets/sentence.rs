//! A sentence as the learner reads it: as tags, with its punctuation set aside.

use std::ops::Range;

use grammar_dsl::TerminalId;

use crate::corpus::{Corpus, is_punctuation};
use crate::learners::common::symbols::Sym;

pub(super) struct Sentence {
    /// All of it, with the punctuation.
    pub(super) tokens: Vec<Sym>,
    /// Where its words are among the tokens. There is at least one.
    pub(super) word_positions: Vec<usize>,
    /// How often it occurs.
    pub(super) count: f64,
}

impl Sentence {
    pub(super) fn new(tokens: Vec<Sym>, count: f64, corpus: &Corpus) -> Self {
        let is_a_word =
            |token: Sym| !is_punctuation(corpus.word(TerminalId::from_index(token.index())));
        let mut word_positions: Vec<usize> = (0..tokens.len())
            .filter(|&position| is_a_word(tokens[position]))
            .collect();
        // A tree needs a word, so in a sentence of punctuation alone the first mark counts as one.
        if word_positions.is_empty() {
            word_positions.push(0);
        }
        Self {
            tokens,
            word_positions,
            count,
        }
    }

    pub(super) fn reversed(&self, corpus: &Corpus) -> Self {
        let tokens = self.tokens.iter().rev().copied().collect();
        Self::new(tokens, self.count, corpus)
    }

    /// Its tokens without the punctuation.
    pub(super) fn words(&self) -> Vec<Sym> {
        self.word_positions
            .iter()
            .map(|&position| self.tokens[position])
            .collect()
    }

    /// The positions of the punctuation before its first word.
    pub(super) fn opening_punctuation(&self) -> Range<usize> {
        0..self.word_positions[0]
    }

    /// The positions of the punctuation between a word, by its number, and the next word or the end.
    pub(super) fn punctuation_after(&self, word: usize) -> Range<usize> {
        let next = self.word_positions.get(word + 1).copied();
        self.word_positions[word] + 1..next.unwrap_or(self.tokens.len())
    }
}

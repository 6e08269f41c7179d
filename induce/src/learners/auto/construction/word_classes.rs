//! Replaces the words of a sentence by their classes.

use std::ops::Range;

use super::clustering::cluster;
use crate::learners::auto::interruption::Interruption;
use crate::learners::auto::model::{Bracket, MarkedWords, Sentence, Symbol};

/// A class is open if this share of its tokens are words that occur once.
const LEAST_OPEN_SHARE: f64 = 0.2;
/// A longer run of words from open classes is no name.
const LONGEST_NAME: usize = 8;

pub(super) struct WordClasses {
    /// Each word's class.
    of_words: Vec<usize>,
    /// For each class, whether it is open. A run of words from open classes is taken for one name, such as
    /// `caddo mills`.
    is_open: Vec<bool>,
}

impl WordClasses {
    pub(super) fn new(
        sentences: &[Sentence],
        pair_cost: Option<f64>,
        seed: u64,
        interruption: &Interruption,
    ) -> Self {
        let of_words = cluster(sentences, pair_cost, seed, interruption);
        let count = of_words.iter().max().map_or(0, |last| last + 1);
        let mut frequencies = vec![0_u32; of_words.len()];
        for word in sentences.iter().flat_map(Sentence::word_indices) {
            frequencies[word] += 1;
        }
        let mut tokens = vec![0.0; count];
        let mut seen_once = vec![0.0; count];
        for (&class, frequency) in of_words.iter().zip(frequencies) {
            tokens[class] += f64::from(frequency);
            seen_once[class] += f64::from(frequency == 1);
        }
        let is_open = (0..count)
            .map(|class| seen_once[class] >= LEAST_OPEN_SHARE * tokens[class])
            .collect();
        Self { of_words, is_open }
    }

    pub(super) fn count(&self) -> usize {
        self.is_open.len()
    }

    fn of(&self, word: Symbol) -> usize {
        word.word().map_or(0, |word| self.of_words[word])
    }

    /// The spans of a sentence that become one token each: single words, and names. None crosses the edge of a bracket.
    pub(super) fn tokens(&self, sentence: &Sentence) -> Vec<Range<usize>> {
        let is_open = |position: usize| self.is_open[self.of(sentence.words[position])];
        let is_at_a_bracket = |position: usize| {
            let mut spans = sentence.brackets.iter().map(|bracket| &bracket.span);
            spans.any(|span| span.start == position || span.end == position)
        };
        let continues_a_name = |position: usize| {
            is_open(position) && is_open(position - 1) && !is_at_a_bracket(position)
        };
        let mut tokens: Vec<Range<usize>> = Vec::new();
        for position in 0..sentence.words.len() {
            match tokens.last_mut() {
                Some(last) if continues_a_name(position) && last.len() < LONGEST_NAME => {
                    last.end += 1
                }
                _ => tokens.push(position..position + 1),
            }
        }
        tokens
    }

    /// A sentence with a class for each token. A name has the class of its first word.
    pub(super) fn coarsened(&self, sentence: &Sentence) -> MarkedWords {
        let tokens = self.tokens(sentence);
        let class_of = |token: &Range<usize>| Symbol::of_word(self.of(sentence.words[token.start]));
        let tokens_before =
            |position: usize| tokens.partition_point(|token| token.start < position);
        let over_tokens = |bracket: &Bracket| Bracket {
            span: tokens_before(bracket.span.start)..tokens_before(bracket.span.end),
            slot: bracket.slot,
        };
        MarkedWords {
            words: tokens.iter().map(class_of).collect(),
            brackets: sentence.brackets.iter().map(over_tokens).collect(),
        }
    }
}

//! Measures a grammar's phrases against marked slots.

use grammar_dsl::chart::{Parser, UnsuitableGrammar};
use rayon::prelude::*;

use super::brackets::{spans_of, wider_than_a_word};
use super::share;
use crate::corpus::Corpus;
use crate::ensemble::Language;

/// How many slots of several words are a phrase of the best tree. Names are not compared, and brackets without a
/// name do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SlotScores {
    /// How many slots have several words.
    pub slots: usize,
    /// How many of them are in a sentence that parses.
    pub parsed: usize,
    /// How many of those have just the words of a node of the best tree.
    pub phrases: usize,
}

impl SlotScores {
    /// Parses the sentences of `corpus` that have such a slot.
    pub fn of<'a>(
        language: impl Into<Language<'a>>,
        corpus: &Corpus,
    ) -> Result<Self, UnsuitableGrammar> {
        let language = language.into();
        let parser = Parser::new(language.grammar())?;
        let judge = |index: usize| Self::of_sentence(&language, &parser, corpus, index);
        Ok((0..corpus.len())
            .into_par_iter()
            .map(judge)
            .reduce(Self::default, Self::plus))
    }

    /// The share of the slots that are phrases, if there are any. One in a sentence without a parse is a miss.
    pub fn as_phrases(&self) -> Option<f64> {
        (self.slots > 0).then(|| share(self.phrases, self.slots))
    }

    /// The same over only the sentences that parse.
    pub fn as_phrases_of_parsed(&self) -> Option<f64> {
        (self.parsed > 0).then(|| share(self.phrases, self.parsed))
    }

    fn of_sentence(
        language: &Language<'_>,
        parser: &Parser,
        corpus: &Corpus,
        index: usize,
    ) -> Self {
        let marks = corpus.marks(index).iter();
        let slots: Vec<_> = marks
            .filter(|mark| mark.name.is_some() && mark.end - mark.start > 1)
            .collect();
        if slots.is_empty() {
            return Self::default();
        }
        let words = corpus.words(corpus.sentence(index));
        let best = parser.best_trees(&words, 1).unwrap_or_default();
        let Some(tree) = best
            .first()
            .filter(|tree| language.wins_the_vote(&tree.words()))
        else {
            return Self {
                slots: slots.len(),
                ..Self::default()
            };
        };
        let spans = wider_than_a_word(spans_of(tree, parser.grammar(), &words));
        let phrases = slots
            .iter()
            .filter(|slot| spans.contains(&(slot.start, slot.end)))
            .count();
        Self {
            slots: slots.len(),
            parsed: slots.len(),
            phrases,
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            slots: self.slots + other.slots,
            parsed: self.parsed + other.parsed,
            phrases: self.phrases + other.phrases,
        }
    }
}

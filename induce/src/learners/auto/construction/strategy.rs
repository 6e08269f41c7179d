//! The ways to construct a first grammar.
//!
//! Which phrases a search ends with is mostly settled in its first steps, and no one way of beginning suits every
//! language. So there are several, and the objective judges their results.

use std::collections::BTreeMap;

use crate::learners::auto::model::Sentence;
use crate::learners::common::numbers::log_likelihood;

/// Both sides are tried if the words at one edge of the sentences have this share of the other's entropy.
const CLOSE_ENTROPY: f64 = 0.75;

/// An edge of a sentence, or of a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Beginning,
    End,
}

impl Side {
    /// The index of the word that a sentence has there.
    pub(super) fn word_of(self, sentence: &Sentence) -> Option<usize> {
        match self {
            Self::Beginning => sentence.word_indices().next(),
            Self::End => sentence.word_indices().next_back(),
        }
    }

    fn opposite(self) -> Self {
        match self {
            Self::Beginning => Self::End,
            Self::End => Self::Beginning,
        }
    }

    /// The entropy of the words there, in nats for all sentences together.
    fn entropy(self, sentences: &[Sentence]) -> f64 {
        let mut counts: BTreeMap<usize, f64> = BTreeMap::new();
        for word in sentences
            .iter()
            .filter_map(|sentence| self.word_of(sentence))
        {
            *counts.entry(word).or_default() += 1.0;
        }
        -log_likelihood(counts.into_values())
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Strategy {
    /// What it costs that one class of words follows another at all. More gives fewer classes. Without it, each common
    /// word is a class.
    pub(super) pair_cost: Option<f64>,
    /// How far chance disturbs the order from short sentences to long, as the logarithm of a factor on their lengths.
    pub(super) disorder: f64,
    /// At most about so many tokens are in the first stage.
    pub(super) first_tokens: usize,
    /// The side on which a phrase should have a word that a sentence can have there.
    pub(super) side: Option<Side>,
    /// The share of the cost of spelling that is still waived in the last stage over classes.
    pub(super) last_spelling_discount: f64,
}

impl Strategy {
    pub(crate) const COUNT: usize = 4;

    /// For templates with optional parts, whose short sentences are no simpler than the long ones.
    const ALL_AT_ONCE: Self = Self {
        pair_cost: Some(2.0),
        disorder: 10.0,
        first_tokens: 30_000,
        side: None,
        last_spelling_discount: 0.35,
    };

    /// For words that have like neighbours and yet differ, as paired brackets and agreeing forms do.
    const WITHOUT_CLASSES: Self = Self {
        pair_cost: None,
        disorder: 2.0,
        first_tokens: 1500,
        side: None,
        last_spelling_discount: 0.0,
    };

    /// For natural language, whose short sentences show the phrases that long ones are made of.
    fn short_first(side: Side) -> Self {
        Self {
            pair_cost: Some(4.5),
            disorder: 1.0,
            first_tokens: 600,
            side: Some(side),
            last_spelling_discount: 0.0,
        }
    }

    fn with_more_classes(self) -> Self {
        Self {
            pair_cost: Some(2.5),
            ..self
        }
    }

    /// The strategies for some sentences, the likeliest first. A mirrored corpus gets the mirrored ones.
    pub(crate) fn all(sentences: &[Sentence]) -> [Self; Self::COUNT] {
        // Phrases are compared with sentences on the side where those vary more. On a side where sentences are much
        // alike, only their own beginnings or ends would be like them, and the grammar would become an automaton.
        let beginnings = Side::Beginning.entropy(sentences);
        let ends = Side::End.entropy(sentences);
        let varied_side = if ends >= beginnings {
            Side::End
        } else {
            Side::Beginning
        };
        let is_close = beginnings.min(ends) >= CLOSE_ENTROPY * beginnings.max(ends);

        let likeliest = Self::short_first(varied_side);
        let variant = if is_close {
            Self::short_first(varied_side.opposite())
        } else {
            likeliest.with_more_classes()
        };
        [likeliest, Self::ALL_AT_ONCE, variant, Self::WITHOUT_CLASSES]
    }
}

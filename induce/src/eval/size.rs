//! Whether the measures on text fit in memory.

use crate::corpus::{Corpus, Rates};
use crate::memory::{self, MAX_MEMORY_BYTES, TooLarge};

/// Each repeat is measured by itself, with and without a swap, and BLEU keeps the n-grams.
const TEST: Rates = Rates {
    token: 100,
    distinct_token: 200,
    bigram: 0,
    word: 200,
};
/// Besides the n-grams, there is a parser for the bigram automaton.
const TRAIN: Rates = Rates {
    token: 0,
    distinct_token: 250,
    bigram: 700,
    word: 1500,
};

/// Fails if [`TextFit`](super::TextFit) and [`HeldOutScores`](super::HeldOutScores) would take more than
/// [`MAX_MEMORY_BYTES`] for these texts.
pub fn check_text_size(train: Option<&Corpus>, test: &Corpus) -> Result<(), TooLarge> {
    let mut bytes = TEST.estimate(test, MAX_MEMORY_BYTES);
    if let Some(train) = train {
        bytes += TRAIN.estimate(train, MAX_MEMORY_BYTES.saturating_sub(bytes));
    }
    memory::check("the measures on so much text", bytes)
}

//! What a sentence costs if the grammar does not explain it: about its cost under a bigram model.
//!
//! Without such a fallback, every unusual sentence would press for a wider merge, and the grammar would overgenerate.

use rustc_hash::FxHashMap;

use super::model::{Sentence, Symbol};

/// What each pair that has been seen gives up to those that have not. This is the customary value.
const DISCOUNT: f64 = 0.75;

/// The fallback is somewhat cheaper than the bigram model, so that a sentence which needs a rule of its own tends to
/// take it.
const COST_FACTOR: f64 = 0.88;

/// A word, or `None` for the edge of a sentence.
type Token = Option<Symbol>;

#[derive(Clone, Copy, Debug, Default)]
struct TokenCounts {
    occurrences: u32,
    /// How many different tokens follow it.
    successors: u32,
}

/// Counts of tokens and of their pairs. Each distinct sentence counts once.
#[derive(Debug, Default)]
struct BigramModel {
    pairs: FxHashMap<(Token, Token), u32>,
    tokens: FxHashMap<Token, TokenCounts>,
    total: u32,
}

/// Each token of a sentence, after the token before it.
fn pairs(words: &[Symbol]) -> impl Iterator<Item = (Token, Token)> + '_ {
    (0..=words.len()).map(|position| {
        let before = position.checked_sub(1).map(|before| words[before]);
        (before, words.get(position).copied())
    })
}

impl BigramModel {
    /// Counts a sentence `times` more, or with a negative number less.
    fn add(&mut self, words: &[Symbol], times: i32) {
        for (before, token) in pairs(words) {
            let count = self.pairs.entry((before, token)).or_default();
            let was_seen = *count > 0;
            *count = count.wrapping_add_signed(times);
            let is_seen = *count > 0;

            let counts = self.tokens.entry(before).or_default();
            counts.occurrences = counts.occurrences.wrapping_add_signed(times);
            counts.successors = counts.successors + u32::from(is_seen) - u32::from(was_seen);
            self.total = self.total.wrapping_add_signed(times);
        }
    }

    fn counts_of(&self, token: Token) -> TokenCounts {
        self.tokens.get(&token).copied().unwrap_or_default()
    }

    /// The chance that a token is a new word. By Good and Turing's estimate, that is the share of the tokens that are
    /// words seen once. Adding 1 and 2 keeps it off 0 and 1.
    fn new_word_probability(&self) -> f64 {
        let seen_once = self
            .tokens
            .values()
            .filter(|counts| counts.occurrences == 1)
            .count();
        (seen_once as f64 + 1.0) / (f64::from(self.total) + 2.0)
    }

    /// Which word a new word is costs nothing, here as in a rule.
    fn unigram_probability(&self, token: Token, new_word_probability: f64) -> f64 {
        match self.counts_of(token).occurrences {
            0 => new_word_probability,
            occurrences => {
                (1.0 - new_word_probability) * f64::from(occurrences) / f64::from(self.total)
            }
        }
    }

    /// Minus the log probability, by absolute discounting. Each of the s(v) different tokens after v gives up D of
    /// its count, and the unigram model shares out the sum:
    ///
    /// P(w | v) = (max(n(v, w) - D, 0) + D s(v) P(w)) / n(v)
    fn cost(&self, words: &[Symbol], new_word_probability: f64) -> f64 {
        let mut cost = 0.0;
        for (before, token) in pairs(words) {
            let unigram = self.unigram_probability(token, new_word_probability);
            let context = self.counts_of(before);
            let probability = if context.occurrences == 0 {
                unigram
            } else {
                let together = self.pairs.get(&(before, token)).copied().unwrap_or(0);
                let discounted = (f64::from(together) - DISCOUNT).max(0.0);
                let shared_out = DISCOUNT * f64::from(context.successors) * unigram;
                (discounted + shared_out) / f64::from(context.occurrences)
            };
            cost -= probability.ln();
        }
        cost
    }
}

/// Sets each sentence's fallback cost, under a bigram model of the others among the first `training`.
pub(super) fn set_costs(sentences: &mut [Sentence], training: usize) {
    let mut bigrams = BigramModel::default();
    for sentence in &sentences[..training] {
        bigrams.add(&sentence.words, 1);
    }
    let new_word_probability = bigrams.new_word_probability();
    for (index, sentence) in sentences.iter_mut().enumerate() {
        // A sentence must not predict itself, so it is taken out of the counts meanwhile.
        let times_counted = i32::from(index < training);
        bigrams.add(&sentence.words, -times_counted);
        let cost = bigrams.cost(&sentence.words, new_word_probability);
        sentence.fallback_cost = COST_FACTOR * f64::from(sentence.count) * cost;
        bigrams.add(&sentence.words, times_counted);
    }
}

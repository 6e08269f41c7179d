//! What a sentence costs if the grammar does not explain it.
//!
//! Without such an escape, every odd sentence presses for a wider merge, and the grammar leaks.

use rustc_hash::FxHashMap;

use super::model::{Sentence, Symbol};

/// What each pair that has been seen gives up to those that have not.
const DISCOUNT: f64 = 0.75;

/// The escape is somewhat cheaper than the bigram model, so that a sentence which needs a rule of its own tends to
/// take it.
const COST_FACTOR: f64 = 0.88;

/// A word, or `None` for the edge of a sentence.
type Token = Option<Symbol>;

/// Counts of words and of their pairs, in distinct sentences.
#[derive(Debug, Default)]
struct Counts {
    pairs: FxHashMap<(Token, Token), u32>,
    /// How often each word occurs, and how many different words follow it.
    words: FxHashMap<Token, (u32, u32)>,
    total: u32,
}

fn pairs(words: &[Symbol]) -> impl Iterator<Item = (Token, Token)> + '_ {
    (0..=words.len()).map(|at| {
        (
            at.checked_sub(1).map(|before| words[before]),
            words.get(at).copied(),
        )
    })
}

impl Counts {
    fn shift(&mut self, words: &[Symbol], by: i32) {
        for pair in pairs(words) {
            let count = self.pairs.entry(pair).or_default();
            let was_seen = *count > 0;
            *count = count.wrapping_add_signed(by);
            let (occurrences, successors) = self.words.entry(pair.0).or_default();
            *occurrences = occurrences.wrapping_add_signed(by);
            *successors = *successors + u32::from(*count > 0) - u32::from(was_seen);
            self.total = self.total.wrapping_add_signed(by);
        }
    }

    /// Minus the log probability, by absolute discounting. `novelty` is the chance of a new word; which word it is
    /// costs nothing, here as in a rule.
    fn cost(&self, words: &[Symbol], novelty: f64) -> f64 {
        let mut cost = 0.0;
        for (before, word) in pairs(words) {
            let alone = match self.words.get(&word) {
                Some(&(occurrences, _)) if occurrences > 0 => {
                    (1.0 - novelty) * f64::from(occurrences) / f64::from(self.total)
                }
                _ => novelty,
            };
            let together = f64::from(self.pairs.get(&(before, word)).copied().unwrap_or(0));
            let probability = match self.words.get(&before) {
                Some(&(occurrences, successors)) if occurrences > 0 => {
                    ((together - DISCOUNT).max(0.0) + DISCOUNT * f64::from(successors) * alone)
                        / f64::from(occurrences)
                }
                _ => alone,
            };
            cost -= probability.ln();
        }
        cost
    }
}

/// Prices each sentence under a bigram model of the others among the first `known`.
pub(super) fn set_costs(sentences: &mut [Sentence], known: usize) {
    let mut counts = Counts::default();
    for sentence in &sentences[..known] {
        counts.shift(&sentence.words, 1);
    }
    // Good and Turing's estimate, kept off 0 and 1.
    let seen_once = counts
        .words
        .values()
        .filter(|(occurrences, _)| *occurrences == 1)
        .count();
    let novelty = (seen_once as f64 + 1.0) / (f64::from(counts.total) + 2.0);
    for (index, sentence) in sentences.iter_mut().enumerate() {
        let own = i32::from(index < known);
        counts.shift(&sentence.words, -own);
        sentence.escape_cost =
            COST_FACTOR * f64::from(sentence.count) * counts.cost(&sentence.words, novelty);
        counts.shift(&sentence.words, own);
    }
}

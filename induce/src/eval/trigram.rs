//! The interpolated Kneser-Ney trigram model, which a grammar of real text is compared with.

use grammar_dsl::TerminalId;
use rustc_hash::FxHashMap;

use crate::corpus::Corpus;

/// For an order in which nothing occurs just once. The usual estimate is 0 there, and would make new text impossible.
const FALLBACK_DISCOUNT: f64 = 0.5;

/// A word, or `None` for the edge of a sentence: its start in a history, and its end where it is predicted.
type Token = Option<TerminalId>;

/// The interpolated Kneser-Ney trigram model of a corpus, with one discount for each order.
///
/// Two start marks stand before each sentence, and its end is a token.
#[derive(Clone, Debug)]
pub struct TrigramModel {
    unigrams: Order<0>,
    bigrams: Order<1>,
    trigrams: Order<2>,
    /// The words and the end of a sentence.
    outcomes: usize,
}

impl TrigramModel {
    /// Counts the trigrams of `corpus`.
    pub fn of(corpus: &Corpus) -> Self {
        let mut trigrams = Counts::default();
        for sentence in corpus.counted_sentences() {
            for trigram in trigrams_of(sentence.words) {
                *trigrams.entry(trigram).or_default() += sentence.count;
            }
        }
        // A lower order counts the distinct tokens that come before. Nothing comes before the start of a
        // sentence, so a bigram there keeps its own count.
        let mut bigrams = Counts::default();
        for (&([_, previous], token), &count) in &trigrams {
            let added = if previous.is_none() { count } else { 1 };
            *bigrams.entry(([previous], token)).or_default() += added;
        }
        let mut unigrams = Counts::default();
        for &(_, token) in bigrams.keys() {
            *unigrams.entry(([], token)).or_default() += 1;
        }
        Self {
            unigrams: Order::new(unigrams),
            bigrams: Order::new(bigrams),
            trigrams: Order::new(trigrams),
            outcomes: corpus.vocabulary_size() + 1,
        }
    }

    /// The natural logarithm of the probability of a sentence with its end. The ids are those of the model's corpus.
    pub fn log_prob(&self, sentence: &[TerminalId]) -> f64 {
        trigrams_of(sentence)
            .map(|(history, token)| self.probability(history, token).ln())
            .sum()
    }

    fn probability(&self, history: [Token; 2], token: Token) -> f64 {
        let uniform = 1.0 / self.outcomes as f64;
        let unigram = self.unigrams.interpolated([], token, uniform);
        let bigram = self.bigrams.interpolated([history[1]], token, unigram);
        self.trigrams.interpolated(history, token, bigram)
    }
}

/// Each word of a sentence and then its end, with the two tokens before.
fn trigrams_of(sentence: &[TerminalId]) -> impl Iterator<Item = ([Token; 2], Token)> {
    let before = |position: usize, distance: usize| {
        position
            .checked_sub(distance)
            .map(|earlier| sentence[earlier])
    };
    (0..=sentence.len()).map(move |at| ([before(at, 2), before(at, 1)], sentence.get(at).copied()))
}

type Counts<const HISTORY: usize> = FxHashMap<([Token; HISTORY], Token), usize>;

/// The n-grams whose history has `HISTORY` tokens.
#[derive(Clone, Debug)]
struct Order<const HISTORY: usize> {
    counts: Counts<HISTORY>,
    followers: FxHashMap<[Token; HISTORY], Followers>,
    discount: f64,
}

/// What follows one history.
#[derive(Clone, Copy, Debug, Default)]
struct Followers {
    total: usize,
    distinct: usize,
}

impl<const HISTORY: usize> Order<HISTORY> {
    fn new(counts: Counts<HISTORY>) -> Self {
        let mut followers: FxHashMap<[Token; HISTORY], Followers> = FxHashMap::default();
        for (&(history, _), &count) in &counts {
            let followers = followers.entry(history).or_default();
            followers.total += count;
            followers.distinct += 1;
        }
        let once = counts.values().filter(|&&count| count == 1).count();
        let twice = counts.values().filter(|&&count| count == 2).count();
        // The leaving-one-out estimate of Ney, Essen and Kneser (1994): D = n₁ / (n₁ + 2 n₂), where nₖ n-grams
        // occur k times.
        let discount = if once == 0 {
            FALLBACK_DISCOUNT
        } else {
            once as f64 / (once + 2 * twice) as f64
        };
        Self {
            counts,
            followers,
            discount,
        }
    }

    /// Each distinct follower gives up the discount D, and the lower order shares out what they gave:
    /// P(token | history) = (max(count - D, 0) + D distinct P_lower(token)) / total.
    fn interpolated(&self, history: [Token; HISTORY], token: Token, lower_order: f64) -> f64 {
        let Some(followers) = self.followers.get(&history) else {
            return lower_order;
        };
        let kept = self
            .counts
            .get(&(history, token))
            .map_or(0.0, |&count| count as f64 - self.discount);
        let given_up = self.discount * followers.distinct as f64;
        (kept + given_up * lower_order) / followers.total as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_follows_any_history_sums_to_one() {
        // These have no count at all, no count of 2, no trigram count of 1, and all of them.
        for text in ["", "a", "a b\na b\na b", "a b a\na b\nb b c a\nc\na b c"] {
            let corpus = Corpus::from_text(text);
            let model = TrigramModel::of(&corpus);
            let words = (0..corpus.vocabulary_size()).map(TerminalId::from_index);
            let tokens: Vec<Token> = words.map(Some).chain([None]).collect();
            for &first in &tokens {
                for &second in &tokens {
                    let next: Vec<f64> = tokens
                        .iter()
                        .map(|&token| model.probability([first, second], token))
                        .collect();
                    assert!(
                        next.iter().all(|&probability| probability > 0.0),
                        "{text:?}: {next:?}"
                    );
                    assert!(
                        (next.iter().sum::<f64>() - 1.0).abs() < 1e-12,
                        "{text:?}: {next:?}"
                    );
                }
            }
        }
    }
}

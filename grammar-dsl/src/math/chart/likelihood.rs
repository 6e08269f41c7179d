//! The log likelihood, coverage and perplexity of many sentences.

use rayon::prelude::*;

use super::parser::Parser;
use crate::math::{Cancel, TerminalId};

/// Sums over sentences. Each counts as often as it occurs.
///
/// ```
/// use grammar_dsl::chart::Likelihood;
///
/// let mut sums = Likelihood::default();
/// sums.add(Some(0.25_f64.ln()), 2, 3.0);
/// sums.add(None, 5, 1.0);
/// assert_eq!((sums.parsed, sums.unparsed), (3.0, 1.0));
/// assert!((sums.perplexity().unwrap() - 2.0).abs() < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Likelihood {
    /// The sum of the log probabilities of the sentences that have a parse.
    pub log: f64,
    /// How many have one.
    pub parsed: f64,
    /// How many have none.
    pub unparsed: f64,
    /// How many words the sentences that have a parse hold.
    words: f64,
}

impl Likelihood {
    /// Of sentences in the grammar's terminals, each with its count. Once cancelled, the result
    /// means nothing.
    pub fn of(parser: &Parser, sentences: &[(Vec<TerminalId>, f64)], cancel: &Cancel) -> Self {
        let score = |(words, _): &(Vec<TerminalId>, f64)| {
            if cancel.is_cancelled() {
                return None;
            }
            parser.log_prob_of(words)
        };
        let log_probs: Vec<Option<f64>> = sentences.par_iter().map(score).collect();
        // The sums are taken in order, so they do not depend on the threads.
        let mut sums = Self::default();
        for ((words, times), log_prob) in sentences.iter().zip(log_probs) {
            sums.add(log_prob, words.len(), *times);
        }
        sums
    }

    /// Adds a sentence of so many words, which has no log probability if it has no parse.
    pub fn add(&mut self, log_prob: Option<f64>, words: usize, times: f64) {
        let Some(log_prob) = log_prob else {
            self.unparsed += times;
            return;
        };
        self.log += times * log_prob;
        self.parsed += times;
        self.words += times * words as f64;
    }

    /// The perplexity for each word, over the sentences that have a parse: the inverse of the
    /// geometric mean of a word's probability, `exp(-log / words)`.
    pub fn perplexity(&self) -> Option<f64> {
        (self.words > 0.0).then(|| (-self.log / self.words).exp())
    }
}

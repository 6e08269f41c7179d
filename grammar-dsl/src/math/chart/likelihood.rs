//! The log likelihood, coverage and perplexity of many sentences.

use rayon::prelude::*;

use super::Parser;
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
    words: f64,
}

impl Likelihood {
    /// Of sentences in the grammar's terminals, each with its count. Once cancelled, the result means nothing.
    pub fn of(parser: &Parser, sentences: &[(Vec<TerminalId>, f64)], cancel: &Cancel) -> Self {
        let log_probs: Vec<Option<f64>> = sentences
            .par_iter()
            .map(|(words, _)| {
                if cancel.is_cancelled() {
                    None
                } else {
                    parser.log_prob_of(words)
                }
            })
            .collect();
        let mut sums = Self::default();
        sentences
            .iter()
            .zip(log_probs)
            .for_each(|((words, times), log_prob)| sums.add(log_prob, words.len(), *times));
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

    /// For each word, over the sentences that have a parse.
    pub fn perplexity(&self) -> Option<f64> {
        (self.words > 0.0).then(|| (-self.log / self.words).exp())
    }
}

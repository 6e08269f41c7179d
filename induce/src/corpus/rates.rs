//! Estimates the memory for some work on a corpus.

use grammar_dsl::TerminalId;
use rustc_hash::FxHashSet;

use super::Corpus;

/// The bytes that some work on a corpus takes, for each of these.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rates {
    /// With counts applied.
    pub(crate) token: usize,
    /// A token of a distinct sentence. Its end counts as one too.
    pub(crate) distinct_token: usize,
    /// A distinct pair of neighbours.
    pub(crate) bigram: usize,
    /// A distinct word.
    pub(crate) word: usize,
}

impl Rates {
    /// The estimate for a corpus. Once that is above `room`, it is not worked out any further.
    pub(crate) fn estimate(self, corpus: &Corpus, room: u64) -> u64 {
        let times = |count: usize, rate: usize| count as u64 * rate as u64;
        let tokens = corpus.token_count() + corpus.len();
        let mut bytes = times(tokens, self.token) + times(corpus.vocabulary_size(), self.word);
        let mut bigrams: FxHashSet<&[TerminalId]> = FxHashSet::default();
        for (words, _) in corpus.distinct_sentences() {
            bytes += times(words.len() + 1, self.distinct_token);
            if self.bigram > 0 {
                let known = bigrams.len();
                bigrams.extend(words.windows(2));
                bytes += times(bigrams.len() - known, self.bigram);
            }
            if bytes > room {
                break;
            }
        }
        bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_count_only_as_tokens() {
        let corpus = Corpus::from_counted([(vec!["a", "b", "a", "b"], 2), (vec!["c"], 1)]);
        let rates = Rates {
            token: 1,
            distinct_token: 100,
            bigram: 1000,
            word: 10_000,
        };
        // With the ends, 12 tokens and 7 distinct ones; 2 bigrams, and 3 words.
        assert_eq!(rates.estimate(&corpus, u64::MAX), 32_712);
    }
}

//! The corpora that each learner refuses at once, because it would need too much time or memory.

use grammar_dsl::chart::Parser;

use super::{Algorithm, LearnError};
use crate::corpus::{Corpus, Rates};
use crate::memory::{self, MAX_MEMORY_BYTES};
use crate::message::{Hint, Message};

/// The longest sentence for a learner whose time grows with the square of that.
const LONGEST_IN_QUADRATIC_TIME: usize = 10_000;

/// The most tokens that counts may add, for a learner that goes through each repeat.
const MOST_REPEATED_TOKENS: usize = 20_000_000;
/// The same for one that searches again after every few sentences.
const MOST_STREAMED_REPEATS: usize = 2_000_000;

/// For a learner that keeps the text in several forms, and may end with a rule for each sentence. These and the other
/// rates are rounded up from peaks on two threads.
const LISTING: Rates = Rates {
    token: 0,
    distinct_token: 450,
    bigram: 300,
    word: 1000,
};
/// CDC keeps a few numbers for each token, and has rules for each word.
const CDC: Rates = Rates {
    token: 60,
    distinct_token: 0,
    bigram: 100,
    word: 6000,
};
/// So does the anchored learner, with a rule under each anchor.
const ANCHORED: Rates = Rates {
    token: 30,
    word: 16_000,
    ..CDC
};
/// EM has a rule for each word under each nonterminal.
const WORD_UNDER_A_NONTERMINAL: usize = 2000;

/// What one learner takes.
pub(super) struct Limits {
    algorithm: Algorithm,
    longest_sentence: usize,
    most_repeated_tokens: usize,
    rates: Rates,
}

impl Limits {
    pub(super) fn of(algorithm: Algorithm) -> Self {
        let longest_sentence = match algorithm {
            Algorithm::Auto | Algorithm::Bcl | Algorithm::AndOr => LONGEST_IN_QUADRATIC_TIME,
            Algorithm::Em => Parser::DEFAULT_MAX_WORDS,
            // The others pass over long sentences, or take them in linear time.
            _ => usize::MAX,
        };
        let (rates, most_repeated_tokens) = match algorithm {
            Algorithm::Cdc => (CDC, MOST_REPEATED_TOKENS),
            Algorithm::Anchored => (ANCHORED, MOST_REPEATED_TOKENS),
            _ => (LISTING, usize::MAX),
        };
        Self {
            algorithm,
            longest_sentence,
            most_repeated_tokens,
            rates,
        }
    }

    pub(super) fn of_em(nonterminals: usize) -> Self {
        let rates = Rates {
            token: 0,
            distinct_token: 60,
            bigram: 0,
            word: WORD_UNDER_A_NONTERMINAL * (nonterminals + 1),
        };
        Self {
            rates,
            ..Self::of(Algorithm::Em)
        }
    }

    pub(super) fn check(&self, corpus: &Corpus) -> Result<(), LearnError> {
        for sentence in corpus.counted_sentences() {
            self.check_length(sentence.words.len())?;
        }
        let name = self.algorithm.hint();
        check_repeats(
            name.clone(),
            corpus.repeated_tokens(),
            self.most_repeated_tokens,
        )?;
        let bytes = self.rates.estimate(corpus, MAX_MEMORY_BYTES);
        memory::check("this corpus", bytes)
            .map_err(|error| (Message::from("with ") + name + format!(", {error}")).into())
    }

    pub(super) fn check_length(&self, length: usize) -> Result<(), LearnError> {
        if length > self.longest_sentence {
            return Err(too_long(self.algorithm, self.longest_sentence));
        }
        Ok(())
    }
}

pub(super) fn too_long(algorithm: Algorithm, limit: usize) -> LearnError {
    let cause = format!(" takes sentences of up to {limit} words; ");
    let advice = Hint::SetOption("skip_longer", limit.to_string());
    LearnError::Hinted(algorithm.hint() + cause + advice)
}

/// Fails if counts add so many tokens to a stream that a learner would take too long over them.
pub fn check_streamed_repeats(repeated_tokens: usize) -> Result<(), LearnError> {
    let name = Hint::LearnerWith("andor", "incremental");
    check_repeats(name.into(), repeated_tokens, MOST_STREAMED_REPEATS)
}

fn check_repeats(learner: Message, repeated_tokens: usize, limit: usize) -> Result<(), LearnError> {
    if repeated_tokens > limit {
        let millions = limit / 1_000_000;
        let cause = format!(
            " reads a sentence as often as it counts, and the counts add more than the limit of {millions} million tokens"
        );
        return Err(LearnError::Hinted(learner + cause));
    }
    Ok(())
}

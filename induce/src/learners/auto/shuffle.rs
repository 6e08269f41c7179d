//! Puts the corpus in a random order, and holds some of it out.

use grammar_dsl::TerminalId;
use grammar_dsl::random::Generator;
use rand::Rng;
use rand::seq::{SliceRandom, index};

use crate::corpus::Corpus;

/// One sentence in so many is kept from the search until the result has been measured on them.
const SENTENCES_FOR_EACH_HELD_OUT: usize = 10;
/// Fewer held-out sentences would measure nothing, and more would only take time.
const LEAST_HELD_OUT: usize = 10;
const MOST_HELD_OUT: usize = 1000;
/// While counts add no more tokens than this, each repeat of a sentence is shuffled by itself.
const MOST_LISTED_REPEATS: usize = 2_000_000;

/// So many repeats of the sentence at a position in the corpus.
#[derive(Clone, Copy)]
pub(super) struct Repeats {
    pub(super) position: usize,
    pub(super) count: usize,
}

pub(super) struct Shuffled {
    pub(super) training: Vec<Repeats>,
    /// Positions in the corpus.
    pub(super) held_out: Vec<usize>,
}

impl Shuffled {
    /// Of the sentences that `takes` accepts.
    pub(super) fn of(
        corpus: &Corpus,
        takes: impl Fn(&[TerminalId]) -> bool,
        holds_out: bool,
        rng: &mut Generator,
    ) -> Self {
        let mut sentences = Vec::new();
        for sentence in corpus.counted_sentences() {
            if takes(sentence.words) {
                sentences.push(Repeats {
                    position: sentence.first,
                    count: sentence.count,
                });
            }
        }
        let wanted = total(&sentences) / SENTENCES_FOR_EACH_HELD_OUT;
        let held_out = if holds_out && wanted >= LEAST_HELD_OUT {
            wanted.min(MOST_HELD_OUT)
        } else {
            0
        };
        if corpus.repeated_tokens() <= MOST_LISTED_REPEATS {
            Self::one_by_one(sentences, held_out, rng)
        } else {
            Self::by_counts(sentences, held_out, rng)
        }
    }

    /// How many sentences there are, in both parts.
    pub(super) fn total(&self) -> usize {
        total(&self.training) + self.held_out.len()
    }

    fn one_by_one(sentences: Vec<Repeats>, held_out: usize, rng: &mut Generator) -> Self {
        let mut training = Vec::with_capacity(total(&sentences));
        for Repeats { position, count } in sentences {
            let once = |position| Repeats { position, count: 1 };
            training.extend((position..position + count).map(once));
        }
        training.shuffle(rng);
        let last = training.split_off(training.len() - held_out);
        Self {
            training,
            held_out: last.iter().map(|sentence| sentence.position).collect(),
        }
    }

    /// The same distribution of first occurrences, in time that does not grow with the counts.
    ///
    /// To shuffle is to sort by independent exponential keys, and the least of `n` such keys is one of them over `n`.
    fn by_counts(mut sentences: Vec<Repeats>, held_out: usize, rng: &mut Generator) -> Self {
        let mut drawn = index::sample(rng, total(&sentences), held_out).into_vec();
        drawn.sort_unstable();
        let mut drawn = drawn.into_iter().peekable();
        let mut held_out = Vec::new();
        let mut start = 0;
        for sentence in &mut sentences {
            let end = start + sentence.count;
            while let Some(rank) = drawn.next_if(|&rank| rank < end) {
                held_out.push(sentence.position + rank - start);
                sentence.count -= 1;
            }
            start = end;
        }
        sentences.retain(|sentence| sentence.count > 0);

        let mut keyed: Vec<(f64, Repeats)> = Vec::with_capacity(sentences.len());
        for sentence in sentences {
            let exponential = -(1.0 - rng.random::<f64>()).ln();
            keyed.push((exponential / sentence.count as f64, sentence));
        }
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self {
            training: keyed.into_iter().map(|(_, sentence)| sentence).collect(),
            held_out,
        }
    }
}

fn total(sentences: &[Repeats]) -> usize {
    sentences.iter().map(|sentence| sentence.count).sum()
}

#[cfg(test)]
mod tests {
    use grammar_dsl::random;

    use super::*;

    #[test]
    fn large_counts_are_drawn_in_proportion_and_none_is_lost() {
        const DRAWS: u64 = 200;
        let corpus = Corpus::from_counted([(["a"], 3_000_000), (["b"], 1_000_000)]);
        let is_a = |position: usize| position < 3_000_000;
        let mut begins_with_a = 0;
        let mut held_out_a = 0;
        for seed in 0..DRAWS {
            let shuffled = Shuffled::of(&corpus, |_| true, true, &mut random::seeded(seed));
            assert_eq!(shuffled.training.len(), 2);
            assert_eq!(shuffled.total(), corpus.len());
            begins_with_a += usize::from(is_a(shuffled.training[0].position));
            held_out_a += shuffled.held_out.iter().filter(|&&at| is_a(at)).count();
        }
        // Three quarters of 200 and of 200,000, within four standard deviations.
        assert!(begins_with_a.abs_diff(150) < 25, "{begins_with_a}");
        assert!(held_out_a.abs_diff(150_000) < 800, "{held_out_a}");
    }
}

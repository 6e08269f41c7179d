//! Measures a learned grammar against the grammar that its corpus came from.

use grammar_dsl::chart::Recognizer;
use grammar_dsl::{Grammar, Sampler, random};

/// A draw that grows past this many nodes is abandoned, and counts as a miss.
const NODE_LIMIT: usize = 2000;

/// How far two grammars generate the same sentences, as Tu and Honavar measure it (2008, section 5).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WeakScores {
    /// The share of the learned grammar's samples that the target accepts.
    pub precision: f64,
    /// The share of the target's samples that the learned grammar accepts.
    pub recall: f64,
}

impl WeakScores {
    /// Draws `samples` sentences from each grammar, and parses them with the other.
    pub fn of(learned: &Grammar, target: &Grammar, samples: usize, seed: u64) -> Self {
        let accepted = |from: &Grammar, by: &Grammar, stream: u64| {
            let (sampler, recognizer) = (Sampler::new(from).with_node_limit(NODE_LIMIT), Recognizer::new(by));
            let mut rng = random::stream(seed, stream);
            let drawn = (0..samples).filter_map(|_| sampler.words(from.start(), &mut rng).ok());
            let sentences = drawn.map(|words| words.iter().map(|&word| from.word(word)).collect::<Vec<&str>>());
            sentences.filter(|words| recognizer.accepts(words)).count() as f64 / samples.max(1) as f64
        };
        Self { precision: accepted(learned, target, 0), recall: accepted(target, learned, 1) }
    }

    /// The harmonic mean of precision and recall.
    pub fn f(self) -> f64 {
        if self.precision == 0.0 { 0.0 } else { 2.0 * self.precision * self.recall / (self.precision + self.recall) }
    }
}

//! Measures against the grammar that the corpus came from.

use grammar_dsl::chart::{Parser, UnsuitableGrammar};
use grammar_dsl::{Grammar, Tree, random};
use rayon::prelude::*;

use super::brackets::{spans_of, wider_than_a_word};
use super::{harmonic_mean, isomorphic, share};
use crate::ensemble::Language;

/// How far two grammars generate the same sentences, as Tu and Honavar measure it (2008, section 5).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WeakScores {
    /// The share of the learned grammar's samples that the target accepts. A draw that does not end is a miss.
    pub precision: f64,
    /// The share of the target's samples that the learned grammar accepts.
    pub recall: f64,
}

fn draws(language: &Language<'_>, samples: usize, seed: u64, stream: u64) -> Vec<Tree> {
    let mut rng = random::stream(seed, stream);
    (0..samples)
        .filter_map(|_| language.sample(&mut rng))
        .collect()
}

fn accepted_draws(
    from: &Language<'_>,
    by: &Language<'_>,
    samples: usize,
    seed: u64,
    stream: u64,
) -> f64 {
    let trees = draws(from, samples, seed, stream);
    share(
        trees
            .par_iter()
            .filter(|tree| by.accepts(&from.words_of(tree)))
            .count(),
        samples,
    )
}

/// The share of a grammar's samples that `reference` accepts. A draw that does not end is a miss.
pub fn accepted_share<'a>(
    learned: impl Into<Language<'a>>,
    reference: &Grammar,
    samples: usize,
    seed: u64,
) -> f64 {
    accepted_draws(&learned.into(), &reference.into(), samples, seed, 0)
}

impl WeakScores {
    /// Draws `samples` sentences from each grammar, and parses them with the other.
    pub fn of<'a>(
        learned: impl Into<Language<'a>>,
        target: &Grammar,
        samples: usize,
        seed: u64,
    ) -> Self {
        let (learned, target) = (learned.into(), Language::from(target));
        Self {
            precision: accepted_draws(&learned, &target, samples, seed, 0),
            recall: accepted_draws(&target, &learned, samples, seed, 1),
        }
    }

    /// The harmonic mean of precision and recall.
    pub fn f(self) -> f64 {
        harmonic_mean(self.precision, self.recall)
    }
}

/// How near a grammar is to its target: in sentences, probabilities, trees and rules.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TargetScores {
    /// Precision and recall.
    pub weak: WeakScores,
    /// The KL divergence from the target, in nats for a sentence, estimated on the target's samples. It is
    /// infinite if one of them has no parse.
    pub kl_divergence: f64,
    /// The same mean over only the samples that parse.
    pub kl_divergence_of_parsed: Option<f64>,
    /// The share of the target's samples whose best tree has just the brackets that they were drawn with.
    pub exact_match: f64,
    /// The same for the target's own best trees: what its ambiguity leaves.
    pub exact_match_of_target: f64,
    /// Whether the two have the same rules, up to names and weights. `None` if the search met its bound.
    pub isomorphic: Option<bool>,
}

impl TargetScores {
    /// Draws `samples` sentences from each grammar. Samples too long to parse are left out of the divergence.
    pub fn of<'a>(
        learned: impl Into<Language<'a>>,
        target: &Grammar,
        samples: usize,
        seed: u64,
    ) -> Result<Self, UnsuitableGrammar> {
        let (learned, source) = (learned.into(), Language::from(target));
        let parsers = [Parser::new(learned.grammar())?, Parser::new(target)?];
        let judge = |tree: &Tree| {
            let (words, drawn) = (
                source.words_of(tree),
                wider_than_a_word(spans_of(tree, target)),
            );
            parsers.each_ref().map(|parser| {
                let best = parser.best_trees(&words, 1).unwrap_or_default();
                let is_exact = best
                    .iter()
                    .any(|best| wider_than_a_word(spans_of(best, parser.grammar())) == drawn);
                (parser.log_prob(&words).ok(), is_exact)
            })
        };
        let judged: Vec<[(Option<f64>, bool); 2]> = draws(&source, samples, seed, 1)
            .par_iter()
            .map(judge)
            .collect();
        let losses: Vec<Option<f64>> = judged
            .iter()
            .filter_map(|&[(own, _), (truth, _)]| truth.map(|truth| own.map(|own| truth - own)))
            .collect();
        let parsed = losses.iter().flatten().count();
        let kl_divergence_of_parsed =
            (parsed > 0).then(|| losses.iter().flatten().sum::<f64>() / parsed as f64);
        let [exact_match, exact_match_of_target] = [0, 1].map(|side| {
            share(
                judged.iter().filter(|judged| judged[side].1).count(),
                judged.len(),
            )
        });
        Ok(Self {
            isomorphic: isomorphic(learned.grammar(), target),
            weak: WeakScores::of(learned, target, samples, seed),
            kl_divergence: kl_divergence_of_parsed
                .filter(|_| parsed == losses.len())
                .unwrap_or(f64::INFINITY),
            kl_divergence_of_parsed,
            exact_match,
            exact_match_of_target,
        })
    }
}

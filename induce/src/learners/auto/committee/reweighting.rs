//! Moves weight to the phrase rules whose samples the committee accepts. No rule goes, so the language stays the same.
//!
//! A sample's agreement is the square of its vote: the chance that two members, drawn at random, both accept it. The
//! rules get the weights that they would have in a text of samples, if each sample counted by its agreement. That
//! multiplies a rule's weight by the mean agreement of its samples, over the mean for its nonterminal.

use grammar_dsl::random::Generator;
use rayon::prelude::*;

use super::Committee;
use super::sampler::{Sample, Sampler, alternatives};
use crate::learners::auto::model::{Model, RuleId, Symbol};
use crate::learners::auto::weights::Weights;
use crate::learners::common::shortest::Chart;

/// Each pass draws samples afresh, until they have so many words.
const PASSES: usize = 2;
const WORDS_IN_A_PASS: usize = 25_000;
/// A rule's mean agreement begins as so many samples at its nonterminal's mean, so that one sample cannot decide it.
const PRIOR_SAMPLES: f64 = 2.0;

/// The agreement on the samples that use a rule.
#[derive(Clone, Copy, Debug, Default)]
struct Agreement {
    sum: f64,
    samples: f64,
}

impl Committee<'_> {
    pub(crate) fn reweigh(&self, weights: &mut Weights, model: &Model<'_>, rng: &mut Generator) {
        let alternatives = alternatives(model);
        for _ in 0..PASSES {
            let sampler = Sampler {
                model,
                alternatives: &alternatives,
                weights,
            };
            let samples = sampler.sentences(WORDS_IN_A_PASS, rng);
            let by_rule = self.agreement_by_rule(model, &samples);
            for rules in &alternatives {
                reweigh_alternatives(weights, model, rules, &by_rule);
            }
        }
    }

    fn agreement_by_rule(&self, model: &Model<'_>, samples: &[Sample]) -> Vec<Agreement> {
        let agreement_on =
            |chart: &mut Chart<Symbol>, sample: &Sample| self.vote(&sample.words, chart).powi(2);
        let agreements: Vec<f64> = samples
            .par_iter()
            .map_init(Chart::default, agreement_on)
            .collect();
        let mut by_rule = vec![Agreement::default(); model.book.len()];
        for (sample, agreement) in samples.iter().zip(agreements) {
            for rule in &sample.derivation {
                by_rule[rule.index()].sum += agreement;
                by_rule[rule.index()].samples += 1.0;
            }
        }
        by_rule
    }
}

/// Scales the weights of one nonterminal's rules.
fn reweigh_alternatives(
    weights: &mut Weights,
    model: &Model<'_>,
    rules: &[RuleId],
    by_rule: &[Agreement],
) {
    let sum: f64 = rules.iter().map(|rule| by_rule[rule.index()].sum).sum();
    let samples: f64 = rules.iter().map(|rule| by_rule[rule.index()].samples).sum();
    if sum == 0.0 {
        return;
    }
    let mean = sum / samples;
    for &rule in rules {
        // The members have not seen the held-out sentences, and so cannot judge words.
        if model.book[rule].is_lexical() {
            continue;
        }
        let own = by_rule[rule.index()];
        let factor = (own.sum / mean + PRIOR_SAMPLES) / (own.samples + PRIOR_SAMPLES);
        weights.scale(rule, factor);
    }
}

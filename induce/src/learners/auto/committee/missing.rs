//! Finds the rules that a model lacks for sentences that the committee accepts.

use grammar_dsl::random::Generator;
use indexmap::IndexMap;
use rayon::prelude::*;

use super::Committee;
use super::sampler::{Sampler, alternatives, samples_of_rules};
use crate::learners::auto::model::{Model, RuleId, Symbol};
use crate::learners::auto::parse::Reparser;
use crate::learners::auto::weights::Weights;
use crate::learners::common::shortest::Chart;

/// The members' samples have so many words in all.
const SAMPLED_WORDS: usize = 40_000;
/// The vote that a sentence needs to count as missed, and the mean vote that the samples of a new rule need.
const LEAST_VOTE: f64 = 0.6;
/// A rule is considered if so many missed sentences need it.
const LEAST_SENTENCES: usize = 2;
/// No more rules are added, so that the grammar stays readable. More are tried, since the vote refuses some.
const MOST_ADDED: usize = 25;
const MOST_TRIED: usize = 2 * MOST_ADDED;

impl Committee<'_> {
    /// Rules that let in sentences which the committee accepts, and little else.
    pub(crate) fn missing_rules(&self, model: &mut Model<'_>, rng: &mut Generator) -> Vec<RuleId> {
        let missed = self.missed_sentences(model, rng);
        let needed = most_needed_rules(model, &missed, rng);
        let mut accepted = Vec::new();
        for samples in samples_of_rules(model, &needed, rng) {
            if self
                .mean_vote(&samples.sentences)
                .is_some_and(|vote| vote >= LEAST_VOTE)
            {
                accepted.push(samples.rule);
            }
            if accepted.len() == MOST_ADDED {
                break;
            }
        }
        accepted
    }

    /// The distinct samples of the members that most of them accept, and the model does not.
    fn missed_sentences(&self, model: &Model<'_>, rng: &mut Generator) -> Vec<Vec<Symbol>> {
        let mut sentences: Vec<Vec<Symbol>> = Vec::new();
        for member in &self.members {
            let sampler = Sampler {
                model: member,
                alternatives: &alternatives(member),
                weights: &Weights::new(member),
            };
            let samples = sampler.sentences(SAMPLED_WORDS / self.members.len(), rng);
            sentences.extend(samples.into_iter().map(|sample| sample.words));
        }
        sentences.sort_unstable();
        sentences.dedup();
        let if_missed = |chart: &mut Chart<Symbol>, words: Vec<Symbol>| {
            let is_missed = !model.derives(&words, chart) && self.vote(&words, chart) >= LEAST_VOTE;
            is_missed.then_some(words)
        };
        sentences
            .into_par_iter()
            .map_init(Chart::default, if_missed)
            .flatten()
            .collect()
    }
}

/// The new rules by which these sentences would parse, the one that most of them need first.
fn most_needed_rules(
    model: &mut Model<'_>,
    sentences: &[Vec<Symbol>],
    rng: &mut Generator,
) -> Vec<RuleId> {
    let mut counts: IndexMap<RuleId, usize> = IndexMap::new();
    let mut reparser = Reparser::default();
    for words in sentences {
        if let Some(rule) = reparser.missing_rule(model, words, rng) {
            *counts.entry(rule).or_default() += 1;
        }
    }
    // A unary rule could close a cycle, and the user has said what the slots hold.
    let is_allowed = |rule: RuleId| {
        let rule = &model.book[rule];
        rule.only_child().is_none() && !model.knowledge.role(rule.lhs).is_slot
    };
    counts.retain(|&rule, &mut count| count >= LEAST_SENTENCES && is_allowed(rule));
    counts.sort_by(|_, first, _, second| second.cmp(first));
    counts.into_keys().take(MOST_TRIED).collect()
}

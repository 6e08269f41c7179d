//! Asks other searches' grammars about the samples of one.
//!
//! A small corpus cannot pay for every distinction, so each search merges a little too much, and finds some odd place
//! for a slip of the pen. But each does so in other places. A rule whose samples the others refuse is probably a leak.

use grammar_dsl::random::Generator;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::model::{Derivation, Model, Nonterminal, RuleId, Symbol};
use super::weights::Weights;
use crate::learners::common::shortest::Chart;

/// Each pass draws samples afresh, until they have so many words.
const PASSES: usize = 2;
const WORDS_IN_A_PASS: usize = 25_000;
/// A sample is given up beyond so many words.
const LONGEST: usize = 60;
/// A rule's mean agreement begins as so many samples at its nonterminal's mean.
const PRIOR_SAMPLES: f64 = 2.0;

/// A rule with no more uses than this is in doubt, and is judged by so many samples.
const RARE: u32 = 3;
const SAMPLES_OF_A_RARE_RULE: usize = 10;
/// It goes if the peers accept less than this share of them.
const LEAST_ACCEPTED: f64 = 0.25;

/// The agreement on the samples that use something.
#[derive(Clone, Copy, Debug, Default)]
struct Agreement {
    sum: f64,
    samples: f64,
}

/// The rare rules that the peers do not bear out. Each is tried in the places where the corpus has its nonterminal.
pub(super) fn leaks(model: &mut Model<'_>, peers: &[Model<'_>], rng: &mut Generator) -> Vec<RuleId> {
    let alternatives = alternatives(model);
    let weights = Weights::new(model);
    let mut trials: Vec<(RuleId, Vec<Vec<Symbol>>)> = Vec::new();
    for rules in &alternatives {
        // New words are no leak, and the peers have not seen all of them.
        let has_own_words =
            |rule: RuleId| model.book[rule].is_lexical() && model.book.possible_users(&model.book[rule].rhs).len() == 1;
        let doubtful: Vec<RuleId> =
            rules.iter().copied().filter(|&rule| model.count(rule) <= RARE && !has_own_words(rule)).collect();
        let places = if doubtful.is_empty() { Vec::new() } else { model.sentences_with(rules) };
        let sampler = Sampler { model, alternatives: &alternatives, weights: &weights };
        for rule in doubtful {
            let draw = |_| sampler.in_place(rule, *places.choose(rng)?, rng);
            trials.push((rule, (0..SAMPLES_OF_A_RARE_RULE).filter_map(draw).collect()));
        }
    }
    let is_a_leak = |(_, samples): &&(RuleId, Vec<Vec<Symbol>>)| {
        let mut chart = Chart::default();
        let accepted: f64 = samples.iter().map(|words| votes(peers, words, &mut chart)).sum();
        accepted < LEAST_ACCEPTED * samples.len() as f64
    };
    trials.par_iter().filter(is_a_leak).map(|(rule, _)| *rule).collect()
}

/// Gives the phrase rules the weights that they would have in a text of samples, if each sample counted by the
/// chance that two of the peers both accept it. No rule goes, so the language stays the same.
pub(super) fn reweigh(weights: &mut Weights, model: &Model<'_>, peers: &[Model<'_>], rng: &mut Generator) {
    let alternatives = alternatives(model);
    for _ in 0..PASSES {
        let samples = Sampler { model, alternatives: &alternatives, weights }.sentences(rng);
        let agreement_on =
            |chart: &mut Chart<Symbol>, (words, _): &(Vec<Symbol>, Derivation)| votes(peers, words, chart).powi(2);
        let agreements: Vec<f64> = samples.par_iter().map_init(Chart::default, agreement_on).collect();
        let mut by_rule = vec![Agreement::default(); model.book.len()];
        for ((_, derivation), agreement) in samples.iter().zip(agreements) {
            for rule in derivation {
                by_rule[rule.index()].sum += agreement;
                by_rule[rule.index()].samples += 1.0;
            }
        }

        for rules in &alternatives {
            let sum: f64 = rules.iter().map(|rule| by_rule[rule.index()].sum).sum();
            let samples: f64 = rules.iter().map(|rule| by_rule[rule.index()].samples).sum();
            if sum == 0.0 {
                continue;
            }
            let mean = sum / samples;
            // The peers have not seen the held-out sentences, and so cannot judge words.
            for &rule in rules.iter().filter(|&&rule| !model.book[rule].is_lexical()) {
                let own = by_rule[rule.index()];
                weights.scale(rule, (own.sum / mean + PRIOR_SAMPLES) / (own.samples + PRIOR_SAMPLES));
            }
        }
    }
}

/// The share of the peers that accept a sentence.
fn votes(peers: &[Model<'_>], words: &[Symbol], chart: &mut Chart<Symbol>) -> f64 {
    peers.iter().filter(|peer| peer.derives(words, chart)).count() as f64 / peers.len() as f64
}

/// The rules of each nonterminal, by its number.
fn alternatives(model: &Model<'_>) -> Vec<Vec<RuleId>> {
    let rules_of = |lhs: usize| model.book.rules_of(Nonterminal::from_index(lhs)).collect();
    (0..model.book.nonterminal_bound()).map(rules_of).collect()
}

struct Sampler<'s, 'a> {
    model: &'s Model<'a>,
    alternatives: &'s [Vec<RuleId>],
    weights: &'s Weights,
}

impl Sampler<'_, '_> {
    fn sentences(&self, rng: &mut Generator) -> Vec<(Vec<Symbol>, Derivation)> {
        let mut samples = Vec::new();
        let mut words = 0;
        while words < WORDS_IN_A_PASS {
            let drawn = self.expansion(&[Nonterminal::START.into()], rng);
            words += drawn.as_ref().map_or(LONGEST, |(words, _)| words.len());
            samples.extend(drawn);
        }
        samples
    }

    /// A sentence of the corpus, with a sample of the rule in place of one phrase of its nonterminal.
    fn in_place(&self, rule: RuleId, sentence: usize, rng: &mut Generator) -> Option<Vec<Symbol>> {
        let rule = &self.model.book[rule];
        let mut nodes = self.model.nodes(sentence);
        nodes.retain(|node| node.lhs == rule.lhs);
        let span = nodes.choose(rng)?.span.clone();
        let mut words = self.model.sentence(sentence).words.clone();
        words.splice(span, self.expansion(&rule.rhs, rng)?.0);
        Some(words).filter(|words| words.len() <= LONGEST)
    }

    /// Words that these symbols derive, and the rules by which they do.
    fn expansion(&self, symbols: &[Symbol], rng: &mut Generator) -> Option<(Vec<Symbol>, Derivation)> {
        let mut words = Vec::new();
        let mut derivation = Derivation::new();
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            let Some(lhs) = symbol.nonterminal() else {
                words.push(symbol);
                continue;
            };
            let rule = *self.alternatives.get(lhs.index())?.choose_weighted(rng, |&rule| self.weights.of(rule)).ok()?;
            derivation.push(rule);
            pending.extend(self.model.book[rule].rhs.iter().rev());
            if words.len() + pending.len() > LONGEST {
                return None;
            }
        }
        Some((words, derivation))
    }
}

//! Asks other searches' grammars about the samples of one.
//!
//! A small corpus cannot pay for every distinction, so each search merges a little too much, and finds some odd place
//! for a slip of the pen. But each does so in other places. A rule whose samples the others refuse is probably a leak.
//! Each also misses some sentences that nearly all the others have, and a rule for those is probably right.

mod sampler;

use std::ops::RangeInclusive;

use grammar_dsl::random::Generator;
use indexmap::IndexMap;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::model::{Derivation, Model, RuleId, Symbol};
use super::parse::Reparser;
use super::weights::Weights;
use crate::learners::common::shortest::Chart;
use sampler::{Sampler, alternatives};

/// Each pass draws samples afresh, until they have so many words.
const PASSES: usize = 2;
const WORDS_IN_A_PASS: usize = 25_000;
/// A rule's mean agreement begins as so many samples at its nonterminal's mean.
const PRIOR_SAMPLES: f64 = 2.0;

/// A rule is rare with no more than one use for so many sentences, within these bounds. It is judged by so many samples.
const SENTENCES_FOR_A_USE: usize = 90;
const RARE: RangeInclusive<usize> = 3..=10;
const SAMPLES_OF_A_RARE_RULE: usize = 10;
/// It goes if the peers accept less than this share of them.
const LEAST_ACCEPTED: f64 = 0.35;
/// A missing rule is sought in so many words of the peers' samples, among those that this share of them accept.
const WORDS_OF_PEERS: usize = 40_000;
const MOST_PEERS_AGREE: f64 = 0.6;
/// It is added if so many of those sentences need it, and there are no more than so many such rules.
const LEAST_NEEDED: usize = 2;
const MOST_ADDED: usize = 25;
/// A class is open if so many of its members occur once, and they have this share of its uses.
const LEAST_OPEN_MEMBERS: usize = 8;
const LEAST_OPEN_SHARE: f64 = 0.15;

/// The agreement on the samples that use something.
#[derive(Clone, Copy, Debug, Default)]
struct Agreement {
    sum: f64,
    samples: f64,
}

/// The rare rules that the peers do not bear out.
pub(super) fn leaks(
    model: &mut Model<'_>,
    peers: &[Model<'_>],
    rng: &mut Generator,
) -> Vec<RuleId> {
    let doubtful: Vec<RuleId> = alternatives(model)
        .iter()
        .flat_map(|rules| doubtful_rules(model, rules))
        .collect();
    let trials = trials(model, &doubtful, rng);
    let book = &model.book;
    let is_a_leak = |(rule, samples): &&(RuleId, Vec<Vec<Symbol>>)| {
        // A peer cannot judge a word that it has not met. So a rule that is mostly such words stays.
        let rhs = &book[*rule].rhs;
        let is_new = |word: &&Symbol| {
            word.is_word() && peers.iter().all(|peer| peer.book.users(**word).is_empty())
        };
        if 2 * rhs.iter().filter(is_new).count() >= rhs.len() {
            return false;
        }
        acceptance(peers, samples).is_some_and(|share| share < LEAST_ACCEPTED)
    };
    trials
        .par_iter()
        .filter(is_a_leak)
        .map(|(rule, _)| *rule)
        .collect()
}

/// Rules that the model lacks for sentences that the peers agree on, and that let in little else.
pub(super) fn gaps(model: &mut Model<'_>, peers: &[Model<'_>], rng: &mut Generator) -> Vec<RuleId> {
    let mut samples: Vec<Vec<Symbol>> = Vec::new();
    for peer in peers {
        let sampler = Sampler {
            model: peer,
            alternatives: &alternatives(peer),
            weights: &Weights::new(peer),
        };
        samples.extend(
            sampler
                .sentences(WORDS_OF_PEERS / peers.len(), rng)
                .into_iter()
                .map(|(words, _)| words),
        );
    }
    samples.sort_unstable();
    samples.dedup();
    let if_missed = |chart: &mut Chart<Symbol>, words: Vec<Symbol>| {
        (!model.derives(&words, chart) && votes(peers, &words, chart) >= MOST_PEERS_AGREE)
            .then_some(words)
    };
    let missed: Vec<Vec<Symbol>> = samples
        .into_par_iter()
        .map_init(Chart::default, if_missed)
        .flatten()
        .collect();

    let mut needs: IndexMap<RuleId, usize> = IndexMap::new();
    let mut reparser = Reparser::default();
    for words in missed {
        if let Some(rule) = reparser.missing_rule(model, &words, rng) {
            *needs.entry(rule).or_default() += 1;
        }
    }
    // A unary rule could close a cycle, and the user has said what the slots hold.
    let is_plain = |rule: RuleId| {
        model.book[rule].only_child().is_none()
            && !model.knowledge.role(model.book[rule].lhs).is_slot
    };
    needs.retain(|&rule, &mut times| times >= LEAST_NEEDED && is_plain(rule));
    needs.sort_by(|_, first, _, second| second.cmp(first));
    let needed: Vec<RuleId> = needs.into_keys().take(2 * MOST_ADDED).collect();
    let trials = trials(model, &needed, rng);
    let borne_out = trials.iter().filter(|(_, samples)| {
        acceptance(peers, samples).is_some_and(|share| share >= MOST_PEERS_AGREE)
    });
    borne_out.map(|(rule, _)| *rule).take(MOST_ADDED).collect()
}

/// For each rule, samples of it in the places where the corpus has its nonterminal.
fn trials(
    model: &mut Model<'_>,
    rules: &[RuleId],
    rng: &mut Generator,
) -> Vec<(RuleId, Vec<Vec<Symbol>>)> {
    let alternatives = alternatives(model);
    let weights = Weights::new(model);
    let places: Vec<Vec<usize>> = alternatives
        .iter()
        .map(|rules| model.sentences_with(rules))
        .collect();
    let sampler = Sampler {
        model,
        alternatives: &alternatives,
        weights: &weights,
    };
    let mut trials = Vec::new();
    for &rule in rules {
        let places = places
            .get(model.book[rule].lhs.index())
            .map_or(&[][..], Vec::as_slice);
        let draw = |_| sampler.in_place(rule, *places.choose(rng)?, rng);
        trials.push((rule, (0..SAMPLES_OF_A_RARE_RULE).filter_map(draw).collect()));
    }
    trials
}

/// The mean share of the peers that accept these sentences, if there are any.
fn acceptance(peers: &[Model<'_>], samples: &[Vec<Symbol>]) -> Option<f64> {
    let mut chart = Chart::default();
    let accepted: f64 = samples
        .iter()
        .map(|words| votes(peers, words, &mut chart))
        .sum();
    (!samples.is_empty()).then(|| accepted / samples.len() as f64)
}

/// Of one nonterminal's rules, the rare ones. In an open class, it is no sign of a leak that a member is rare.
fn doubtful_rules(model: &Model<'_>, rules: &[RuleId]) -> Vec<RuleId> {
    let is_a_member = |rule: RuleId| model.book[rule].is_lexical();
    let seen_once = rules
        .iter()
        .filter(|&&rule| is_a_member(rule) && model.count(rule) == 1)
        .count();
    let uses: u32 = rules.iter().map(|&rule| model.count(rule)).sum();
    let is_open =
        seen_once >= LEAST_OPEN_MEMBERS && seen_once as f64 >= LEAST_OPEN_SHARE * f64::from(uses);
    let rare = (model.len() / SENTENCES_FOR_A_USE).clamp(*RARE.start(), *RARE.end()) as u32;
    rules
        .iter()
        .copied()
        .filter(|&rule| model.count(rule) <= rare && !(is_open && is_a_member(rule)))
        .collect()
}

/// Gives the phrase rules the weights that they would have in a text of samples, if each sample counted by the
/// chance that two of the peers both accept it. No rule goes, so the language stays the same.
pub(super) fn reweigh(
    weights: &mut Weights,
    model: &Model<'_>,
    peers: &[Model<'_>],
    rng: &mut Generator,
) {
    let alternatives = alternatives(model);
    for _ in 0..PASSES {
        let samples = Sampler {
            model,
            alternatives: &alternatives,
            weights,
        }
        .sentences(WORDS_IN_A_PASS, rng);
        let agreement_on = |chart: &mut Chart<Symbol>, (words, _): &(Vec<Symbol>, Derivation)| {
            votes(peers, words, chart).powi(2)
        };
        let agreements: Vec<f64> = samples
            .par_iter()
            .map_init(Chart::default, agreement_on)
            .collect();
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
                weights.scale(
                    rule,
                    (own.sum / mean + PRIOR_SAMPLES) / (own.samples + PRIOR_SAMPLES),
                );
            }
        }
    }
}

/// The share of the peers that accept a sentence.
fn votes(peers: &[Model<'_>], words: &[Symbol], chart: &mut Chart<Symbol>) -> f64 {
    peers
        .iter()
        .filter(|peer| peer.derives(words, chart))
        .count() as f64
        / peers.len() as f64
}

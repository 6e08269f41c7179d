//! Grows a grammar from nothing: over classes of words, and on ever more sentences.
//!
//! Which phrases a search ends with is mostly settled in its first steps, and no one way of beginning suits every
//! language. So there are several recipes, and the objective judges their results.

use std::collections::BTreeMap;

use grammar_dsl::random::{self, Generator};
use rand::Rng;

use super::coarse::{Classes, Coarse};
use super::interruption::Interruption;
use super::material::Material;
use super::model::{Bias, Model, Sentence, Symbol};
use super::parse::Request;
use super::search::Searcher;
use crate::learners::common::numbers::log_likelihood;

/// Each stage has so many times the tokens of the one before.
const GROWTH: f64 = 1.6;
/// The share of the spelling that is waived while next to none of the text has been seen.
const FIRST_SPELLING_DISCOUNT: f64 = 0.3;
/// A young grammar competes with a bigram model of all the text. So the escape is dearer by this factor, and by this
/// power of how many times more text there is.
const COARSE_ESCAPE_FACTOR: f64 = 1.1;
const ESCAPE_EXPONENT: f64 = 0.3;
/// The nats that a phrase pays for a class that is never at that edge of a sentence. It pays nothing for one that is
/// there at this share of the usual rate.
const MOST_EDGE_COST: f64 = 2.0;
const FREE_EDGE_RATE: f64 = 0.5;
/// Both sides are tried if the words at one edge of the sentences have this share of the other's entropy.
const CLOSE_ENTROPY: f64 = 0.75;

/// An edge of a sentence, or of a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Beginning,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Recipe {
    /// More gives fewer classes of words. Without one, each common word is a class.
    pair_price: Option<f64>,
    /// How far chance disturbs the order from short sentences to long, as the logarithm of a factor on their lengths.
    disorder: f64,
    /// At most about so many tokens are in the first stage.
    first_tokens: usize,
    /// The side on which a phrase should have a word that a sentence can have there.
    side: Option<Side>,
    /// The share of the spelling that is still waived in the last stage over classes.
    last_spelling_discount: f64,
}

impl Recipe {
    pub(super) const COUNT: usize = 4;

    /// The recipes for some sentences, the likeliest first. A mirrored corpus gets the mirrored ones.
    pub(super) fn all(sentences: &[Sentence]) -> [Self; Self::COUNT] {
        // Phrases end in many ways where sentences do. On a side where sentences are much alike, phrases that were
        // like them would all be their beginnings or all their ends, and the grammar an automaton.
        let beginnings = entropy(
            sentences
                .iter()
                .filter_map(|sentence| sentence.words.first()),
        );
        let ends = entropy(
            sentences
                .iter()
                .filter_map(|sentence| sentence.words.last()),
        );
        let [varied, uniform] = if ends >= beginnings {
            [Side::End, Side::Beginning]
        } else {
            [Side::Beginning, Side::End]
        };
        let is_close = beginnings.min(ends) >= CLOSE_ENTROPY * beginnings.max(ends);
        let short_first = Self {
            pair_price: Some(4.5),
            disorder: 1.0,
            first_tokens: 600,
            side: Some(varied),
            last_spelling_discount: 0.0,
        };
        let variant = if is_close {
            Self {
                side: Some(uniform),
                ..short_first
            }
        } else {
            Self {
                pair_price: Some(2.5),
                ..short_first
            }
        };
        // For templates with optional parts, whose short sentences are no simpler than the long ones.
        let all_at_once = Self {
            pair_price: Some(2.0),
            disorder: 10.0,
            first_tokens: 30_000,
            side: None,
            last_spelling_discount: 0.35,
        };
        // For words that have like neighbours and yet differ, as paired brackets and agreeing forms do.
        let without_classes = Self {
            pair_price: None,
            disorder: 2.0,
            first_tokens: 1500,
            side: None,
            last_spelling_discount: 0.0,
        };
        [short_first, all_at_once, variant, without_classes]
    }
}

/// In nats for all of the words together.
fn entropy<'w>(words: impl Iterator<Item = &'w Symbol>) -> f64 {
    let mut counts: BTreeMap<Symbol, f64> = BTreeMap::new();
    for &word in words {
        *counts.entry(word).or_default() += 1.0;
    }
    -log_likelihood(counts.into_values())
}

/// The model of the searched sentences that a recipe leads to in about so much work.
pub(super) fn grow<'a>(
    material: &'a Material<'_>,
    recipe: Recipe,
    work: u64,
    seed: u64,
    interruption: &'a Interruption,
) -> Model<'a> {
    let mut rng = random::seeded(seed);
    let classes = Classes::new(
        material.training(),
        recipe.pair_price,
        rng.random(),
        interruption,
    );
    let coarse = Coarse::new(material.searched(), &material.knowledge, classes);
    let order = short_first(&coarse.sentences, recipe.disorder, &mut rng);
    let sentences: Vec<&Sentence> = order
        .iter()
        .map(|&index| &coarse.sentences[index])
        .collect();
    let edge_costs = recipe
        .side
        .map(|side| edge_costs(&coarse, side))
        .unwrap_or_default();
    let stages = stages(&sentences, recipe.first_tokens);

    let mut searcher = Searcher::new(Model::new(&coarse.knowledge), rng.random(), interruption);
    let coarse_work = work / 2;
    for (number, &end) in stages.iter().enumerate() {
        let seen = end as f64 / sentences.len() as f64;
        // More text will pay for more rules, and a merge is harder to undo than to make.
        let spelling_discount =
            FIRST_SPELLING_DISCOUNT * (1.0 - seen) + recipe.last_spelling_discount * seen;
        searcher.model = searcher.model.biased(Bias {
            spelling_discount,
            edge_costs: edge_costs.clone(),
        });
        searcher.model.escape_factor = COARSE_ESCAPE_FACTOR * seen.powf(-ESCAPE_EXPONENT);
        let new = &sentences[searcher.model.len()..end];
        if number == 0 {
            searcher.list(new);
        } else {
            searcher.take_in(
                new,
                Request {
                    only_at_root: true,
                    ..Request::default()
                },
            );
        }
        let left = coarse_work.saturating_sub(searcher.model.work);
        searcher.improve(left / (stages.len() - number) as u64);
    }

    let model = coarse.refined(&searcher.model, &order, &material.knowledge);
    let mut searcher = Searcher::new(model, rng.random(), interruption);
    searcher.model.enforce_rejections();
    searcher.improve(work - coarse_work);
    searcher.model
}

/// The indices of the sentences, roughly by length.
fn short_first(sentences: &[Sentence], disorder: f64, rng: &mut Generator) -> Vec<usize> {
    let key =
        |sentence: &Sentence| (sentence.words.len() as f64).ln() + disorder * rng.random::<f64>();
    let keys: Vec<f64> = sentences.iter().map(key).collect();
    let mut order: Vec<usize> = (0..sentences.len()).collect();
    order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
    order
}

/// How many sentences each stage has. The last has all.
fn stages(sentences: &[&Sentence], first_tokens: usize) -> Vec<usize> {
    let mut tokens: usize = sentences.iter().map(|sentence| sentence.words.len()).sum();
    let mut ends = Vec::new();
    let mut wanted = tokens;
    for (index, sentence) in sentences.iter().enumerate().rev() {
        if tokens <= wanted {
            ends.push(index + 1);
            if tokens <= first_tokens {
                break;
            }
            wanted = (tokens as f64 / GROWTH) as usize;
        }
        tokens -= sentence.words.len();
    }
    ends.reverse();
    ends
}

/// For each class, what a phrase pays for having it at its beginning and at its end. `on top of the` is no phrase,
/// and one sign of that is that no sentence ends with `the`.
fn edge_costs(coarse: &Coarse<'_>, side: Side) -> Vec<[f64; 2]> {
    let mut anywhere = vec![0.0; coarse.class_count()];
    let mut at_edge = vec![0.0; coarse.class_count()];
    for sentence in &coarse.sentences {
        let mut classes = sentence.words.iter().filter_map(|word| word.word());
        for class in classes.clone() {
            anywhere[class] += 1.0;
        }
        if let Some(class) = if side == Side::Beginning {
            classes.next()
        } else {
            classes.next_back()
        } {
            at_edge[class] += 1.0;
        }
    }
    let usual_rate = coarse.sentences.len() as f64 / anywhere.iter().sum::<f64>();
    let costs = |(at_edge, anywhere): (f64, f64)| {
        // Smoothed by one occurrence at the usual rate.
        let relative_rate = (at_edge + usual_rate) / (anywhere + 1.0) / usual_rate;
        let cost = MOST_EDGE_COST * (1.0 - relative_rate / FREE_EDGE_RATE).max(0.0);
        if side == Side::Beginning {
            [cost, 0.0]
        } else {
            [0.0, cost]
        }
    };
    at_edge.into_iter().zip(anywhere).map(costs).collect()
}

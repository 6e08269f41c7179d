//! Constructs a first grammar from nothing: over classes of words, and on ever more sentences.

mod clustering;
mod coarse;
mod cooccurrence;
mod strategy;
mod word_classes;

use grammar_dsl::random::{self, Generator};
use rand::Rng;

pub(super) use strategy::Strategy;

use super::input::Input;
use super::interruption::Interruption;
use super::model::{Bias, EdgeCosts, Model, Sentence};
use super::parse::Request;
use super::search::Searcher;
use coarse::Coarse;
use strategy::Side;
use word_classes::WordClasses;

/// Each stage has so many times the tokens of the one before.
const STAGE_RATIO: f64 = 1.6;
/// The share of the cost of spelling that is waived while next to none of the text has been seen.
const FIRST_SPELLING_DISCOUNT: f64 = 0.3;
/// A grammar of a part of the text competes with a bigram model of all of it. So the fallback is dearer by this factor,
/// and by this power of how many times more text there is.
const COARSE_FALLBACK_FACTOR: f64 = 1.1;
const FALLBACK_EXPONENT: f64 = 0.3;
/// The nats that a phrase pays for a class that is never at that edge of a sentence. It pays nothing for one that is
/// there at this share of the usual rate.
const MOST_EDGE_COST: f64 = 2.0;
const FREE_EDGE_RATE: f64 = 0.5;

/// The model of the searched sentences that a strategy leads to in about so much work. Half of the work is done on
/// classes, and half on words.
pub(super) fn construct<'a>(
    input: &'a Input<'_>,
    strategy: Strategy,
    work: u64,
    seed: u64,
    interruption: &'a Interruption,
) -> Model<'a> {
    let mut rng = random::seeded(seed);
    let classes = WordClasses::new(
        input.training(),
        strategy.pair_cost,
        rng.random(),
        interruption,
    );
    let coarse = Coarse::new(input.searched(), &input.knowledge, classes);
    let order = short_first(&coarse.sentences, strategy.disorder, &mut rng);

    let coarse_work = work / 2;
    let mut searcher = Searcher::new(Model::new(&coarse.knowledge), rng.random(), interruption);
    search_in_stages(&mut searcher, &coarse, &order, strategy, coarse_work);

    let model = coarse.refined(&searcher.model, &order, &input.knowledge);
    let mut searcher = Searcher::new(model, rng.random(), interruption);
    searcher.model.enforce_rejections();
    searcher.improve(work - coarse_work);
    searcher.model
}

/// Adds the coarse sentences in this order, and improves the grammar after each stage.
fn search_in_stages<'c>(
    searcher: &mut Searcher<'c>,
    coarse: &'c Coarse<'_>,
    order: &[usize],
    strategy: Strategy,
    work: u64,
) {
    let sentences: Vec<&Sentence> = order
        .iter()
        .map(|&index| &coarse.sentences[index])
        .collect();
    let edge_costs = match strategy.side {
        Some(side) => edge_costs(coarse, side),
        None => Vec::new(),
    };
    let ends = stage_ends(&sentences, strategy.first_tokens);
    for (stage, &end) in ends.iter().enumerate() {
        let share_seen = end as f64 / sentences.len() as f64;
        // Rules are cheaper at first: more text will pay for more of them, and a merge is harder to undo than to make.
        let spelling_discount = FIRST_SPELLING_DISCOUNT * (1.0 - share_seen)
            + strategy.last_spelling_discount * share_seen;
        searcher.model = searcher.model.biased(Bias {
            spelling_discount,
            edge_costs: edge_costs.clone(),
        });
        searcher.model.fallback_factor =
            COARSE_FALLBACK_FACTOR * share_seen.powf(-FALLBACK_EXPONENT);

        let new = &sentences[searcher.model.len()..end];
        if stage == 0 {
            searcher.add_as_start_rules(new);
        } else {
            searcher.add_explaining(
                new,
                Request {
                    only_at_root: true,
                    ..Request::default()
                },
            );
        }
        let work_left = work.saturating_sub(searcher.model.work);
        let stages_left = (ends.len() - stage) as u64;
        searcher.improve(work_left / stages_left);
    }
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

/// How many sentences each stage has. The last has all, and the others are found from there backwards.
fn stage_ends(sentences: &[&Sentence], first_tokens: usize) -> Vec<usize> {
    let mut tokens: usize = sentences.iter().map(|sentence| sentence.words.len()).sum();
    let mut ends = Vec::new();
    let mut wanted = tokens;
    for (index, sentence) in sentences.iter().enumerate().rev() {
        if tokens <= wanted {
            ends.push(index + 1);
            if tokens <= first_tokens {
                break;
            }
            wanted = (tokens as f64 / STAGE_RATIO) as usize;
        }
        tokens -= sentence.words.len();
    }
    ends.reverse();
    ends
}

/// For each class, what a phrase pays for having it on one side. `on top of the` is no phrase, and one sign of that is
/// that no sentence ends with `the`.
fn edge_costs(coarse: &Coarse<'_>, side: Side) -> Vec<EdgeCosts> {
    let mut anywhere = vec![0.0; coarse.class_count()];
    let mut at_edge = vec![0.0; coarse.class_count()];
    for sentence in &coarse.sentences {
        for class in sentence.word_indices() {
            anywhere[class] += 1.0;
        }
        if let Some(class) = side.word_of(sentence) {
            at_edge[class] += 1.0;
        }
    }
    let usual_rate = coarse.sentences.len() as f64 / anywhere.iter().sum::<f64>();
    let mut costs = Vec::new();
    for (at_edge, anywhere) in at_edge.into_iter().zip(anywhere) {
        // Smoothed by one occurrence at the usual rate.
        let rate = (at_edge + usual_rate) / (anywhere + 1.0);
        let relative_rate = rate / usual_rate;
        let cost = MOST_EDGE_COST * (1.0 - relative_rate / FREE_EDGE_RATE).max(0.0);
        costs.push(match side {
            Side::Beginning => EdgeCosts {
                first: cost,
                last: 0.0,
            },
            Side::End => EdgeCosts {
                first: 0.0,
                last: cost,
            },
        });
    }
    costs
}

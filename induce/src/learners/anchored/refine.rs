//! Re-estimation, which starves the rules that only noise put there.
//!
//! It works on the grammar with its unary rules multiplied out. There each nonterminal's rules are judged in
//! its own contexts, whereas under a unary rule weight can drift between parent and child at almost no cost.

use grammar_dsl::Cancel;
use grammar_dsl::chart::Parser;
use grammar_dsl::train::{Counts, Weighted};
use rayon::prelude::*;

use super::Estimate;
use super::vertices::Lexicon;
use crate::corpus::Corpus;
use crate::learners::common::untyped::rules::{Rule, RuleCounts, Sym, rule};
use crate::learners::{LearnError, Run};

/// How many distinct sentences each step sees.
const BATCH: usize = 1500;
const STEPS: usize = 50;
const LONGEST: usize = 25;
/// How many batches decide which rules some best tree needs.
const BATCHES_FOR_BEST_TREES: usize = 10;
/// The rules of a word rarer than this are not judged by those trees.
const RARE: f64 = 300.0;
/// A longer rule that is in fewer of the best trees stays only if some sentence has no parse without it.
const RATE_WITHOUT_PROOF: f64 = 1e-3;
/// A rule that is not lexical goes once it is expected less often than this for each sentence.
const LEAST_RATE: f64 = 1e-6;

/// One of `count` parts. Frequent sentences are in every part, so that none is skewed by having one.
fn batch(sentences: &[Weighted], number: usize, count: usize) -> Vec<Weighted> {
    let share = |(index, (words, times)): (usize, &Weighted)| match *times >= count as f64 {
        true => Some((words.clone(), times / count as f64)),
        false => (index % count == number % count).then(|| (words.clone(), *times)),
    };
    sentences.iter().enumerate().filter_map(share).collect()
}

/// Longer rules stand in for a binary rule that the estimate missed, and EM cannot bring it back. So `A -> B C D`
/// and `X -> B C` give `A -> X D` a little weight, and likewise on the right.
fn add_binary_rules(estimate: &mut Estimate) {
    const LEAST_WEIGHT: f64 = 0.02;
    let rules = || {
        estimate
            .weights
            .iter()
            .filter(|&(_, weight)| weight > 0.0)
            .map(|(rule, _)| rule)
    };
    let pairs: Vec<&Rule> = rules()
        .filter(|rule| rule.len() == 3 && rule[0] != estimate.start)
        .collect();
    let mut shorter: Vec<[Sym; 3]> = Vec::new();
    for long in rules().filter(|rule| rule.len() == 4) {
        for pair in &pairs {
            shorter.extend((pair[1..] == long[1..3]).then_some([long[0], pair[0], long[3]]));
            shorter.extend((pair[1..] == long[2..]).then_some([long[0], long[1], pair[0]]));
        }
    }
    for rule in shorter {
        let position = estimate.weights.add(rule[0], &rule[1..], 0.0);
        estimate.weights.0[position] = estimate.weights.0[position].max(LEAST_WEIGHT);
    }
}

/// Stepwise EM, pruning, and the unary rules. The weights end as counts for each sentence.
pub(super) fn refined(
    mut estimate: Estimate,
    corpus: &Corpus,
    lexicon: &Lexicon,
    run: &Run<'_>,
) -> Result<Estimate, LearnError> {
    add_binary_rules(&mut estimate);
    let sentences = super::sentences_up_to(corpus, LONGEST);
    let batches = sentences.len().div_ceil(BATCH).max(1);
    let is_lexical: Vec<bool> = estimate
        .weights
        .iter()
        .map(|(rule, _)| rule[1] < estimate.start)
        .collect();
    let mut grammar = estimate.grammar(corpus);
    for step in (0..STEPS).take_while(|&step| step == 0 || !run.is_cancelled()) {
        run.report(
            0.3 + 0.4 * step as f64 / STEPS as f64,
            format_args!("re-estimating"),
        );
        let counts = Counts::of(
            &Parser::new(&grammar)?,
            &batch(&sentences, step, batches),
            false,
            &Cancel::new(),
        )
        .rules;
        let rate = |position: usize| counts[position] * batches as f64 / corpus.len() as f64;
        // A rare rule is missing from a batch by chance, so it takes a smaller step. A lexical rule's bottom-up
        // weight is already its count for each sentence.
        estimate.set_weights(|position, old| {
            let old = if step == 0 && !is_lexical[position] {
                rate(position).max(10.0 * LEAST_RATE)
            } else {
                old
            };
            let step_size = if batches == 1 {
                1.0
            } else {
                (old * 0.2 * BATCH as f64).clamp(0.25, 0.9)
            };
            Some(old + step_size * (rate(position) - old))
                .filter(|&new| is_lexical[position] || new >= LEAST_RATE)
                .unwrap_or(0.0)
        });
        grammar = estimate.probabilities(corpus);
    }
    let whole = Parser::new(&grammar)?;
    let sample = batch(&sentences, 0, batches.div_ceil(BATCHES_FOR_BEST_TREES));
    let uses = Counts::of(&whole, &sample, true, &Cancel::new()).rules;
    let least_uses = RATE_WITHOUT_PROOF * sample.iter().map(|(_, times)| times).sum::<f64>();
    let is_rare = |rule: &Rule| {
        lexicon
            .words
            .get(rule[1] as usize)
            .is_some_and(|&(count, _)| count < RARE)
    };
    let mut is_kept: Vec<bool> = estimate
        .weights
        .iter()
        .zip(uses)
        .map(|((rule, rate), uses)| {
            uses > if rule.len() > 2 { least_uses } else { 0.0 }
                || (is_rare(rule) && rate * corpus.len() as f64 > 0.5)
        })
        .collect();
    let pruned = Parser::new(&grammar.reweighted(|id, rule| {
        if is_kept[id.index()] {
            rule.weight
        } else {
            0.0
        }
    }))?;
    let lost = sentences
        .par_iter()
        .filter(|(words, _)| !run.is_cancelled() && pruned.log_prob_of(words).is_none());
    for tree in lost
        .filter_map(|(words, _)| whole.best_tree_of(words))
        .collect::<Vec<_>>()
    {
        tree.rules().for_each(|id| is_kept[id.index()] = true);
    }
    let unpruned = estimate.weights.clone();
    estimate.set_weights(|position, old| if is_kept[position] { old } else { 0.0 });
    let covers_sample = |estimate: &Estimate| {
        let parser = Parser::new(&estimate.probabilities(corpus));
        parser.is_ok_and(|parser| {
            sample.par_iter().all(|(words, _)| {
                parser.log_prob_of(words).is_some() || whole.log_prob_of(words).is_none()
            })
        })
    };
    add_unary_rules(&mut estimate, &unpruned, |estimate| {
        run.is_cancelled() || covers_sample(estimate)
    });
    let mut rarest_first: Vec<usize> = (0..estimate.weights.0.len()).collect();
    rarest_first.sort_by(|&a, &b| estimate.weights.0[a].total_cmp(&estimate.weights.0[b]));
    estimate.drop_redundant(rarest_first);
    Ok(estimate)
}

/// A nonterminal has a unary rule to another if it yields that one's anchor, and all else in proportion.
/// Where many words are shared that can seem so by chance, so the result must also be `acceptable`.
fn add_unary_rules(
    estimate: &mut Estimate,
    rates: &RuleCounts,
    acceptable: impl Fn(&Estimate) -> bool,
) {
    const REMNANT: f64 = 4.0;
    const LEAST_AGREEMENT: f64 = 0.85;
    let rate = |lhs: Sym, body: &[Sym]| rates.0.get(&rule(lhs, body)).copied().unwrap_or(0.0);
    let is_used = |symbol: Sym| {
        estimate
            .weights
            .iter()
            .any(|(rule, rate)| rate > 0.0 && rule[1..].contains(&symbol))
    };
    let mut found: Vec<(Sym, Sym, f64)> = Vec::new();
    for (child, &anchor) in (estimate.start + 1..)
        .zip(&estimate.anchors)
        .filter(|&(child, _)| is_used(child))
    {
        let own = || rates.iter().filter(|(rule, _)| rule[0] == child);
        let total: f64 = own().map(|(_, rate)| rate).sum();
        let yields_anchor = |&parent: &Sym| {
            estimate
                .weights
                .0
                .get(&rule(parent, &[anchor]))
                .is_some_and(|&rate| rate > 0.0)
        };
        for parent in (estimate.start..estimate.nonterminal(estimate.anchors.len()))
            .filter(|&parent| parent != child)
            .filter(yields_anchor)
        {
            let scale = rate(parent, &[anchor]) / rate(child, &[anchor]);
            let agreeing: f64 = own()
                .map(|(rule, own)| own.min(1.5 * rate(parent, &rule[1..]) / scale))
                .sum();
            let closes_a_cycle = found
                .iter()
                .any(|&(above, below, _)| (above, below) == (child, parent));
            found.extend(
                (agreeing >= LEAST_AGREEMENT * total && !closes_a_cycle).then_some((
                    parent,
                    child,
                    scale * total,
                )),
            );
        }
    }
    for (parent, child, unary_rate) in found {
        // Where the parent has far more of a rule than the child explains, it is the parent's, and the child's is a remnant.
        let scale = unary_rate
            / rates
                .iter()
                .filter(|(rule, _)| rule[0] == child)
                .map(|(_, rate)| rate)
                .sum::<f64>();
        let kept = estimate.weights.clone();
        for (own_rule, own) in estimate
            .weights
            .0
            .iter_mut()
            .filter(|(rule, _)| rule[0] == child)
        {
            if kept
                .0
                .get(&rule(parent, &own_rule[1..]))
                .is_some_and(|&above| above > REMNANT * scale * *own)
            {
                *own = 0.0;
            }
        }
        estimate.weights.add(parent, &[child], unary_rate);
        if !acceptable(estimate) {
            estimate.weights = kept;
        }
    }
}

//! Stepwise EM, which starves the rules that only noise or smoothing put there.
//!
//! It leaves each rule's weight as its *rate*: its expected count in one sentence.

use grammar_dsl::Cancel;
use grammar_dsl::chart::Parser;
use grammar_dsl::train::{Counts, Weighted};

use super::{DONE_WITH_REESTIMATION, DONE_WITH_RULES};
use crate::corpus::Corpus;
use crate::learners::anchored::estimate::Estimate;
use crate::learners::{LearnError, Run};

// All of these were chosen by trial.
/// About how many distinct sentences each step sees.
const BATCH_SIZE: usize = 1500;
const STEPS: usize = 50;
/// A rule that is not lexical goes once its rate is below this.
const LEAST_RATE: f64 = 1e-6;
/// Such a rule begins with at least this rate, so that it outlasts several batches that lack it.
const LEAST_FIRST_RATE: f64 = 10.0 * LEAST_RATE;
/// A rule's step grows by this much for each use that it is expected to have in a batch, between two limits.
const STEP_FOR_EACH_USE: f64 = 0.2;
const LEAST_STEP: f64 = 0.25;
const GREATEST_STEP: f64 = 0.9;

pub(super) fn stepwise_em(
    estimate: &mut Estimate,
    corpus: &Corpus,
    sentences: &[Weighted],
    run: &Run<'_>,
) -> Result<(), LearnError> {
    let batch_count = batch_count(sentences);
    for step in 0..STEPS {
        // The first step turns bottom-up weights into rates, so even a cancelled run takes it.
        let is_first = step == 0;
        if !is_first && run.is_cancelled() {
            break;
        }
        let share = step as f64 / STEPS as f64;
        let done = DONE_WITH_RULES + share * (DONE_WITH_REESTIMATION - DONE_WITH_RULES);
        run.report(done, format_args!("re-estimating"));

        let grammar = if is_first {
            estimate.grammar(corpus)
        } else {
            estimate.probabilities(corpus)
        };
        let batch = batch(sentences, step % batch_count, batch_count);
        let counts = Counts::of(&Parser::new(&grammar)?, &batch, false, &Cancel::new());
        for (position, count) in counts.rules.into_iter().enumerate() {
            let rate_in_batch = count * batch_count as f64 / corpus.len() as f64;
            let is_lexical = estimate.word_of(estimate.weights.rule(position)).is_some();
            // Only a lexical rule's bottom-up weight is already a rate.
            let old = if is_first && !is_lexical {
                rate_in_batch.max(LEAST_FIRST_RATE)
            } else {
                estimate.weights[position]
            };
            let new = old + step_size(old, batch_count) * (rate_in_batch - old);
            let stays = is_lexical || new >= LEAST_RATE;
            estimate.weights[position] = if stays { new } else { 0.0 };
        }
    }
    Ok(())
}

/// How far a rule with this rate moves towards its rate in one batch.
fn step_size(rate: f64, batch_count: usize) -> f64 {
    // A batch that is the whole corpus has no noise, so this is ordinary EM.
    if batch_count == 1 {
        return 1.0;
    }
    // A rare rule is missing from a batch by chance, so it takes a smaller step.
    (rate * STEP_FOR_EACH_USE * BATCH_SIZE as f64).clamp(LEAST_STEP, GREATEST_STEP)
}

pub(super) fn batch_count(sentences: &[Weighted]) -> usize {
    sentences.len().div_ceil(BATCH_SIZE).max(1)
}

/// One of `count` parts of the sentences. A frequent sentence is shared among all parts, so that none is skewed by
/// having it.
pub(super) fn batch(sentences: &[Weighted], number: usize, count: usize) -> Vec<Weighted> {
    let mut batch = Vec::new();
    for (index, (words, times)) in sentences.iter().enumerate() {
        if *times >= count as f64 {
            batch.push((words.clone(), times / count as f64));
        } else if index % count == number {
            batch.push((words.clone(), *times));
        }
    }
    batch
}

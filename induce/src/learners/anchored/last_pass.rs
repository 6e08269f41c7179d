//! From weights to probabilities by one pass of inside-outside, and whether the result is in the class.

use grammar_dsl::Cancel;
use grammar_dsl::chart::Parser;
use grammar_dsl::clark::{Options, Report, Verdict};
use grammar_dsl::diagnostics::wording::{counted, listed};
use grammar_dsl::train::{Counts, Weighted};
use rayon::prelude::*;

use super::{Anchored, Estimate, sentences_up_to};
use crate::corpus::Corpus;
use crate::learners::Algorithm;
use crate::learners::common::untyped::rules::symbols_of;
use crate::learners::{LearnError, Learned, Run};

/// Time grows with the cube of a sentence's length.
const LONGEST: usize = 60;
const WHEN_INTERRUPTED: usize = 2000;

/// Sentences with no parse become rules of their own.
pub(super) fn with_probabilities(
    mut estimate: Estimate,
    corpus: &Corpus,
    parameters: &Anchored,
    run: &Run<'_>,
) -> Result<Learned, LearnError> {
    let mut sentences = sentences_up_to(corpus, LONGEST);
    if sentences.is_empty() {
        let cause = format!(" needs sentences of up to {LONGEST} words");
        return Err(LearnError::Hinted(Algorithm::Anchored.hint() + cause));
    }
    sentences.truncate(if run.is_cancelled() {
        WHEN_INTERRUPTED
    } else {
        usize::MAX
    });
    run.report(0.8, format_args!("the last pass"));
    let parser = Parser::new(&if parameters.plain_estimates {
        estimate.grammar(corpus)
    } else {
        estimate.probabilities(corpus)
    })?;
    let counts = Counts::of(&parser, &sentences, false, &Cancel::new());
    estimate.set_weights(|position, _| counts.rules[position]);
    let mut failure = None;
    if counts.unparsed > 0.0 {
        failure = Some(format!(
            "no parse for {} of {}, kept as start rules",
            counts.unparsed,
            counted(corpus.len(), "sentence")
        ));
        let unparsed: Vec<&Weighted> = sentences
            .par_iter()
            .filter(|(words, _)| parser.log_prob_of(words).is_none())
            .collect();
        unparsed.into_iter().for_each(|(words, count)| {
            _ = estimate
                .weights
                .add(estimate.start, &symbols_of(words), *count)
        });
    }
    let mut learned = Learned::new(estimate.probabilities(corpus).trimmed()).with_all_names_given();
    let failed_conditions = || {
        let mut options = Options::default();
        options.rank = Some(parameters.rank.into());
        let verdicts = Report::of(&learned.grammar, options, run.cancel())
            .ok()?
            .verdicts();
        let failed: Vec<String> = verdicts
            .iter()
            .filter(|(_, verdict)| *verdict == Verdict::Fails)
            .map(|(name, _)| format!("`{name}`"))
            .collect();
        (!failed.is_empty()).then(|| {
            format!(
                "by `pcfg clark`, the result fails {}",
                listed(failed.into_iter())
            )
        })
    };
    let failure = failure.or_else(failed_conditions);
    learned.notes.extend(failure.map(|failure| {
        format!(
            "the data are too few, or do not fit the class at rank {}: {failure}",
            parameters.rank
        )
    }));
    Ok(learned)
}

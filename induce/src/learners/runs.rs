//! Runs a learner once or many times, and makes one result of the runs.

use std::sync::atomic::AtomicU64;

use grammar_dsl::Grammar;
use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::document::OpenClass;
use rayon::prelude::*;

use super::tidy::WordCounts;
use super::{Ensemble, LearnError, Learned, Learner, Monitor, Run, Settings, tidy};
use crate::corpus::Corpus;
use crate::{ensemble, report};

/// Runs a learner as often as the settings say, keeps the best result and tidies it. The result is the
/// same at any number of threads.
pub fn induce(
    corpus: &Corpus,
    learner: &dyn Learner,
    settings: &Settings,
    monitor: &Monitor<'_>,
) -> Result<Learned, LearnError> {
    if corpus.is_empty() {
        return Err(LearnError::EmptyCorpus);
    }
    settings.check(learner)?;
    let runs = settings.runs_of(learner);
    let shares: Vec<AtomicU64> = (0..runs).map(|_| AtomicU64::new(0)).collect();
    let one_run = |index: usize| {
        let mut run = Run::new(index, &shares, settings, monitor);
        let result = (index == 0 || !run.is_cancelled()).then(|| learner.learn(corpus, &mut run));
        run.report(1.0, format_args!("run {} of {runs} is done", index + 1));
        result
    };
    let results: Vec<Result<Learned, LearnError>> = (0..runs)
        .into_par_iter()
        .with_max_len(1)
        .filter_map(one_run)
        .collect();
    let mut learned = chosen(results, &WordCounts::of(corpus), settings, monitor)?;
    if let Some(trial) = learned.trial.take() {
        learned.notes.splice(
            0..0,
            report::notes(&learned.grammar, &trial, corpus, &monitor.cancel),
        );
    }
    Ok(learned)
}

/// One run of a learner on sentences that come one at a time, tidied.
pub fn induce_stream(
    sentences: &mut dyn Iterator<Item = Vec<String>>,
    learner: &dyn Learner,
    settings: &Settings,
    monitor: &Monitor<'_>,
) -> Result<Learned, LearnError> {
    settings.check(learner)?;
    let mut counts = WordCounts::default();
    let mut counted_sentences = sentences.inspect(|words| counts.add(words));
    let shares = [AtomicU64::new(0)];
    let result = learner.learn_stream(
        &mut counted_sentences,
        &mut Run::new(0, &shares, settings, monitor),
    );
    chosen(vec![result], &counts, settings, monitor)
}

fn chosen(
    results: Vec<Result<Learned, LearnError>>,
    counts: &WordCounts,
    settings: &Settings,
    monitor: &Monitor<'_>,
) -> Result<Learned, LearnError> {
    let members: Vec<&Learned> = results.iter().flatten().collect();
    let best = members.iter().copied().reduce(|earlier, later| {
        if later.log_posterior > earlier.log_posterior {
            later
        } else {
            earlier
        }
    });
    let Some(best) = best else {
        return results
            .into_iter()
            .next()
            .unwrap_or(Err(LearnError::EmptyCorpus));
    };
    let mut learned = match settings.ensemble {
        Some(kind) => {
            let members: Vec<Learned> = members
                .iter()
                .map(|member| finished(member, counts, settings))
                .collect();
            together(&members, kind, settings)
        }
        None => finished(best, counts, settings),
    };
    if monitor.cancel.is_cancelled() {
        learned
            .notes
            .push("learning was interrupted; this is the best grammar up to then".to_owned());
    }
    Ok(learned)
}

/// One run's result, as the user gets it.
fn finished(learned: &Learned, counts: &WordCounts, settings: &Settings) -> Learned {
    let mut finished = learned.clone();
    if settings.raw {
        finished.grammar = tidy::trimmed(&learned.grammar, &settings.kept).with_nltk_names();
    } else {
        finished.grammar = tidy::for_editing(learned, &settings.kept);
        finished.open_classes = tidy::open_classes(&finished, counts);
    }
    finished
        .unexplained
        .take_if(|name| finished.grammar.find_nonterminal(name).is_none());
    finished
}

fn together(members: &[Learned], kind: Ensemble, settings: &Settings) -> Learned {
    let gains: Option<Vec<f64>> = members
        .iter()
        .map(|member| member.log_posterior.filter(|&gain| gain > 0.0))
        .collect();
    let (gains, how) = match (kind, gains) {
        (Ensemble::Forest, _) => (None, "it accepts what any of them does"),
        (_, Some(gains)) => (Some(gains), "weighted by posterior gain, for --vote"),
        (_, None) => (
            None,
            "weighted equally for --vote, since not all have a posterior gain",
        ),
    };
    let grammars = members.iter().map(|member| &member.grammar);
    let weighted: Vec<(&Grammar, f64)> = grammars
        .zip(gains.unwrap_or_else(|| vec![1.0; members.len()]))
        .collect();
    let mut joined = tidy::in_reading_order(&ensemble::joined(&weighted), &[], None);
    if !settings.raw && !members.iter().any(|member| member.has_exact_weights) {
        joined = tidy::rounded(&joined, &[]);
    }
    let mut learned = Learned::new(joined);
    for (number, member) in (1..).zip(members) {
        let renamed =
            |class: &OpenClass| OpenClass::new(format!("{}_{number}", class.name), class.share);
        learned
            .open_classes
            .extend(member.open_classes.iter().map(renamed));
    }
    learned.allowed = members
        .first()
        .map(|member| member.allowed.clone())
        .unwrap_or_default();
    learned.notes.push(format!(
        "an ensemble of {}: {how}",
        counted(members.len(), "grammar")
    ));
    learned
}

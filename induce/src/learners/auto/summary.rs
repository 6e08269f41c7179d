//! The result, and how good it is.

use grammar_dsl::Grammar;
use grammar_dsl::chart::Parser;
use grammar_dsl::clark::{Options, Report};
use grammar_dsl::diagnostics::wording::counted;
use rayon::prelude::*;

use super::budget::Budget;
use super::material::Material;
use super::model::Spelling;
use super::stages::Found;
use crate::corpus::Corpus;
use crate::ensemble::Language;
use crate::eval::Perplexities;
use crate::learners::{Learned, Run, tidy};

/// Beyond this, the searches for Clark's conditions take longer than a summary should.
const MOST_RULES_FOR_CLARK: usize = 3000;
/// Coverage is measured on a sample of so many tokens, and on a smaller one if the user is waiting.
const TOKENS_TRIED: usize = 50_000;
const TOKENS_TRIED_IN_A_HURRY: usize = 5000;

pub(super) fn learned(material: &Material<'_>, found: &Found, budget: &Budget, run: &Run<'_>) -> Learned {
    run.report(0.95, format_args!("summing up"));
    let mut learned = material.learned(&found.model, material.all(), budget, run.cancel());
    let listing = material.listing(&material.sentences(material.all()), Spelling::Plain);
    learned.log_posterior = Some(listing.cost() - found.model.cost());
    learned.notes.push(coverage_note(material, &learned.grammar, budget));
    if let Some(model) = found.before_held_out.as_ref().filter(|_| !run.is_cancelled()) {
        learned
            .notes
            .push(held_out_note(material, &material.learned(model, material.training(), budget, run.cancel()).grammar));
    }
    let tidy = tidy::tidied(&learned.grammar, &learned.given_names);
    let is_worth_waiting = tidy.rules().len() <= MOST_RULES_FOR_CLARK && !budget.is_interrupted();
    learned.notes.push(match is_worth_waiting.then(|| Report::of(&tidy, Options::default(), run.cancel())) {
        Some(Ok(report)) => format!(
            "Clark's conditions: {}",
            report.verdicts().map(|(name, verdict)| format!("{name} {}", verdict.name())).join(", ")
        ),
        _ => "Clark's conditions were not checked; `pcfg clark` does that".to_owned(),
    });
    learned.notes.extend(
        (budget.is_interrupted() && !run.is_cancelled())
            .then(|| "the time was up; this is the best grammar up to then".to_owned()),
    );
    learned
}

/// How many of these sentences the grammar derives.
fn accepted(material: &Material<'_>, grammar: &Grammar, positions: &[usize]) -> usize {
    let (corpus, language) = (material.corpus, Language::from(grammar));
    let sentences = positions.par_iter().map(|&position| corpus.sentence(position));
    sentences.filter(|words| words.len() <= Parser::DEFAULT_MAX_WORDS && language.accepts(&corpus.words(words))).count()
}

fn coverage_note(material: &Material<'_>, grammar: &Grammar, budget: &Budget) -> String {
    let length = |position: &usize| material.corpus.sentence(*position).len();
    let (most, mut tokens) = (if budget.is_interrupted() { TOKENS_TRIED_IN_A_HURRY } else { TOKENS_TRIED }, 0);
    let has_room = |position: &usize| {
        tokens += length(position);
        tokens <= most
    };
    let parsable = material.all().iter().copied().filter(|position| length(position) <= Parser::DEFAULT_MAX_WORDS);
    let tried: Vec<usize> = parsable.take_while(has_room).collect();
    let (covered, sentences) = (accepted(material, grammar, &tried), counted(tried.len(), "sentence"));
    let share = if covered == tried.len() { "all".to_owned() } else { format!("{covered} of") };
    match material.corpus.len() {
        _ if tried.is_empty() => "the sentences are too long for coverage to be measured".to_owned(),
        all if all == tried.len() => format!("covers {share} {sentences}"),
        all => format!("covers {share} {sentences} tried, of {all}"),
    }
}

fn held_out_note(material: &Material<'_>, grammar: &Grammar) -> String {
    let part = |positions: &[usize]| {
        Corpus::from_sentences(
            positions.iter().map(|&position| material.corpus.words(material.corpus.sentence(position))),
        )
    };
    let (train, test) = (part(material.training()), part(material.held_out()));
    let accepted = accepted(material, grammar, material.held_out());
    let perplexities = Perplexities::of(grammar, &train, &test).ok().flatten().map(|both| {
        format!(
            "; perplexity {:.2} beside a bigram model's {:.2}, on the {} that both parse",
            both.grammar, both.bigram, both.sentences
        )
    });
    format!("before it saw {} held-out sentences, it parsed {accepted}{}", test.len(), perplexities.unwrap_or_default())
}

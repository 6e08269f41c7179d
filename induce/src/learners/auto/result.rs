//! Makes the learner's result of what the search has found.

use grammar_dsl::Grammar;
use grammar_dsl::chart::Recognizer;
use grammar_dsl::diagnostics::wording::counted;
use indexmap::IndexMap;

use super::Auto;
use super::chain::add_chain;
use super::material::Material;
use super::model::{Model, Symbol};
use super::output::Draft;
use super::weights::Weights;
use crate::learners::{LearnError, Learned, Run};

/// The grammar of a model, with what the flags add to it, and notes on that.
pub(super) fn learned(
    parameters: &Auto,
    material: &Material<'_>,
    model: &Model<'_>,
    weights: &Weights,
    run: &Run<'_>,
) -> Learned {
    let total = model.total();
    let mut draft = Draft::new(material, model, weights);
    let mut notes = Vec::new();
    if parameters.backoff {
        notes.push(match add_chain(&mut draft, model) {
            Some(share) => format!(
                "the start symbol backs off to a Markov chain, {:.0}% of the time",
                100.0 * share
            ),
            None => "too little recurs in these sentences for a Markov chain".to_owned(),
        });
    }
    if run.accepted().iter().any(Vec::is_empty) {
        draft.add_empty_sentence(total);
    }

    let mut unexplained: IndexMap<&[Symbol], u32> = IndexMap::new();
    for sentence in model.unexplained().map(|index| model.sentence(index)) {
        *unexplained.entry(&sentence.words).or_default() += sentence.count;
    }
    let count: u32 = unexplained.values().sum();
    // A grammar needs some sentence.
    let drops = parameters.drop_unexplained && count < total;
    if drops {
        unexplained.retain(|words, _| material.accepted.iter().any(|accepted| accepted == words));
    }
    draft.add_unexplained(&unexplained, total);
    let mut learned = draft.finish();
    if count > 0 {
        let fate = match &learned.unexplained {
            Some(name) if !drops => format!("listed word for word under {name}"),
            _ => "dropped".to_owned(),
        };
        notes.push(format!(
            "the rules leave {} unexplained, {fate}",
            counted(count as usize, "sentence")
        ));
    }
    if material.overruled > 0 {
        notes.push(format!(
            "left out {} of the corpus that #@reject names",
            counted(material.overruled, "sentence")
        ));
    }
    learned.notes = notes;
    learned
}

/// The search cannot take a sentence out of the rules that it has to leave alone, nor out of the Markov chain.
pub(super) fn check_rejections(
    grammar: &Grammar,
    rejected: &[Vec<String>],
) -> Result<(), LearnError> {
    if rejected.is_empty() {
        return Ok(());
    }
    let recognizer = Recognizer::new(grammar);
    match rejected.iter().find(|words| recognizer.accepts(words)) {
        None => Ok(()),
        Some(words) => Err(LearnError::Unsuitable(format!(
            "cannot reject `{}`: it follows from rules that are kept, that the corpus says nothing of, or that back off",
            words.join(" ")
        ))),
    }
}

//! Algorithm 3: learning from a stream, through a memory of fixed size.

use grammar_dsl::diagnostics::wording::counted;

use super::chain::WordPairs;
use super::model::{Model, START};
use super::search::{Progress, best_memory};
use super::{AndOr, backoff};
use crate::learners::common::symbols::Sym;
use crate::learners::limits::Limits;
use crate::learners::{Algorithm, LearnError, Learned, Run};

/// The memory is wholly replaced in so many steps. The paper takes one sentence a step, but each step costs a search.
const STEPS_TO_REPLACE_MEMORY: usize = 4;

pub(super) fn learn(
    stream: &mut dyn Iterator<Item = Vec<String>>,
    parameters: &AndOr,
    run: &mut Run<'_>,
) -> Result<Learned, LearnError> {
    let mut model = match run.saved() {
        Some(saved) => Model::from_saved(saved)?,
        None => Model::new(),
    };
    let capacity = parameters.memory as usize;
    let sentences_a_step = capacity.div_ceil(STEPS_TO_REPLACE_MEMORY);
    let mut remembered: Vec<Vec<Sym>> = Vec::new();
    let mut pairs = WordPairs::default();
    let mut seen = 0;

    // Even a run that is cancelled at once takes one step, so that it has a grammar to give.
    while seen == 0 || !run.is_cancelled() {
        let mut incoming = Vec::new();
        for words in stream.take(sentences_a_step) {
            Limits::of(Algorithm::AndOr).check_length(words.len())?;
            let sentence: Vec<Sym> = words.iter().map(|word| model.symbol_of(word)).collect();
            pairs.add(&sentence, 1);
            incoming.push(sentence);
        }
        if incoming.is_empty() {
            break;
        }
        seen += incoming.len();

        // PartialParse, and the E-step. The paper takes that step on the whole memory, after the search.
        model.absorb(&incoming)?;
        // UpdateMemory.
        remembered.extend(incoming);
        let forgotten = remembered.len().saturating_sub(capacity);
        remembered.drain(..forgotten);
        // MCTS.
        let memory = model.memory_of(&remembered);
        let best = best_memory(memory, parameters, run, Progress::Unreported);
        model.adopt(best);

        let done = match stream.size_hint() {
            (_, Some(left)) => seen as f64 / (seen + left) as f64,
            (_, None) => 0.0,
        };
        let sentences = counted(seen, "sentence");
        let fragments = counted(model.fragment_count(), "fragment");
        run.report(done, format_args!("{sentences}, {fragments}"));
    }
    if seen == 0 {
        return Err(LearnError::EmptyCorpus);
    }

    let mut notes = vec![counted(model.fragment_count(), "And-Or fragment")];
    let mut rules = model.rules().clone();
    if !parameters.flat_start && backoff::is_needed(&rules, START) {
        notes.push(backoff::note(&rules, START));
        rules = backoff::with_backoff(&rules, START, model.fresh(), &pairs, run.cancel());
    }
    let mut learned = Learned::new(model.grammar(&rules));
    learned.notes = notes;
    learned.given_names = model.given_names();
    Ok(learned)
}

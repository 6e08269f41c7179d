//! The baseline that a learner must beat.

use grammar_dsl::{Grammar, NonterminalId, Symbol, TerminalId};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::corpus::{Corpus, Counted};

/// The unsmoothed bigram model of a corpus. It has a nonterminal for each word, with a rule for each word that
/// goes on from it, and another for each that ends a sentence after it. Its terminals have the corpus's ids.
pub fn bigram_automaton(corpus: &Corpus) -> Grammar {
    let mut counts: IndexMap<Step, f64, FxBuildHasher> = IndexMap::default();
    for Counted {
        words: sentence,
        count,
        ..
    } in corpus.counted_sentences()
    {
        let mut before = None;
        for (position, &word) in sentence.iter().enumerate() {
            let goes_on = position + 1 < sentence.len();
            *counts
                .entry(Step {
                    before,
                    word,
                    goes_on,
                })
                .or_default() += count as f64;
            before = Some(word);
        }
    }
    let mut builder = corpus.grammar_builder();
    let states: Vec<NonterminalId> = (0..=corpus.vocabulary_size())
        .map(|number| builder.nonterminal(&format!("After{number}")))
        .collect();
    let state = |word: Option<TerminalId>| states[word.map_or(0, |word| word.index() + 1)];
    for (step, count) in counts {
        let mut rhs = vec![Symbol::from(step.word)];
        if step.goes_on {
            rhs.push(state(Some(step.word)).into());
        }
        builder.add_rule(state(step.before), rhs, count);
    }
    builder.build(state(None)).normalized()
}

/// One rule of the automaton.
#[derive(PartialEq, Eq, Hash)]
struct Step {
    /// `None` at the start of a sentence.
    before: Option<TerminalId>,
    word: TerminalId,
    goes_on: bool,
}

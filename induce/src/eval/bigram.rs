//! The baseline that a learner must beat.

use grammar_dsl::{Grammar, NonterminalId, Symbol, TerminalId};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::corpus::Corpus;

/// The unsmoothed bigram model of a corpus. It has a nonterminal for each word, with a rule for each word that
/// goes on from it, and another for each that ends a sentence after it. Its terminals have the corpus's ids.
pub fn bigram_automaton(corpus: &Corpus) -> Grammar {
    let mut counts: IndexMap<Step<TerminalId>, f64, FxBuildHasher> = IndexMap::default();
    corpus
        .sentences()
        .flat_map(steps)
        .for_each(|step| *counts.entry(step).or_default() += 1.0);
    let mut builder = corpus.grammar_builder();
    let states: Vec<NonterminalId> = (0..=corpus.vocabulary_size())
        .map(|number| builder.nonterminal(&format!("After{number}")))
        .collect();
    let state = |word: Option<TerminalId>| states[word.map_or(0, |word| word.index() + 1)];
    for ((before, word, goes_on), count) in counts {
        builder.add_rule(
            state(before),
            std::iter::once(Symbol::from(word)).chain(goes_on.then(|| state(Some(word)).into())),
            count,
        );
    }
    builder.build(states[0]).normalized()
}

/// One rule of the automaton: the word before, the word, and whether the sentence goes on.
pub(crate) type Step<T> = (Option<T>, T, bool);

pub(crate) fn steps<T: Copy>(words: &[T]) -> impl Iterator<Item = Step<T>> {
    (0..words.len()).map(|at| {
        (
            words.get(at.wrapping_sub(1)).copied(),
            words[at],
            at + 1 < words.len(),
        )
    })
}

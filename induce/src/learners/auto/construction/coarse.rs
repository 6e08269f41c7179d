//! The corpus with a class in place of each word, and the way from a model of that back to the words.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::word_classes::WordClasses;
use crate::learners::auto::fallback;
use crate::learners::auto::model::{
    Derivation, Edit, Knowledge, MarkedWords, Model, Nonterminal, Rule, RuleId, Sentence, Symbol,
};

pub(super) struct Coarse<'a> {
    /// Distinct sentences, whose words are the numbers of classes.
    pub(super) sentences: Vec<Sentence>,
    /// Only the slots, since the rest of what the user knows is about words.
    pub(super) knowledge: Knowledge,
    classes: WordClasses,
    originals: &'a [Sentence],
    /// For each original sentence, the index of its coarse one.
    coarse_indices: Vec<usize>,
}

impl<'a> Coarse<'a> {
    pub(super) fn new(
        originals: &'a [Sentence],
        knowledge: &Knowledge,
        classes: WordClasses,
    ) -> Self {
        let mut counts: IndexMap<MarkedWords, u32, FxBuildHasher> = IndexMap::default();
        let mut coarse_indices = Vec::with_capacity(originals.len());
        for original in originals {
            let entry = counts.entry(classes.coarsened(original));
            coarse_indices.push(entry.index());
            *entry.or_default() += original.count;
        }
        let mut sentences: Vec<Sentence> = counts
            .into_iter()
            .map(|(marked, count)| Sentence::new(marked, count))
            .collect();
        let training = sentences.len();
        fallback::set_costs(&mut sentences, training);
        let knowledge = Knowledge {
            words_are_classes: true,
            vocabulary_size: knowledge.vocabulary_size,
            roles: knowledge.roles.clone(),
            ..Knowledge::default()
        };
        Self {
            sentences,
            knowledge,
            classes,
            originals,
            coarse_indices,
        }
    }

    pub(super) fn class_count(&self) -> usize {
        self.classes.count()
    }

    /// The same trees over the original words, with a nonterminal for each class. `order` has the index of each of the
    /// model's sentences among the coarse ones.
    pub(super) fn refined(
        &self,
        coarse: &Model<'_>,
        order: &[usize],
        knowledge: &'a Knowledge,
    ) -> Model<'a> {
        let mut derivations: Vec<&[RuleId]> = vec![&[]; self.sentences.len()];
        for (index, &coarse_index) in order.iter().enumerate().take(coarse.len()) {
            derivations[coarse_index] = coarse.derivation(index);
        }
        let mut model = Model::new(knowledge);
        model.work = coarse.work;
        let mut edit = Edit::new();
        for (original, &coarse_index) in self.originals.iter().zip(&self.coarse_indices) {
            let index = model.add_sentence(original);
            let spans = self.classes.tokens(original);
            let tokens = spans.into_iter().map(|span| &original.words[span]);
            let derivation =
                refined_derivation(derivations[coarse_index], coarse, tokens, &mut model);
            edit.push((index, derivation));
        }
        model.commit(edit, &[]);
        model
    }
}

/// A derivation of the `coarse` model in the rules of `model`, with one more rule for each token's words.
fn refined_derivation<'w>(
    derivation: &[RuleId],
    coarse: &Model<'_>,
    mut tokens: impl Iterator<Item = &'w [Symbol]>,
    model: &mut Model<'_>,
) -> Derivation {
    let first_free = coarse
        .book
        .nonterminal_bound()
        .max(coarse.knowledge.roles.len());
    let nonterminal_of = |class: usize| Nonterminal::from_index(first_free + class);
    let refined_symbol = |&symbol: &Symbol| match symbol.word() {
        Some(class) => nonterminal_of(class).into(),
        None => symbol,
    };
    let mut refined = Derivation::new();
    // The coarse symbols that are still to be expanded, the leftmost on top.
    let mut pending: Vec<Symbol> = Vec::new();
    for &id in derivation {
        let rule = &coarse.book[id];
        let rhs = rule.rhs.iter().map(refined_symbol).collect();
        refined.push(model.book.intern(Rule { lhs: rule.lhs, rhs }));
        pending.extend(rule.rhs.iter().rev());
        // This stops by taking off a nonterminal, which is the one that the next rule expands.
        while let Some(class) = pending.pop().and_then(Symbol::word) {
            if let Some(words) = tokens.next() {
                refined.push(model.book.intern(Rule::new(nonterminal_of(class), words)));
            }
        }
    }
    refined
}

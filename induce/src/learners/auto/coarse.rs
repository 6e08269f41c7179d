//! The sentences with a class in place of each word. A young grammar is searched for on these.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::classes::word_classes;
use super::escape;
use super::interruption::Interruption;
use super::model::{
    Bracket, Derivation, Edit, Knowledge, Model, Nonterminal, Rule, RuleId, Sentence, Symbol,
};

/// A class is open if this share of its tokens are words that occur once.
const LEAST_OPEN_SHARE: f64 = 0.2;
/// A longer run of an open class is no name.
const LONGEST_NAME: usize = 8;

/// Each word's class.
pub(super) struct Classes {
    of_words: Vec<usize>,
    /// For each class, whether a run of its words is taken for one name, such as `caddo mills`.
    makes_names: Vec<bool>,
}

impl Classes {
    pub(super) fn new(
        sentences: &[Sentence],
        pair_price: Option<f64>,
        seed: u64,
        interruption: &Interruption,
    ) -> Self {
        let of_words = word_classes(sentences, pair_price, seed, interruption);
        let count = of_words.iter().max().map_or(0, |last| last + 1);
        let mut frequencies = vec![0_u32; of_words.len()];
        for word in sentences
            .iter()
            .flat_map(|sentence| &sentence.words)
            .filter_map(|word| word.word())
        {
            frequencies[word] += 1;
        }
        let mut tokens = vec![0.0; count];
        let mut seen_once = vec![0.0; count];
        for (&class, frequency) in of_words.iter().zip(frequencies) {
            tokens[class] += f64::from(frequency);
            seen_once[class] += f64::from(frequency == 1);
        }
        let is_open = |class: usize| seen_once[class] >= LEAST_OPEN_SHARE * tokens[class];
        Self {
            makes_names: (0..count).map(is_open).collect(),
            of_words,
        }
    }

    fn of(&self, word: Symbol) -> usize {
        word.word().map_or(0, |word| self.of_words[word])
    }

    /// The spans of a sentence that become one token each. None crosses the edge of a bracket.
    fn tokens(&self, sentence: &Sentence) -> Vec<Range<usize>> {
        let is_an_edge = |at: usize| {
            sentence
                .brackets
                .iter()
                .any(|bracket| bracket.span.start == at || bracket.span.end == at)
        };
        let is_in_a_name = |at: usize| self.makes_names[self.of(sentence.words[at])];
        let mut tokens: Vec<Range<usize>> = Vec::new();
        for at in 0..sentence.words.len() {
            match tokens.last_mut() {
                Some(last)
                    if is_in_a_name(at)
                        && is_in_a_name(at - 1)
                        && !is_an_edge(at)
                        && last.len() < LONGEST_NAME =>
                {
                    last.end += 1;
                }
                _ => tokens.push(at..at + 1),
            }
        }
        tokens
    }

    /// A sentence's words and brackets, with a class for each token. A name has the class of its first word.
    fn image(&self, sentence: &Sentence) -> (Vec<Symbol>, Vec<Bracket>) {
        let tokens = self.tokens(sentence);
        let words = tokens
            .iter()
            .map(|token| Symbol::of_word(self.of(sentence.words[token.start])))
            .collect();
        let moved = |at: usize| tokens.partition_point(|token| token.start < at);
        let bracket = |bracket: &Bracket| Bracket {
            span: moved(bracket.span.start)..moved(bracket.span.end),
            ..*bracket
        };
        (words, sentence.brackets.iter().map(bracket).collect())
    }
}

pub(super) struct Coarse<'a> {
    /// Distinct sentences, whose words are the numbers of classes.
    pub(super) sentences: Vec<Sentence>,
    /// Only the slots, since the rest of what the user knows is about words.
    pub(super) knowledge: Knowledge,
    classes: Classes,
    originals: &'a [Sentence],
    /// For each original sentence, the index of its coarse one.
    images: Vec<usize>,
}

impl<'a> Coarse<'a> {
    pub(super) fn new(originals: &'a [Sentence], knowledge: &Knowledge, classes: Classes) -> Self {
        let mut counts: IndexMap<_, u32, FxBuildHasher> = IndexMap::default();
        let mut images = Vec::with_capacity(originals.len());
        for original in originals {
            let entry = counts.entry(classes.image(original));
            images.push(entry.index());
            *entry.or_default() += original.count;
        }
        let sentence = |((words, brackets), count)| Sentence {
            words,
            brackets,
            count,
            escape_cost: 0.0,
        };
        let mut sentences: Vec<Sentence> = counts.into_iter().map(sentence).collect();
        let known = sentences.len();
        escape::set_costs(&mut sentences, known);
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
            images,
        }
    }

    pub(super) fn class_count(&self) -> usize {
        self.classes.makes_names.len()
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
        for (index, &image) in order.iter().enumerate().take(coarse.len()) {
            derivations[image] = coarse.derivation(index);
        }
        let mut model = Model::new(knowledge);
        model.work = coarse.work;
        let mut edit = Edit::new();
        for (original, &image) in self.originals.iter().zip(&self.images) {
            let index = model.admit(original);
            let tokens = self
                .classes
                .tokens(original)
                .into_iter()
                .map(|token| &original.words[token]);
            edit.push((
                index,
                refined_derivation(derivations[image], coarse, tokens, &mut model),
            ));
        }
        model.commit(edit, &[]);
        model
    }
}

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
    let mut refined = Derivation::new();
    let mut pending: Vec<Symbol> = Vec::new();
    for &id in derivation {
        let rule = &coarse.book[id];
        let rhs = rule.rhs.iter().map(|&symbol| {
            symbol
                .word()
                .map_or(symbol, |class| nonterminal_of(class).into())
        });
        refined.push(model.book.intern(Rule {
            lhs: rule.lhs,
            rhs: rhs.collect(),
        }));
        pending.extend(rule.rhs.iter().rev());
        // Up to the next nonterminal, which the next rule expands.
        while let Some(class) = pending.pop().and_then(Symbol::word) {
            refined.extend(
                tokens
                    .next()
                    .map(|words| model.book.intern(Rule::new(nonterminal_of(class), words))),
            );
        }
    }
    refined
}

//! The corpus and the user's knowledge, as the search sees them.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use grammar_dsl::GrammarBuilder;
use indexmap::{IndexMap, IndexSet};
use rand::seq::SliceRandom;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::escape;
use super::model::{Bracket, Knowledge, Nonterminal, Role, Sentence, Symbol};
use super::saved::Saved;
use crate::corpus::{Corpus, Mark};
use crate::learners::{LearnError, Run};

/// One sentence in so many is kept from the search until the result has been measured on them.
const FOR_EACH_HELD_OUT: usize = 10;
const HELD_OUT: RangeInclusive<usize> = 10..=1000;
/// The tokens of the distinct sentences that are searched on. The rest are taken in at the end.
const MOST_SEARCHED: usize = 300_000;
/// So are sentences that are longer than this, and than two in three of the others. They cost much and add little.
const LONGEST_SEARCHED: usize = 60;
/// The escape cost of a sentence that the user has accepted, which is more than any rules for it would cost.
const ESCAPE_COST_OF_A_TEST: f64 = 1e5;

/// Distinct sentences with their counts.
type Distinct = IndexMap<(Vec<Symbol>, Vec<Bracket>), u32, FxBuildHasher>;

pub(super) struct Material<'a> {
    /// The corpus's words, and then those that only the user's grammar and tests have.
    pub(super) vocabulary: GrammarBuilder,
    /// The names of the first nonterminals. The start symbol's is empty unless the user has given it one.
    pub(super) names: IndexSet<String>,
    pub(super) knowledge: Knowledge,
    pub(super) saved: Option<Saved<'a>>,
    /// Those to search on, the rest of the training text, and then the held-out ones.
    sentences: Vec<Sentence>,
    searched: usize,
    training: usize,
    /// Where the held-out sentences are in the corpus.
    pub(super) held_out_positions: Vec<usize>,
    pub(super) accepted: Vec<Vec<Symbol>>,
    /// How many of the corpus's sentences are left out because the user has rejected them.
    pub(super) overruled: usize,
}

impl<'a> Material<'a> {
    pub(super) fn new(corpus: &Corpus, run: &mut Run<'a>) -> Result<Self, LearnError> {
        let saved = run
            .saved()
            .map(|grammar| Saved::new(grammar, run.kept(), corpus.len()))
            .transpose()?;
        let mut vocabulary = corpus.grammar_builder();
        let mut names = saved
            .as_ref()
            .map_or_else(|| IndexSet::from([String::new()]), Saved::names);
        let rules = saved
            .as_ref()
            .map(|saved| saved.rules(&names, &mut vocabulary, corpus.vocabulary_size()));
        if let Some(both) = run
            .accepted()
            .iter()
            .find(|words| run.rejected().contains(words))
        {
            return Err(LearnError::Unsuitable(format!(
                "`{}` is both accepted and rejected",
                both.join(" ")
            )));
        }
        let accepted = encoded(run.accepted(), &mut vocabulary);
        let rejected = encoded(run.rejected(), &mut vocabulary);

        let words_at = |position: usize| -> Vec<Symbol> {
            corpus
                .sentence(position)
                .iter()
                .map(|word| Symbol::of_word(word.index()))
                .collect()
        };
        let mut positions: Vec<usize> = (0..corpus.len()).collect();
        positions
            .retain(|&position| rejected.is_empty() || !rejected.contains(&words_at(position)));
        let overruled = corpus.len() - positions.len();
        if positions.is_empty() {
            return Err(LearnError::Unsuitable(
                "every sentence of the corpus is rejected".to_owned(),
            ));
        }
        positions.shuffle(&mut run.rng);
        // The user's grammar has probably seen them all, so none can be held out from it.
        let held_out = (positions.len() / FOR_EACH_HELD_OUT).min(*HELD_OUT.end());
        let held_out = if HELD_OUT.contains(&held_out) && saved.is_none() {
            held_out
        } else {
            0
        };
        let held_out_positions = positions.split_off(positions.len() - held_out);

        let mut slots: FxHashSet<Nonterminal> = FxHashSet::default();
        let mut key_at = |position: usize| {
            let brackets = brackets(
                corpus.marks(position),
                corpus.sentence(position).len(),
                &mut names,
            );
            slots.extend(brackets.iter().filter_map(|bracket| bracket.slot));
            (words_at(position), brackets)
        };
        let mut parts: [Distinct; 3] = Default::default();
        let longest = longest_searched(corpus, &positions);
        let mut tokens = 0;
        for &position in &positions {
            let length = corpus.sentence(position).len();
            let is_searched = tokens < MOST_SEARCHED && length <= longest;
            let count = parts[usize::from(!is_searched)]
                .entry(key_at(position))
                .or_default();
            if is_searched && *count == 0 {
                tokens += length;
            }
            *count += 1;
        }
        for &position in &held_out_positions {
            *parts[2].entry(key_at(position)).or_default() += 1;
        }
        for words in &accepted {
            parts[0].entry((words.clone(), Vec::new())).or_insert(1);
        }

        let searched = parts[0].len();
        let training = searched + parts[1].len();
        let sentence = |((words, brackets), count)| Sentence {
            words,
            brackets,
            count,
            escape_cost: 0.0,
        };
        let mut sentences: Vec<Sentence> = parts.into_iter().flatten().map(sentence).collect();
        escape::set_costs(&mut sentences, training);
        for sentence in sentences
            .iter_mut()
            .filter(|sentence| accepted.contains(&sentence.words))
        {
            sentence.escape_cost = ESCAPE_COST_OF_A_TEST;
        }

        let role = |(index, name): (usize, &String)| Role {
            is_kept: saved.as_ref().is_some_and(|saved| saved.is_verbatim(name)),
            is_slot: slots.contains(&Nonterminal::from_index(index)),
        };
        let knowledge = Knowledge {
            words_are_classes: false,
            vocabulary_size: corpus.vocabulary_size(),
            roles: names.iter().enumerate().map(role).collect(),
            rules: rules.unwrap_or_default(),
            rejected,
        };
        Ok(Self {
            vocabulary,
            names,
            knowledge,
            saved,
            sentences,
            searched,
            training,
            held_out_positions,
            accepted,
            overruled,
        })
    }

    pub(super) fn searched(&self) -> &[Sentence] {
        &self.sentences[..self.searched]
    }

    /// The searched sentences and the rest of the training text.
    pub(super) fn training(&self) -> &[Sentence] {
        &self.sentences[..self.training]
    }

    pub(super) fn unsearched(&self) -> &[Sentence] {
        &self.sentences[self.searched..self.training]
    }

    pub(super) fn held_out(&self) -> &[Sentence] {
        &self.sentences[self.training..]
    }
}

/// An empty sentence is left out, since no learned grammar has one.
fn encoded(sentences: &[Vec<String>], vocabulary: &mut GrammarBuilder) -> Vec<Vec<Symbol>> {
    let mut encode = |words: &Vec<String>| {
        words
            .iter()
            .map(|word| Symbol::of_word(vocabulary.terminal(word).index()))
            .collect()
    };
    sentences
        .iter()
        .filter(|words| !words.is_empty())
        .map(&mut encode)
        .collect()
}

fn longest_searched(corpus: &Corpus, positions: &[usize]) -> usize {
    let mut lengths: Vec<usize> = positions
        .iter()
        .map(|&position| corpus.sentence(position).len())
        .collect();
    let (_, usual, _) = lengths.select_nth_unstable(2 * positions.len() / 3);
    LONGEST_SEARCHED.max(*usual)
}

/// The marks of a sentence of this length, one for each span. A slot gets a nonterminal when it is first met.
fn brackets(marks: &[Mark], length: usize, names: &mut IndexSet<String>) -> Vec<Bracket> {
    let mut brackets = Vec::new();
    for mark in marks {
        let slot = mark
            .name
            .as_ref()
            .map(|name| Nonterminal::from_index(names.insert_full(name.clone()).0));
        let says_nothing =
            mark.end - mark.start == length && slot.is_none_or(|slot| slot == Nonterminal::START);
        if !says_nothing {
            brackets.push(Bracket {
                span: mark.start..mark.end,
                slot,
            });
        }
    }
    brackets.sort_by_key(|bracket| {
        (
            bracket.span.end,
            Reverse(bracket.span.start),
            bracket.slot.is_none(),
        )
    });
    brackets.dedup_by_key(|bracket| bracket.span.clone());
    brackets
}

//! The corpus and the user's knowledge, in the form that the search works on.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use grammar_dsl::{GrammarBuilder, TerminalId};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::fallback;
use super::model::{Bracket, Knowledge, MarkedWords, Nonterminal, Role, Sentence, Symbol};
use super::saved::Saved;
use super::shuffle::{Repeats, Shuffled};
use crate::corpus::{Corpus, Mark};
use crate::learners::limits::too_long;
use crate::learners::{Algorithm, LearnError, Run};

/// The search sees distinct sentences of about so many tokens in all. The rest are added at the end.
const MOST_SEARCHED_TOKENS: usize = 300_000;
/// So are sentences that are longer than this, and than two in three of the others. They cost much and add little.
const LONGEST_SEARCHED: usize = 60;
/// A sentence that is longer than this is not searched on, however long the others are.
const LONGEST_SEARCHABLE: usize = 2_000;
/// The fallback cost of a sentence that the user has accepted, which is more than any rules for it would cost.
const FALLBACK_COST_OF_A_TEST: f64 = 1e5;

pub(super) struct Input<'a> {
    /// The corpus's words, and then those that only the user's grammar and tests have.
    pub(super) vocabulary: GrammarBuilder,
    /// The names of the first nonterminals. The start symbol's is empty unless the user has given it one.
    pub(super) names: IndexSet<String>,
    pub(super) knowledge: Knowledge,
    pub(super) saved: Option<Saved<'a>>,
    /// Those to search on, the rest of the training text, and then the held-out ones.
    sentences: Vec<Sentence>,
    searched_end: usize,
    training_end: usize,
    /// Where the held-out sentences are in the corpus.
    pub(super) held_out_positions: Vec<usize>,
    pub(super) accepted: Vec<Vec<Symbol>>,
    /// How many of the corpus's sentences are left out because the user has rejected them.
    pub(super) rejected_in_corpus: usize,
}

impl<'a> Input<'a> {
    pub(super) fn new(corpus: &Corpus, run: &mut Run<'a>) -> Result<Self, LearnError> {
        let saved = match run.saved() {
            Some(grammar) => Some(Saved::new(grammar, run.kept(), corpus.len())?),
            None => None,
        };
        let mut vocabulary = corpus.grammar_builder();
        let mut names = IndexSet::from([String::new()]);
        let mut given_rules = Vec::new();
        if let Some(saved) = &saved {
            names = saved.names();
            given_rules = saved.rules(&names, &mut vocabulary, corpus.vocabulary_size());
        }
        check_that_tests_agree(run)?;
        let accepted = encoded(run.accepted(), &mut vocabulary);
        let rejected = encoded(run.rejected(), &mut vocabulary);

        let is_allowed =
            |words: &[TerminalId]| rejected.is_empty() || !rejected.contains(&symbols_of(words));
        // The user's grammar has probably seen all sentences, so none can be held out from it.
        let shuffled = Shuffled::of(corpus, is_allowed, saved.is_none(), &mut run.rng);
        if shuffled.training.is_empty() {
            let message = "every sentence of the corpus is rejected";
            return Err(LearnError::Unsuitable(message.to_owned()));
        }
        let rejected_in_corpus = corpus.len() - shuffled.total();

        let mut parts = Parts::new(corpus, &shuffled, &mut names);
        if parts.searched.is_empty() {
            return Err(too_long(Algorithm::Auto, LONGEST_SEARCHABLE));
        }
        for words in &accepted {
            let marked = MarkedWords {
                words: words.clone(),
                brackets: Vec::new(),
            };
            parts.searched.entry(marked).or_insert(1);
        }
        let searched_end = parts.searched.len();
        let training_end = searched_end + parts.unsearched.len();
        let mut sentences = parts.into_sentences();
        fallback::set_costs(&mut sentences, training_end);
        for sentence in &mut sentences {
            if accepted.contains(&sentence.words) {
                sentence.fallback_cost = FALLBACK_COST_OF_A_TEST;
            }
        }

        let knowledge = Knowledge {
            words_are_classes: false,
            vocabulary_size: corpus.vocabulary_size(),
            roles: roles(&names, saved.as_ref(), &sentences),
            rules: given_rules,
            rejected,
        };
        Ok(Self {
            vocabulary,
            names,
            knowledge,
            saved,
            sentences,
            searched_end,
            training_end,
            held_out_positions: shuffled.held_out,
            accepted,
            rejected_in_corpus,
        })
    }

    pub(super) fn searched(&self) -> &[Sentence] {
        &self.sentences[..self.searched_end]
    }

    /// The searched sentences and the rest of the training text.
    pub(super) fn training(&self) -> &[Sentence] {
        &self.sentences[..self.training_end]
    }

    pub(super) fn unsearched(&self) -> &[Sentence] {
        &self.sentences[self.searched_end..self.training_end]
    }

    pub(super) fn held_out(&self) -> &[Sentence] {
        &self.sentences[self.training_end..]
    }
}

/// The distinct sentences of each part of the corpus, with their counts.
#[derive(Default)]
struct Parts {
    searched: IndexMap<MarkedWords, u32, FxBuildHasher>,
    unsearched: IndexMap<MarkedWords, u32, FxBuildHasher>,
    held_out: IndexMap<MarkedWords, u32, FxBuildHasher>,
}

impl Parts {
    /// Adds the names of the sentences' slots to `names`.
    fn new(corpus: &Corpus, shuffled: &Shuffled, names: &mut IndexSet<String>) -> Self {
        let mut marked_words_at = |position: usize| {
            let words = symbols_of(corpus.sentence(position));
            let brackets = brackets(corpus.marks(position), words.len(), names);
            MarkedWords { words, brackets }
        };
        let mut parts = Self::default();
        let longest = longest_searched(corpus, &shuffled.training);
        let mut searched_tokens = 0;
        for &Repeats { position, count } in &shuffled.training {
            let marked = marked_words_at(position);
            let length = marked.words.len();
            if searched_tokens >= MOST_SEARCHED_TOKENS || length > longest {
                *parts.unsearched.entry(marked).or_default() += count as u32;
                continue;
            }
            let so_far = parts.searched.entry(marked).or_default();
            if *so_far == 0 {
                searched_tokens += length;
            }
            *so_far += count as u32;
        }
        for &position in &shuffled.held_out {
            *parts.held_out.entry(marked_words_at(position)).or_default() += 1;
        }
        parts
    }

    fn into_sentences(self) -> Vec<Sentence> {
        let all = [self.searched, self.unsearched, self.held_out]
            .into_iter()
            .flatten();
        all.map(|(marked, count)| Sentence::new(marked, count))
            .collect()
    }
}

fn check_that_tests_agree(run: &Run<'_>) -> Result<(), LearnError> {
    for words in run.accepted() {
        if run.rejected().contains(words) {
            let message = format!("`{}` is both accepted and rejected", words.join(" "));
            return Err(LearnError::Unsuitable(message));
        }
    }
    Ok(())
}

/// The sentences of the user's tests. An empty one is left out, since the search has no empty rules.
fn encoded(sentences: &[Vec<String>], vocabulary: &mut GrammarBuilder) -> Vec<Vec<Symbol>> {
    let mut encoded = Vec::new();
    for words in sentences.iter().filter(|words| !words.is_empty()) {
        let symbols = words
            .iter()
            .map(|word| Symbol::of_word(vocabulary.terminal(word).index()));
        encoded.push(symbols.collect());
    }
    encoded
}

fn symbols_of(words: &[TerminalId]) -> Vec<Symbol> {
    let symbols = words.iter().map(|word| Symbol::of_word(word.index()));
    symbols.collect()
}

fn longest_searched(corpus: &Corpus, sentences: &[Repeats]) -> usize {
    let mut counts_by_length: BTreeMap<usize, usize> = BTreeMap::new();
    for sentence in sentences {
        let length = corpus.sentence(sentence.position).len();
        *counts_by_length.entry(length).or_default() += sentence.count;
    }
    let two_thirds = 2 * counts_by_length.values().sum::<usize>() / 3;
    let mut so_far = 0;
    for (length, count) in counts_by_length {
        so_far += count;
        if so_far > two_thirds {
            return length.clamp(LONGEST_SEARCHED, LONGEST_SEARCHABLE);
        }
    }
    LONGEST_SEARCHED
}

/// The marks of a sentence of this length, one for each span. A slot gets a nonterminal when it is first met.
fn brackets(marks: &[Mark], length: usize, names: &mut IndexSet<String>) -> Vec<Bracket> {
    let mut brackets = Vec::new();
    for mark in marks {
        let slot = mark.name.as_ref().map(|name| {
            let (index, _) = names.insert_full(name.clone());
            Nonterminal::from_index(index)
        });
        let is_the_root =
            mark.end - mark.start == length && slot.is_none_or(|slot| slot == Nonterminal::START);
        if !is_the_root {
            brackets.push(Bracket {
                span: mark.start..mark.end,
                slot,
            });
        }
    }
    // In the order in which they close. Of two with one span, a slot comes first, and so is the one that stays.
    brackets.sort_by_key(|Bracket { span, slot }| (span.end, Reverse(span.start), slot.is_none()));
    brackets.dedup_by_key(|bracket| bracket.span.clone());
    brackets
}

/// The role of each nonterminal that has a name.
fn roles(names: &IndexSet<String>, saved: Option<&Saved<'_>>, sentences: &[Sentence]) -> Vec<Role> {
    let brackets = sentences.iter().flat_map(|sentence| &sentence.brackets);
    let slots: FxHashSet<Nonterminal> = brackets.filter_map(|bracket| bracket.slot).collect();
    let role = |(index, name): (usize, &String)| Role {
        is_kept: saved.is_some_and(|saved| saved.is_verbatim(name)),
        is_slot: slots.contains(&Nonterminal::from_index(index)),
    };
    names.iter().enumerate().map(role).collect()
}

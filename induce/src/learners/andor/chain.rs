//! The Markov chain over classes of words to which the start symbol backs off.

use std::collections::BTreeMap;

use grammar_dsl::Cancel;

use crate::learners::common::classes::{Bigram, Bigrams, classes_of};
use crate::learners::common::numbers::count_ln_count;
use crate::learners::common::rules::RuleCounts;
use crate::learners::common::symbols::{FreshSymbols, Nonterminal, Sym};

/// The numbers of classes to choose from. Each is about √2 times the last, and the range was chosen by trial.
const CLASS_COUNTS: [usize; 6] = [45, 64, 90, 128, 181, 256];

/// How often each word follows another.
#[derive(Clone, Debug, Default)]
pub(super) struct WordPairs {
    /// By the first word and then the second. `None` is the edge of a sentence.
    counts: BTreeMap<(Option<Sym>, Option<Sym>), u32>,
}

impl WordPairs {
    pub(super) fn add(&mut self, sentence: &[Sym], count: u32) {
        let mut first = None;
        for second in sentence.iter().copied().map(Some).chain([None]) {
            *self.counts.entry((first, second)).or_default() += count;
            first = second;
        }
    }

    /// The distinct words, in order. Each is the first of some pair.
    fn words(&self) -> Vec<Sym> {
        let mut words: Vec<Sym> = self.counts.keys().filter_map(|&(first, _)| first).collect();
        words.dedup();
        words
    }

    /// The counts, with each word numbered by its position in `words`.
    fn bigrams(&self, words: &[Sym]) -> Bigrams {
        let number = |word: Option<Sym>| match word {
            Some(word) => words.partition_point(|&other| other < word),
            None => words.len(),
        };
        let mut bigrams = Bigrams::new();
        for (&(first, second), &count) in &self.counts {
            let bigram = Bigram {
                first: number(first),
                second: number(second),
            };
            bigrams.insert(bigram, count);
        }
        bigrams
    }
}

/// The two nonterminals of a class.
struct State {
    /// Yields a word of the class.
    word: Nonterminal,
    /// Yields such a word, and then the rest of the sentence.
    rest: Nonterminal,
}

/// Adds the rules by which `root` yields a sentence of the chain.
pub(super) fn add_rules(
    rules: &mut RuleCounts,
    root: Nonterminal,
    mut fresh: FreshSymbols,
    pairs: &WordPairs,
    cancel: &Cancel,
) {
    let words = pairs.words();
    let bigrams = pairs.bigrams(&words);
    let classes = best_classes(&bigrams, words.len(), cancel);
    let class_count = classes.iter().max().map_or(0, |last| last + 1);
    let mut states = Vec::new();
    for _ in 0..class_count {
        states.push(State {
            word: fresh.nonterminal(),
            rest: fresh.nonterminal(),
        });
    }

    // The edge of a sentence has no class, and so no state.
    let state_of = |word: usize| classes.get(word).map(|&class| &states[class]);
    for (bigram, &count) in &bigrams {
        let count = f64::from(count);
        let next = state_of(bigram.second).map(|state| state.rest.symbol());
        match state_of(bigram.first) {
            None => {
                rules.add(root, next.as_slice(), count);
            }
            Some(state) => {
                rules.add(state.word, &[words[bigram.first]], count);
                let rhs = [&[state.word.symbol()], next.as_slice()].concat();
                rules.add(state.rest, &rhs, count);
            }
        }
    }
}

/// Each word's class, for the number of classes that Schwarz's criterion prefers.
fn best_classes(bigrams: &Bigrams, word_count: usize, cancel: &Cancel) -> Vec<usize> {
    let mut best = Vec::new();
    let mut least_cost = f64::INFINITY;
    for class_count in CLASS_COUNTS {
        let classes = classes_of(bigrams, word_count, class_count, cancel);
        let cost = schwarz_criterion(bigrams, &classes);
        if cost < least_cost {
            best = classes;
            least_cost = cost;
        }
    }
    best
}

/// Minus the log likelihood, up to a constant, and half of ln N for each parameter. The parameters that vary are the
/// transitions between classes. The likelihood is derived in [`classes`](crate::learners::common::classes).
fn schwarz_criterion(bigrams: &Bigrams, classes: &[usize]) -> f64 {
    // `None` is the edge of a sentence.
    let mut transitions: BTreeMap<(Option<usize>, Option<usize>), u32> = BTreeMap::new();
    let mut sizes: BTreeMap<Option<usize>, u32> = BTreeMap::new();
    for (bigram, &count) in bigrams {
        let from = classes.get(bigram.first).copied();
        let to = classes.get(bigram.second).copied();
        *transitions.entry((from, to)).or_default() += count;
        *sizes.entry(from).or_default() += count;
    }
    let of_sizes: f64 = sizes.into_values().map(count_ln_count).sum();
    let of_transitions: f64 = transitions.values().copied().map(count_ln_count).sum();
    let sample_size: u32 = bigrams.values().sum();
    let penalty = 0.5 * f64::from(sample_size).ln() * transitions.len() as f64;
    2.0 * of_sizes - of_transitions + penalty
}

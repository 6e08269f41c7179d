//! A back-off for text in which most sentences have a shape of their own.
//!
//! Start rules that list the shapes seen would miss most new sentences. So the start symbol also gets a Markov
//! chain over classes of words, whose weight is taken from theirs by absolute discounting.

use std::collections::BTreeMap;

use grammar_dsl::{Cancel, TerminalId};

use crate::learners::common::classes::{Bigram, Bigrams, classes_of};
use crate::learners::common::numbers::count_ln_count;
use crate::learners::common::untyped::rules::{RuleCounts, Sym, symbols_of};

/// With more than this share of sentences in a shape of their own, a back-off is needed.
const MOST_UNSEEN: f64 = 0.2;
/// Fewer sentences say too little about what comes next.
const LEAST_SENTENCES: f64 = 30.0;
/// A shape that was seen once stays only among the first so many, which are the commonest and then the shortest.
const FEW_SHAPES: usize = 200;
/// What each shape that stays gives up of its count.
const DISCOUNT: f64 = 0.6;
/// Counts can be fractions, and a shape with less than this has been seen once.
const RECURRING: f64 = 1.5;
/// The numbers of classes to choose from.
const CLASS_COUNTS: [usize; 6] = [45, 64, 90, 128, 181, 256];

/// Good and Turing's estimate of the share of new sentences that no rule of `start` would fit.
fn unseen_share(rules: &RuleCounts, start: Sym) -> f64 {
    let counts = || {
        rules
            .iter()
            .filter(|(rule, count)| rule[0] == start && *count > 0.0)
            .map(|(_, count)| count)
    };
    let seen_once = counts().filter(|&count| count < RECURRING).count();
    (seen_once as f64 / counts().sum::<f64>().max(f64::MIN_POSITIVE)).min(1.0)
}

pub(super) fn is_needed(rules: &RuleCounts, start: Sym) -> bool {
    let sentences: f64 = rules
        .iter()
        .filter(|(rule, _)| rule[0] == start)
        .map(|(_, count)| count)
        .sum();
    sentences >= LEAST_SENTENCES && unseen_share(rules, start) > MOST_UNSEEN
}

/// What to tell the user of a back-off.
pub(super) fn note(rules: &RuleCounts, start: Sym) -> String {
    let share = 100.0 * unseen_share(rules, start);
    format!(
        "{share:.0}% of the sentences have a shape of their own, so the start symbol backs off to a Markov chain"
    )
}

/// How often each word follows another. `None` is the edge of a sentence.
#[derive(Clone, Debug, Default)]
pub(super) struct Neighbours(BTreeMap<[Option<Sym>; 2], u32>);

impl Neighbours {
    pub(super) fn of_words<'a>(sentences: impl Iterator<Item = &'a [TerminalId]>) -> Self {
        let mut neighbours = Self::default();
        for words in sentences {
            neighbours.add(&symbols_of(words));
        }
        neighbours
    }

    pub(super) fn add(&mut self, words: &[Sym]) {
        for at in 0..=words.len() {
            let before = at.checked_sub(1).map(|before| words[before]);
            *self.0.entry([before, words.get(at).copied()]).or_default() += 1;
        }
    }

    /// The words, and the counts by their positions. The edge is one past the last.
    fn numbered(&self) -> (Vec<Sym>, Bigrams) {
        let mut words: Vec<Sym> = self.0.keys().filter_map(|pair| pair[0]).collect();
        words.dedup();
        let number = |word: Option<Sym>| {
            word.map_or(words.len(), |word| {
                words.partition_point(|&other| other < word)
            })
        };
        let bigrams = self
            .0
            .iter()
            .map(|(&[first, second], &count)| {
                (
                    Bigram {
                        first: number(first),
                        second: number(second),
                    },
                    count,
                )
            })
            .collect();
        (words, bigrams)
    }
}

/// The rules with the back-off, which is the symbol `root`. No later symbol may be in use.
pub(super) fn with_backoff(
    rules: &RuleCounts,
    [start, root]: [Sym; 2],
    neighbours: &Neighbours,
    cancel: &Cancel,
) -> RuleCounts {
    let mut all = RuleCounts::default();
    let (mut shapes, phrases): (Vec<_>, Vec<_>) = rules
        .iter()
        .filter(|&(_, count)| count > 0.0)
        .partition(|(rule, _)| rule[0] == start);
    for (rule, count) in phrases {
        all.add(rule[0], &rule[1..], count);
    }
    shapes.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.len().cmp(&b.0.len())));
    for (rank, (rule, count)) in shapes.into_iter().enumerate() {
        let stays = count >= RECURRING || rank < FEW_SHAPES;
        let given_up = if stays {
            DISCOUNT * count.min(1.0)
        } else {
            count
        };
        if stays {
            all.add(start, &rule[1..], count - given_up);
        }
        all.add(start, &[root], given_up);
    }
    let (words, bigrams) = neighbours.numbered();
    let choices = CLASS_COUNTS.map(|count| classes_of(&bigrams, words.len(), count, cancel));
    let best = choices
        .iter()
        .min_by(|a, b| chain_cost(&bigrams, a).total_cmp(&chain_cost(&bigrams, b)));
    add_chain(
        &mut all,
        root,
        &words,
        &bigrams,
        best.unwrap_or(&choices[0]),
    );
    all.reachable_from(start)
}

/// Schwarz's criterion, up to a constant: minus the log likelihood, and half of ln N for each step between classes.
///
/// A word follows another with the probability n(c, d) / n(c) * n(w) / n(d), where c and d are their classes.
fn chain_cost(bigrams: &Bigrams, classes: &[usize]) -> f64 {
    let mut steps: BTreeMap<[Option<usize>; 2], u32> = BTreeMap::new();
    let mut sizes: BTreeMap<Option<usize>, u32> = BTreeMap::new();
    for (&Bigram { first, second }, &count) in bigrams {
        let step = [first, second].map(|word| classes.get(word).copied());
        *steps.entry(step).or_default() += count;
        *sizes.entry(step[0]).or_default() += count;
    }
    let of_sizes: f64 = sizes.into_values().map(count_ln_count).sum();
    let of_steps: f64 = steps.values().copied().map(count_ln_count).sum();
    2.0 * of_sizes - of_steps
        + 0.5 * f64::from(bigrams.values().sum::<u32>()).ln() * steps.len() as f64
}

/// Each class has a state, which yields a member and then the rest of the sentence.
fn add_chain(
    rules: &mut RuleCounts,
    root: Sym,
    words: &[Sym],
    bigrams: &Bigrams,
    classes: &[usize],
) {
    let symbols = |word: usize| {
        classes
            .get(word)
            .map(|&class| [root + 1 + 2 * class as Sym, root + 2 + 2 * class as Sym])
    };
    for (&Bigram { first, second }, &count) in bigrams {
        let rest = symbols(second).map(|[_, state]| state);
        match symbols(first) {
            Some([class, state]) => {
                rules.add(class, &[words[first]], count.into());
                rules.add(
                    state,
                    &std::iter::once(class).chain(rest).collect::<Vec<Sym>>(),
                    count.into(),
                );
            }
            None => _ = rules.add(root, rest.as_slice(), count.into()),
        }
    }
}

//! Puts words in classes. Their number is learned too.
//!
//! The classes minimise the length of the text under two class bigram models, one of neighbours and one of words two
//! apart, which sees agreement across a particle. Words move one at a time (Kneser and Ney 1993), and classes merge.
//!
//! In each model, a token is the choice of a class after the class before it, and then the choice of a word in that
//! class. Both are Chinese restaurant processes (see [`Tally`]). So a class of n tokens, which class d follows n(d)
//! times, pays for its successors
//!
//! ln(a (a + 1) ... (a + n - 1)) + the sum over those d of (pair cost - ln (n(d) - 1)!).
//!
//! The first term is in [`size_cost`], and the others are in [`Clustering::cost_of_more_pairs`].

use grammar_dsl::random::{self, Generator};
use rand::Rng;
use rustc_hash::FxHashMap;

use super::cooccurrence::{Cooccurrence, Counts, DISTANCES, Surroundings};
use crate::learners::auto::interruption::Interruption;
use crate::learners::auto::model::{Sentence, Tally, ln_rising, repeat_saving};

/// The tables of pairs are dense, so the classes have a bound.
const MOST_CLASSES: usize = 128;
/// The last class holds only the edge of a sentence.
const EDGE: usize = MOST_CLASSES;
const WIDTH: usize = MOST_CLASSES + 1;
/// Bounds on the time: the passes over all words, and the attempts to split the classes.
const MOST_SWEEPS: usize = 10;
const MOST_SPLITS: usize = 6;
/// A class with fewer words is not split.
const LEAST_WORDS_TO_SPLIT: u32 = 6;
/// The a of the process by which a class chooses the classes after it.
const CONCENTRATION: u32 = 3;
/// A gain below this is rounding.
const LEAST_GAIN: f64 = 1e-6;

/// The class of each word up to the last that the sentences have, numbered without gaps. Without a `pair_cost`, the
/// commonest words have a class each, and the rest share one.
pub(super) fn cluster(
    sentences: &[Sentence],
    pair_cost: Option<f64>,
    seed: u64,
    interruption: &Interruption,
) -> Vec<usize> {
    let words = Cooccurrence::of(sentences);
    let mut clustering = Clustering::new(&words, pair_cost.unwrap_or_default());
    if pair_cost.is_some() {
        clustering.improve(&words, &mut random::seeded(seed), interruption);
    }

    let mut numbers: FxHashMap<usize, usize> = FxHashMap::default();
    let mut classes = vec![0; words.frequencies.len() - 1];
    for &word in &words.by_frequency {
        let next = numbers.len();
        classes[word] = *numbers.entry(clustering.classes[word]).or_insert(next);
    }
    classes
}

/// Words that move together: one word, or all words of a class.
struct Group {
    words: u32,
    tokens: u32,
    /// By classes.
    surroundings: [Surroundings; DISTANCES],
}

#[derive(Clone)]
struct Clustering {
    /// For each word, and last for the edge.
    classes: Vec<usize>,
    /// For each class, how many tokens and how many words it has.
    tokens: [u32; WIDTH],
    words: [u32; WIDTH],
    /// For each distance, the counts of pairs of classes.
    pairs: [Vec<[u32; WIDTH]>; DISTANCES],
    /// What it costs that one class follows another at all. More gives fewer classes.
    pair_cost: f64,
}

impl Clustering {
    /// The commonest words have a class each, and the rest share one.
    fn new(words: &Cooccurrence, pair_cost: f64) -> Self {
        let mut classes = vec![EDGE; words.frequencies.len()];
        for (rank, &word) in words.by_frequency.iter().enumerate() {
            classes[word] = rank.min(MOST_CLASSES - 1);
        }
        let mut clustering = Self {
            classes,
            tokens: [0; WIDTH],
            words: [0; WIDTH],
            pairs: std::array::from_fn(|_| vec![[0; WIDTH]; WIDTH]),
            pair_cost,
        };
        for (word, &class) in clustering.classes.iter().enumerate() {
            clustering.tokens[class] += words.frequencies[word];
            clustering.words[class] += 1;
            for (pairs, around) in clustering.pairs.iter_mut().zip(&words.surroundings[word]) {
                pairs[class][class] += around.itself;
                for &(other, times) in &around.after {
                    pairs[class][clustering.classes[other]] += times;
                }
            }
        }
        clustering
    }

    /// The length of the text, but for a constant.
    fn cost(&self) -> f64 {
        let of_sizes: f64 = (0..WIDTH)
            .map(|class| size_cost(self.words[class], self.tokens[class]))
            .sum();
        let counts = self.pairs.iter().flatten().flatten();
        let of_pairs: f64 = counts.map(|&count| self.cost_of_more_pairs(0, count)).sum();
        of_sizes + of_pairs
    }

    /// What it costs that a pair of classes which has occurred `count` times does so `more` times more.
    fn cost_of_more_pairs(&self, count: u32, more: u32) -> f64 {
        if more == 0 {
            0.0
        } else if count == 0 {
            self.pair_cost - repeat_saving(more)
        } else {
            -ln_rising(count, more)
        }
    }

    /// Goes to a local optimum, and then splits the classes for as long as that leads to a better one.
    fn improve(&mut self, words: &Cooccurrence, rng: &mut Generator, interruption: &Interruption) {
        self.move_and_merge(words, interruption);
        for _ in 0..MOST_SPLITS {
            let mut split = self.clone();
            if !split.split_classes(words, rng, interruption) {
                return;
            }
            split.move_and_merge(words, interruption);
            if split.cost() > self.cost() - LEAST_GAIN {
                return;
            }
            *self = split;
        }
    }

    /// Moves words and merges classes until neither gains.
    fn move_and_merge(&mut self, words: &Cooccurrence, interruption: &Interruption) {
        for _ in 0..MOST_SWEEPS {
            let has_moved = self.move_words(words, interruption);
            let has_merged = self.merge_classes();
            if !has_moved && !has_merged {
                break;
            }
        }
    }

    /// Moves each word to its best class, and says whether any has changed its class.
    fn move_words(&mut self, words: &Cooccurrence, interruption: &Interruption) -> bool {
        let mut has_moved = false;
        for &word in &words.by_frequency {
            if interruption.is_due() {
                break;
            }
            let old = self.classes[word];
            let group = self.group_of_word(words, word);
            self.classes[word] = self.move_to_best(&group, old, None);
            has_moved |= self.classes[word] != old;
        }
        has_moved
    }

    /// Moves each class as a whole to its best class, and says whether any has joined another.
    fn merge_classes(&mut self) -> bool {
        let mut has_merged = false;
        for class in 0..MOST_CLASSES {
            if self.tokens[class] == 0 {
                continue;
            }
            let group = self.group_of_class(class);
            let best = self.move_to_best(&group, class, None);
            has_merged |= best != class;
            for own in self.classes.iter_mut().filter(|own| **own == class) {
                *own = best;
            }
        }
        has_merged
    }

    /// Halves all large classes at random, and lets each word choose between the halves of its class. Singular and
    /// plural verbs differ only once the nouns do, so no single move finds them. Says whether any class was halved.
    fn split_classes(
        &mut self,
        words: &Cooccurrence,
        rng: &mut Generator,
        interruption: &Interruption,
    ) -> bool {
        let large = (0..MOST_CLASSES).filter(|&class| self.words[class] >= LEAST_WORDS_TO_SPLIT);
        let empty = (0..MOST_CLASSES).filter(|&class| self.words[class] == 0);
        let mut other_halves = [None; WIDTH];
        for (class, new_class) in large.zip(empty) {
            other_halves[class] = Some(new_class);
            other_halves[new_class] = Some(class);
        }
        for sweep in 0..MOST_SWEEPS {
            for &word in &words.by_frequency {
                if interruption.is_due() {
                    break;
                }
                let old = self.classes[word];
                let Some(other_half) = other_halves[old] else {
                    continue;
                };
                let group = self.group_of_word(words, word);
                if sweep > 0 {
                    self.classes[word] = self.move_to_best(&group, old, Some(other_half));
                } else if rng.random() {
                    self.add(&group, old, -1);
                    self.add(&group, other_half, 1);
                    self.classes[word] = other_half;
                }
            }
        }
        other_halves.iter().any(Option::is_some)
    }

    fn group_of_word(&self, words: &Cooccurrence, word: usize) -> Group {
        let by_class = |counts: &Counts| {
            let mut sums = [0; WIDTH];
            for &(word, times) in counts {
                sums[self.classes[word]] += times;
            }
            above_zero(sums.into_iter().enumerate())
        };
        let of_classes = |around: &Surroundings| Surroundings {
            after: by_class(&around.after),
            before: by_class(&around.before),
            itself: around.itself,
        };
        Group {
            words: 1,
            tokens: words.frequencies[word],
            surroundings: words.surroundings[word].each_ref().map(of_classes),
        }
    }

    fn group_of_class(&self, class: usize) -> Group {
        let others = || (0..WIDTH).filter(move |&other| other != class);
        let around = |pairs: &Vec<[u32; WIDTH]>| Surroundings {
            after: above_zero(others().map(|other| (other, pairs[class][other]))),
            before: above_zero(others().map(|other| (other, pairs[other][class]))),
            itself: pairs[class][class],
        };
        Group {
            words: self.words[class],
            tokens: self.tokens[class],
            surroundings: self.pairs.each_ref().map(around),
        }
    }

    /// Moves a group's counts from its `old` class to the best one, and returns that. If `only_other` is given, no
    /// third class is tried.
    fn move_to_best(&mut self, group: &Group, old: usize, only_other: Option<usize>) -> usize {
        self.add(group, old, -1);
        let candidates = match only_other {
            Some(other) => vec![other],
            None => self.candidate_classes(),
        };
        let mut best = old;
        let mut least = self.cost_of_joining(group, old);
        for class in candidates {
            let cost = self.cost_of_joining(group, class);
            if cost < least - LEAST_GAIN {
                best = class;
                least = cost;
            }
        }
        self.add(group, best, 1);
        best
    }

    /// The classes in use, and then an empty one.
    fn candidate_classes(&self) -> Vec<usize> {
        let in_use = (0..MOST_CLASSES).filter(|&class| self.tokens[class] > 0);
        let empty = (0..MOST_CLASSES).find(|&class| self.tokens[class] == 0);
        in_use.chain(empty).collect()
    }

    /// Adds a group's counts to a class, or with a `sign` of -1 takes them out.
    fn add(&mut self, group: &Group, class: usize, sign: i32) {
        let add =
            |count: &mut u32, times: u32| *count = count.wrapping_add_signed(sign * times as i32);
        add(&mut self.tokens[class], group.tokens);
        add(&mut self.words[class], group.words);
        for (pairs, around) in self.pairs.iter_mut().zip(&group.surroundings) {
            add(&mut pairs[class][class], around.itself);
            for &(other, times) in &around.after {
                add(&mut pairs[class][other], times);
            }
            for &(other, times) in &around.before {
                add(&mut pairs[other][class], times);
            }
        }
    }

    /// How much [`Self::cost`] rises if a group that is in no class joins this one.
    fn cost_of_joining(&self, group: &Group, class: usize) -> f64 {
        let before = size_cost(self.words[class], self.tokens[class]);
        let after = size_cost(
            self.words[class] + group.words,
            self.tokens[class] + group.tokens,
        );
        let mut cost = after - before;
        for (pairs, around) in self.pairs.iter().zip(&group.surroundings) {
            // The pairs inside the class all fall in one cell, so they are summed first.
            let mut within = around.itself;
            for &(other, times) in &around.after {
                if other == class {
                    within += times;
                } else {
                    cost += self.cost_of_more_pairs(pairs[class][other], times);
                }
            }
            for &(other, times) in &around.before {
                if other == class {
                    within += times;
                } else {
                    cost += self.cost_of_more_pairs(pairs[other][class], times);
                }
            }
            cost += self.cost_of_more_pairs(pairs[class][class], within);
        }
        cost
    }
}

/// The part of a class's cost that depends only on its size. What its words save by recurring is left out, since that
/// is the same in any class.
fn size_cost(words: u32, tokens: u32) -> f64 {
    let choices_of_words = Tally {
        kinds: words,
        total: tokens,
        closed_kinds: 0,
    };
    DISTANCES as f64 * (choices_of_words.cost() + ln_rising(CONCENTRATION, tokens))
}

fn above_zero(counts: impl Iterator<Item = (usize, u32)>) -> Counts {
    counts.filter(|&(_, times)| times > 0).collect()
}

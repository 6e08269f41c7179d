//! Classes of words to begin the search with. Their number is learned too.
//!
//! The classes minimise the length of the text under two class bigram models, one of neighbours and one of words two
//! apart, which sees agreement across a particle. Words move one at a time (Kneser and Ney 1993), and classes merge.

use std::cmp::Reverse;

use grammar_dsl::random::{self, Generator};
use rand::Rng;
use rustc_hash::FxHashMap;

use super::interruption::Interruption;
use super::model::{Sentence, Tally, ln_rising, repeat_saving};

const MOST_CLASSES: usize = 128;
/// The last class holds only the edge of a sentence.
const EDGE: usize = MOST_CLASSES;
const WIDTH: usize = MOST_CLASSES + 1;
const MOST_SWEEPS: usize = 10;
const MOST_SPLITS: usize = 6;
/// A class with fewer words is not split.
const LEAST_SPLIT: u32 = 6;
const DISTANCES: usize = 2;
/// Of the Chinese restaurant process by which a class chooses the classes after it.
const CONCENTRATION: u32 = 3;
/// A gain below this is rounding.
const LEAST_GAIN: f64 = 1e-6;

/// Words or classes, with counts.
type Counts = Vec<(usize, u32)>;

/// What stands at one distance from a word, or from the words of a class.
#[derive(Clone, Debug, Default)]
struct Surroundings {
    after: Counts,
    before: Counts,
    /// How often it stands there itself, which the two lists leave out.
    itself: u32,
}

/// A word, or all words of a class, taken out of its class.
struct Member {
    words: u32,
    frequency: u32,
    /// By classes.
    surroundings: [Surroundings; DISTANCES],
}

#[derive(Clone)]
struct Clustering {
    /// For each word, and last for the edge.
    classes: Vec<usize>,
    /// For each class, its tokens and its words.
    sizes: [u32; WIDTH],
    members: [u32; WIDTH],
    /// For each distance, the counts of pairs of classes.
    pairs: [Vec<[u32; WIDTH]>; DISTANCES],
    /// What it costs that one class follows another at all. More gives fewer classes.
    pair_price: f64,
}

/// What the sentences say of each word. The edge is one more word.
struct Words {
    frequencies: Vec<u32>,
    surroundings: Vec<[Surroundings; DISTANCES]>,
    /// The words that occur, the commonest first.
    by_frequency: Vec<usize>,
}

/// The class of each word up to the last that the sentences have, numbered without gaps. Without a `pair_price`, the
/// commonest words have a class each, and the rest share one.
pub(super) fn word_classes(
    sentences: &[Sentence],
    pair_price: Option<f64>,
    seed: u64,
    interruption: &Interruption,
) -> Vec<usize> {
    let words = count(sentences);
    let mut best = Clustering::new(&words, pair_price.unwrap_or_default());
    if pair_price.is_some() {
        best.improve(&words, &mut random::seeded(seed), interruption);
    }

    let mut numbers: FxHashMap<usize, usize> = FxHashMap::default();
    let mut classes = vec![0; words.frequencies.len() - 1];
    for &word in &words.by_frequency {
        let next = numbers.len();
        classes[word] = *numbers.entry(best.classes[word]).or_insert(next);
    }
    classes
}

/// Each distinct sentence counts once.
fn count(sentences: &[Sentence]) -> Words {
    let last_word = sentences
        .iter()
        .flat_map(|sentence| &sentence.words)
        .filter_map(|word| word.word())
        .max();
    let edge = last_word.map_or(0, |last| last + 1);
    let mut frequencies = vec![0; edge + 1];
    let mut pairs: FxHashMap<(usize, usize, usize), u32> = FxHashMap::default();
    for sentence in sentences {
        let mut padded = vec![edge; DISTANCES];
        padded.extend(sentence.words.iter().filter_map(|word| word.word()));
        padded.extend([edge; DISTANCES]);
        for (position, &word) in padded.iter().enumerate() {
            frequencies[word] += 1;
            for (distance, &later) in padded[position + 1..].iter().take(DISTANCES).enumerate() {
                *pairs.entry((distance, word, later)).or_default() += 1;
            }
        }
    }
    let mut surroundings: Vec<[Surroundings; DISTANCES]> = vec![Default::default(); edge + 1];
    for ((distance, first, second), times) in pairs {
        if first == second {
            surroundings[first][distance].itself = times;
        } else {
            surroundings[first][distance].after.push((second, times));
            surroundings[second][distance].before.push((first, times));
        }
    }
    let mut by_frequency: Vec<usize> = (0..edge).filter(|&word| frequencies[word] > 0).collect();
    by_frequency.sort_by_key(|&word| Reverse(frequencies[word]));
    Words {
        frequencies,
        surroundings,
        by_frequency,
    }
}

impl Clustering {
    /// The commonest words have a class each, and the rest share one.
    fn new(words: &Words, pair_price: f64) -> Self {
        let Words {
            frequencies,
            surroundings,
            by_frequency,
        } = words;
        let mut classes = vec![EDGE; frequencies.len()];
        for (rank, &word) in by_frequency.iter().enumerate() {
            classes[word] = rank.min(MOST_CLASSES - 1);
        }
        let mut sizes = [0; WIDTH];
        let mut members = [0; WIDTH];
        let mut pairs: [Vec<[u32; WIDTH]>; DISTANCES] =
            std::array::from_fn(|_| vec![[0; WIDTH]; WIDTH]);
        for (word, &class) in classes.iter().enumerate() {
            sizes[class] += frequencies[word];
            members[class] += 1;
            for (pairs, around) in pairs.iter_mut().zip(&surroundings[word]) {
                pairs[class][class] += around.itself;
                for &(other, times) in &around.after {
                    pairs[class][classes[other]] += times;
                }
            }
        }
        Self {
            classes,
            sizes,
            members,
            pairs,
            pair_price,
        }
    }

    /// The length of the text, but for a constant.
    fn cost(&self) -> f64 {
        let sizes: f64 = (0..WIDTH)
            .map(|class| size_cost(self.members[class], self.sizes[class]))
            .sum();
        let counts = self.pairs.iter().flatten().flatten();
        sizes + counts.map(|&count| self.pair_cost(0, count)).sum::<f64>()
    }

    /// What it costs that a pair of classes which has occurred `count` times does so `by` times more.
    fn pair_cost(&self, count: u32, by: u32) -> f64 {
        match count {
            _ if by == 0 => 0.0,
            0 => self.pair_price - repeat_saving(by),
            _ => -ln_rising(count, by),
        }
    }

    fn improve(&mut self, words: &Words, rng: &mut Generator, interruption: &Interruption) {
        self.settle(words, interruption);
        for _ in 0..MOST_SPLITS {
            let mut split = self.clone();
            if !split.split(words, rng, interruption) {
                return;
            }
            split.settle(words, interruption);
            if split.cost() > self.cost() - LEAST_GAIN {
                return;
            }
            *self = split;
        }
    }

    /// Moves words and merges classes until neither gains.
    fn settle(&mut self, words: &Words, interruption: &Interruption) {
        for _ in 0..MOST_SWEEPS {
            let mut moved = 0;
            for &word in words
                .by_frequency
                .iter()
                .take_while(|_| !interruption.has_come())
            {
                let old = self.classes[word];
                self.classes[word] =
                    self.move_to_best(&self.word_as_member(words, word), old, None);
                moved += usize::from(self.classes[word] != old);
            }
            if moved + self.merge_classes() == 0 {
                break;
            }
        }
    }

    /// Halves all large classes at random, and lets each word choose between the halves of its class. Singular and
    /// plural verbs differ only once the nouns do, so no single move finds them. Says whether there was room.
    fn split(&mut self, words: &Words, rng: &mut Generator, interruption: &Interruption) -> bool {
        let members = self.members;
        let large = (0..MOST_CLASSES).filter(|&class| members[class] >= LEAST_SPLIT);
        let empty = (0..MOST_CLASSES).filter(|&class| members[class] == 0);
        let mut twins = [None; WIDTH];
        for (class, twin) in large.zip(empty) {
            twins[class] = Some(twin);
            twins[twin] = Some(class);
        }
        for sweep in 0..MOST_SWEEPS {
            for &word in words
                .by_frequency
                .iter()
                .take_while(|_| !interruption.has_come())
            {
                let old = self.classes[word];
                let Some(twin) = twins[old] else { continue };
                let member = self.word_as_member(words, word);
                if sweep > 0 {
                    self.classes[word] = self.move_to_best(&member, old, Some(twin));
                } else if rng.random() {
                    self.shift(&member, old, -1);
                    self.shift(&member, twin, 1);
                    self.classes[word] = twin;
                }
            }
        }
        twins.iter().any(Option::is_some)
    }

    fn word_as_member(&self, words: &Words, word: usize) -> Member {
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
        Member {
            words: 1,
            frequency: words.frequencies[word],
            surroundings: words.surroundings[word].each_ref().map(of_classes),
        }
    }

    fn class_as_member(&self, class: usize) -> Member {
        let others = || (0..WIDTH).filter(move |&other| other != class);
        let around = |pairs: &Vec<[u32; WIDTH]>| Surroundings {
            after: above_zero(others().map(|other| (other, pairs[class][other]))),
            before: above_zero(others().map(|other| (other, pairs[other][class]))),
            itself: pairs[class][class],
        };
        Member {
            words: self.members[class],
            frequency: self.sizes[class],
            surroundings: self.pairs.each_ref().map(around),
        }
    }

    /// Returns how many classes have joined another.
    fn merge_classes(&mut self) -> usize {
        let mut merged = 0;
        for class in 0..MOST_CLASSES {
            if self.sizes[class] == 0 {
                continue;
            }
            let best = self.move_to_best(&self.class_as_member(class), class, None);
            merged += usize::from(best != class);
            for own in self.classes.iter_mut().filter(|own| **own == class) {
                *own = best;
            }
        }
        merged
    }

    /// Returns the member's new class, which may have been empty.
    fn move_to_best(&mut self, member: &Member, old: usize, only_other: Option<usize>) -> usize {
        self.shift(member, old, -1);
        let empty = (0..MOST_CLASSES).find(|&class| self.sizes[class] == 0);
        let all = || {
            (0..MOST_CLASSES)
                .filter(|&class| self.sizes[class] > 0)
                .chain(empty)
                .collect()
        };
        let others: Vec<usize> = only_other.map_or_else(all, |other| vec![other]);
        let mut best = old;
        let mut least = self.cost_of_joining(member, old);
        for class in others {
            let cost = self.cost_of_joining(member, class);
            if cost < least - LEAST_GAIN {
                best = class;
                least = cost;
            }
        }
        self.shift(member, best, 1);
        best
    }

    fn shift(&mut self, member: &Member, class: usize, sign: i32) {
        let add =
            |count: &mut u32, times: u32| *count = count.wrapping_add_signed(sign * times as i32);
        add(&mut self.sizes[class], member.frequency);
        add(&mut self.members[class], member.words);
        for (pairs, around) in self.pairs.iter_mut().zip(&member.surroundings) {
            add(&mut pairs[class][class], around.itself);
            for &(other, times) in &around.after {
                add(&mut pairs[class][other], times);
            }
            for &(other, times) in &around.before {
                add(&mut pairs[other][class], times);
            }
        }
    }

    fn cost_of_joining(&self, member: &Member, class: usize) -> f64 {
        let before = size_cost(self.members[class], self.sizes[class]);
        let mut cost = size_cost(
            self.members[class] + member.words,
            self.sizes[class] + member.frequency,
        ) - before;
        for (pairs, around) in self.pairs.iter().zip(&member.surroundings) {
            let mut within = around.itself;
            for &(other, times) in &around.after {
                if other == class {
                    within += times
                } else {
                    cost += self.pair_cost(pairs[class][other], times)
                }
            }
            for &(other, times) in &around.before {
                if other == class {
                    within += times
                } else {
                    cost += self.pair_cost(pairs[other][class], times)
                }
            }
            cost += self.pair_cost(pairs[class][class], within);
        }
        cost
    }
}

/// In each model, each token of a class is one choice of a word, and one choice of the next class. This is the part
/// of their cost that depends only on the size of the class.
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

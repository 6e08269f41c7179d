//! Word classes that make a class bigram model most likely, by the exchange algorithm (Kneser and Ney 1993).
//!
//! In that model, a word w of class d follows a word of class c with the probability
//! n(c, d) / n(c) · n(w) / n(d). Summed over the corpus, the logarithm of that is
//!
//! ```text
//! Σ n(c, d) ln n(c, d) − 2 Σ n(c) ln n(c) + Σ n(w) ln n(w)
//! ```
//!
//! The last sum does not depend on the classes. The algorithm moves one word at a time to the class in which
//! the rest is greatest, until no word moves.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use grammar_dsl::Cancel;
use rustc_hash::FxHashMap;

use super::numbers::count_ln_count;
use crate::corpus::Corpus;

/// A bound on the time. It was chosen by trial.
const MOST_SWEEPS: usize = 12;
/// A word moves only for a gain above this, so that rounding cannot move it back and forth.
const ROUNDING: f64 = 1e-9;

/// Two neighbouring words, by their numbers. The number after the last word's is the edge of a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bigram {
    pub(crate) first: usize,
    pub(crate) second: usize,
}

/// How often each bigram occurs.
pub(crate) type Bigrams = BTreeMap<Bigram, u32>;

/// Each word's class, below `class_count`. With no more words than that, each has its own.
pub(crate) fn word_classes(corpus: &Corpus, class_count: usize, cancel: &Cancel) -> Vec<usize> {
    let word_count = corpus.vocabulary_size();
    if word_count <= class_count {
        return (0..word_count).collect();
    }
    classes_of(&bigrams_of(corpus), word_count, class_count, cancel)
}

fn bigrams_of(corpus: &Corpus) -> Bigrams {
    let edge = corpus.vocabulary_size();
    let mut bigrams: FxHashMap<Bigram, u32> = FxHashMap::default();
    for sentence in corpus.counted_sentences() {
        let mut first = edge;
        for second in sentence.words.iter().map(|word| word.index()).chain([edge]) {
            *bigrams.entry(Bigram { first, second }).or_default() += sentence.count as u32;
            first = second;
        }
    }
    bigrams.into_iter().collect()
}

/// The same as [`word_classes`], from the counts of bigrams.
pub(crate) fn classes_of(
    bigrams: &Bigrams,
    word_count: usize,
    class_count: usize,
    cancel: &Cancel,
) -> Vec<usize> {
    if word_count <= class_count {
        return (0..word_count).collect();
    }
    let neighbours = neighbours_of_words(bigrams, word_count);
    let mut by_frequency: Vec<usize> = (0..word_count).collect();
    by_frequency.sort_by_key(|&word| Reverse(neighbours[word].frequency));

    let mut exchange = Exchange::new(bigrams, &by_frequency, class_count);
    for _ in 0..MOST_SWEEPS {
        if cancel.is_cancelled() {
            break;
        }
        let mut has_moved = false;
        for &word in &by_frequency {
            has_moved |= exchange.move_to_best_class(word, &neighbours[word]);
        }
        if !has_moved {
            break;
        }
    }
    exchange.classes.truncate(word_count);
    exchange.classes
}

/// The bigrams that one word is in. The other member of each is given as a word or as a class.
#[derive(Clone, Default)]
struct Neighbours {
    frequency: u32,
    /// What follows the word, and how often.
    after: Vec<(usize, u32)>,
    /// What precedes it, and how often.
    before: Vec<(usize, u32)>,
    /// How often it follows itself. That is in neither list, since both members move when the word does.
    repeats: u32,
}

fn neighbours_of_words(bigrams: &Bigrams, word_count: usize) -> Vec<Neighbours> {
    let mut neighbours = vec![Neighbours::default(); word_count + 1];
    for (&Bigram { first, second }, &times) in bigrams {
        neighbours[first].frequency += times;
        if first == second {
            neighbours[first].repeats = times;
        } else {
            neighbours[first].after.push((second, times));
            neighbours[second].before.push((first, times));
        }
    }
    neighbours
}

/// The classes so far, and their counts.
struct Exchange {
    /// The class of each word, and last that of the edge of a sentence, which has the last class to itself.
    classes: Vec<usize>,
    /// The number of classes, with that of the edge.
    width: usize,
    /// n(c, d), at `c * width + d`.
    by_first: Vec<u32>,
    /// The same counts transposed, so that a column is as quick to read as a row.
    by_second: Vec<u32>,
    /// n(c).
    sizes: Vec<u32>,
}

impl Exchange {
    /// The most frequent words begin in a class each, and all others share one.
    fn new(bigrams: &Bigrams, by_frequency: &[usize], class_count: usize) -> Self {
        let class_of_edge = class_count;
        let mut classes = vec![class_of_edge; by_frequency.len() + 1];
        for (rank, &word) in by_frequency.iter().enumerate() {
            classes[word] = rank.min(class_count - 1);
        }
        let width = class_count + 1;
        let mut exchange = Self {
            classes,
            width,
            by_first: vec![0; width * width],
            by_second: vec![0; width * width],
            sizes: vec![0; width],
        };
        for (bigram, &times) in bigrams {
            let first = exchange.classes[bigram.first];
            let second = exchange.classes[bigram.second];
            exchange.count_pair(first, second, times as i32);
            exchange.sizes[first] += times;
        }
        exchange
    }

    /// Puts a word in its best class, and says whether that is a new one.
    fn move_to_best_class(&mut self, word: usize, neighbours: &Neighbours) -> bool {
        let neighbours = Neighbours {
            frequency: neighbours.frequency,
            after: self.summed_by_class(&neighbours.after),
            before: self.summed_by_class(&neighbours.before),
            repeats: neighbours.repeats,
        };
        let old_class = self.classes[word];
        self.count_word(&neighbours, old_class, -1);

        let mut best_class = old_class;
        let mut best_gain = self.gain_of_joining(&neighbours, old_class);
        let class_of_edge = self.width - 1;
        for class in 0..class_of_edge {
            let gain = self.gain_of_joining(&neighbours, class);
            if gain > best_gain + ROUNDING {
                best_class = class;
                best_gain = gain;
            }
        }

        self.count_word(&neighbours, best_class, 1);
        self.classes[word] = best_class;
        best_class != old_class
    }

    /// Turns counts of words into counts of their classes, leaving out those of 0.
    fn summed_by_class(&self, words: &[(usize, u32)]) -> Vec<(usize, u32)> {
        let mut sums = vec![0; self.width];
        for &(word, times) in words {
            sums[self.classes[word]] += times;
        }
        let by_class = sums.into_iter().enumerate();
        by_class.filter(|&(_, times)| times > 0).collect()
    }

    /// What the log likelihood gains when a word that is counted in no class joins `class`. That changes
    /// the class's row and column of n(c, d), and its size.
    fn gain_of_joining(&self, neighbours: &Neighbours, class: usize) -> f64 {
        let growth = |count: u32, by: u32| count_ln_count(count + by) - count_ln_count(count);
        let row = &self.by_first[class * self.width..];
        let column = &self.by_second[class * self.width..];

        // The row and the column meet in n(c, c), which must grow once, by all that falls in it.
        let mut within_class = neighbours.repeats;
        let mut gain_of_line = |line: &[u32], others: &[(usize, u32)]| {
            let mut gain = 0.0;
            for &(other, times) in others {
                if other == class {
                    within_class += times;
                } else {
                    gain += growth(line[other], times);
                }
            }
            gain
        };
        let of_row = gain_of_line(row, &neighbours.after);
        let of_column = gain_of_line(column, &neighbours.before);
        let of_diagonal = growth(row[class], within_class);
        of_row + of_column + of_diagonal - 2.0 * growth(self.sizes[class], neighbours.frequency)
    }

    /// Counts a word into a class if `sign` is 1, and out of it if `sign` is -1.
    fn count_word(&mut self, neighbours: &Neighbours, class: usize, sign: i32) {
        for &(other, times) in &neighbours.after {
            self.count_pair(class, other, sign * times as i32);
        }
        for &(other, times) in &neighbours.before {
            self.count_pair(other, class, sign * times as i32);
        }
        self.count_pair(class, class, sign * neighbours.repeats as i32);
        let size = &mut self.sizes[class];
        *size = size.wrapping_add_signed(sign * neighbours.frequency as i32);
    }

    fn count_pair(&mut self, first: usize, second: usize, times: i32) {
        let count = self.by_first[first * self.width + second].wrapping_add_signed(times);
        self.by_first[first * self.width + second] = count;
        self.by_second[second * self.width + first] = count;
    }
}

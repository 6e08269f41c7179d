//! Word classes that make a class bigram model most likely, by the exchange algorithm (Kneser and Ney 1993).

use std::cmp::Reverse;
use std::collections::BTreeMap;

use grammar_dsl::Cancel;
use rustc_hash::FxHashMap;

use super::numbers::count_ln_count;
use crate::corpus::Corpus;

const MOST_SWEEPS: usize = 12;

pub(crate) type Bigrams = BTreeMap<(usize, usize), u32>;

/// Neighbours, or their classes, with counts.
type Counts = Vec<(usize, u32)>;

struct Exchange {
    /// The last class holds only the edge of a sentence, which is the last word.
    classes: Vec<usize>,
    width: usize,
    /// Pairs of classes by the first and then the second, and the other way round.
    pairs: [Vec<u32>; 2],
    sizes: Vec<u32>,
}

/// Each word's class, below `count`. With no more words than that, each has its own.
pub(crate) fn word_classes(corpus: &Corpus, count: usize, cancel: &Cancel) -> Vec<usize> {
    let edge = corpus.vocabulary_size();
    let mut bigrams: FxHashMap<(usize, usize), u32> = FxHashMap::default();
    for sentence in corpus.sentences().take_while(|_| edge > count) {
        let words = || sentence.iter().map(|word| word.index());
        std::iter::once(edge)
            .chain(words())
            .zip(words().chain([edge]))
            .for_each(|pair| *bigrams.entry(pair).or_default() += 1);
    }
    classes_of(&bigrams.into_iter().collect(), edge, count, cancel)
}

/// The same from counts of pairs of words, which are below `edge`. That stands for the edge of a sentence.
pub(crate) fn classes_of(
    bigrams: &Bigrams,
    edge: usize,
    count: usize,
    cancel: &Cancel,
) -> Vec<usize> {
    if edge <= count {
        return (0..edge).collect();
    }
    let (mut neighbours, mut frequencies): (Vec<[Counts; 2]>, Vec<u32>) =
        (vec![Default::default(); edge + 1], vec![0; edge + 1]);
    for (&(first, second), &times) in bigrams {
        frequencies[first] += times;
        if first != second {
            neighbours[first][0].push((second, times));
            neighbours[second][1].push((first, times));
        }
    }
    let mut words: Vec<usize> = (0..edge).collect();
    words.sort_by_key(|&word| Reverse(frequencies[word]));
    let width = count + 1;
    let mut exchange = Exchange {
        classes: vec![count; edge + 1],
        width,
        pairs: [0, 1].map(|_| vec![0; width * width]),
        sizes: vec![0; width],
    };
    words
        .iter()
        .enumerate()
        .for_each(|(rank, &word)| exchange.classes[word] = rank.min(count - 1));
    for (&(first, second), &times) in bigrams {
        exchange.shift_pair(
            exchange.classes[first],
            exchange.classes[second],
            times as i32,
        );
        exchange.sizes[exchange.classes[first]] += times;
    }
    for _ in (0..MOST_SWEEPS).take_while(|_| !cancel.is_cancelled()) {
        let repeats = |word: usize| bigrams.get(&(word, word)).copied().unwrap_or(0);
        if words
            .iter()
            .filter(|&&word| {
                exchange.moves(word, &neighbours[word], frequencies[word], repeats(word))
            })
            .count()
            == 0
        {
            break;
        }
    }
    exchange.classes.truncate(edge);
    exchange.classes
}

impl Exchange {
    fn shift_pair(&mut self, first: usize, second: usize, by: i32) {
        for (side, at) in [first * self.width + second, second * self.width + first]
            .into_iter()
            .enumerate()
        {
            self.pairs[side][at] = self.pairs[side][at].wrapping_add_signed(by);
        }
    }

    /// Puts a word in its best class, and says whether that is a new one.
    fn moves(
        &mut self,
        word: usize,
        neighbours: &[Counts; 2],
        frequency: u32,
        repeats: u32,
    ) -> bool {
        let by_class: [Vec<u32>; 2] = neighbours.each_ref().map(|neighbours| {
            let mut counts = vec![0; self.width];
            neighbours
                .iter()
                .for_each(|&(other, times)| counts[self.classes[other]] += times);
            counts
        });
        let met = by_class.each_ref().map(|counts| {
            counts
                .iter()
                .copied()
                .enumerate()
                .filter(|&(_, times)| times > 0)
                .collect::<Counts>()
        });
        let shift = |exchange: &mut Self, class: usize, sign: i32| {
            met[0]
                .iter()
                .for_each(|&(other, times)| exchange.shift_pair(class, other, sign * times as i32));
            met[1]
                .iter()
                .for_each(|&(other, times)| exchange.shift_pair(other, class, sign * times as i32));
            exchange.shift_pair(class, class, sign * repeats as i32);
            exchange.sizes[class] =
                exchange.sizes[class].wrapping_add_signed(sign * frequency as i32);
        };
        let old = self.classes[word];
        shift(self, old, -1);
        let growth = |count: u32, by: u32| count_ln_count(count + by) - count_ln_count(count);
        let gain = |class: usize| {
            let side = |side: usize| {
                let others = met[side].iter().filter(|&&(other, _)| other != class);
                others
                    .map(|&(other, times)| {
                        growth(self.pairs[side][class * self.width + other], times)
                    })
                    .sum::<f64>()
            };
            let within = growth(
                self.pairs[0][class * (self.width + 1)],
                by_class[0][class] + by_class[1][class] + repeats,
            );
            side(0) + side(1) + within - 2.0 * growth(self.sizes[class], frequency)
        };
        let better = |best: (usize, f64), class: usize| {
            Some((class, gain(class)))
                .filter(|new| new.1 > best.1 + 1e-9)
                .unwrap_or(best)
        };
        let (new, _) = (0..self.width - 1).fold((old, gain(old)), better);
        shift(self, new, 1);
        self.classes[word] = new;
        new != old
    }
}

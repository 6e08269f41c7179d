//! The Rényi divergence for a finite sample.
//!
//! In section 4.1, each context l□r bounds the weight with which `[[a]]` yields a string v, by
//! E(a) · n(l v r) / n(l a r), and the least such bound is the weight itself. Any set of contexts gives a bound in
//! the same way. So the least ratio is taken over local windows, and pooled over all that chance cannot tell from
//! it. The words of an anchor's equivalence class all count as the anchor.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::contexts::{Contexts, WINDOW_WIDTHS, Window};
use super::lexicon::Lexicon;
use crate::corpus::Corpus;

// These were chosen by trial.
/// An anchor is compared with other strings in so many of its most frequent windows.
const WINDOWS_FOR_AN_ANCHOR: usize = 400;
/// How many standard deviations a count may be off by chance.
const DEVIATIONS: f64 = 3.0;
/// How many times the windows are pooled again, around the ratio of the last pool.
const POOLING_ROUNDS: usize = 5;

/// The occurrences of one string of anchors.
#[derive(Default)]
pub(super) struct StringCounts {
    in_windows: FxHashMap<Window, f64>,
    as_a_sentence: f64,
}

/// By the string, in which each anchor is given by its position.
pub(super) type Strings = BTreeMap<Vec<usize>, StringCounts>;

/// What the contexts say of a nonterminal and a string of nonterminals.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    /// How many occurrences of the string it rests on.
    pub(super) evidence: f64,
    /// The bottom-up weight with which the one derives the other, in any number of steps.
    pub(super) weight: f64,
}

pub(super) struct Estimator<'a> {
    corpus: &'a Corpus,
    contexts: &'a Contexts,
    lexicon: &'a Lexicon,
    /// For each anchor, E(a): how often it occurs in a sentence, on average.
    expected: Vec<f64>,
    /// For each anchor, its most frequent windows, and how often it stands in each.
    frequent_windows: Vec<Vec<(Window, f64)>>,
}

impl<'a> Estimator<'a> {
    pub(super) fn new(corpus: &'a Corpus, contexts: &'a Contexts, lexicon: &'a Lexicon) -> Self {
        let anchor_count = lexicon.anchors.len();
        let mut estimator = Self {
            corpus,
            contexts,
            lexicon,
            expected: vec![0.0; anchor_count],
            frequent_windows: vec![Vec::new(); anchor_count],
        };
        for entry in &lexicon.entries {
            if let Some(anchor) = entry.equivalent_anchor {
                estimator.expected[anchor] += entry.count / corpus.len() as f64;
            }
        }
        for (string, counts) in estimator.count_strings(1, |_| true) {
            let mut windows: Vec<(Window, f64)> = counts.in_windows.into_iter().collect();
            windows.sort_by_key(|&(window, count)| (Reverse(count as u64), window));
            windows.truncate(WINDOWS_FOR_AN_ANCHOR);
            estimator.frequent_windows[string[0]] = windows;
        }
        estimator
    }

    /// The strings of so many anchors that the corpus has.
    pub(super) fn strings_of_length(&self, length: usize) -> Strings {
        let frequent = self.frequent_windows.iter().flatten();
        let wanted: FxHashSet<Window> = frequent.map(|&(window, _)| window).collect();
        self.count_strings(length, |window| wanted.contains(&window))
    }

    fn count_strings(&self, length: usize, is_wanted: impl Fn(Window) -> bool) -> Strings {
        let anchor_of = |&word| self.lexicon.entry(word).equivalent_anchor;
        let mut strings: FxHashMap<Vec<usize>, StringCounts> = FxHashMap::default();
        for words in self.corpus.sentences() {
            for (start, part) in words.windows(length).enumerate() {
                let Some(string) = part.iter().map(anchor_of).collect() else {
                    continue;
                };
                let counts = strings.entry(string).or_default();
                if length == words.len() {
                    counts.as_a_sentence += 1.0;
                }
                for window in self.contexts.windows(words, start..start + length) {
                    if is_wanted(window) {
                        *counts.in_windows.entry(window).or_default() += 1.0;
                    }
                }
            }
        }
        strings.into_iter().collect()
    }

    /// A string's bound under the start symbol, and then under each anchor's nonterminal.
    ///
    /// To make it a weight over nonterminals, the weight of the words is divided by the product of their E(b).
    pub(super) fn bounds(&self, string: &[usize], counts: &StringCounts) -> Vec<Bound> {
        let expected_apart: f64 = string.iter().map(|&anchor| self.expected[anchor]).product();
        // The start symbol has only the empty context, which every sentence is in.
        let mut bounds = vec![Bound {
            evidence: counts.as_a_sentence,
            weight: counts.as_a_sentence / self.corpus.len() as f64 / expected_apart,
        }];
        for (windows, expected) in self.frequent_windows.iter().zip(&self.expected) {
            let mut ratios = Vec::with_capacity(windows.len());
            for &(window, of_anchor) in windows {
                let of_string = counts.in_windows.get(&window).copied().unwrap_or(0.0);
                ratios.push(Ratio {
                    of_string,
                    of_anchor,
                });
            }
            let least = pooled_least_ratio(&ratios);
            bounds.push(Bound {
                // Each occurrence is counted once for each width of window.
                evidence: least.of_string / WINDOW_WIDTHS as f64,
                weight: least.value() * expected / expected_apart,
            });
        }
        bounds
    }
}

/// The counts of a string and of an anchor, in the same windows.
#[derive(Clone, Copy)]
struct Ratio {
    of_string: f64,
    of_anchor: f64,
}

impl Ratio {
    /// In no windows. Its value is 0.
    const EMPTY: Self = Self {
        of_string: 0.0,
        of_anchor: f64::MIN_POSITIVE,
    };

    fn value(self) -> f64 {
        self.of_string / self.of_anchor
    }

    /// The greatest true ratio that these counts are likely to come from. The 1 allows for a count of 0.
    fn upper_limit(self) -> f64 {
        shifted(self.of_string + 1.0, DEVIATIONS) / shifted(self.of_anchor, -DEVIATIONS)
    }

    /// Whether these counts could come from a true ratio that is no greater than this one.
    ///
    /// Both counts vary. The square root of the anchor's is scaled by √ratio, so the difference of the two
    /// roots has 1 + ratio times the variance of one.
    fn could_be_at_most(self, ratio: f64) -> bool {
        let deviations = DEVIATIONS * (1.0 + ratio).sqrt();
        self.of_string <= shifted(ratio * self.of_anchor, deviations)
    }
}

/// A Poisson count, moved up by so many standard deviations. Its square root has a deviation of about a half,
/// whatever its mean.
fn shifted(count: f64, deviations: f64) -> f64 {
    (count.sqrt() + deviations / 2.0).max(0.0).powi(2)
}

/// The least of some ratios, with the counts of all that could be as low. The least alone would be too low, since of
/// many windows some lack the string by chance.
fn pooled_least_ratio(ratios: &[Ratio]) -> Ratio {
    let limits = ratios.iter().map(|ratio| ratio.upper_limit());
    let mut least = limits.fold(f64::INFINITY, f64::min);
    let mut pool = Ratio::EMPTY;
    for _ in 0..POOLING_ROUNDS {
        pool = Ratio::EMPTY;
        for ratio in ratios {
            if ratio.could_be_at_most(least) {
                pool.of_string += ratio.of_string;
                pool.of_anchor += ratio.of_anchor;
            }
        }
        least = least.min(pool.value());
    }
    pool
}

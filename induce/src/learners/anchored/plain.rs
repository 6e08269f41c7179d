//! Algorithms 1 and 2, with the paper's own estimators.

use rustc_hash::FxHashMap;

use super::Estimate;
use crate::corpus::Corpus;
use crate::learners::common::untyped::rules::{Sym, start_symbol, symbols_of};
use crate::learners::common::untyped::shortest::{Bodies, Chart};
use crate::learners::{LearnError, Run};
use crate::message::{Hint, Message};

const MOST_CANDIDATES: f64 = 2e7;

/// A whole context, and how often its word stands in it.
struct Context {
    left: Vec<Sym>,
    right: Vec<Sym>,
    count: f64,
}

struct Sample {
    sentences: FxHashMap<Vec<Sym>, f64>,
    /// For each word, and last for the start symbol s: how often it occurs in a sentence, on average.
    expected: Vec<f64>,
    /// For each of them, its contexts of at least √N.
    contexts: Vec<Vec<Context>>,
}

impl Sample {
    fn new(corpus: &Corpus) -> Self {
        let (size, words) = (corpus.len() as f64, corpus.vocabulary_size());
        let mut sample = Self {
            sentences: FxHashMap::default(),
            expected: vec![0.0; words],
            contexts: (0..words).map(|_| Vec::new()).collect(),
        };
        for (sentence, count) in corpus.distinct_sentences() {
            let (sentence, count) = (symbols_of(sentence), count as f64);
            for (at, &word) in sentence.iter().enumerate() {
                sample.expected[word as usize] += count / size;
                if count >= size.sqrt()
                    && sentence.len() <= grammar_dsl::chart::Parser::DEFAULT_MAX_WORDS
                {
                    sample.contexts[word as usize].push(Context {
                        left: sentence[..at].to_vec(),
                        right: sentence[at + 1..].to_vec(),
                        count,
                    });
                }
            }
            sample.sentences.insert(sentence, count);
        }
        sample.expected.push(1.0);
        sample.contexts.push(vec![Context {
            left: Vec::new(),
            right: Vec::new(),
            count: size,
        }]);
        sample
    }

    fn count(&self, context: &Context, middle: &[Sym]) -> f64 {
        self.sentences
            .get(&[&context.left, middle, &context.right].concat())
            .copied()
            .unwrap_or(0.0)
    }

    /// B(u ‖ V): whether each frequent context of `word` is seen with one of `others`.
    fn is_within(&self, word: Sym, others: &[Sym]) -> bool {
        self.contexts[word as usize].iter().all(|context| {
            others
                .iter()
                .any(|&other| self.count(context, &[other]) > 0.0)
        })
    }

    /// E(v) exp(-R(a ‖ v)): the weight with which `[[anchor]]` yields the words. E(v) cancels.
    fn weight(&self, anchor: Sym, words: &[Sym]) -> f64 {
        let ratios = self.contexts[anchor as usize]
            .iter()
            .map(|context| self.count(context, words) / context.count);
        ratios.reduce(f64::min).unwrap_or(0.0) * self.expected[anchor as usize]
    }

    /// Algorithm 1: the anchors, and each lexical rule as the anchor's position and the word.
    fn anchors(&self, run: &Run<'_>) -> (Vec<Sym>, Vec<(usize, Sym)>) {
        let mut open: Vec<Sym> = (0..self.expected.len() as Sym - 1).collect();
        open.sort_by(|&a, &b| self.expected[b as usize].total_cmp(&self.expected[a as usize]));
        // Every test is empty for a word with no frequent context, so it can be no anchor.
        let mut rare: Vec<Sym> = open
            .extract_if(.., |word| self.contexts[*word as usize].is_empty())
            .collect();
        let (mut anchors, mut lexical): (Vec<Sym>, Vec<(usize, Sym)>) = Default::default();
        let below = |anchors: &[Sym], word: Sym| -> Vec<usize> {
            (0..anchors.len())
                .filter(|&at| self.is_within(anchors[at], &[word]))
                .collect()
        };
        while !open.is_empty() && !run.is_cancelled() {
            let is_smaller = |b: Sym, a: Sym| self.is_within(b, &[a]) && !self.is_within(a, &[b]);
            let mut minimal: Vec<Sym> = open
                .iter()
                .copied()
                .filter(|&a| !open.iter().any(|&b| is_smaller(b, a)))
                .collect();
            // Estimates need not be transitive.
            minimal.extend(minimal.is_empty().then_some(open[0]));
            while let Some(&anchor) = minimal.first() {
                let class: Vec<Sym> = minimal
                    .extract_if(.., |&mut b| {
                        self.is_within(anchor, &[b]) && self.is_within(b, &[anchor])
                    })
                    .collect();
                open.retain(|word| !class.contains(word));
                lexical.extend(class.into_iter().map(|word| (anchors.len(), word)));
                anchors.push(anchor);
            }
            open.retain(|&word| {
                let parents = below(&anchors, word);
                let is_essential = !self.is_within(
                    word,
                    &parents.iter().map(|&at| anchors[at]).collect::<Vec<Sym>>(),
                );
                lexical.extend(
                    parents
                        .into_iter()
                        .filter(|_| !is_essential)
                        .map(|at| (at, word)),
                );
                is_essential
            });
        }
        rare.drain(..).for_each(|word| {
            lexical.extend(below(&anchors, word).into_iter().map(|at| (at, word)))
        });
        (anchors, lexical)
    }
}

/// Algorithm 2.
pub(super) fn estimate(
    corpus: &Corpus,
    rank: usize,
    run: &Run<'_>,
) -> Result<Estimate, LearnError> {
    let sample = Sample::new(corpus);
    let (anchors, lexical) = sample.anchors(run);
    let count = anchors.len();
    if (count as f64).powi(rank as i32 + 1) > MOST_CANDIDATES {
        let cause = format!("{count} anchors make too many rules of rank {rank} to try; lower ");
        return Err((Message::from(cause) + Hint::OptionName("rank")).into());
    }
    let mut estimate = Estimate::new(corpus, anchors.clone());
    for (at, word) in lexical {
        estimate.weights.add(
            estimate.nonterminal(at),
            &[word],
            sample.weight(anchors[at], &[word]),
        );
    }
    let parents: Vec<(Sym, Sym)> = std::iter::once((start_symbol(corpus), start_symbol(corpus)))
        .chain((0..count).map(|at| (estimate.nonterminal(at), anchors[at])))
        .collect();
    let (mut chart, mut shorter_rules) = (Chart::default(), 0);
    for length in 1..=rank {
        run.report(
            length as f64 / (rank + 1) as f64,
            format_args!("rules of {length} for {count} anchors"),
        );
        let shorter = Bodies::new(
            estimate
                .weights
                .iter()
                .filter(|&(_, weight)| weight > 0.0)
                .map(|(rule, _)| (rule, 0.0)),
        );
        for number in (0..count.pow(length as u32)).take_while(|_| !run.is_cancelled()) {
            let (body, words): (Vec<Sym>, Vec<Sym>) = (0..length as u32)
                .map(|place| parents[1 + number / count.pow(place) % count])
                .unzip();
            let frequency: f64 = words
                .iter()
                .map(|&word| sample.expected[word as usize])
                .product();
            chart.fill(&shorter, &body, length, None);
            for &(lhs, anchor) in parents
                .iter()
                .filter(|(lhs, _)| chart.derivation(*lhs).is_none())
            {
                let weight = sample.weight(anchor, &words) / frequency;
                if weight > 0.0 {
                    estimate.weights.add(lhs, &body, weight);
                }
            }
        }
        let checked = std::mem::replace(&mut shorter_rules, estimate.weights.0.len());
        estimate.drop_redundant((checked..shorter_rules).rev());
    }
    Ok(estimate)
}

//! Algorithm 1 for a finite sample.
//!
//! A word's distribution over contexts is a mixture of those of its nonterminals, so the essential words of
//! Definition 7 are the vertices of the cloud of all words. They are found one by one, as the word that is
//! furthest from the span of the others by more than chance explains (Arora et al. 2013).

use rayon::prelude::*;

use super::contexts::Contexts;
use crate::learners::Run;
use crate::learners::common::untyped::rules::Sym;

const MOST_ANCHORS: usize = 40;
const MOST_CANDIDATES: usize = 1000;
const LEAST_COUNT: f64 = 20.0;
/// A word this pure stands in for its nonterminal, as the anchor does.
const PURE: f64 = 0.9;

pub(super) struct Lexicon {
    pub(super) anchors: Vec<Sym>,
    /// For each word: how often it occurs, and the share of that under each anchor's nonterminal.
    pub(super) words: Vec<(f64, Vec<f64>)>,
    /// For each word, the anchor whose equivalence class it is in.
    pub(super) classes: Vec<Option<usize>>,
}

/// A word's distribution, scaled so that squared distance is chi-square against the distribution of all.
struct Point {
    entries: Vec<(usize, f64)>,
    count: f64,
    /// The mean and standard deviation of the squared distance that sampling alone puts on it.
    noise: (f64, f64),
}

impl Point {
    fn dot(&self, other: &[f64]) -> f64 {
        self.entries
            .iter()
            .map(|&(cell, value)| value * other[cell])
            .sum()
    }
}

/// Some points, as vertices.
struct Frame<'a> {
    points: Vec<&'a Point>,
    dense: Vec<Vec<f64>>,
    products: Vec<Vec<f64>>,
}

impl<'a> Frame<'a> {
    fn new(points: Vec<&'a Point>, cells: usize) -> Self {
        let spread = |point: &&Point| {
            let mut dense = vec![0.0; cells];
            point
                .entries
                .iter()
                .for_each(|&(cell, value)| dense[cell] = value);
            dense
        };
        let dense: Vec<Vec<f64>> = points.iter().map(spread).collect();
        let products = points
            .iter()
            .map(|point| dense.iter().map(|other| point.dot(other)).collect())
            .collect();
        Self {
            points,
            dense,
            products,
        }
    }

    /// The combination nearest to a point, with no coefficient below `least`, by coordinate descent; and how
    /// far the squared distance to it exceeds `deviations` of chance.
    fn fit(&self, point: &Point, least: f64, deviations: f64) -> (Vec<f64>, f64) {
        let targets: Vec<f64> = self.dense.iter().map(|vertex| point.dot(vertex)).collect();
        let mut shares = vec![0.0; targets.len()];
        let fitted = |shares: &[f64], at: usize| {
            self.products[at]
                .iter()
                .zip(shares)
                .map(|(a, b)| a * b)
                .sum::<f64>()
        };
        for _ in 0..500 {
            let mut moved = 0.0;
            for at in 0..shares.len() {
                let new = (shares[at]
                    + (targets[at] - fitted(&shares, at)) / self.products[at][at])
                    .max(least);
                moved += (new - std::mem::replace(&mut shares[at], new)).abs();
            }
            if moved < 1e-5 {
                break;
            }
        }
        let length: f64 = point.entries.iter().map(|(_, value)| value * value).sum();
        let distance = length
            + (0..shares.len())
                .map(|at| shares[at] * (fitted(&shares, at) - 2.0 * targets[at]))
                .sum::<f64>();
        let chance = |point: &Point| point.noise.0 + deviations * point.noise.1;
        let inherited: f64 = self
            .points
            .iter()
            .zip(&shares)
            .map(|(vertex, share)| share * share * chance(vertex))
            .sum();
        (shares, distance - chance(point) - inherited)
    }
}

fn points(contexts: &Contexts) -> Vec<Point> {
    let mut sizes = vec![0.0; contexts.cells];
    contexts
        .counts
        .iter()
        .flatten()
        .for_each(|&(cell, count)| sizes[cell] += count);
    let total: f64 = sizes.iter().sum();
    let point = |counts: &Vec<(usize, f64)>| {
        let count: f64 = counts.iter().map(|(_, count)| count).sum();
        let entries = counts
            .iter()
            .map(|&(cell, times)| (cell, times / count / (sizes[cell] / total).sqrt()))
            .collect();
        let variances = || {
            counts
                .iter()
                .map(|&(cell, times)| times / count / count / (sizes[cell] / total))
        };
        Point {
            entries,
            count,
            noise: (
                variances().sum(),
                (2.0 * variances().map(|variance| variance * variance).sum::<f64>()).sqrt(),
            ),
        }
    };
    contexts.counts.iter().map(point).collect()
}

pub(super) fn lexicon(contexts: &Contexts, deviations: f64, run: &Run<'_>) -> Lexicon {
    let points = points(contexts);
    let mut candidates: Vec<usize> = (0..points.len())
        .filter(|&word| points[word].count >= LEAST_COUNT)
        .collect();
    candidates.sort_by(|&a, &b| points[b].count.total_cmp(&points[a].count));
    candidates.truncate(MOST_CANDIDATES);
    let frame = |words: &[usize]| {
        Frame::new(
            words.iter().map(|&word| &points[word]).collect(),
            contexts.cells,
        )
    };
    let furthest_from = |words: &[usize]| {
        let frame = frame(words);
        let excesses: Vec<f64> = candidates
            .par_iter()
            .map(|&word| frame.fit(&points[word], f64::NEG_INFINITY, deviations).1)
            .collect();
        let significant = candidates
            .iter()
            .zip(excesses)
            .filter(|(word, excess)| *excess > 0.0 && !words.contains(word));
        significant
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(&word, _)| word)
    };
    let mut anchors: Vec<usize> = Vec::new();
    while anchors.len() < MOST_ANCHORS
        && !run.is_cancelled()
        && let Some(word) = furthest_from(&anchors)
    {
        anchors.push(word);
        run.report(0.1, format_args!("{} anchors", anchors.len()));
    }
    // An early choice was made against few others, so each is made again against all.
    for _ in (0..2 * anchors.len()).take_while(|_| !run.is_cancelled()) {
        anchors.drain(..anchors.len().min(1));
        anchors.extend(furthest_from(&anchors));
    }

    let (all, each) = (
        frame(&anchors),
        anchors
            .iter()
            .map(|&anchor| frame(&[anchor]))
            .collect::<Vec<Frame<'_>>>(),
    );
    let describe = |point: &Point| {
        let (mut shares, _) = all.fit(point, 0.0, deviations);
        let total = shares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        shares.iter_mut().for_each(|share| *share /= total);
        let is_equivalent = |&at: &usize| {
            point.count >= LEAST_COUNT
                && shares[at] >= PURE
                && each[at].fit(point, 0.0, deviations).1 <= 0.0
        };
        let class = (0..anchors.len()).find(is_equivalent);
        ((point.count, shares), class)
    };
    let (words, classes) = points.par_iter().map(describe).unzip();
    Lexicon {
        anchors: anchors.iter().map(|&word| word as Sym).collect(),
        words,
        classes,
    }
}

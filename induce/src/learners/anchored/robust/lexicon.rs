//! Algorithm 1 for a finite sample.
//!
//! A word's distribution over contexts is a mixture of those of its nonterminals, so the essential words of
//! Definition 7 are the vertices of the cloud of all words. They are found one by one, as the word that is
//! furthest from the span of the others by more than chance explains (Arora et al. 2013).

use grammar_dsl::TerminalId;
use rayon::prelude::*;

use super::DONE_WITH_ANCHORS;
use super::contexts::Contexts;
use super::geometry::{Basis, Coefficients, Point};
use crate::learners::Run;

/// Data outside the class can have any number of vertices. This bounds the time that they take.
const MOST_ANCHORS: usize = 40;
/// Only the most frequent words are tried as anchors, which also bounds the time.
const MOST_CANDIDATES: usize = 1000;

// These three were chosen by trial.
/// A rarer word has too few contexts to be an anchor, or to stand in for one.
const LEAST_COUNT: f64 = 20.0;
/// A word needs this share of its tokens under one nonterminal to stand in for that one's anchor.
const LEAST_PURITY: f64 = 0.9;
/// How many times each anchor is chosen again.
const REVISIONS: usize = 2;

pub(super) struct Lexicon {
    pub(super) anchors: Vec<TerminalId>,
    /// For each word of the corpus.
    pub(super) entries: Vec<Entry>,
}

/// How a word is related to the anchors, which are named by their positions.
pub(super) struct Entry {
    /// How often it occurs.
    pub(super) count: f64,
    /// The share of that under each anchor's nonterminal.
    pub(super) shares: Vec<f64>,
    /// The anchor whose equivalence class it is in, if chance cannot tell it from one.
    pub(super) equivalent_anchor: Option<usize>,
}

impl Lexicon {
    /// A distance counts once it is so many standard `deviations` above what chance would give.
    pub(super) fn find(contexts: &Contexts, deviations: f64, run: &Run<'_>) -> Self {
        let cloud = Cloud {
            points: Point::of_words(contexts),
            cell_count: contexts.cell_count,
            deviations,
        };
        let anchors = cloud.vertices(run);
        let entries = cloud.entries(&anchors);
        Self { anchors, entries }
    }

    pub(super) fn entry(&self, word: TerminalId) -> &Entry {
        &self.entries[word.index()]
    }
}

/// The points of all words.
struct Cloud {
    points: Vec<Point>,
    cell_count: usize,
    deviations: f64,
}

impl Cloud {
    fn point(&self, word: TerminalId) -> &Point {
        &self.points[word.index()]
    }

    fn basis(&self, words: &[TerminalId]) -> Basis<'_> {
        let points = words.iter().map(|&word| self.point(word)).collect();
        Basis::new(points, self.cell_count)
    }

    fn vertices(&self, run: &Run<'_>) -> Vec<TerminalId> {
        let candidates = self.candidates();
        let mut anchors = Vec::new();
        while anchors.len() < MOST_ANCHORS && !run.is_cancelled() {
            let Some(word) = self.furthest_from(&anchors, &candidates) else {
                break;
            };
            anchors.push(word);
            run.report(DONE_WITH_ANCHORS, format_args!("{} anchors", anchors.len()));
        }
        // An early choice was made against few others, so each is made again against all. The oldest anchor
        // leaves, and the furthest word from the rest, which may be the same one, comes last.
        for _ in 0..REVISIONS * anchors.len() {
            if run.is_cancelled() {
                break;
            }
            if !anchors.is_empty() {
                anchors.remove(0);
            }
            if let Some(word) = self.furthest_from(&anchors, &candidates) {
                anchors.push(word);
            }
        }
        anchors
    }

    /// The words that may be anchors, the most frequent first.
    fn candidates(&self) -> Vec<TerminalId> {
        let mut words: Vec<TerminalId> = (0..self.points.len())
            .map(TerminalId::from_index)
            .filter(|&word| self.point(word).count >= LEAST_COUNT)
            .collect();
        words.sort_by(|&a, &b| self.point(b).count.total_cmp(&self.point(a).count));
        words.truncate(MOST_CANDIDATES);
        words
    }

    /// The candidate that is furthest from the span of the anchors, if any is further than chance explains.
    fn furthest_from(
        &self,
        anchors: &[TerminalId],
        candidates: &[TerminalId],
    ) -> Option<TerminalId> {
        let basis = self.basis(anchors);
        let excess_of = |&word: &TerminalId| {
            let fit = basis.fit(self.point(word), Coefficients::Any, self.deviations);
            fit.excess
        };
        let excesses: Vec<f64> = candidates.par_iter().map(excess_of).collect();

        let mut furthest = None;
        let mut greatest_excess = 0.0;
        for (&word, excess) in candidates.iter().zip(excesses) {
            if excess > 0.0 && excess >= greatest_excess && !anchors.contains(&word) {
                furthest = Some(word);
                greatest_excess = excess;
            }
        }
        furthest
    }

    /// Each word as a mixture of the anchors.
    fn entries(&self, anchors: &[TerminalId]) -> Vec<Entry> {
        let together = self.basis(anchors);
        let alone: Vec<Basis<'_>> = anchors
            .iter()
            .map(|&anchor| self.basis(&[anchor]))
            .collect();
        let entry = |point: &Point| {
            let mixture =
                |basis: &Basis<'_>| basis.fit(point, Coefficients::NotNegative, self.deviations);
            let mut shares = mixture(&together).coefficients;
            let total = shares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            for share in &mut shares {
                *share /= total;
            }
            let is_equivalent = |&anchor: &usize| {
                point.count >= LEAST_COUNT
                    && shares[anchor] >= LEAST_PURITY
                    && mixture(&alone[anchor]).excess <= 0.0
            };
            Entry {
                count: point.count,
                equivalent_anchor: (0..anchors.len()).find(is_equivalent),
                shares,
            }
        };
        self.points.par_iter().map(entry).collect()
    }
}

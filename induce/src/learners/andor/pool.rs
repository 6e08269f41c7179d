//! Finds And-Or fragments that raise the posterior, by hill-climbing from random bigrams (appendix B).

use std::cmp::Reverse;

use rand::Rng;
use rand::distr::weighted::WeightedIndex;
use rand::seq::IndexedRandom;

use super::fragment::Leaves;
use super::gain::posterior_gain;
use super::memory::Memory;
use super::occurrences::Occurrences;
use crate::learners::common::symbols::Sym;

/// One gain counts as greater than another only if it is so by more than rounding could make it.
const ROUNDING: f64 = 1e-9;
/// With fewer Or symbols, a fragment would shorten no sentence.
const FEWEST_ORS: usize = 2;

// These bound the time of a climb. The paper gives no values, and they were chosen by trial.
const MOST_ORS: usize = 8;
const MOST_STEPS: usize = 40;
/// How many of the most frequent symbols in a place are tried as new leaves.
const LEAVES_TRIED: usize = 10;
/// How many of the most frequent neighbours are each tried as a new Or symbol.
const ORS_TRIED: usize = 3;

/// A fragment that is not yet in the grammar.
pub(super) struct Candidate {
    pub(super) ors: Vec<Leaves>,
    /// What it would add to the log posterior.
    gain: f64,
}

/// Distinct fragments that each raise the posterior of one grammar.
pub(super) struct Pool {
    candidates: Vec<Candidate>,
}

impl Pool {
    /// From so many `climbs`, which is the paper's K.
    pub(super) fn new(memory: &Memory, alpha: f64, climbs: u16, rng: &mut impl Rng) -> Self {
        let climber = Climber {
            occurrences: Occurrences::new(memory.shapes()),
            alpha,
        };
        let mut candidates: Vec<Candidate> = Vec::new();
        for _ in 0..climbs {
            let Some(&place) = climber.occurrences.bigrams().choose(rng) else {
                break;
            };
            let bigram = &climber.occurrences.symbols_from(place)[..2];
            let found = climber.climb_from(bigram);
            let is_new = candidates.iter().all(|known| known.ors != found.ors);
            if is_new && found.gain > ROUNDING {
                candidates.push(found);
            }
        }
        Self { candidates }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.candidates.is_empty()
    }

    /// Takes a fragment out at random, in proportion to its gain in the log posterior.
    pub(super) fn draw(&mut self, rng: &mut impl Rng) -> Option<Candidate> {
        let gains = self.candidates.iter().map(|candidate| candidate.gain);
        let position = rng.sample(WeightedIndex::new(gains).ok()?);
        Some(self.candidates.swap_remove(position))
    }

    pub(super) fn into_best(self) -> Option<Candidate> {
        best_of(self.candidates)
    }
}

fn best_of(candidates: impl IntoIterator<Item = Candidate>) -> Option<Candidate> {
    candidates
        .into_iter()
        .max_by(|a, b| a.gain.total_cmp(&b.gain))
}

struct Climber<'a> {
    occurrences: Occurrences<'a>,
    alpha: f64,
}

impl Climber<'_> {
    /// Adds and removes leaves and Or symbols for as long as the gain rises.
    fn climb_from(&self, bigram: &[Sym]) -> Candidate {
        let mut candidate = self.measured(bigram.iter().map(|&leaf| vec![leaf]).collect());
        for _ in 0..MOST_STEPS {
            let gain_before = candidate.gain;
            for offset in 0..candidate.ors.len() {
                self.improve_leaves(&mut candidate, offset);
            }
            let resized = self.resizings(&candidate.ors).into_iter();
            if let Some(best) = best_of(resized.map(|ors| self.measured(ors)))
                && best.gain > candidate.gain + ROUNDING
            {
                candidate = best;
            }
            if candidate.gain <= gain_before {
                break;
            }
        }
        self.normalize(&mut candidate.ors);
        candidate
    }

    fn measured(&self, ors: Vec<Leaves>) -> Candidate {
        let places = self.occurrences.matches(&ors, None);
        let gain = posterior_gain(&self.occurrences, places, ors.len(), self.alpha);
        Candidate { ors, gain }
    }

    /// Tries to take each leaf out of one Or symbol, and to put in each of the most frequent other symbols that
    /// stand in its place. Each change that gains is kept.
    fn improve_leaves(&self, candidate: &mut Candidate, offset: usize) {
        let length = candidate.ors.len();
        // The matches of the other Or symbols are the same for all these changes.
        let places = self.occurrences.matches(&candidate.ors, Some(offset));
        let fillers: Vec<Sym> = places
            .iter()
            .map(|&place| self.occurrences.symbols_from(place)[offset])
            .collect();

        let mut to_try = candidate.ors[offset].clone();
        let others = fillers
            .iter()
            .copied()
            .filter(|filler| !to_try.contains(filler));
        to_try.extend(most_frequent(others.collect(), LEAVES_TRIED));
        for leaf in to_try {
            let leaves = toggled(&candidate.ors[offset], leaf);
            if leaves.is_empty() {
                continue;
            }
            let matches = places
                .iter()
                .zip(&fillers)
                .filter_map(|(&place, filler)| leaves.contains(filler).then_some(place));
            let gain = posterior_gain(&self.occurrences, matches, length, self.alpha);
            if gain > candidate.gain + ROUNDING {
                candidate.ors[offset] = leaves;
                candidate.gain = gain;
            }
        }
    }

    /// The fragment with one Or symbol less or more, at either end.
    fn resizings(&self, ors: &[Leaves]) -> Vec<Vec<Leaves>> {
        let mut resizings = Vec::new();
        if ors.len() > FEWEST_ORS {
            resizings.push(ors[1..].to_vec());
            resizings.push(ors[..ors.len() - 1].to_vec());
        }
        if ors.len() >= MOST_ORS {
            return resizings;
        }

        let mut on_the_left = Vec::new();
        let mut on_the_right = Vec::new();
        for place in self.occurrences.matches(ors, None) {
            if let Some(before) = place.before(1) {
                on_the_left.push(self.occurrences.symbols_from(before)[0]);
            }
            if let Some(&after) = self.occurrences.symbols_from(place).get(ors.len()) {
                on_the_right.push(after);
            }
        }
        for leaves in new_ors(on_the_left) {
            resizings.push([&[leaves], ors].concat());
        }
        for leaves in new_ors(on_the_right) {
            resizings.push([ors, &[leaves]].concat());
        }
        resizings
    }

    /// Drops the leaves that no configuration in memory has, and sorts the rest, so that climbs which end at the
    /// same fragment compare equal.
    fn normalize(&self, ors: &mut [Leaves]) {
        let places = self.occurrences.matches(ors, None);
        for (offset, leaves) in ors.iter_mut().enumerate() {
            let filler_at = |&place| self.occurrences.symbols_from(place)[offset];
            leaves.retain(|&leaf| places.iter().map(filler_at).any(|filler| filler == leaf));
            leaves.sort_unstable();
        }
    }
}

/// The leaves without `leaf` if it is among them, and otherwise with it.
fn toggled(leaves: &[Sym], leaf: Sym) -> Leaves {
    let mut toggled = leaves.to_vec();
    if leaves.contains(&leaf) {
        toggled.retain(|&other| other != leaf);
    } else {
        toggled.push(leaf);
    }
    toggled
}

/// The Or symbols to try where a fragment has these neighbours: the most frequent ones singly, and many together.
fn new_ors(neighbours: Vec<Sym>) -> Vec<Leaves> {
    let frequent = most_frequent(neighbours, LEAVES_TRIED);
    let mut ors: Vec<Leaves> = frequent
        .iter()
        .take(ORS_TRIED)
        .map(|&leaf| vec![leaf])
        .collect();
    if frequent.len() > 1 {
        ors.push(frequent);
    }
    ors
}

/// Up to `count` distinct symbols, the most frequent first.
fn most_frequent(mut symbols: Vec<Sym>, count: usize) -> Vec<Sym> {
    symbols.sort_unstable();
    let mut runs: Vec<&[Sym]> = symbols.chunk_by(PartialEq::eq).collect();
    runs.sort_by_key(|run| Reverse(run.len()));
    runs.into_iter().take(count).map(|run| run[0]).collect()
}

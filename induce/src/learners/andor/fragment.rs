//! Finds And-Or fragments that raise the posterior (appendices A and B).

use std::cmp::Reverse;
use std::hash::BuildHasher;

use rand::Rng;
use rand::seq::IndexedRandom;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::learners::common::numbers::count_ln_count;
use crate::learners::common::untyped::rules::Sym;

/// For each Or symbol of a fragment, its leaves in order.
pub(super) type Ors = Vec<Vec<Sym>>;

const MOST_ORS: usize = 8;
const MOST_STEPS: usize = 40;
/// How many of the most frequent symbols are tried as a new leaf or Or symbol in each place.
const LEAVES_TRIED: usize = 10;
const ORS_TRIED: usize = 3;

/// A configuration in a sentence: the sentence, and where it begins.
type Place = (u32, u32);

pub(super) struct Finder<'a> {
    sentences: Vec<(&'a [Sym], u32)>,
    /// For each sentence and position, keys for all that is before it and all that is from it on.
    sides: Vec<Vec<[u64; 2]>>,
    places: FxHashMap<Sym, Vec<Place>>,
    bigrams: Vec<Place>,
    alpha: f64,
}

impl<'a> Finder<'a> {
    pub(super) fn new(sentences: Vec<(&'a [Sym], u32)>, alpha: f64) -> Self {
        let mut finder = Self {
            sentences: Vec::new(),
            sides: Vec::new(),
            places: FxHashMap::default(),
            bigrams: Vec::new(),
            alpha,
        };
        for (index, &(symbols, _)) in (0..).zip(&sentences) {
            let (mut sides, length) = (vec![[1, 2]; symbols.len() + 1], symbols.len());
            for (at, &symbol) in symbols.iter().enumerate() {
                sides[at + 1][0] = FxBuildHasher.hash_one((sides[at][0], symbol));
                sides[length - at - 1][1] =
                    FxBuildHasher.hash_one((sides[length - at][1], symbols[length - at - 1]));
                finder
                    .places
                    .entry(symbol)
                    .or_default()
                    .push((index, at as u32));
                finder
                    .bigrams
                    .extend((at + 1 < length).then_some((index, at as u32)));
            }
            finder.sides.push(sides);
        }
        Self {
            sentences,
            ..finder
        }
    }

    /// The distinct fragments that gain, of `tries` local optima, each with its log posterior gain.
    pub(super) fn pool(&self, tries: usize, rng: &mut impl Rng) -> Vec<(Ors, f64)> {
        let mut pool: Vec<(Ors, f64)> = Vec::new();
        for _ in 0..tries {
            let Some(&place) = self.bigrams.choose(rng) else {
                break;
            };
            let found = self.climb(self.part(place, 2).iter().map(|&leaf| vec![leaf]).collect());
            if found.1 > 1e-9 && pool.iter().all(|(ors, _)| *ors != found.0) {
                pool.push(found);
            }
        }
        pool
    }

    fn part(&self, (sentence, start): Place, length: usize) -> &'a [Sym] {
        &self.sentences[sentence as usize].0[start as usize..][..length]
    }

    /// The places that fit all Or symbols but the `open` one, in order.
    fn matches(&self, ors: &[Vec<Sym>], open: Option<usize>) -> Vec<Place> {
        let fixed = || {
            ors.iter()
                .enumerate()
                .filter(|&(offset, _)| Some(offset) != open)
        };
        let Some((offset, rarest)) = fixed()
            .min_by_key(|(_, or)| or.iter().map(|leaf| self.places[leaf].len()).sum::<usize>())
        else {
            return Vec::new();
        };
        let starts = rarest
            .iter()
            .flat_map(|leaf| &self.places[leaf])
            .filter_map(|&(sentence, at)| Some((sentence, at.checked_sub(offset as u32)?)));
        let fits = |&(sentence, start): &Place| {
            let part = self.sentences[sentence as usize].0[start as usize..].get(..ors.len());
            part.is_some_and(|part| fixed().all(|(offset, or)| or.contains(&part[offset])))
        };
        let mut places: Vec<Place> = starts.filter(fits).collect();
        places.sort_unstable();
        places
    }

    /// The log posterior gain of reducing these places, in order, by a fragment of `length` Or symbols.
    fn gain(&self, places: impl Iterator<Item = Place>, length: usize) -> f64 {
        // Each occurrence's context, count and sentence length; and each leaf's place, symbol and count.
        let mut contexts: Vec<(u64, u32, usize)> = Vec::new();
        let mut leaves: Vec<(usize, Sym, u32)> = Vec::new();
        let mut free_from: Place = (0, 0);
        for place @ (sentence, start) in places {
            if place < free_from {
                continue;
            }
            free_from = (sentence, start + length as u32);
            let ((symbols, count), sides) = (
                self.sentences[sentence as usize],
                &self.sides[sentence as usize],
            );
            contexts.push((
                sides[start as usize][0] ^ sides[start as usize + length][1].rotate_left(29),
                count,
                symbols.len(),
            ));
            leaves.extend(
                self.part(place, length)
                    .iter()
                    .enumerate()
                    .map(|(offset, &leaf)| (offset, leaf, count)),
            );
        }
        contexts.sort_unstable();
        leaves.sort_unstable();
        let total: u32 = contexts.iter().map(|context| context.1).sum();
        let (mut likelihood, mut saved) = (
            -(length as f64) * count_ln_count(total),
            -(length as f64 + 1.0),
        );
        for same in leaves.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            likelihood += count_ln_count(same.iter().map(|leaf| leaf.2).sum());
            saved -= 2.0;
        }
        // A column of the context matrix becomes one sentence.
        for column in contexts.chunk_by(|a, b| a.0 == b.0) {
            likelihood += count_ln_count(column.iter().map(|cell| cell.1).sum())
                - column
                    .iter()
                    .map(|cell| count_ln_count(cell.1))
                    .sum::<f64>();
            saved += (column.len() * (column[0].2 + 1) - (column[0].2 + 2 - length)) as f64;
        }
        likelihood + self.alpha * saved
    }

    /// Adds and removes leaves and Or symbols for as long as the gain rises.
    fn climb(&self, mut ors: Ors) -> (Ors, f64) {
        let mut gain = self.gain(self.matches(&ors, None).into_iter(), ors.len());
        for _ in 0..MOST_STEPS {
            let mut has_risen = false;
            for offset in 0..ors.len() {
                has_risen |= self.change_leaves(&mut ors, offset, &mut gain);
            }
            let resized = self.resizings(&ors).into_iter().map(|ors| {
                (
                    self.gain(self.matches(&ors, None).into_iter(), ors.len()),
                    ors,
                )
            });
            match resized
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .filter(|best| best.0 > gain + 1e-9)
            {
                Some(best) => (gain, ors) = best,
                None if has_risen => {}
                None => break,
            }
        }
        let places = self.matches(&ors, None);
        for (offset, or) in ors.clone().iter().enumerate() {
            ors[offset] = or
                .iter()
                .copied()
                .filter(|&leaf| {
                    places
                        .iter()
                        .any(|&place| self.part(place, offset + 1)[offset] == leaf)
                })
                .collect();
            ors[offset].sort_unstable();
        }
        (ors, gain)
    }

    /// Tries each leaf of one Or symbol out, and the most frequent others in.
    fn change_leaves(&self, ors: &mut Ors, offset: usize, gain: &mut f64) -> bool {
        let (before, length) = (*gain, ors.len());
        let open: Vec<(Place, Sym)> = self
            .matches(ors, Some(offset))
            .into_iter()
            .map(|place| (place, self.part(place, length)[offset]))
            .collect();
        let others = most_frequent(
            open.iter()
                .map(|&(_, leaf)| leaf)
                .filter(|leaf| !ors[offset].contains(leaf)),
            LEAVES_TRIED,
        );
        for leaf in ors[offset].clone().into_iter().chain(others) {
            let mut or: Vec<Sym> = ors[offset]
                .iter()
                .copied()
                .filter(|&other| other != leaf)
                .collect();
            or.extend((or.len() == ors[offset].len()).then_some(leaf));
            let new = self.gain(
                open.iter()
                    .filter(|(_, leaf)| or.contains(leaf))
                    .map(|&(place, _)| place),
                length,
            );
            if new > *gain + 1e-9 && !or.is_empty() {
                (*gain, ors[offset]) = (new, or);
            }
        }
        *gain > before
    }

    /// The fragment with one Or symbol less or more, at either end.
    fn resizings(&self, ors: &Ors) -> Vec<Ors> {
        let mut all: Vec<Ors> = if ors.len() > 2 {
            vec![ors[1..].to_vec(), ors[..ors.len() - 1].to_vec()]
        } else {
            Vec::new()
        };
        let places = if ors.len() < MOST_ORS {
            self.matches(ors, None)
        } else {
            Vec::new()
        };
        for (end, shift) in [(0, -1), (ors.len(), ors.len() as isize)] {
            let beside = |&(sentence, start): &Place| {
                self.sentences[sentence as usize]
                    .0
                    .get((start as usize).checked_add_signed(shift)?)
                    .copied()
            };
            let neighbours = most_frequent(places.iter().filter_map(beside), LEAVES_TRIED);
            let singles = neighbours.iter().take(ORS_TRIED).map(|&leaf| vec![leaf]);
            for or in singles.chain((neighbours.len() > 1).then(|| neighbours.clone())) {
                all.push([&ors[..end], &[or], &ors[end..]].concat());
            }
        }
        all
    }
}

fn most_frequent(symbols: impl Iterator<Item = Sym>, count: usize) -> Vec<Sym> {
    let mut symbols: Vec<Sym> = symbols.collect();
    symbols.sort_unstable();
    let mut runs: Vec<&[Sym]> = symbols.chunk_by(PartialEq::eq).collect();
    runs.sort_by_key(|run| Reverse(run.len()));
    runs.into_iter().take(count).map(|run| run[0]).collect()
}

#[cfg(test)]
mod tests {
    use super::super::memory::Memory;
    use super::*;
    use crate::corpus::Corpus;

    /// The closed form of appendix A against the posterior itself, before and after.
    #[test]
    fn the_gain_is_the_change_in_the_posterior() {
        let corpus =
            Corpus::from_text("a x s\na y s\na y s\nb x s\nt b y\nt a x\nt a x\nt a x\nb t");
        let (before, ors) = (Memory::of(&corpus), vec![vec![0, 4], vec![1, 3]]);
        let (finder, mut after) = (Finder::new(before.shapes(), 1.5), before.clone());
        after.substitute(ors.clone());
        let change = after.log_posterior(1.5) - before.log_posterior(1.5);
        assert!(
            change > 1.0
                && (finder.gain(finder.matches(&ors, None).into_iter(), 2) - change).abs() < 1e-9
        );
        after.delete(0);
        assert_eq!(after.shapes(), before.shapes());
    }
}

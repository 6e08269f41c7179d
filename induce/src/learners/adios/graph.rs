//! The graph: a vertex for each word and pattern, and a path for each sentence.

use indexmap::IndexMap;

use crate::corpus::Corpus;
use crate::learners::common::untyped::rules::{RuleCounts, Sym, start_symbol, symbols_of};

/// One place of a generalised path: the vertices that may stand there, in order.
pub(super) type Slot = Vec<Sym>;

/// A path, and a position in it.
pub(super) type Place = (u32, u32);

pub(super) struct Graph {
    /// Each distinct sentence, between a vertex for its beginning and one for its end.
    pub(super) paths: Vec<Vec<Sym>>,
    pub(super) counts: Vec<u32>,
    begin: Sym,
    /// For each vertex, where paths go through it.
    places: Vec<Vec<Place>>,
    /// The equivalence classes, and their symbols.
    pub(super) classes: IndexMap<Slot, Sym>,
    pub(super) patterns: usize,
    /// The vertices on all paths, now and at first.
    pub(super) length: u32,
    first_length: u32,
    rules: RuleCounts,
}

impl Graph {
    pub(super) fn new(corpus: &Corpus) -> Self {
        // No path holds the start symbol, so it serves for their beginning.
        let (begin, end) = (start_symbol(corpus), start_symbol(corpus) + 1);
        let framed = |(words, count): (&[_], usize)| {
            (
                [&[begin], &symbols_of(words)[..], &[end]].concat(),
                count as u32,
            )
        };
        let (paths, counts) = corpus.distinct_sentences().into_iter().map(framed).unzip();
        let length = (corpus.token_count() + 2 * corpus.len()) as u32;
        let (places, classes, rules) = (
            vec![Vec::new(); end as usize + 1],
            IndexMap::new(),
            RuleCounts::default(),
        );
        let mut graph = Self {
            paths,
            counts,
            begin,
            places,
            classes,
            patterns: 0,
            length,
            first_length: length,
            rules,
        };
        (0..graph.paths.len()).for_each(|index| graph.index(index));
        graph
    }

    fn index(&mut self, path: usize) {
        for (at, &vertex) in (0..).zip(&self.paths[path]) {
            self.places[vertex as usize].push((path as u32, at));
        }
    }

    pub(super) fn places_of<'a>(&'a self, slot: &'a [Sym]) -> impl Iterator<Item = Place> + 'a {
        slot.iter()
            .flat_map(|&vertex| self.places[vertex as usize].iter().copied())
    }

    /// Where the paths run through these slots, by the place of the first. `None` takes any vertex.
    pub(super) fn matches<'a>(
        &'a self,
        slots: &'a [Option<&'a Slot>],
    ) -> impl Iterator<Item = (usize, &'a [Sym])> {
        let size = |slot: &Slot| {
            slot.iter()
                .map(|&vertex| self.places[vertex as usize].len())
                .sum::<usize>()
        };
        let rarest = slots
            .iter()
            .enumerate()
            .filter_map(|(offset, slot)| Some((offset, (*slot)?)))
            .min_by_key(|&(_, slot)| size(slot));
        let candidates = rarest
            .into_iter()
            .flat_map(|(offset, slot)| self.places_of(slot).map(move |place| (offset, place)));
        candidates.filter_map(move |(offset, (path, at))| {
            let part = self.paths[path as usize]
                .get((at as usize).checked_sub(offset)?..)?
                .get(..slots.len())?;
            let fits = part
                .iter()
                .zip(slots)
                .all(|(vertex, slot)| slot.is_none_or(|slot| slot.contains(vertex)));
            fits.then_some((path as usize, part))
        })
    }

    pub(super) fn reduced_share(&self) -> f64 {
        1.0 - f64::from(self.length) / f64::from(self.first_length)
    }

    /// Makes a vertex of a pattern, and leads every path that runs through the pattern through it.
    pub(super) fn rewire(&mut self, pattern: &[Slot]) {
        let slots: Vec<Option<&Slot>> = pattern.iter().map(Some).collect();
        let mut touched: Vec<usize> = self.matches(&slots).map(|(path, _)| path).collect();
        touched.sort_unstable();
        touched.dedup();
        let mut fresh = || {
            self.places.push(Vec::new());
            self.places.len() as Sym - 1
        };
        let vertex = fresh();
        let symbol = |slot: &Slot| {
            if let [only] = slot[..] {
                only
            } else {
                *self.classes.entry(slot.clone()).or_insert_with(&mut fresh)
            }
        };
        let body: Vec<Sym> = pattern.iter().map(symbol).collect();
        let mut stale: Vec<Sym> = touched
            .iter()
            .flat_map(|&path| self.paths[path].iter().copied())
            .collect();
        stale.sort_unstable();
        stale.dedup();
        for vertex in stale {
            self.places[vertex as usize]
                .retain(|&(path, _)| touched.binary_search(&(path as usize)).is_err());
        }
        for index in touched {
            let (old, count) = (std::mem::take(&mut self.paths[index]), self.counts[index]);
            let mut rest = old.as_slice();
            while let Some(&first) = rest.first() {
                let is_there = rest.len() >= pattern.len()
                    && rest
                        .iter()
                        .zip(pattern)
                        .all(|(vertex, slot)| slot.contains(vertex));
                self.paths[index].push(if is_there { vertex } else { first });
                if is_there {
                    self.rules.add(vertex, &body, count.into());
                    for (&class, &member) in body
                        .iter()
                        .zip(rest)
                        .filter(|(class, member)| class != member)
                    {
                        self.rules.add(class, &[member], count.into());
                    }
                    self.length -= count * (pattern.len() as u32 - 1);
                }
                rest = &rest[if is_there { pattern.len() } else { 1 }..];
            }
            self.index(index);
        }
        self.patterns += 1;
    }

    /// The same, but that each class gives way to the largest that it mostly overlaps, which takes its members.
    pub(super) fn with_united_classes(&self, least_overlap: f64) -> RuleCounts {
        let overlaps = |class: &Slot, other: &Slot| {
            class.iter().filter(|member| other.contains(member)).count() as f64
                > least_overlap * class.len().max(other.len()) as f64
        };
        let largest = |(class, &symbol): (&Slot, &Sym)| {
            let alike = self
                .classes
                .iter()
                .filter(|(other, _)| overlaps(class, other))
                .max_by_key(|(other, _)| other.len());
            (symbol, alike.map_or(symbol, |(_, &symbol)| symbol))
        };
        let (kept, mut rules): (IndexMap<Sym, Sym>, RuleCounts) = (
            self.classes.iter().map(largest).collect(),
            RuleCounts::default(),
        );
        for (rule, count) in self.all_rules().iter() {
            let renamed: Vec<Sym> = rule
                .iter()
                .map(|symbol| *kept.get(symbol).unwrap_or(symbol))
                .collect();
            rules.add(renamed[0], &renamed[1..], count);
        }
        rules
    }

    /// The patterns and classes, and a start rule for each path, with their counts in the corpus.
    pub(super) fn all_rules(&self) -> RuleCounts {
        let mut rules = self.rules.clone();
        for (path, &count) in self.paths.iter().zip(&self.counts) {
            rules.add(self.begin, &path[1..path.len() - 1], count.into());
        }
        rules
    }
}

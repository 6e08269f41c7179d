//! The graph: a vertex for each word and pattern, and a path for each sentence.

use indexmap::IndexMap;

use crate::corpus::Corpus;
use crate::learners::common::rules::RuleCounts;
use crate::learners::common::symbols::{FreshSymbols, Nonterminal, Numbering, Sym, symbols_of};

/// One place of a generalised path or of a pattern: the vertices that may stand there, in rising order. A slot
/// with several vertices is an equivalence class.
pub(super) type Slot = Vec<Sym>;

/// The equivalence classes of the patterns so far, each with its symbol.
pub(super) type Classes = IndexMap<Slot, Nonterminal>;

/// A distinct sentence, as far as patterns have replaced its words.
pub(super) struct Path {
    /// The first is the vertex at which all sentences begin, and the last the one at which they end.
    pub(super) vertices: Vec<Sym>,
    /// How often the corpus has the sentence.
    pub(super) count: u32,
}

/// Where a path goes through a vertex.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) path: u32,
    pub(super) position: u32,
}

/// A stretch of a path that runs through some slots.
#[derive(Clone, Copy)]
pub(super) struct Match<'a> {
    pub(super) path: usize,
    pub(super) vertices: &'a [Sym],
}

pub(super) struct Graph {
    paths: Vec<Path>,
    /// For each symbol, all its places on the paths.
    places: Vec<Vec<Place>>,
    start: Nonterminal,
    fresh: FreshSymbols,
    classes: Classes,
    pattern_count: usize,
    /// The rules of the patterns and classes.
    rules: RuleCounts,
    /// The number of vertices on all paths, with each path as often as it occurs.
    length: u32,
    length_at_first: u32,
}

impl Graph {
    pub(super) fn new(corpus: &Corpus) -> Self {
        let start = Numbering::of(corpus).start();
        let mut fresh = FreshSymbols::after(start);
        // No sentence holds the start symbol, so it can serve as the vertex at which they begin.
        let begin = start.symbol();
        let end = fresh.terminal();

        let mut paths = Vec::new();
        for (words, count) in corpus.distinct_sentences() {
            paths.push(Path {
                vertices: [&[begin], &symbols_of(words)[..], &[end]].concat(),
                count: count as u32,
            });
        }
        let length = (corpus.token_count() + 2 * corpus.len()) as u32;
        let mut graph = Self {
            paths,
            places: vec![Vec::new(); fresh.symbol_count()],
            start,
            fresh,
            classes: Classes::new(),
            pattern_count: 0,
            rules: RuleCounts::default(),
            length,
            length_at_first: length,
        };
        for path in 0..graph.paths.len() {
            graph.add_places(path);
        }
        graph
    }

    pub(super) fn paths(&self) -> &[Path] {
        &self.paths
    }

    pub(super) fn classes(&self) -> &Classes {
        &self.classes
    }

    pub(super) fn pattern_count(&self) -> usize {
        self.pattern_count
    }

    /// The number of vertices on all paths.
    pub(super) fn length(&self) -> u32 {
        self.length
    }

    /// The share of that number which the patterns have saved.
    pub(super) fn reduced_share(&self) -> f64 {
        1.0 - f64::from(self.length) / f64::from(self.length_at_first)
    }

    /// Where the paths go through any vertex of a slot.
    pub(super) fn places_of(&self, slot: &[Sym]) -> impl Iterator<Item = Place> {
        slot.iter()
            .flat_map(|vertex| self.places[vertex.index()].iter().copied())
    }

    fn place_count(&self, slot: &[Sym]) -> usize {
        slot.iter()
            .map(|vertex| self.places[vertex.index()].len())
            .sum()
    }

    /// Where the paths run through these slots. `None` takes any vertex, but some slot must be given.
    pub(super) fn matches(&self, slots: &[Option<&Slot>]) -> Vec<Match<'_>> {
        // Every match goes through the rarest slot, so only that one's places need be tried.
        let given = (0..slots.len()).filter_map(|offset| Some((offset, slots[offset]?)));
        let Some((offset, rarest)) = given.min_by_key(|&(_, slot)| self.place_count(slot)) else {
            return Vec::new();
        };
        let mut matches = Vec::new();
        for place in self.places_of(rarest) {
            let path = place.path as usize;
            if let Some(start) = (place.position as usize).checked_sub(offset)
                && let Some(vertices) = self.paths[path].vertices.get(start..start + slots.len())
                && runs_through(vertices, slots)
            {
                matches.push(Match { path, vertices });
            }
        }
        matches
    }

    /// Makes a vertex of a pattern, and leads every path that runs through the pattern through that vertex.
    pub(super) fn rewire(&mut self, pattern: &[Slot]) {
        let slots: Vec<Option<&Slot>> = pattern.iter().map(Some).collect();
        let matches = self.matches(&slots);
        let mut touched: Vec<usize> = matches.iter().map(|found| found.path).collect();
        touched.sort_unstable();
        touched.dedup();

        let new = self.add_pattern(pattern);
        self.remove_places(&touched);
        for path in touched {
            self.rewire_path(path, &slots, &new);
            self.add_places(path);
        }
    }

    /// Gives symbols to a pattern, and to those of its classes that are new.
    fn add_pattern(&mut self, pattern: &[Slot]) -> NewPattern {
        let mut new = NewPattern {
            lhs: self.fresh.nonterminal(),
            rhs: Vec::new(),
            classes: Vec::new(),
        };
        for (offset, slot) in pattern.iter().enumerate() {
            if let [only] = slot[..] {
                new.rhs.push(only);
                continue;
            }
            let entry = self.classes.entry(slot.clone());
            let class = *entry.or_insert_with(|| self.fresh.nonterminal());
            new.rhs.push(class.symbol());
            new.classes.push((offset, class));
        }
        self.places.resize(self.fresh.symbol_count(), Vec::new());
        self.pattern_count += 1;
        new
    }

    /// Replaces each occurrence of the pattern on one path, from the left, and counts the rules that it uses.
    fn rewire_path(&mut self, path: usize, slots: &[Option<&Slot>], pattern: &NewPattern) {
        let path = &mut self.paths[path];
        let old = std::mem::take(&mut path.vertices);
        let mut position = 0;
        while position < old.len() {
            match old.get(position..position + slots.len()) {
                Some(found) if runs_through(found, slots) => {
                    path.vertices.push(pattern.lhs.symbol());
                    self.rules.add(pattern.lhs, &pattern.rhs, path.count.into());
                    for &(offset, class) in &pattern.classes {
                        self.rules.add(class, &[found[offset]], path.count.into());
                    }
                    self.length -= path.count * (found.len() as u32 - 1);
                    position += found.len();
                }
                _ => {
                    path.vertices.push(old[position]);
                    position += 1;
                }
            }
        }
    }

    fn add_places(&mut self, path: usize) {
        for (position, vertex) in self.paths[path].vertices.iter().enumerate() {
            self.places[vertex.index()].push(Place {
                path: path as u32,
                position: position as u32,
            });
        }
    }

    /// Forgets all places on some paths, which must be in rising order.
    fn remove_places(&mut self, paths: &[usize]) {
        let mut vertices: Vec<Sym> = Vec::new();
        for &path in paths {
            vertices.extend(&self.paths[path].vertices);
        }
        vertices.sort_unstable();
        vertices.dedup();
        let is_elsewhere = |place: &Place| paths.binary_search(&(place.path as usize)).is_err();
        for vertex in vertices {
            self.places[vertex.index()].retain(is_elsewhere);
        }
    }

    /// The patterns and classes, and a start rule for each path, with their counts in the corpus.
    pub(super) fn all_rules(&self) -> RuleCounts {
        let mut rules = self.rules.clone();
        for path in &self.paths {
            let without_ends = &path.vertices[1..path.vertices.len() - 1];
            rules.add(self.start, without_ends, path.count.into());
        }
        rules
    }
}

/// The rule of a pattern that is being added.
struct NewPattern {
    lhs: Nonterminal,
    rhs: Vec<Sym>,
    /// The equivalence classes in `rhs`, after their offsets.
    classes: Vec<(usize, Nonterminal)>,
}

/// Whether each vertex is in its slot.
#[inline]
fn runs_through(vertices: &[Sym], slots: &[Option<&Slot>]) -> bool {
    let mut pairs = vertices.iter().zip(slots);
    pairs.all(|(vertex, slot)| slot.is_none_or(|slot| slot.contains(vertex)))
}

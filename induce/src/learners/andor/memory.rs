//! The sentences in memory, as far as the fragments reduce them.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::fragment::Ors;
use crate::corpus::Corpus;
use crate::learners::common::numbers::log_likelihood;
use crate::learners::common::untyped::rules::{RuleCounts, Sym, start_symbol, symbols_of};

/// An And-Or fragment in the grammar.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Fragment {
    /// The And symbol. Those of its Or symbols follow it.
    pub(super) root: Sym,
    pub(super) ors: Ors,
}

impl Fragment {
    pub(super) fn or_symbols(&self) -> Vec<Sym> {
        (1..=self.ors.len() as Sym)
            .map(|offset| self.root + offset)
            .collect()
    }

    /// Replaces each configuration, from the left, and gives each to `replaced`.
    pub(super) fn reduce(&self, symbols: &[Sym], mut replaced: impl FnMut(&[Sym])) -> Vec<Sym> {
        let (mut reduced, mut rest) = (Vec::with_capacity(symbols.len()), symbols);
        while let Some(&first) = rest.first() {
            let configuration = rest.get(..self.ors.len()).filter(|part| {
                part.iter()
                    .zip(&self.ors)
                    .all(|(leaf, or)| or.contains(leaf))
            });
            configuration.into_iter().for_each(&mut replaced);
            reduced.push(if configuration.is_some() {
                self.root
            } else {
                first
            });
            rest = &rest[configuration.map_or(1, <[Sym]>::len)..];
        }
        reduced
    }

    /// Counts the rules by which it yields a configuration.
    pub(super) fn count(&self, configuration: &[Sym], times: f64, rules: &mut RuleCounts) {
        let ors = self.or_symbols();
        rules.add(self.root, &ors, times);
        ors.into_iter()
            .zip(configuration)
            .for_each(|(or, &leaf)| _ = rules.add(or, &[leaf], times));
    }
}

#[derive(Clone, Debug)]
pub(super) struct Sentence {
    pub(super) symbols: Vec<Sym>,
    pub(super) count: u32,
    /// Each configuration that a fragment replaced, after that fragment's root, in order.
    history: Vec<(Sym, Box<[Sym]>)>,
}

impl Sentence {
    pub(super) fn new(symbols: Vec<Sym>, count: u32) -> Rc<Self> {
        Rc::new(Self {
            symbols,
            count,
            history: Vec::new(),
        })
    }
}

/// One state of the search. States share the sentences that they do not differ in.
#[derive(Clone, Debug)]
pub(super) struct Memory {
    pub(super) sentences: Vec<Rc<Sentence>>,
    /// In the order of their learning.
    pub(super) fragments: Vec<Rc<Fragment>>,
    /// The first unused symbol.
    pub(super) fresh: Sym,
}

impl Memory {
    pub(super) fn of(corpus: &Corpus) -> Self {
        let sentences = corpus
            .distinct_sentences()
            .into_iter()
            .map(|(words, count)| Sentence::new(symbols_of(words), count as u32));
        Self {
            sentences: sentences.collect(),
            fragments: Vec::new(),
            fresh: start_symbol(corpus) + 1,
        }
    }

    /// The distinct reduced sentences, which are the start symbol's rules, with their counts.
    pub(super) fn shapes(&self) -> Vec<(&[Sym], u32)> {
        let mut shapes: IndexMap<&[Sym], u32, FxBuildHasher> = IndexMap::default();
        self.sentences
            .iter()
            .for_each(|sentence| *shapes.entry(&sentence.symbols).or_default() += sentence.count);
        shapes.into_iter().collect()
    }

    pub(super) fn substitute(&mut self, ors: Ors) {
        let fragment = Fragment {
            root: self.fresh,
            ors,
        };
        self.fresh += 1 + fragment.ors.len() as Sym;
        self.reduce(Rc::new(fragment));
    }

    /// Adds a fragment that is newer than all others.
    pub(super) fn reduce(&mut self, fragment: Rc<Fragment>) {
        for sentence in self.sentences.iter_mut().filter(|sentence| {
            sentence
                .symbols
                .iter()
                .any(|leaf| fragment.ors[0].contains(leaf))
        }) {
            let mut replaced = Vec::new();
            let symbols = fragment.reduce(&sentence.symbols, |configuration| {
                replaced.push((fragment.root, configuration.into()))
            });
            if !replaced.is_empty() {
                let sentence = Rc::make_mut(sentence);
                sentence.symbols = symbols;
                sentence.history.extend(replaced);
            }
        }
        self.fragments.push(fragment);
    }

    /// The positions of the fragments that no other holds.
    pub(super) fn deletable(&self) -> Vec<usize> {
        let is_held = |root: Sym| {
            self.fragments
                .iter()
                .flat_map(|other| &other.ors)
                .any(|or| or.contains(&root))
        };
        (0..self.fragments.len())
            .filter(|&position| !is_held(self.fragments[position].root))
            .collect()
    }

    /// Appendix D: puts a fragment's configurations back.
    pub(super) fn delete(&mut self, position: usize) {
        let root = self.fragments.remove(position).root;
        for sentence in self
            .sentences
            .iter_mut()
            .filter(|sentence| sentence.symbols.contains(&root))
            .map(Rc::make_mut)
        {
            let mut configurations = sentence.history.extract_if(.., |(other, _)| *other == root);
            let restored = |&symbol: &Sym| {
                (symbol == root)
                    .then(|| configurations.next())
                    .flatten()
                    .map_or(vec![symbol], |found| found.1.into())
            };
            sentence.symbols = sentence.symbols.iter().flat_map(restored).collect();
        }
    }

    /// Every rule, with the number of its uses in memory.
    pub(super) fn rule_counts(&self, start: Sym) -> RuleCounts {
        let mut rules = RuleCounts::default();
        for sentence in &self.sentences {
            rules.add(start, &sentence.symbols, sentence.count.into());
            for (root, configuration) in &sentence.history {
                let position = self
                    .fragments
                    .partition_point(|fragment| fragment.root < *root);
                self.fragments[position].count(configuration, sentence.count.into(), &mut rules);
            }
        }
        rules
    }

    /// Eq. 2, with each sentence's likelihood that of its one tree. A rule's size counts its left-hand side.
    pub(super) fn log_posterior(&self, alpha: f64) -> f64 {
        const START: Sym = Sym::MAX;
        let mut rules = self.rule_counts(START);
        rules.0.retain(|rule, _| rule[0] != START);
        let shapes = self.shapes();
        let size: usize = shapes.iter().map(|(symbols, _)| symbols.len() + 1).sum();
        rules.log_posterior(alpha) + log_likelihood(shapes.iter().map(|&(_, count)| count.into()))
            - alpha * size as f64
    }
}

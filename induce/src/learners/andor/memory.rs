//! The sentences in memory, as far as the fragments reduce them. That is all there is to a grammar during the
//! search: the reduced sentences are its start rules, and the counts of its other rules follow from them.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::fragment::{Fragment, Leaves};
use crate::corpus::Corpus;
use crate::learners::common::numbers::log_likelihood;
use crate::learners::common::rules::RuleCounts;
use crate::learners::common::symbols::{FreshSymbols, Nonterminal, Numbering, Sym, symbols_of};

/// A distinct reduced sentence, which is the right-hand side of a start rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shape<'a> {
    pub(super) symbols: &'a [Sym],
    /// How many sentences have it.
    pub(super) count: u32,
}

#[derive(Clone, Debug)]
struct Sentence {
    symbols: Vec<Sym>,
    count: u32,
    /// In the order in which they were made. For any one fragment, that is from left to right.
    reductions: Vec<Reduction>,
}

/// The root of a fragment, and the configuration that it replaced.
#[derive(Clone, Debug)]
struct Reduction {
    root: Nonterminal,
    configuration: Box<[Sym]>,
}

/// One state of the search. States share the sentences that they do not differ in.
#[derive(Clone, Debug)]
pub(super) struct Memory {
    sentences: Vec<Rc<Sentence>>,
    /// In the order of their learning, which is also that of their roots.
    pub(super) fragments: Vec<Rc<Fragment>>,
    pub(super) fresh: FreshSymbols,
}

impl Memory {
    /// With no sentences. New fragments will take their symbols from `fresh`.
    pub(super) fn new(fresh: FreshSymbols) -> Self {
        Self {
            sentences: Vec::new(),
            fragments: Vec::new(),
            fresh,
        }
    }

    /// The initial grammar G₀ of section 3.2, which lists the corpus.
    pub(super) fn of(corpus: &Corpus) -> Self {
        let mut memory = Self::new(FreshSymbols::after(Numbering::of(corpus).start()));
        for (words, count) in corpus.distinct_sentences() {
            memory.add_sentence(symbols_of(words), count as u32);
        }
        memory
    }

    /// Adds a sentence as it is. The fragments so far do not reduce it.
    pub(super) fn add_sentence(&mut self, symbols: Vec<Sym>, count: u32) {
        self.sentences.push(Rc::new(Sentence {
            symbols,
            count,
            reductions: Vec::new(),
        }));
    }

    pub(super) fn shapes(&self) -> Vec<Shape<'_>> {
        let mut counts: IndexMap<&[Sym], u32, FxBuildHasher> = IndexMap::default();
        for sentence in &self.sentences {
            *counts.entry(&sentence.symbols).or_default() += sentence.count;
        }
        let shape = |(symbols, count)| Shape { symbols, count };
        counts.into_iter().map(shape).collect()
    }

    /// Makes a new fragment with these Or symbols, and reduces the sentences by it.
    pub(super) fn substitute(&mut self, ors: Vec<Leaves>) {
        let fragment = Fragment::new(ors, &mut self.fresh);
        self.reduce_by(Rc::new(fragment));
    }

    /// Adds a fragment, which must be newer than all others.
    pub(super) fn reduce_by(&mut self, fragment: Rc<Fragment>) {
        for sentence in &mut self.sentences {
            if !fragment.occurs_in(&sentence.symbols) {
                continue;
            }
            let sentence = Rc::make_mut(sentence);
            sentence.symbols = fragment.reduce(&sentence.symbols, |configuration| {
                sentence.reductions.push(Reduction {
                    root: fragment.root,
                    configuration: configuration.into(),
                });
            });
        }
        self.fragments.push(fragment);
    }

    /// The positions of the fragments whose root is a leaf of no other.
    pub(super) fn deletable(&self) -> Vec<usize> {
        let is_leaf = |root: Sym| self.fragments.iter().any(|other| other.has_leaf(root));
        (0..self.fragments.len())
            .filter(|&position| !is_leaf(self.fragments[position].root.symbol()))
            .collect()
    }

    /// Appendix D: removes a [deletable](Self::deletable) fragment, and puts its configurations back.
    pub(super) fn delete(&mut self, position: usize) {
        let root = self.fragments.remove(position).root;
        for sentence in &mut self.sentences {
            if sentence.symbols.contains(&root.symbol()) {
                Rc::make_mut(sentence).undo_reductions(root);
            }
        }
    }

    /// Every rule, with the number of its uses in memory.
    pub(super) fn rule_counts(&self, start: Nonterminal) -> RuleCounts {
        let mut rules = RuleCounts::default();
        for sentence in &self.sentences {
            rules.add(start, &sentence.symbols, sentence.count.into());
            self.count_reductions(sentence, &mut rules);
        }
        rules
    }

    /// Counts the rules of the fragments that one sentence uses.
    fn count_reductions(&self, sentence: &Sentence, rules: &mut RuleCounts) {
        for reduction in &sentence.reductions {
            let position = self
                .fragments
                .partition_point(|other| other.root < reduction.root);
            let fragment = &self.fragments[position];
            fragment.count_rules(&reduction.configuration, sentence.count.into(), rules);
        }
    }

    /// The logarithm of Eq. 2, with each sentence's likelihood that of its one tree. A rule's size counts its
    /// left-hand side.
    pub(super) fn log_posterior(&self, alpha: f64) -> f64 {
        let mut fragment_rules = RuleCounts::default();
        for sentence in &self.sentences {
            self.count_reductions(sentence, &mut fragment_rules);
        }
        let shapes = self.shapes();
        let start_likelihood = log_likelihood(shapes.iter().map(|shape| shape.count.into()));
        let start_size: usize = shapes.iter().map(|shape| 1 + shape.symbols.len()).sum();
        fragment_rules.log_posterior(alpha) + start_likelihood - alpha * start_size as f64
    }
}

impl Sentence {
    /// No other fragment has `root` for a leaf, so it stands in the sentence once for each of its reductions, and
    /// in their order.
    fn undo_reductions(&mut self, root: Nonterminal) {
        let mut undone = self
            .reductions
            .extract_if(.., |reduction| reduction.root == root);
        let mut restored = Vec::new();
        for &symbol in &self.symbols {
            if symbol == root.symbol()
                && let Some(reduction) = undone.next()
            {
                restored.extend(reduction.configuration);
            } else {
                restored.push(symbol);
            }
        }
        self.symbols = restored;
    }
}

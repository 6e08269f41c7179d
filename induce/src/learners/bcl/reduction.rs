//! The partly reduced corpus, and the grammar and table that go with it: the paper's C, G and T.

use rustc_hash::FxHashMap;

use super::groups::{And, Groups, Or};
use super::sides::{BySide, Pair, Side};
use super::table::Table;
use crate::corpus::Corpus;
use crate::learners::common::symbols::{Numbering, Sym, symbols_of};

/// One distinct sentence, as far as it is reduced.
pub(super) struct Sentence {
    pub(super) symbols: Vec<Sym>,
    /// How often the corpus has it. The count is signed so that it can be taken out of a sum again.
    pub(super) count: i32,
    /// Each reduction so far.
    pub(super) history: Vec<Reduction>,
}

impl Sentence {
    pub(super) fn is_fully_reduced(&self) -> bool {
        self.symbols.len() == 1
    }
}

/// An AND symbol, and the pair that it replaced.
pub(super) struct Reduction {
    pub(super) and: And,
    pub(super) pair: Pair,
}

/// Between any two steps, `table` counts the pairs of `sentences`, and `groups` the reductions in their histories.
pub(super) struct State {
    pub(super) sentences: Vec<Sentence>,
    pub(super) groups: Groups,
    pub(super) table: Table,
    /// For each symbol, the sentences that hold it or once did, by their positions.
    sentences_with: FxHashMap<Sym, Vec<usize>>,
}

impl State {
    /// Algorithm 1, lines 1 and 2.
    pub(super) fn new(corpus: &Corpus, context_width: usize) -> Self {
        let numbering = Numbering::of(corpus);
        let mut state = Self {
            sentences: Vec::new(),
            groups: Groups::new(numbering),
            table: Table::new(numbering, context_width),
            sentences_with: FxHashMap::default(),
        };
        for (index, (words, count)) in corpus.distinct_sentences().into_iter().enumerate() {
            let sentence = Sentence {
                symbols: symbols_of(words),
                count: count as i32,
                history: Vec::new(),
            };
            state.table.record(&sentence.symbols, sentence.count);
            for &symbol in &sentence.symbols {
                state.sentences_with.entry(symbol).or_default().push(index);
            }
            state.sentences.push(sentence);
        }
        state
    }

    /// Algorithm 2, from line 2: makes a group of a bicluster, and reduces its pairs everywhere.
    pub(super) fn learn_group(&mut self, members: &BySide<Vec<Sym>>) -> And {
        let and = self.groups.add_group();
        for side in Side::BOTH {
            for &member in &members[side] {
                self.groups.add_member(Or { and, side }, member);
            }
        }
        for index in self.sentences_with_any(&members.left) {
            let symbols = self.sentences[index].symbols.clone();
            let reduced = self.reduce(index, &symbols, and);
            self.replace(index, reduced);
        }
        and
    }

    /// Algorithm 3, lines 3 to 5: adds the rule `or -> and`, and reduces the sentences that it touches maximally.
    pub(super) fn attach(&mut self, or: Or, and: And) {
        self.groups.add_member(or, and.symbol());
        for index in self.sentences_with_any(&[and.symbol()]) {
            let mut symbols = self.sentences[index].symbols.clone();
            while let Some(oldest) = self.oldest_reduction(&symbols) {
                symbols = self.reduce(index, &symbols, oldest);
            }
            self.replace(index, symbols);
        }
    }

    /// The sentences that may hold one of the symbols, in order.
    fn sentences_with_any(&self, symbols: &[Sym]) -> Vec<usize> {
        let mut indices: Vec<usize> = Vec::new();
        for symbol in symbols {
            if let Some(more) = self.sentences_with.get(symbol) {
                indices.extend(more);
            }
        }
        indices.sort_unstable();
        indices.dedup();
        indices
    }

    /// The oldest AND symbol that yields any pair in `symbols`.
    fn oldest_reduction(&self, symbols: &[Sym]) -> Option<And> {
        symbols
            .array_windows()
            .filter_map(|&[left, right]| self.groups.reduction_of(Pair { left, right }))
            .min()
    }

    /// Reduces `symbols` by one group, from left to right, and records that for the sentence at `index`. No pair
    /// of the group is left, even if the group is recursive.
    fn reduce(&mut self, index: usize, symbols: &[Sym], and: And) -> Vec<Sym> {
        let sentence = &mut self.sentences[index];
        let mut stack: Vec<Sym> = Vec::with_capacity(symbols.len());
        for &symbol in symbols {
            stack.push(symbol);
            while let [.., left, right] = stack[..] {
                let pair = Pair { left, right };
                if !self.groups.yields(and, pair) {
                    break;
                }
                stack.truncate(stack.len() - 2);
                stack.push(and.symbol());
                self.groups.record(and, pair, sentence.count);
                sentence.history.push(Reduction { and, pair });
                self.sentences_with
                    .entry(and.symbol())
                    .or_default()
                    .push(index);
            }
        }
        stack
    }

    /// Gives a sentence its reduced symbols, and updates the table.
    fn replace(&mut self, index: usize, reduced: Vec<Sym>) {
        let sentence = &mut self.sentences[index];
        if reduced.len() == sentence.symbols.len() {
            return;
        }
        // The new form is counted first, so that a cell which both forms have is not removed and made again.
        self.table.record(&reduced, sentence.count);
        self.table.record(&sentence.symbols, -sentence.count);
        sentence.symbols = reduced;
    }
}

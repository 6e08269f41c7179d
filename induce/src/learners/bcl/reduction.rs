//! The partly reduced corpus, and the grammar and table that go with it.

use rustc_hash::FxHashMap;

use super::groups::{Groups, Or};
use super::table::{Sym, Table};
use crate::corpus::Corpus;

/// One distinct sentence.
pub(super) struct Reduced {
    pub(super) symbols: Vec<Sym>,
    pub(super) count: i32,
    /// Each reduction so far: the AND symbol, and the pair that it replaced.
    pub(super) history: Vec<(Sym, [Sym; 2])>,
}

pub(super) struct State {
    pub(super) sentences: Vec<Reduced>,
    pub(super) groups: Groups,
    pub(super) table: Table,
    /// For each symbol, the sentences that hold it or once did.
    holders: FxHashMap<Sym, Vec<usize>>,
}

impl State {
    pub(super) fn new(corpus: &Corpus, context_width: usize) -> Self {
        let first_and = corpus.vocabulary_size() as Sym;
        let (groups, table) = (Groups::new(first_and), Table::new(first_and, context_width));
        let mut state = Self {
            sentences: Vec::new(),
            groups,
            table,
            holders: FxHashMap::default(),
        };
        for (index, (words, count)) in corpus.distinct_sentences().into_iter().enumerate() {
            let symbols: Vec<Sym> = words.iter().map(|word| word.index() as Sym).collect();
            state.table.record(&symbols, count as i32);
            symbols
                .iter()
                .for_each(|&symbol| state.holders.entry(symbol).or_default().push(index));
            state.sentences.push(Reduced {
                symbols,
                count: count as i32,
                history: Vec::new(),
            });
        }
        state
    }

    /// Algorithm 2, from line 2: makes a group of a bicluster, and reduces its pairs everywhere.
    pub(super) fn learn_group(&mut self, members: &[Vec<Sym>; 2]) -> Sym {
        let and = self.groups.add_group();
        for (side, members) in members.iter().enumerate() {
            members
                .iter()
                .for_each(|&member| self.groups.add_member((and, side), member));
        }
        for index in self.holders_of(&members[0]) {
            self.reduce(index, Some(and));
        }
        and
    }

    /// Algorithm 3, lines 3 to 5: adds the rule, and reduces the sentences that it touches maximally.
    pub(super) fn attach(&mut self, or: Or, and: Sym) {
        self.groups.add_member(or, and);
        for index in self.holders_of(&[and]) {
            self.reduce(index, None);
        }
    }

    fn holders_of(&self, symbols: &[Sym]) -> Vec<usize> {
        let mut holders: Vec<usize> = symbols
            .iter()
            .filter_map(|symbol| self.holders.get(symbol))
            .flatten()
            .copied()
            .collect();
        holders.sort_unstable();
        holders.dedup();
        holders
    }

    /// Reduces by one group, or by all of them, the oldest first, until none applies. Only the table's
    /// entries for this sentence change.
    fn reduce(&mut self, index: usize, only: Option<Sym>) {
        let sentence = &mut self.sentences[index];
        let mut symbols = sentence.symbols.clone();
        loop {
            let reductions = symbols
                .windows(2)
                .filter_map(|pair| self.groups.reduction_of([pair[0], pair[1]]));
            let Some(and) = only.or_else(|| reductions.min()) else {
                break;
            };
            let mut shorter: Vec<Sym> = Vec::with_capacity(symbols.len());
            for &symbol in &symbols {
                shorter.push(symbol);
                while let [.., left, right] = shorter[..]
                    && self.groups.members((and, 0)).contains_key(&left)
                    && self.groups.members((and, 1)).contains_key(&right)
                {
                    shorter.splice(shorter.len() - 2.., [and]);
                    self.groups.record(and, [left, right], sentence.count);
                    sentence.history.push((and, [left, right]));
                    self.holders.entry(and).or_default().push(index);
                }
            }
            symbols = shorter;
            if only.is_some() {
                break;
            }
        }
        if symbols.len() < sentence.symbols.len() {
            self.table.record(&symbols, sentence.count);
            self.table.record(
                &std::mem::replace(&mut sentence.symbols, symbols),
                -sentence.count,
            );
        }
    }
}

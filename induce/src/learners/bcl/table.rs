//! The table T of symbol pairs, with the contexts of each pair. It follows every reduction.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::learners::common::numbers::count_ln_count;
pub(super) use crate::learners::common::untyped::rules::Sym;

/// Beyond either end of a sentence, and in the places of a context that are not in use.
const EDGE: Sym = Sym::MAX;
/// The widest context on one side.
const WIDEST: usize = 3;
/// The symbols on the left and on the right, each from the nearest outwards.
pub(super) type Context = [[Sym; WIDEST]; 2];

type Ordered<Key, Value> = IndexMap<Key, Value, FxBuildHasher>;

/// One cell of T, which is also one row of an expression-context matrix.
#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    pub(super) count: u32,
    /// By the context's index in the table.
    pub(super) contexts: Ordered<u32, u32>,
    /// The sum of a ln a over the contexts' counts.
    pub(super) context_term: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    width: usize,
    cells: Ordered<[Sym; 2], Cell>,
    /// For each side and symbol, the symbols that it has a cell with on the other side.
    partners: [Vec<IndexSet<Sym, FxBuildHasher>>; 2],
    contexts: IndexSet<Context, FxBuildHasher>,
    /// The contexts of each AND symbol on its own, which attaching needs.
    surroundings: FxHashMap<Sym, Ordered<Context, u32>>,
    first_and: Sym,
    total: u64,
}

impl Table {
    pub(super) fn new(first_and: Sym, width: usize) -> Self {
        let (cells, partners, contexts, surroundings) = Default::default();
        Self {
            width: width.min(WIDEST),
            cells,
            partners,
            contexts,
            surroundings,
            first_and,
            total: 0,
        }
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// The number of pairs in the corpus.
    pub(super) fn total(&self) -> f64 {
        self.total as f64
    }

    pub(super) fn cells(&self) -> &Ordered<[Sym; 2], Cell> {
        &self.cells
    }

    /// The cell with `symbol` on `side` (0 is the left) and `partner` on the other.
    pub(super) fn cell(&self, side: usize, symbol: Sym, partner: Sym) -> Option<&Cell> {
        self.cells.get(&if side == 0 {
            [symbol, partner]
        } else {
            [partner, symbol]
        })
    }

    pub(super) fn partners(&self, side: usize, symbol: Sym) -> impl Iterator<Item = Sym> + '_ {
        self.partners[side]
            .get(symbol as usize)
            .into_iter()
            .flatten()
            .copied()
    }

    pub(super) fn context(&self, index: u32) -> Context {
        self.contexts[index as usize]
    }

    pub(super) fn context_count(&self) -> usize {
        self.contexts.len()
    }

    pub(super) fn surroundings(&self, and: Sym) -> impl Iterator<Item = (Context, u32)> + '_ {
        self.surroundings
            .get(&and)
            .into_iter()
            .flatten()
            .map(|(&context, &count)| (context, count))
    }

    /// Counts a sentence in, or with a negative `times` out.
    pub(super) fn record(&mut self, sentence: &[Sym], times: i32) {
        for (position, &symbol) in sentence.iter().enumerate() {
            if symbol >= self.first_and {
                let context = self.context_of(sentence, position, position + 1);
                shift(self.surroundings.entry(symbol).or_default(), context, times);
            }
            if let Some(&next) = sentence.get(position + 1) {
                let context = self.context_of(sentence, position, position + 2);
                self.record_pair([symbol, next], context, times);
            }
        }
    }

    fn context_of(&self, sentence: &[Sym], start: usize, end: usize) -> Context {
        let mut context = [[EDGE; WIDEST]; 2];
        context[0]
            .iter_mut()
            .zip(sentence[..start].iter().rev().take(self.width))
            .for_each(|(place, &symbol)| *place = symbol);
        context[1]
            .iter_mut()
            .zip(sentence[end..].iter().take(self.width))
            .for_each(|(place, &symbol)| *place = symbol);
        context
    }

    fn record_pair(&mut self, pair: [Sym; 2], context: Context, times: i32) {
        let context = self.contexts.insert_full(context).0 as u32;
        let cell = self.cells.entry(pair).or_default();
        let was_empty = cell.count == 0;
        let (old, new) = shift(&mut cell.contexts, context, times);
        cell.context_term += count_ln_count(new) - count_ln_count(old);
        cell.count = cell.count.wrapping_add_signed(times);
        self.total = self.total.wrapping_add_signed(times.into());
        let is_empty = cell.count == 0;
        if is_empty {
            self.cells.swap_remove(&pair);
        }
        for side in (0..2).filter(|_| was_empty || is_empty) {
            let (partners, symbol) = (&mut self.partners[side], pair[side] as usize);
            partners.resize_with(partners.len().max(symbol + 1), IndexSet::default);
            if is_empty {
                partners[symbol].swap_remove(&pair[1 - side])
            } else {
                partners[symbol].insert(pair[1 - side])
            };
        }
    }
}

/// Changes a count, which goes at 0. Returns it before and after.
fn shift<Key: Copy + Eq + std::hash::Hash>(
    counts: &mut Ordered<Key, u32>,
    key: Key,
    times: i32,
) -> (u32, u32) {
    let count = counts.entry(key).or_default();
    let (old, new) = (*count, count.wrapping_add_signed(times));
    *count = new;
    if new == 0 {
        counts.swap_remove(&key);
    }
    (old, new)
}

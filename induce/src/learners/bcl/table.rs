//! The table T of symbol pairs (section 3.1), with the contexts of each pair. It follows every reduction.

use std::hash::Hash;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::sides::{BySide, Pair, Side};
use crate::learners::common::numbers::count_ln_count;
use crate::learners::common::symbols::{Numbering, Sym};

/// Stands beyond either end of a sentence, and in the places of a context that are not in use.
const PADDING: Sym = Sym::from_index(u32::MAX as usize);
/// The widest context on one side that the options allow. Contexts have a fixed size, as in section 4.1.
const WIDEST: usize = 3;

/// The symbols on the left and on the right, each from the nearest outwards.
pub(super) type Context = BySide<[Sym; WIDEST]>;

/// A context, by its position in the table's list of contexts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ContextId(u32);

impl ContextId {
    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A map whose order depends only on the changes made to it, so that a seed gives the same grammar.
type OrderedMap<Key, Value> = IndexMap<Key, Value, FxBuildHasher>;

/// One cell of T, which is also one row of an expression-context matrix.
#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    /// The sum of the contexts' counts. The table has no cell for a count of 0.
    pub(super) count: u32,
    pub(super) contexts: OrderedMap<ContextId, u32>,
    /// The sum of a ln a over the contexts' counts a.
    pub(super) context_term: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    numbering: Numbering,
    /// How many symbols on each side make a context.
    context_width: usize,
    cells: OrderedMap<Pair, Cell>,
    /// For each side and symbol, the symbols that it has a cell with on the other side.
    partners: BySide<Vec<IndexSet<Sym, FxBuildHasher>>>,
    /// Every context that a pair has ever had.
    contexts: IndexSet<Context, FxBuildHasher>,
    /// The contexts of each AND symbol on its own, which attaching needs.
    contexts_of_ands: FxHashMap<Sym, OrderedMap<Context, u32>>,
    total: u64,
}

impl Table {
    pub(super) fn new(numbering: Numbering, context_width: usize) -> Self {
        Self {
            numbering,
            context_width: context_width.min(WIDEST),
            cells: OrderedMap::default(),
            partners: BySide::default(),
            contexts: IndexSet::default(),
            contexts_of_ands: FxHashMap::default(),
            total: 0,
        }
    }

    pub(super) fn context_width(&self) -> usize {
        self.context_width
    }

    /// The number of pairs in the corpus.
    pub(super) fn total(&self) -> f64 {
        self.total as f64
    }

    pub(super) fn cells(&self) -> &OrderedMap<Pair, Cell> {
        &self.cells
    }

    /// The cell with `symbol` on `side`, and `partner` on the other.
    #[inline]
    pub(super) fn cell(&self, side: Side, symbol: Sym, partner: Sym) -> Option<&Cell> {
        let (left, right) = match side {
            Side::Left => (symbol, partner),
            Side::Right => (partner, symbol),
        };
        self.cells.get(&Pair { left, right })
    }

    /// The symbols that `symbol` has a cell with, when it is on `side`.
    pub(super) fn partners(&self, side: Side, symbol: Sym) -> impl Iterator<Item = Sym> {
        let partners = self.partners[side].get(symbol.index());
        partners.into_iter().flatten().copied()
    }

    pub(super) fn context(&self, id: ContextId) -> Context {
        self.contexts[id.index()]
    }

    pub(super) fn context_count(&self) -> usize {
        self.contexts.len()
    }

    /// The contexts in which an AND symbol stands in the reduced corpus, and how often.
    pub(super) fn contexts_of_and(&self, and: Sym) -> impl Iterator<Item = (&Context, &u32)> {
        self.contexts_of_ands.get(&and).into_iter().flatten()
    }

    /// Counts a sentence in, or with a negative `times` out.
    pub(super) fn record(&mut self, sentence: &[Sym], times: i32) {
        for (position, &symbol) in sentence.iter().enumerate() {
            if !self.numbering.is_word(symbol) {
                let context = self.context_around(sentence, position, position + 1);
                let counts = self.contexts_of_ands.entry(symbol).or_default();
                change_count(counts, context, times);
            }
            if let Some(&right) = sentence.get(position + 1) {
                let context = self.context_around(sentence, position, position + 2);
                self.record_pair(
                    Pair {
                        left: symbol,
                        right,
                    },
                    context,
                    times,
                );
            }
        }
    }

    fn context_around(&self, sentence: &[Sym], start: usize, end: usize) -> Context {
        let mut context = Context {
            left: [PADDING; WIDEST],
            right: [PADDING; WIDEST],
        };
        for distance in 0..self.context_width {
            if distance < start {
                context.left[distance] = sentence[start - 1 - distance];
            }
            if let Some(&symbol) = sentence.get(end + distance) {
                context.right[distance] = symbol;
            }
        }
        context
    }

    fn record_pair(&mut self, pair: Pair, context: Context, times: i32) {
        self.total = self.total.wrapping_add_signed(times.into());
        let (index, _) = self.contexts.insert_full(context);
        let cell = self.cells.entry(pair).or_default();
        let is_new = cell.count == 0;
        let (old, new) = change_count(&mut cell.contexts, ContextId(index as u32), times);
        cell.context_term += count_ln_count(new) - count_ln_count(old);
        cell.count = cell.count.wrapping_add_signed(times);

        if cell.count == 0 {
            self.cells.swap_remove(&pair);
            for side in Side::BOTH {
                self.partners_mut(side, pair[side])
                    .swap_remove(&pair[side.other()]);
            }
        } else if is_new {
            for side in Side::BOTH {
                self.partners_mut(side, pair[side])
                    .insert(pair[side.other()]);
            }
        }
    }

    fn partners_mut(&mut self, side: Side, symbol: Sym) -> &mut IndexSet<Sym, FxBuildHasher> {
        let by_symbol = &mut self.partners[side];
        if by_symbol.len() <= symbol.index() {
            by_symbol.resize_with(symbol.index() + 1, IndexSet::default);
        }
        &mut by_symbol[symbol.index()]
    }
}

/// Adds to a count, and removes it once it is 0. Returns the count before and after.
fn change_count<Key: Copy + Eq + Hash>(
    counts: &mut OrderedMap<Key, u32>,
    key: Key,
    times: i32,
) -> (u32, u32) {
    let count = counts.entry(key).or_default();
    let old = *count;
    let new = old.wrapping_add_signed(times);
    *count = new;
    if new == 0 {
        counts.swap_remove(&key);
    }
    (old, new)
}

//! The cell that is being filled.

use crate::math::chart::binary::{BinaryGrammar, Item};
use crate::math::chart::cells::Cell;
use crate::math::chart::semiring::Semiring;

/// A running sum for every item. A grammar can have far more prefixes than any cell holds, so the
/// items that were added to are listed, and emptying the sums does not visit the other prefixes.
///
/// Every prefix whose value is not zero is in `touched`, and `touched` is empty only if all values
/// are zero. It may also list an item twice, or one whose value is zero.
pub(super) struct ItemSums<S> {
    values: Vec<S>,
    touched: Vec<Item>,
}

impl<S: Semiring> ItemSums<S> {
    pub(super) fn new(binary: &BinaryGrammar) -> Self {
        Self {
            values: vec![S::zero(); binary.item_count],
            touched: Vec::new(),
        }
    }

    /// Whether nothing was added since the last cell was taken.
    #[inline]
    pub(super) fn is_untouched(&self) -> bool {
        self.touched.is_empty()
    }

    #[inline(always)]
    pub(super) fn get(&self, item: Item) -> &S {
        &self.values[item]
    }

    #[inline(always)]
    pub(super) fn add(&mut self, item: Item, value: S) {
        let sum = &mut self.values[item];
        if sum.is_zero() {
            self.touched.push(item);
        }
        sum.add(value);
    }

    /// Adds `weights[n] × factor` to the symbol `first + n`, in a loop that can be vectorised.
    #[inline(always)]
    pub(super) fn add_to_symbols(&mut self, first: Item, weights: &[S], factor: &S) {
        // Symbols need not be listed, as `take_cell` visits them all. One keeps the list from being
        // empty.
        self.add(first, S::zero());
        for (sum, weight) in self.values[first..].iter_mut().zip(weights) {
            sum.add(weight.times(factor));
        }
    }

    /// Returns an item's value, and leaves zero.
    #[inline]
    pub(super) fn take(&mut self, item: Item) -> S {
        std::mem::replace(&mut self.values[item], S::zero())
    }

    /// Moves the symbols, and the prefixes that `keeps` accepts, to a cell. Leaves all sums at
    /// zero.
    pub(super) fn take_cell(
        &mut self,
        symbol_count: usize,
        keeps: impl Fn(Item) -> bool,
    ) -> Cell<S> {
        let symbols = self.values[..symbol_count]
            .iter_mut()
            .map(|value| std::mem::replace(value, S::zero()))
            .collect();
        let mut cell = Cell::of_values(symbols);

        self.touched.retain(|&item| {
            let is_kept_prefix = item >= symbol_count && keeps(item);
            if !is_kept_prefix {
                self.values[item] = S::zero();
            }
            is_kept_prefix
        });
        self.touched.sort_unstable();
        for &prefix in &self.touched {
            // A prefix that is listed twice is zero the second time.
            let value = std::mem::replace(&mut self.values[prefix], S::zero());
            if !value.is_zero() {
                cell.items.push((prefix, value));
            }
        }
        self.touched.clear();
        cell
    }
}

//! The sums over split points, for all spans with one start: a row of the chart.
//!
//! For each pair of children `B C`, the span from `start` to `end` needs
//!
//! ```text
//! sum(B, C) = Σ over split of inside(B, start, split) × inside(C, split, end)
//! ```
//!
//! This is the cubic part of parsing. All later rows are complete when a row begins, so it is known
//! which symbols start where a cell ends. Each cell lists, once, the pairs whose left child it
//! holds and whose right child starts there. Every longer span of the row goes through that list,
//! and the innermost loop has no branch: a right child that ends elsewhere just adds zero.

use std::ops::Range;

use crate::math::chart::binary::BinaryGrammar;
use crate::math::chart::cells::{Cell, Chart};
use crate::math::chart::semiring::Semiring;

/// If a left child has fewer pairs than this on average, as in a treebank grammar, starting a loop
/// for each item costs more than the work in it. The value is a rule of thumb. Both loops give the
/// same sums.
const PAIRS_WORTH_A_LOOP: usize = 8;

/// A way for an item to go on: a pair whose left child it is.
#[derive(Clone, Copy)]
pub(super) struct Continuation {
    /// An index into [`BinaryGrammar::pairs`].
    pub(super) pair: u32,
    /// The pair's right child.
    pub(super) right: u32,
}

/// An item of a cell that has at least one continuation.
pub(super) struct ActiveItem<S> {
    /// Its position in [`Cell::items`].
    pub(super) slot: usize,
    pub(super) inside: S,
    /// A range of [`Row::continuations`].
    continuations: Range<usize>,
}

/// One row at a time. Its buffers serve all the rows of a sentence.
pub(super) struct Row<S> {
    start: usize,
    /// For each cell so far, shortest first, its range of `active_items`.
    cells: Vec<Range<usize>>,
    active_items: Vec<ActiveItem<S>>,
    /// In the order of `active_items`, so that those of one cell are neighbours too.
    continuations: Vec<Continuation>,
    /// If one loop serves a whole cell (see [`PAIRS_WORTH_A_LOOP`]): for each continuation, the
    /// inside value of its item.
    left_values: Option<Vec<S>>,
    /// The pairs of all the continuations, each once.
    pub(super) pairs: Vec<u32>,
    /// For each pair of the grammar, whether it is in `pairs`.
    is_listed: Vec<bool>,
    /// For each pair of the grammar, its sum for the current span. Only those in `pairs` can be
    /// other than zero, and the caller of [`Row::sum_splits`] sets them back to zero before the
    /// next call.
    pub(super) sums: Vec<S>,
}

impl<S: Semiring> Row<S> {
    pub(super) fn new(binary: &BinaryGrammar) -> Self {
        let pair_count = binary.pairs.len();
        let left_children = binary
            .pairs_by_left
            .iter()
            .filter(|pairs| !Range::is_empty(pairs))
            .count();
        let has_few_pairs = pair_count < PAIRS_WORTH_A_LOOP * left_children;
        Self {
            start: 0,
            cells: Vec::new(),
            active_items: Vec::new(),
            continuations: Vec::new(),
            left_values: has_few_pairs.then(Vec::new),
            pairs: Vec::new(),
            is_listed: vec![false; pair_count],
            sums: vec![S::zero(); pair_count],
        }
    }

    /// Forgets the cells so far, and begins the row of the spans from `start`.
    pub(super) fn begin(&mut self, start: usize) {
        self.start = start;
        self.cells.clear();
        self.active_items.clear();
        self.continuations.clear();
        if let Some(values) = &mut self.left_values {
            values.clear();
        }
        for &pair in &self.pairs {
            self.is_listed[pair as usize] = false;
        }
        self.pairs.clear();
    }

    /// Adds the next cell of the row, given which symbols start at its end.
    pub(super) fn push(&mut self, binary: &BinaryGrammar, cell: &Cell<S>, starts_next: &[bool]) {
        let first_item = self.active_items.len();
        for (slot, (item, inside)) in cell.items.iter().enumerate() {
            let first_continuation = self.continuations.len();
            let pairs = &binary.pairs_by_left[*item];
            let right_children = &binary.right_children[pairs.clone()];
            for (offset, &right) in right_children.iter().enumerate() {
                if starts_next[right as usize] {
                    let pair = (pairs.start + offset) as u32;
                    self.add_continuation(Continuation { pair, right }, inside);
                }
            }
            if self.continuations.len() > first_continuation {
                self.active_items.push(ActiveItem {
                    slot,
                    inside: inside.clone(),
                    continuations: first_continuation..self.continuations.len(),
                });
            }
        }
        self.cells.push(first_item..self.active_items.len());
    }

    #[inline(always)]
    fn add_continuation(&mut self, continuation: Continuation, left_value: &S) {
        self.continuations.push(continuation);
        if let Some(values) = &mut self.left_values {
            values.push(left_value.clone());
        }
        let is_listed = &mut self.is_listed[continuation.pair as usize];
        if !*is_listed {
            *is_listed = true;
            self.pairs.push(continuation.pair);
        }
    }

    /// The active items of the cell that ends at `split`.
    #[inline]
    pub(super) fn active_items(&self, split: usize) -> &[ActiveItem<S>] {
        let cell = &self.cells[split - self.start - 1];
        &self.active_items[cell.clone()]
    }

    #[inline]
    pub(super) fn continuations_of(&self, item: &ActiveItem<S>) -> &[Continuation] {
        &self.continuations[item.continuations.clone()]
    }

    /// Fills [`Row::sums`] for the span that ends at `end`. All shorter cells must have been
    /// pushed.
    pub(super) fn sum_splits(&mut self, chart: &Chart<'_, S>, end: usize) {
        let sums = self.sums.as_mut_slice();
        for (split, cell) in (self.start + 1..end).zip(&self.cells) {
            let lefts = &self.active_items[cell.clone()];
            let rights = chart.cell(split, end).symbols.as_slice();
            if lefts.is_empty() || rights.is_empty() {
                continue;
            }
            if let Some(left_values) = &self.left_values {
                let first = lefts[0].continuations.start;
                let last = lefts[lefts.len() - 1].continuations.end;
                let continuations = &self.continuations[first..last];
                for (next, left) in continuations.iter().zip(&left_values[first..last]) {
                    sums[next.pair as usize].add(left.times(&rights[next.right as usize]));
                }
            } else {
                for item in lefts {
                    // A local copy can stay in a register while `sums` is written.
                    let left = item.inside.clone();
                    for next in &self.continuations[item.continuations.clone()] {
                        sums[next.pair as usize].add(left.times(&rights[next.right as usize]));
                    }
                }
            }
        }
    }
}

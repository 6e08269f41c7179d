//! The sums over split points, for all spans with one start.
//!
//! Starts are taken from right to left, so it is known which symbols begin where a cell ends. Each cell
//! lists only the pairs that it could be the left half of, and the innermost loop has no branch.

use std::ops::Range;

use super::binary::Binary;
use super::inside::{Cell, Chart};
use super::semiring::Semiring;

/// An item of a cell that waits for a symbol on its right.
pub(super) struct Want<S> {
    pub(super) pair: u32,
    pub(super) right: u32,
    /// The item's position in its cell.
    pub(super) slot: u32,
    pub(super) value: S,
}

pub(super) struct Row<S> {
    start: usize,
    wants: Vec<Want<S>>,
    /// The wants of each cell so far, shortest first.
    cells: Vec<Range<usize>>,
    /// Every pair that is wanted in this row, once.
    pub(super) pairs: Vec<u32>,
    is_listed: Vec<bool>,
    /// For each pair, its sum over the splits of the current span. Whoever reads one resets it.
    pub(super) sums: Vec<S>,
}

impl<S: Semiring> Row<S> {
    pub(super) fn new(binary: &Binary) -> Self {
        let (is_listed, sums) = (vec![false; binary.pairs.len()], vec![S::zero(); binary.pairs.len()]);
        Self { start: 0, wants: Vec::new(), cells: Vec::new(), pairs: Vec::new(), is_listed, sums }
    }

    pub(super) fn begin(&mut self, start: usize) {
        self.start = start;
        self.wants.clear();
        self.cells.clear();
        self.pairs.drain(..).for_each(|pair| self.is_listed[pair as usize] = false);
    }

    /// Adds the next cell of the row, given which symbols begin at its end.
    pub(super) fn push(&mut self, binary: &Binary, cell: &Cell<S>, begins: &[bool]) {
        let first = self.wants.len();
        for (slot, (item, value)) in (0..).zip(&cell.items) {
            let range = binary.pairs_from[*item].clone();
            for (pair, &right) in
                (range.start as u32..).zip(&binary.rights[range]).filter(|(_, right)| begins[**right as usize])
            {
                self.wants.push(Want { pair, right, slot, value: value.clone() });
                if !std::mem::replace(&mut self.is_listed[pair as usize], true) {
                    self.pairs.push(pair);
                }
            }
        }
        self.cells.push(first..self.wants.len());
    }

    /// The wants of the cell that ends at `split`.
    pub(super) fn wants(&self, split: usize) -> &[Want<S>] {
        &self.wants[self.cells[split - self.start - 1].clone()]
    }

    pub(super) fn sum_splits(&mut self, chart: &Chart<'_, S>, end: usize) {
        for (split, wants) in (self.start + 1..end).zip(&self.cells) {
            let (right, sums) = (chart.cell(split, end).symbols.as_slice(), self.sums.as_mut_slice());
            if !right.is_empty() {
                self.wants[wants.clone()]
                    .iter()
                    .for_each(|want| sums[want.pair as usize].add(want.value.times(&right[want.right as usize])));
            }
        }
    }
}

//! The sums over split points, for all spans with one start.
//!
//! Starts are taken from right to left, so it is known which symbols begin where a cell ends. Each cell
//! lists only the pairs that it could be the left half of, and the innermost loop has no branch.

use std::ops::Range;

use super::binary::Binary;
use super::inside::{Cell, Chart};
use super::semiring::Semiring;

const WANTS_WORTH_A_LOOP: usize = 8;

/// A pair, and its right child.
pub(super) type Want = (u32, u32);

/// An item of a cell, by its position there, that waits for symbols on its right.
struct Waiting<S> {
    slot: usize,
    value: S,
    wants: Range<usize>,
}

pub(super) struct Row<S> {
    start: usize,
    wants: Vec<Want>,
    waiting: Vec<Waiting<S>>,
    /// Where most items want only a symbol or two, as in a treebank grammar, a loop for each item costs
    /// more than its work. Each want then has its item's value here, and one loop serves the cell.
    flat_values: Option<Vec<S>>,
    /// The waiting items of each cell so far, shortest first.
    cells: Vec<Range<usize>>,
    /// Every pair that is wanted in this row, once.
    pub(super) pairs: Vec<u32>,
    is_listed: Vec<bool>,
    /// For each pair, its sum over the splits of the current span. Whoever reads one resets it.
    pub(super) sums: Vec<S>,
}

impl<S: Semiring> Row<S> {
    pub(super) fn new(binary: &Binary) -> Self {
        let (is_listed, sums) = (
            vec![false; binary.pairs.len()],
            vec![S::zero(); binary.pairs.len()],
        );
        let left_items = binary
            .pairs_from
            .iter()
            .filter(|pairs| !Range::is_empty(pairs))
            .count();
        let flat_values = (binary.pairs.len() < WANTS_WORTH_A_LOOP * left_items).then(Vec::new);
        Self {
            flat_values,
            start: 0,
            wants: Vec::new(),
            waiting: Vec::new(),
            cells: Vec::new(),
            pairs: Vec::new(),
            is_listed,
            sums,
        }
    }

    pub(super) fn begin(&mut self, start: usize) {
        self.start = start;
        self.wants.clear();
        self.waiting.clear();
        self.flat_values.iter_mut().for_each(Vec::clear);
        self.cells.clear();
        self.pairs
            .drain(..)
            .for_each(|pair| self.is_listed[pair as usize] = false);
    }

    /// Adds the next cell of the row, given which symbols begin at its end.
    pub(super) fn push(&mut self, binary: &Binary, cell: &Cell<S>, begins: &[bool]) {
        let first = self.waiting.len();
        for (slot, (item, value)) in cell.items.iter().enumerate() {
            let (range, first_want) = (binary.pairs_from[*item].clone(), self.wants.len());
            for (pair, &right) in (range.start as u32..)
                .zip(&binary.rights[range])
                .filter(|(_, right)| begins[**right as usize])
            {
                self.wants.push((pair, right));
                self.flat_values
                    .iter_mut()
                    .for_each(|values| values.push(value.clone()));
                if !std::mem::replace(&mut self.is_listed[pair as usize], true) {
                    self.pairs.push(pair);
                }
            }
            if self.wants.len() > first_want {
                self.waiting.push(Waiting {
                    slot,
                    value: value.clone(),
                    wants: first_want..self.wants.len(),
                });
            }
        }
        self.cells.push(first..self.waiting.len());
    }

    /// Each waiting item of the cell that ends at `split`: its position there, its value and its wants.
    pub(super) fn waiting_at(&self, split: usize) -> impl Iterator<Item = (usize, &S, &[Want])> {
        let waiting = &self.waiting[self.cells[split - self.start - 1].clone()];
        waiting
            .iter()
            .map(|item| (item.slot, &item.value, &self.wants[item.wants.clone()]))
    }

    pub(super) fn sum_splits(&mut self, chart: &Chart<'_, S>, end: usize) {
        for (split, waiting) in (self.start + 1..end).zip(&self.cells) {
            let (rights, sums) = (
                chart.cell(split, end).symbols.as_slice(),
                self.sums.as_mut_slice(),
            );
            let waiting = &self.waiting[waiting.clone()];
            let Some((first, last)) = waiting
                .first()
                .zip(waiting.last())
                .filter(|_| !rights.is_empty())
            else {
                continue;
            };
            if let Some(values) = &self.flat_values {
                let all = first.wants.start..last.wants.end;
                for (&(pair, right), value) in self.wants[all.clone()].iter().zip(&values[all]) {
                    sums[pair as usize].add(value.times(&rights[right as usize]));
                }
                continue;
            }
            for Waiting { value, wants, .. } in waiting {
                let value = value.clone();
                for &(pair, right) in &self.wants[wants.clone()] {
                    sums[pair as usize].add(value.times(&rights[right as usize]));
                }
            }
        }
    }
}

//! The inside algorithm, in any semiring. For each span it sums over the split points first, and only
//! then applies the rules, so the cost of a rule does not grow with the span.

use super::binary::{Binary, Item};
use super::dense::Table;
use super::row::Row;
use super::semiring::{Semiring, vectorized};
use super::weights::Weights;
use crate::math::{Grammar, TerminalId};

/// What derives one span.
#[derive(Clone)]
pub(super) struct Cell<S> {
    /// The items that do, in order.
    pub(super) items: Vec<(Item, S)>,
    /// The value of every whole symbol; empty if all are zero.
    pub(super) symbols: Vec<S>,
}

pub(super) struct Chart<'a, S> {
    pub(super) weights: &'a Weights<S>,
    length: usize,
    /// By end, then by start.
    cells: Vec<Cell<S>>,
    /// For each position, the symbols that begin there.
    pub(super) begins: Vec<Vec<bool>>,
}

/// Values by index, and the indexes that were given one.
struct Sums<S> {
    values: Vec<S>,
    touched: Vec<usize>,
}

impl<S: Semiring> Sums<S> {
    fn new(size: usize) -> Self {
        Self {
            values: vec![S::zero(); size],
            touched: Vec::new(),
        }
    }

    #[inline]
    fn add(&mut self, index: usize, value: S) {
        let sum = &mut self.values[index];
        if sum.is_zero() {
            self.touched.push(index);
        }
        sum.add(value);
    }

    fn take(&mut self, index: usize) -> S {
        std::mem::replace(&mut self.values[index], S::zero())
    }
}

impl<'a, S: Semiring> Chart<'a, S> {
    /// Without `keeps_dead_ends`, a rule's beginning is left out where nothing can go on from it.
    pub(super) fn fill(
        grammar: &Grammar,
        binary: &Binary,
        weights: &'a Weights<S>,
        words: &[TerminalId],
        keeps_dead_ends: bool,
    ) -> Self {
        let (length, blank) = (
            words.len(),
            Cell {
                items: Vec::new(),
                symbols: Vec::new(),
            },
        );
        let (cells, begins) = (
            vec![blank; length * (length + 1) / 2],
            vec![vec![false; binary.symbols]; length + 1],
        );
        let mut chart = Self {
            weights,
            length,
            cells,
            begins,
        };
        let (mut row, mut items) = (Row::new(binary), Sums::new(binary.items));
        for (start, word) in words.iter().enumerate().rev() {
            row.begin(start);
            binary
                .word_items
                .get(word)
                .into_iter()
                .for_each(|&item| items.add(item, S::one()));
            for &id in &binary.lexical[word.index()] {
                items.add(
                    grammar.rule(id).lhs.index(),
                    weights.rules[id.index()].clone(),
                );
            }
            for end in start + 1..=length {
                row.sum_splits(&chart, end);
                vectorized(
                    #[inline(always)]
                    || apply_joins(binary, weights, &mut row, &mut items),
                );
                if !items.touched.is_empty() {
                    climb(binary, weights, &mut items);
                    let can_go_on = |item: Item| {
                        let mut rights = binary.rights[binary.pairs_from[item].clone()].iter();
                        keeps_dead_ends
                            || rights.any(|&right| {
                                chart.begins[end][right as usize] || binary.nullable[right as usize]
                            })
                    };
                    let cell = collect_cell(binary, &mut items, can_go_on);
                    cell.items
                        .iter()
                        .take_while(|(item, _)| *item < binary.symbols)
                        .for_each(|&(item, _)| chart.begins[start][item] = true);
                    chart.cells[position(start, end)] = cell;
                }
                row.push(binary, chart.cell(start, end), &chart.begins[end]);
            }
        }
        chart
    }

    /// The span must not be empty.
    pub(super) fn cell(&self, start: usize, end: usize) -> &Cell<S> {
        &self.cells[position(start, end)]
    }

    pub(super) fn value(&self, item: Item, start: usize, end: usize) -> S {
        if start == end {
            return self.weights.empty[item].clone();
        }
        let Cell { items, symbols } = self.cell(start, end);
        let searched = || {
            items
                .binary_search_by_key(&item, |&(item, _)| item)
                .ok()
                .map(|found| &items[found].1)
        };
        symbols
            .get(item)
            .or_else(searched)
            .cloned()
            .unwrap_or_else(S::zero)
    }

    pub(super) fn total(&self, grammar: &Grammar) -> S {
        self.value(grammar.start().index(), 0, self.length)
    }
}

impl<'a, S: Semiring + Copy> Chart<'a, S> {
    /// What the dense kernel found, to read trees off.
    pub(super) fn of_table(
        binary: &Binary,
        weights: &'a Weights<S>,
        table: &Table<S>,
        length: usize,
    ) -> Self {
        let cell = |(start, end): (usize, usize)| {
            let mut cell = Cell::of_symbols(table.cell(start, end).collect());
            cell.symbols.truncate(binary.symbols);
            cell
        };
        let cells = (1..=length)
            .flat_map(|end| (0..end).map(move |start| (start, end)))
            .map(cell)
            .collect();
        Self {
            weights,
            length,
            cells,
            begins: Vec::new(),
        }
    }
}

impl<S: Semiring> Cell<S> {
    fn of_symbols(symbols: Vec<S>) -> Self {
        let items: Vec<(Item, S)> = symbols
            .iter()
            .cloned()
            .enumerate()
            .filter(|(_, value)| !value.is_zero())
            .collect();
        Self {
            symbols: if items.is_empty() {
                Vec::new()
            } else {
                symbols
            },
            items,
        }
    }
}

pub(super) fn position(start: usize, end: usize) -> usize {
    end * (end - 1) / 2 + start
}

/// Inlined so that it is compiled for the vector instructions that are chosen at run time.
#[inline(always)]
fn apply_joins<S: Semiring>(
    binary: &Binary,
    weights: &Weights<S>,
    row: &mut Row<S>,
    items: &mut Sums<S>,
) {
    for &index in &row.pairs {
        if row.sums[index as usize].is_zero() {
            continue;
        }
        let (pair, value) = (
            &binary.pairs[index as usize],
            std::mem::replace(&mut row.sums[index as usize], S::zero()),
        );
        let (joins, join_weights) = (
            &binary.joins[pair.joins.clone()],
            &weights.joins[pair.joins.clone()],
        );
        if pair.is_run {
            // Whole symbols are all looked at in the end, so one stands for the run as touched.
            let first = pair.first_parent;
            items.add(first, S::zero());
            for (sum, weight) in items.values[first..].iter_mut().zip(join_weights) {
                sum.add(weight.times(&value));
            }
        } else {
            joins
                .iter()
                .zip(join_weights)
                .for_each(|(join, weight)| items.add(join.parent, weight.times(&value)));
        }
    }
}

fn climb<S: Semiring>(binary: &Binary, weights: &Weights<S>, items: &mut Sums<S>) {
    for (members, level) in binary.levels.iter().zip(&weights.levels) {
        if members.iter().all(|&member| items.values[member].is_zero()) {
            continue;
        }
        if let Some(paths) = &level.paths {
            let entering: Vec<S> = members.iter().map(|&member| items.take(member)).collect();
            for (value, row) in entering
                .iter()
                .zip(paths.chunks(members.len()))
                .filter(|(value, _)| !value.is_zero())
            {
                members
                    .iter()
                    .zip(row)
                    .for_each(|(&member, path)| items.add(member, value.times(path)));
            }
        }
        for (&member, exits) in members.iter().zip(&level.exits) {
            let value = items.values[member].clone();
            exits
                .iter()
                .for_each(|(parent, weight)| items.add(*parent, weight.times(&value)));
        }
    }
}

fn collect_cell<S: Semiring>(
    binary: &Binary,
    sums: &mut Sums<S>,
    can_go_on: impl Fn(Item) -> bool,
) -> Cell<S> {
    let Cell { mut items, symbols } = Cell::of_symbols(
        (0..binary.symbols)
            .map(|symbol| sums.take(symbol))
            .collect(),
    );
    sums.touched.retain(|&item| {
        let is_kept = item >= binary.symbols && can_go_on(item);
        if !is_kept {
            sums.values[item] = S::zero();
        }
        is_kept
    });
    sums.touched.sort_unstable_by(|a, b| b.cmp(a));
    while let Some(item) = sums.touched.pop() {
        items.extend(Some((item, sums.take(item))).filter(|(_, value)| !value.is_zero()));
    }
    Cell { items, symbols }
}

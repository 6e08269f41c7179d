//! The inside algorithm, in any semiring. For each span it sums over the split points first, and only
//! then applies the rules, so the cost of a rule does not grow with the span.

use super::binary::{Binary, Item};
use super::semiring::Semiring;
use super::weights::Weights;
use crate::{Grammar, TerminalId};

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
}

/// Values by index, and the indexes that were given one.
pub(super) struct Sums<S> {
    pub(super) values: Vec<S>,
    pub(super) touched: Vec<usize>,
}

impl<S: Semiring> Sums<S> {
    pub(super) fn new(size: usize) -> Self {
        Self { values: vec![S::zero(); size], touched: Vec::new() }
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
    pub(super) fn fill(grammar: &Grammar, binary: &Binary, weights: &'a Weights<S>, words: &[TerminalId]) -> Self {
        let blank = Cell { items: Vec::new(), symbols: Vec::new() };
        let mut chart = Self { weights, length: words.len(), cells: vec![blank; words.len() * (words.len() + 1) / 2] };
        let (mut pairs, mut items) = (Sums::new(binary.pairs.len()), Sums::new(binary.items));
        for (end, &word) in (1..).zip(words) {
            binary.word_items.get(&word).into_iter().for_each(|&item| items.add(item, S::one()));
            for &id in &binary.lexical[word.index()] {
                items.add(grammar.rule(id).lhs.index(), weights.rules[id.index()].clone());
            }
            for start in (0..end).rev() {
                (start + 1..end)
                    .for_each(|split| add_pairs(binary, chart.cell(start, split), chart.cell(split, end), &mut pairs));
                apply_joins(binary, weights, &mut pairs, &mut items);
                if !items.touched.is_empty() {
                    climb(binary, weights, &mut items);
                    chart.cells[position(start, end)] = collect_cell(binary, &mut items);
                }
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
        let searched = || items.binary_search_by_key(&item, |&(item, _)| item).ok().map(|found| &items[found].1);
        symbols.get(item).or_else(searched).cloned().unwrap_or_else(S::zero)
    }

    pub(super) fn total(&self, grammar: &Grammar) -> S {
        self.value(grammar.start().index(), 0, self.length)
    }
}

pub(super) fn position(start: usize, end: usize) -> usize {
    end * (end - 1) / 2 + start
}

pub(super) fn add_pairs<S: Semiring>(binary: &Binary, left: &Cell<S>, right: &Cell<S>, pairs: &mut Sums<S>) {
    if right.symbols.is_empty() {
        return;
    }
    for (item, left_value) in &left.items {
        let range = binary.pairs_from[*item].clone();
        for (pair, &symbol) in range.clone().zip(&binary.rights[range]) {
            let right_value = &right.symbols[symbol as usize];
            if !right_value.is_zero() {
                pairs.add(pair, left_value.times(right_value));
            }
        }
    }
}

fn apply_joins<S: Semiring>(binary: &Binary, weights: &Weights<S>, pairs: &mut Sums<S>, items: &mut Sums<S>) {
    while let Some(index) = pairs.touched.pop() {
        let (pair, value) = (&binary.pairs[index], pairs.take(index));
        let (joins, join_weights) = (&binary.joins[pair.joins.clone()], &weights.joins[pair.joins.clone()]);
        if pair.is_run {
            // Whole symbols are all looked at in the end, so one stands for the run as touched.
            items.add(joins[0].parent, S::zero());
            items.values[joins[0].parent..]
                .iter_mut()
                .zip(join_weights)
                .for_each(|(sum, weight)| sum.add(weight.times(&value)));
        } else {
            joins.iter().zip(join_weights).for_each(|(join, weight)| items.add(join.parent, weight.times(&value)));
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
            for (value, row) in entering.iter().zip(paths.chunks(members.len())).filter(|(value, _)| !value.is_zero()) {
                members.iter().zip(row).for_each(|(&member, path)| items.add(member, value.times(path)));
            }
        }
        for (&member, exits) in members.iter().zip(&level.exits) {
            let value = items.values[member].clone();
            exits.iter().for_each(|(parent, weight)| items.add(*parent, weight.times(&value)));
        }
    }
}

fn collect_cell<S: Semiring>(binary: &Binary, sums: &mut Sums<S>) -> Cell<S> {
    let mut symbols: Vec<S> = (0..binary.symbols).map(|symbol| sums.take(symbol)).collect();
    let mut items: Vec<(Item, S)> = symbols.iter().cloned().enumerate().filter(|(_, value)| !value.is_zero()).collect();
    if items.is_empty() {
        symbols = Vec::new();
    }
    sums.touched.retain(|&item| item >= binary.symbols);
    sums.touched.sort_unstable_by(|a, b| b.cmp(a));
    while let Some(item) = sums.touched.pop() {
        items.extend(Some((item, sums.take(item))).filter(|(_, value)| !value.is_zero()));
    }
    Cell { items, symbols }
}

//! The outside algorithm, for the expected count of each rule in a sentence.
//!
//! The outside value of an item over a span is the sum over all ways to complete a tree of the
//! sentence around it. The trees that use `A -> B C` at one place then sum to
//!
//! ```text
//! outside(A, start, end) × weight(A -> B C) × inside(B, start, split) × inside(C, split, end)
//! ```
//!
//! and that, over the sentence's probability, is the expected count of the rule there. The root's
//! outside value is set to 1 over that probability, so all outside values here include the
//! division.
//!
//! The same product without `inside(B, …)` is a term of `outside(B, start, split)`, and likewise
//! for `C`. So the algorithm takes the steps of the inside algorithm in reverse: wherever that
//! added `x × y` to `z`, this adds `outside(z) × y` to `outside(x)`, and `outside(z) × x` to
//! `outside(y)`.

use super::row::Row;
use crate::math::chart::binary::{BinaryGrammar, Item};
use crate::math::chart::cells::{Chart, cell_index};
use crate::math::chart::prepared::Prepared;
use crate::math::chart::semiring::Probability;
use crate::math::chart::simd::{LANES, vectorized};
use crate::math::chart::tally::Tally;
use crate::math::{Grammar, TerminalId};

/// Adds the counts of a sentence that has a parse, `times` over.
pub(in crate::math::chart) fn count<S: Probability>(
    prepared: Prepared<'_>,
    chart: &Chart<'_, S>,
    words: &[TerminalId],
    times: f64,
    tally: &mut Tally,
) {
    if words.is_empty() {
        tally.empty_roots[prepared.grammar.start().index()] += times;
        return;
    }
    let mut pass = OutsidePass::new(prepared, chart, words, times);
    // A span's parents start earlier, or start with it and end later. In this order, all of them
    // come before it.
    for start in 0..words.len() {
        pass.begin_row(start);
        for end in (start + 1..=words.len()).rev() {
            pass.count_span(start, end, tally);
        }
    }
}

struct OutsidePass<'a, S> {
    grammar: &'a Grammar,
    binary: &'a BinaryGrammar,
    chart: &'a Chart<'a, S>,
    words: &'a [TerminalId],
    times: f64,
    /// For each cell, what its items have received as left children, in the order of its `items`.
    as_left_child: Vec<Vec<S>>,
    /// For each cell, what its symbols have received as right children, indexed like its `symbols`.
    as_right_child: Vec<Vec<S>>,
    /// The outside value of each item over the current span. All are zero between spans.
    outside: Vec<S>,
    row: Row<S>,
}

impl<'a, S: Probability> OutsidePass<'a, S> {
    fn new(
        Prepared {
            grammar, binary, ..
        }: Prepared<'a>,
        chart: &'a Chart<'a, S>,
        words: &'a [TerminalId],
        times: f64,
    ) -> Self {
        let mut as_left_child = Vec::with_capacity(chart.cells.len());
        let mut as_right_child = Vec::with_capacity(chart.cells.len());
        for cell in &chart.cells {
            as_left_child.push(vec![S::zero(); cell.items.len()]);
            as_right_child.push(vec![S::zero(); cell.symbols.len()]);
        }
        // The root is no one's child, but this table is the one that is indexed by symbol.
        let whole_sentence = cell_index(0, words.len());
        as_right_child[whole_sentence][grammar.start().index()] = chart.total(grammar).inverse();
        Self {
            grammar,
            binary,
            chart,
            words,
            times,
            as_left_child,
            as_right_child,
            outside: vec![S::zero(); binary.item_count],
            row: Row::new(binary),
        }
    }

    /// Lists the continuations of the row's cells again, as the inside algorithm did not keep them.
    fn begin_row(&mut self, start: usize) {
        self.row.begin(start);
        for split in start + 1..self.words.len() {
            let cell = self.chart.cell(start, split);
            let starts_next = &self.chart.symbols_starting_at[split];
            self.row.push(self.binary, cell, starts_next);
        }
    }

    fn count_span(&mut self, start: usize, end: usize, tally: &mut Tally) {
        if !self.is_in_some_tree(start, end) {
            return;
        }
        self.gather_outside(start, end);
        self.pass_down_unary_steps(start, end);
        self.count_unary_steps(start, end, tally);
        if end == start + 1 {
            self.count_lexical_rules(self.words[start], tally);
        }

        self.row.sum_splits(self.chart, end);
        vectorized(
            #[inline(always)]
            || {
                count_binary_rules(
                    self.binary,
                    &self.chart.weights.binary_rules,
                    &self.outside,
                    self.times,
                    &mut self.row,
                    &mut tally.binary_rules,
                );
            },
        );
        self.pass_to_children(start, end);
        self.clear_span(start, end);
    }

    #[inline]
    fn is_in_some_tree(&self, start: usize, end: usize) -> bool {
        let here = cell_index(start, end);
        let has_received = |values: &[S]| values.iter().any(|value| !value.is_zero());
        has_received(&self.as_left_child[here]) || has_received(&self.as_right_child[here])
    }

    /// Sums what the span's items have received from longer spans.
    fn gather_outside(&mut self, start: usize, end: usize) {
        let here = cell_index(start, end);
        let as_right_child = &self.as_right_child[here];
        self.outside[..as_right_child.len()].copy_from_slice(as_right_child);
        let items = &self.chart.cell(start, end).items;
        for (&(item, _), &value) in items.iter().zip(&self.as_left_child[here]) {
            self.outside[item].add(value);
        }
    }

    /// Adds what the items receive from parents over the same span. Parents go first.
    fn pass_down_unary_steps(&mut self, start: usize, end: usize) {
        let chart = self.chart;
        let outside = self.outside.as_mut_slice();
        let is_in_cell = |item: Item| !chart.value(item, start, end).is_zero();
        let components = self.binary.unary_components.iter();
        for (members, component) in components.zip(&chart.weights.unary_components).rev() {
            if !members.iter().any(|&member| is_in_cell(member)) {
                continue;
            }
            for (&member, exits) in members.iter().zip(&component.exits) {
                for exit in exits {
                    let passed = outside[exit.parent].times(&exit.weight);
                    outside[member].add(passed);
                }
            }
            if let Some(paths) = &component.paths {
                pass_down_cycles(members, paths, is_in_cell, outside);
            }
        }
    }

    /// Each use of a step is a use of its rule, and the root of an empty subtree if it has one.
    fn count_unary_steps(&self, start: usize, end: usize, tally: &mut Tally) {
        for &(item, inside) in &self.chart.cell(start, end).items {
            for step in &self.binary.unary_steps[item] {
                let weight = self.chart.weights.of_step(step);
                let posterior = self.outside[step.parent].times(&weight).times(&inside);
                let count = self.times * posterior.plain();
                if let Some(id) = step.original {
                    tally.rules[id.index()] += count;
                }
                if let Some(sibling) = step.empty_sibling {
                    tally.empty_roots[sibling] += count;
                }
            }
        }
    }

    fn count_lexical_rules(&self, word: TerminalId, tally: &mut Tally) {
        for &id in &self.binary.lexical_rules[word.index()] {
            let parent = self.grammar.rule(id).lhs.index();
            let posterior = self.outside[parent].times(&self.chart.weights.rules[id.index()]);
            tally.rules[id.index()] += self.times * posterior.plain();
        }
    }

    /// Passes each pair's outside value, which the row's sums now hold, to both halves of each
    /// split.
    fn pass_to_children(&mut self, start: usize, end: usize) {
        let pair_outsides = self.row.sums.as_slice();
        for split in start + 1..end {
            let right_insides = self.chart.cell(split, end).symbols.as_slice();
            if right_insides.is_empty() {
                continue;
            }
            let left_outsides = self.as_left_child[cell_index(start, split)].as_mut_slice();
            let right_outsides = self.as_right_child[cell_index(split, end)].as_mut_slice();
            for left in self.row.active_items(split) {
                let left_inside = left.inside;
                let mut left_outside = S::zero();
                for next in self.row.continuations_of(left) {
                    let right = next.right as usize;
                    let pair_outside = pair_outsides[next.pair as usize];
                    left_outside.add(pair_outside.times(&right_insides[right]));
                    right_outsides[right].add(pair_outside.times(&left_inside));
                }
                left_outsides[left.slot].add(left_outside);
            }
        }
    }

    /// Of the prefixes, only those in the cell can have been given an outside value.
    fn clear_span(&mut self, start: usize, end: usize) {
        let pair_sums = self.row.sums.as_mut_slice();
        for &pair in &self.row.pairs {
            pair_sums[pair as usize] = S::zero();
        }
        let outside = self.outside.as_mut_slice();
        outside[..self.binary.symbol_count].fill(S::zero());
        for &(item, _) in &self.chart.cell(start, end).items {
            outside[item] = S::zero();
        }
    }
}

/// Replaces the outside value of each member by the sum, over all members above it, of the paths
/// there times the outside value there.
fn pass_down_cycles<S: Probability>(
    members: &[Item],
    paths: &[S],
    is_in_cell: impl Fn(Item) -> bool,
    outside: &mut [S],
) {
    let leaving: Vec<S> = members
        .iter()
        .map(|&member| std::mem::replace(&mut outside[member], S::zero()))
        .collect();
    for (&member, paths_up) in members.iter().zip(paths.chunks(members.len())) {
        if !is_in_cell(member) {
            continue;
        }
        for (path, above) in paths_up.iter().zip(&leaving) {
            outside[member].add(path.times(above));
        }
    }
}

/// Counts the binary rules over one span. In the row's sums, it replaces each pair's inside value
/// by its outside value: the sum over its rules of `outside(parent) × weight`. It is inlined for
/// [`vectorized`].
#[inline(always)]
fn count_binary_rules<S: Probability>(
    binary: &BinaryGrammar,
    weights: &[S],
    outside: &[S],
    times: f64,
    row: &mut Row<S>,
    counts: &mut [f64],
) {
    for &index in &row.pairs {
        let pair_sum = &mut row.sums[index as usize];
        if pair_sum.is_zero() {
            continue;
        }
        let pair = &binary.pairs[index as usize];
        let weights = &weights[pair.rules.clone()];
        let counts = &mut counts[pair.rules.clone()];
        let counter = PairCounter {
            inside: *pair_sum,
            times,
        };
        *pair_sum = if pair.has_consecutive_parents {
            let parents = &outside[pair.first_parent..][..weights.len()];
            counter.count_in_lanes(parents, weights, counts)
        } else {
            let rules = &binary.rules[pair.rules.clone()];
            let mut pair_outside = S::zero();
            for at in 0..rules.len() {
                let parent = outside[rules[at].parent];
                pair_outside.add(counter.count(parent, weights[at], &mut counts[at]));
            }
            pair_outside
        };
    }
}

/// Counts the rules of one pair over one span.
#[derive(Clone, Copy)]
struct PairCounter<S> {
    /// The pair's sum over split points.
    inside: S,
    times: f64,
}

impl<S: Probability> PairCounter<S> {
    /// Adds to one rule's count, and returns the rule's term of the pair's outside value.
    #[inline(always)]
    fn count(self, parent_outside: S, weight: S, count: &mut f64) -> S {
        let term = parent_outside.times(&weight);
        *count += self.times * term.times(&self.inside).plain();
        term
    }

    /// The same for many rules, given as slices of one length. Returns the sum of their terms.
    ///
    /// The compiler may not reorder a floating-point sum, so it cannot vectorise a single one. Here
    /// each lane has a sum of its own, and the order is still fixed.
    #[inline(always)]
    fn count_in_lanes(self, parent_outsides: &[S], weights: &[S], counts: &mut [f64]) -> S {
        let (parent_blocks, last_parents) = parent_outsides.as_chunks::<LANES>();
        let (weight_blocks, last_weights) = weights.as_chunks::<LANES>();
        let (count_blocks, last_counts) = counts.as_chunks_mut::<LANES>();

        let mut lane_sums = [S::zero(); LANES];
        let blocks = parent_blocks.iter().zip(weight_blocks).zip(count_blocks);
        for ((parents, weights), counts) in blocks {
            for lane in 0..LANES {
                lane_sums[lane].add(self.count(parents[lane], weights[lane], &mut counts[lane]));
            }
        }

        let mut sum = S::zero();
        for &lane_sum in &lane_sums {
            sum.add(lane_sum);
        }
        for ((&parent, &weight), count) in last_parents.iter().zip(last_weights).zip(last_counts) {
            sum.add(self.count(parent, weight, count));
        }
        sum
    }
}

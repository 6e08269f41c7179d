//! The outside algorithm: the inside algorithm run backwards, for each rule's expected count.

use super::binary::{Binary, Item};
use super::dense::Dense;
use super::inside::{Chart, position};
use super::row::Row;
use super::semiring::{Log, Semiring, vectorized};
use crate::math::expectation::{Expectations, inside_weights};
use crate::math::{Grammar, GrammarBuilder, NonterminalId, TerminalId};

pub(super) trait Probability: Semiring + Copy {
    fn inverse(self) -> Self;
    fn plain(self) -> f64;
}

impl Probability for f64 {
    fn inverse(self) -> Self {
        self.recip()
    }
    fn plain(self) -> f64 {
        self
    }
}

impl Probability for Log<false> {
    fn inverse(self) -> Self {
        Self(-self.0)
    }
    fn plain(self) -> f64 {
        self.0.exp()
    }
}

/// Expected counts so far, in the binary grammar's own terms.
pub(crate) struct Tally {
    pub(super) rules: Vec<f64>,
    pub(super) joins: Vec<f64>,
    /// From the dense kernel: the derivative of the log likelihood by the weight of each entry of its matrix.
    pub(super) slopes: Vec<f64>,
    /// How often each item derives the empty string, at the top of such a subtree.
    empty: Vec<f64>,
}

impl Tally {
    pub(super) fn new(grammar: &Grammar, binary: &Binary) -> Self {
        Self {
            rules: vec![0.0; grammar.rules().len()],
            joins: vec![0.0; binary.joins.len()],
            slopes: vec![0.0; binary.dense.map_or(0, Dense::matrix_size)],
            empty: vec![0.0; binary.items],
        }
    }

    pub(crate) fn absorb(&mut self, other: &Self) {
        for (own, more) in [
            (&mut self.rules, &other.rules),
            (&mut self.joins, &other.joins),
            (&mut self.slopes, &other.slopes),
            (&mut self.empty, &other.empty),
        ] {
            own.iter_mut()
                .zip(more)
                .for_each(|(own, more)| *own += more);
        }
    }

    /// The count of each rule of the grammar.
    pub(super) fn into_rule_counts(mut self, grammar: &Grammar, binary: &Binary) -> Vec<f64> {
        for (join, count) in binary.joins.iter().zip(&self.joins) {
            join.rule
                .into_iter()
                .for_each(|id| self.rules[id.index()] += count);
        }
        for (entry, index) in binary
            .dense
            .into_iter()
            .flat_map(|dense| dense.entries(binary))
        {
            let slope = self.slopes[entry];
            binary.joins[index]
                .rule
                .into_iter()
                .for_each(|id| self.rules[id.index()] += slope * grammar.rule(id).weight);
        }
        for beginning in (binary.symbols..binary.items).rev() {
            let (join, count) = (
                binary.joins[binary.joins_to[beginning][0]],
                self.empty[beginning],
            );
            [join.left, join.right]
                .into_iter()
                .for_each(|child| self.empty[child] += count);
        }
        let roots: f64 = self.empty[..grammar.nonterminals().len()].iter().sum();
        if roots > 0.0 {
            // Inside empty subtrees, counts are those of the grammar given that it derives nothing.
            let wordless = grammar.without_words();
            let mut builder =
                GrammarBuilder::from(wordless.renormalized_by(&inside_weights(&wordless)));
            let top = builder.fresh_nonterminal("Top");
            for (item, &count) in self.empty[..top.index()].iter().enumerate() {
                builder.add_rule(top, [NonterminalId::from_index(item).into()], count);
            }
            let expectations = Expectations::of(&builder.build(top));
            grammar
                .rule_ids()
                .for_each(|id| self.rules[id.index()] += roots * expectations.rule_count(id));
        }
        self.rules
    }
}

/// Adds the counts of a sentence that has a parse, `times` over.
pub(super) fn count<S: Probability>(
    grammar: &Grammar,
    binary: &Binary,
    chart: &Chart<'_, S>,
    words: &[TerminalId],
    times: f64,
    tally: &mut Tally,
) {
    let (weights, length) = (chart.weights, words.len());
    if length == 0 {
        return tally.empty[grammar.start().index()] += times;
    }
    let spans = || (1..=length).flat_map(|end| (0..end).map(move |start| (start, end)));
    // A cell's outside values: as a left child, in the order of its items, and as a right child, by symbol.
    let mut as_left: Vec<Vec<S>> = spans()
        .map(|(start, end)| vec![S::zero(); chart.cell(start, end).items.len()])
        .collect();
    let mut as_right: Vec<Vec<S>> = spans()
        .map(|(start, end)| vec![S::zero(); chart.cell(start, end).symbols.len()])
        .collect();
    as_right[position(0, length)][grammar.start().index()] = chart.total(grammar).inverse();
    let (mut outside, mut row) = (vec![S::zero(); binary.items], Row::new(binary));

    for (start, end) in
        (0..length).flat_map(|start| (start + 1..=length).rev().map(move |end| (start, end)))
    {
        if end == length {
            row.begin(start);
            (start + 1..length)
                .for_each(|split| row.push(binary, chart.cell(start, split), &chart.begins[split]));
        }
        let (cell, here) = (chart.cell(start, end), position(start, end));
        if as_left[here].iter().chain(&as_right[here]).all(S::is_zero) {
            continue;
        }
        outside[..as_right[here].len()].copy_from_slice(&as_right[here]);
        cell.items
            .iter()
            .zip(&as_left[here])
            .for_each(|(&(item, _), &value)| outside[item].add(value));
        descend(binary, chart, (start, end), &mut outside);
        for &(item, inside) in &cell.items {
            for climb in &binary.climbs[item] {
                let weight = climb
                    .rule
                    .map_or(S::one(), |id| weights.rules[id.index()])
                    .times(&climb.empty.map_or(S::one(), |item| weights.empty[item]));
                let count = times * outside[climb.parent].times(&weight).times(&inside).plain();
                climb
                    .rule
                    .into_iter()
                    .for_each(|id| tally.rules[id.index()] += count);
                climb
                    .empty
                    .into_iter()
                    .for_each(|item| tally.empty[item] += count);
            }
        }
        for &id in binary.lexical[words[start].index()]
            .iter()
            .filter(|_| end == start + 1)
        {
            tally.rules[id.index()] += times
                * outside[grammar.rule(id).lhs.index()]
                    .times(&weights.rules[id.index()])
                    .plain();
        }

        row.sum_splits(chart, end);
        vectorized(
            #[inline(always)]
            || {
                count_joins(
                    binary,
                    &weights.joins,
                    &outside,
                    times,
                    &mut row,
                    &mut tally.joins,
                )
            },
        );
        for split in (start + 1..end).filter(|&split| !chart.cell(split, end).symbols.is_empty()) {
            let (right, right_outside) = (
                &chart.cell(split, end).symbols,
                &mut as_right[position(split, end)],
            );
            let left_outside = as_left[position(start, split)].as_mut_slice();
            let (sums, right_outside) = (row.sums.as_slice(), right_outside.as_mut_slice());
            for (slot, &left, wants) in row.waiting_at(split) {
                let mut from_above = S::zero();
                for &(pair, symbol) in wants {
                    let above = sums[pair as usize];
                    from_above.add(above.times(&right[symbol as usize]));
                    right_outside[symbol as usize].add(above.times(&left));
                }
                left_outside[slot].add(from_above);
            }
        }
        row.pairs
            .iter()
            .for_each(|&index| row.sums[index as usize] = S::zero());
        outside[..binary.symbols].fill(S::zero());
        cell.items
            .iter()
            .for_each(|&(item, _)| outside[item] = S::zero());
    }
}

/// Counts the joins of one span, and leaves each pair's outside value in place of its inside sum.
/// Inlined so that it is compiled for the vector instructions that are chosen at run time.
#[inline(always)]
fn count_joins<S: Probability>(
    binary: &Binary,
    weights: &[S],
    outside: &[S],
    times: f64,
    row: &mut Row<S>,
    counts: &mut [f64],
) {
    const LANES: usize = 4;
    for &index in &row.pairs {
        let (pair, inside) = (&binary.pairs[index as usize], row.sums[index as usize]);
        if inside.is_zero() {
            continue;
        }
        let (weights, counts) = (
            &weights[pair.joins.clone()],
            &mut counts[pair.joins.clone()],
        );
        let count = |count: &mut f64, weight: &S, parent: &S, above: &mut S| {
            let through = parent.times(weight);
            above.add(through);
            *count += times * through.times(&inside).plain();
        };
        // A sum in separate lanes can be vectorised, and its order is still fixed.
        let (mut lanes, mut above, mut done) = ([S::zero(); LANES], S::zero(), 0);
        if pair.is_run {
            let parents = outside[pair.first_parent..].as_chunks::<LANES>().0;
            for ((counts, weights), parents) in counts
                .as_chunks_mut::<LANES>()
                .0
                .iter_mut()
                .zip(weights.as_chunks::<LANES>().0)
                .zip(parents)
            {
                (0..LANES).for_each(|lane| {
                    count(
                        &mut counts[lane],
                        &weights[lane],
                        &parents[lane],
                        &mut lanes[lane],
                    )
                });
                done += LANES;
            }
            lanes.into_iter().for_each(|lane| above.add(lane));
        }
        for at in done..counts.len() {
            let parent = if pair.is_run {
                pair.first_parent + at
            } else {
                binary.joins[pair.joins.start + at].parent
            };
            count(&mut counts[at], &weights[at], &outside[parent], &mut above);
        }
        row.sums[index as usize] = above;
    }
}

/// Passes outside values down the unary rules and the joins with an empty side.
fn descend<S: Probability>(
    binary: &Binary,
    chart: &Chart<'_, S>,
    (start, end): (usize, usize),
    outside: &mut [S],
) {
    let is_there = |item: &Item| !chart.value(*item, start, end).is_zero();
    for (members, level) in binary
        .levels
        .iter()
        .zip(&chart.weights.levels)
        .rev()
        .filter(|(members, _)| members.iter().any(is_there))
    {
        for (&member, exits) in members.iter().zip(&level.exits) {
            for (parent, weight) in exits {
                let passed = outside[*parent].times(weight);
                outside[member].add(passed);
            }
        }
        if let Some(paths) = &level.paths {
            let leaving: Vec<S> = members
                .iter()
                .map(|&member| std::mem::replace(&mut outside[member], S::zero()))
                .collect();
            for (&member, row) in members
                .iter()
                .zip(paths.chunks(members.len()))
                .filter(|(member, _)| is_there(member))
            {
                row.iter()
                    .zip(&leaving)
                    .for_each(|(path, value)| outside[member].add(path.times(value)));
            }
        }
    }
}

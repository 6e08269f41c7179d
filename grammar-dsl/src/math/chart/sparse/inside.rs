//! The inside algorithm, in any semiring.
//!
//! The inside value of an item over a span is the sum over its trees of those words. A tree whose
//! root has two children with words divides the span at some point, so such trees sum to
//!
//! ```text
//! Σ over rules A -> B C of weight(A -> B C) × Σ over split of
//!     inside(B, start, split) × inside(C, split, end)
//! ```
//!
//! The inner sum depends only on the pair `B C`, and a [`Row`] takes it first. Each rule is then
//! applied once for the span, however long that is. Every other tree is a chain of unary steps
//! above one of these, or above a single word.

use super::item_sums::ItemSums;
use super::row::Row;
use crate::math::TerminalId;
use crate::math::chart::binary::{BinaryGrammar, Item};
use crate::math::chart::cells::{Cell, Chart, cell_count, cell_index};
use crate::math::chart::prepared::Prepared;
use crate::math::chart::semiring::Semiring;
use crate::math::chart::simd::vectorized;
use crate::math::chart::weights::Weights;

/// Which prefixes of long rules a chart keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::math::chart) enum Prefixes {
    /// Those that the rest of the sentence could extend. No other is part of a tree.
    Extensible,
    /// All, to say what could have come next in a sentence that has no parse.
    All,
}

/// The chart of a sentence. Starts go from right to left and ends from left to right, so both
/// halves of every split are complete when a span is reached.
pub(in crate::math::chart) fn fill<'a, S: Semiring>(
    prepared: Prepared<'_>,
    weights: &'a Weights<S>,
    words: &[TerminalId],
    prefixes: Prefixes,
) -> Chart<'a, S> {
    let binary = prepared.binary;
    let length = words.len();
    let mut chart = Chart {
        weights,
        length,
        cells: vec![Cell::empty(); cell_count(length)],
        symbols_starting_at: vec![vec![false; binary.symbol_count]; length + 1],
    };
    let mut row = Row::new(binary);
    let mut sums = ItemSums::new(binary);
    for (start, &word) in words.iter().enumerate().rev() {
        row.begin(start);
        // The first span of the row is this word, and takes these sums.
        apply_lexical_rules(prepared, weights, word, &mut sums);
        for end in start + 1..=length {
            row.sum_splits(&chart, end);
            vectorized(
                #[inline(always)]
                || apply_binary_rules(binary, weights, &mut row, &mut sums),
            );
            if !sums.is_untouched() {
                apply_unary_steps(binary, weights, &mut sums);
                let starts_next = &chart.symbols_starting_at[end];
                let cell = sums.take_cell(binary.symbol_count, |prefix| {
                    prefixes == Prefixes::All || is_extensible(binary, prefix, starts_next)
                });
                mark_symbols(&cell, &mut chart.symbols_starting_at[start]);
                chart.cells[cell_index(start, end)] = cell;
            }
            row.push(
                binary,
                chart.cell(start, end),
                &chart.symbols_starting_at[end],
            );
        }
    }
    chart
}

fn apply_lexical_rules<S: Semiring>(
    Prepared {
        grammar, binary, ..
    }: Prepared<'_>,
    weights: &Weights<S>,
    word: TerminalId,
    sums: &mut ItemSums<S>,
) {
    if let Some(&item) = binary.word_items.get(&word) {
        sums.add(item, S::one());
    }
    for &id in &binary.lexical_rules[word.index()] {
        let parent = grammar.rule(id).lhs.index();
        sums.add(parent, weights.rules[id.index()].clone());
    }
}

/// Passes each pair's sum over split points to the parents of its rules, and sets it back to zero.
/// It is inlined for [`vectorized`].
#[inline(always)]
fn apply_binary_rules<S: Semiring>(
    binary: &BinaryGrammar,
    weights: &Weights<S>,
    row: &mut Row<S>,
    sums: &mut ItemSums<S>,
) {
    for &index in &row.pairs {
        let pair_sum = &mut row.sums[index as usize];
        if pair_sum.is_zero() {
            continue;
        }
        let children = std::mem::replace(pair_sum, S::zero());
        let pair = &binary.pairs[index as usize];
        let rule_weights = &weights.binary_rules[pair.rules.clone()];
        if pair.has_consecutive_parents {
            sums.add_to_symbols(pair.first_parent, rule_weights, &children);
        } else {
            let rules = &binary.rules[pair.rules.clone()];
            for (rule, weight) in rules.iter().zip(rule_weights) {
                sums.add(rule.parent, weight.times(&children));
            }
        }
    }
}

/// Adds the trees whose root is a unary step. Children come before parents, so when a component is
/// reached, its members have received all that comes from outside it.
fn apply_unary_steps<S: Semiring>(
    binary: &BinaryGrammar,
    weights: &Weights<S>,
    sums: &mut ItemSums<S>,
) {
    for (members, component) in binary
        .unary_components
        .iter()
        .zip(&weights.unary_components)
    {
        if members.iter().all(|&member| sums.get(member).is_zero()) {
            continue;
        }
        if let Some(paths) = &component.paths {
            apply_cycles(members, paths, sums);
        }
        for (&member, exits) in members.iter().zip(&component.exits) {
            let inside = sums.get(member).clone();
            for exit in exits {
                sums.add(exit.parent, exit.weight.times(&inside));
            }
        }
    }
}

/// Multiplies the members' values by the matrix of paths. That includes the empty path, so the
/// product replaces the old values.
fn apply_cycles<S: Semiring>(members: &[Item], paths: &[S], sums: &mut ItemSums<S>) {
    let entering: Vec<S> = members.iter().map(|&member| sums.take(member)).collect();
    for (inside, paths_up) in entering.iter().zip(paths.chunks(members.len())) {
        if inside.is_zero() {
            continue;
        }
        for (&parent, path) in members.iter().zip(paths_up) {
            sums.add(parent, inside.times(path));
        }
    }
}

/// Whether a symbol that can follow the prefix starts where the prefix ends, or can be empty.
#[inline]
fn is_extensible(binary: &BinaryGrammar, prefix: Item, starts_next: &[bool]) -> bool {
    let pairs = binary.pairs_by_left[prefix].clone();
    binary.right_children[pairs]
        .iter()
        .any(|&right| starts_next[right as usize] || binary.nullable[right as usize])
}

/// Sets the flag of each symbol that the cell holds.
fn mark_symbols<S>(cell: &Cell<S>, flags: &mut [bool]) {
    for &(item, _) in &cell.items {
        // The items are sorted, and those beyond the flags are prefixes.
        let Some(flag) = flags.get_mut(item) else {
            break;
        };
        *flag = true;
    }
}

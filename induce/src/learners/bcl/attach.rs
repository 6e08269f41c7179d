//! Attaches a new AND symbol under existing OR symbols (section 3.2). Recursion comes from here.

use std::collections::BTreeMap;

use super::Bcl;
use super::gain::Coherence;
use super::groups::{Groups, Or};
use super::reduction::State;
use super::table::{Context, Sym, Table};
use crate::learners::common::numbers::{count_ln_count, x_ln_x};

/// A path up the grammar is followed while it accounts for this many expected occurrences.
const LEAST_EXPECTED: f64 = 0.01;
const MOST_PATHS: usize = 2000;

/// Algorithm 3. Returns the sum of the posterior gains.
pub(super) fn attach(and: Sym, state: &mut State, parameters: &Bcl) -> f64 {
    let mut total_gain = 0.0;
    for or in state
        .groups
        .ands()
        .flat_map(|group| [(group, 0), (group, 1)])
    {
        if let Some(gain) =
            posterior_gain(or, and, state, parameters).filter(|&gain| gain > parameters.attach_gain)
        {
            state.attach(or, and);
            total_gain += gain;
        }
    }
    total_gain
}

/// Eq. 3, in the form of Eq. 14 and 15: what adding a row for `and` to the derived bicluster of `or`
/// gains. `None` if the row is empty, or the expanded bicluster is not valid.
fn posterior_gain(or: Or, and: Sym, state: &State, parameters: &Bcl) -> Option<f64> {
    let (State { groups, table, .. }, (group, side)) = (state, or);
    let columns = groups.members((group, 1 - side));
    let mut contexts: BTreeMap<u32, f64> = BTreeMap::new();
    let (mut row_sum, mut cells, mut column_term, mut cell_term, mut context_cell_term) =
        (0.0, 0.0, 0.0, 0.0, 0.0);
    for (cell, &column_sum) in columns
        .iter()
        .filter_map(|(&column, sum)| Some((table.cell(side, and, column)?, sum)))
    {
        row_sum += f64::from(cell.count);
        cells += 1.0;
        column_term += count_ln_count(column_sum + cell.count) - count_ln_count(column_sum);
        cell_term += count_ln_count(cell.count);
        context_cell_term += cell.context_term;
        cell.contexts.iter().for_each(|(&context, &count)| {
            *contexts.entry(context).or_default() += f64::from(count)
        });
    }
    if row_sum == 0.0 {
        return None;
    }
    let total_term = x_ln_x(groups.total(group) + row_sum) - x_ln_x(groups.total(group));
    let grown = |(&context, &count): (&u32, &f64)| {
        let derived = derived_count(group, table.context(context), groups, table);
        x_ln_x(derived + count) - x_ln_x(derived)
    };
    let context_term: f64 = contexts.iter().map(grown).sum();
    let coherences = [
        Coherence {
            log: x_ln_x(row_sum) + column_term - total_term - cell_term,
            freedom: columns.len() as f64 - 1.0,
        },
        Coherence {
            log: cell_term + context_term - total_term - context_cell_term,
            freedom: cells * contexts.len() as f64,
        },
    ];
    let is_valid = coherences
        .iter()
        .all(|&coherence| parameters.is_valid(coherence, row_sum, parameters.attach_coherence));
    is_valid
        .then(|| coherences[0].log + coherences[1].log + parameters.prior_gain(4.0 * row_sum - 2.0))
}

/// A column sum of the derived expression-context matrix: how often `and` is expected in `context`
/// when the grammar expands the reduced corpus. Inside a parent, its sibling is its nearest neighbour,
/// and the rest of the context is asked of the parent.
fn derived_count(and: Sym, context: Context, groups: &Groups, table: &Table) -> f64 {
    let mut expected = 0.0;
    // Each path has its symbol, its probability, and how much of each side is already accounted for.
    let mut paths: Vec<(Sym, f64, [usize; 2])> = vec![(and, 1.0, [0, 0])];
    let mut followed = 0;
    while let Some(&(symbol, probability, matched)) =
        paths.get(followed).filter(|_| followed < MOST_PATHS)
    {
        followed += 1;
        let wanted = |side: usize| &context[side][matched[side]..table.width()];
        if wanted(0).is_empty() && wanted(1).is_empty() {
            expected += probability * groups.total(symbol);
            continue;
        }
        let fits =
            |(seen, _): &(Context, u32)| (0..2).all(|side| seen[side].starts_with(wanted(side)));
        expected += probability
            * f64::from(
                table
                    .surroundings(symbol)
                    .filter(fits)
                    .map(|(_, count)| count)
                    .sum::<u32>(),
            );
        for &(parent, side) in groups.parents(symbol) {
            let (other, mut matched) = (1 - side, matched);
            let sibling = wanted(other).first().map_or(1.0, |&neighbour| {
                groups.probability((parent, other), neighbour)
            });
            matched[other] = (matched[other] + 1).min(table.width());
            let probability = probability * groups.probability((parent, side), symbol) * sibling;
            if probability * groups.total(parent) >= LEAST_EXPECTED {
                paths.push((parent, probability, matched));
            }
        }
    }
    expected
}

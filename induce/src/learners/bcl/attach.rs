//! Attaches a new AND symbol under existing OR symbols (section 3.2). Recursion comes from here.
//!
//! As in appendix A.2, the comments speak of the rule O → N in the group M → O P, which adds a row for N to the
//! group's bicluster. If O is on the right, rows and columns change places.

use std::collections::BTreeMap;

use super::Bcl;
use super::gain::{Coherence, Coherences};
use super::groups::{And, Or};
use super::reduction::State;
use super::sides::{BySide, Side};
use super::table::{Context, ContextId};
use crate::learners::common::numbers::{count_ln_count, x_ln_x};

/// A recursive grammar has endless paths from a symbol up to its ancestors. One is followed while it accounts for
/// this many expected occurrences, which is too few to matter beside whole counts.
const LEAST_EXPECTED: f64 = 0.01;
/// A bound on the time for one context.
const MOST_PATHS: usize = 2000;

/// Algorithm 3. Returns the sum of the posterior gains.
pub(super) fn attach(new: And, state: &mut State, parameters: &Bcl) -> f64 {
    let mut total_gain = 0.0;
    for and in state.groups.ands() {
        for side in Side::BOTH {
            let or = Or { and, side };
            if let Some(gain) = posterior_gain(or, new, state, parameters)
                && gain > parameters.attach_gain
            {
                state.attach(or, new);
                total_gain += gain;
            }
        }
    }
    total_gain
}

/// The row for N: how often N stands beside each member y of P. Below, f(x) is x ln x.
#[derive(Default)]
struct NewRow {
    /// r(N), the sum of the row.
    sum: f64,
    /// How many of its cells a(N, y) are not 0.
    cells: f64,
    /// Σ f(c(y) + a(N, y)) − f(c(y)), where c(y) is the sum of column y so far.
    column_term: f64,
    /// Σ f(a(N, y)).
    cell_term: f64,
    /// Σ f(EC(N y, q)), over the new cells of the expression-context matrix.
    context_cell_term: f64,
    /// For each context q, the sum of those new cells.
    contexts: BTreeMap<ContextId, f64>,
}

impl NewRow {
    fn of(or: Or, new: And, state: &State) -> Self {
        let mut row = Self::default();
        for (&column, &column_sum) in state.groups.members(or.sibling()) {
            let Some(cell) = state.table.cell(or.side, new.symbol(), column) else {
                continue;
            };
            row.sum += f64::from(cell.count);
            row.cells += 1.0;
            row.column_term += count_ln_count(column_sum + cell.count) - count_ln_count(column_sum);
            row.cell_term += count_ln_count(cell.count);
            row.context_cell_term += cell.context_term;
            for (&context, &count) in &cell.contexts {
                *row.contexts.entry(context).or_default() += f64::from(count);
            }
        }
        row
    }
}

/// Eq. 3: what the rule `or -> new` gains. `None` if its row is empty, or the expanded bicluster is not valid.
///
/// The derived bicluster and its expression-context matrix are perfectly coherent, so the coherence of each
/// expanded matrix is just what the new row changes in Eq. 2. `cell_term` cancels in the sum of the two, which is
/// the logarithm of Eq. 14.
fn posterior_gain(or: Or, new: And, state: &State, parameters: &Bcl) -> Option<f64> {
    let row = NewRow::of(or, new, state);
    if row.sum == 0.0 {
        return None;
    }
    let old_total = state.groups.total(or.and);
    let total_term = x_ln_x(old_total + row.sum) - x_ln_x(old_total);
    let mut context_term = 0.0;
    for (&context, &count) in &row.contexts {
        let derived = derived_count(or.and, state.table.context(context), state);
        context_term += x_ln_x(derived + count) - x_ln_x(derived);
    }

    let columns = state.groups.members(or.sibling()).len();
    let coherences = Coherences {
        bicluster: Coherence {
            log: x_ln_x(row.sum) + row.column_term - total_term - row.cell_term,
            freedom: columns as f64 - 1.0,
        },
        contexts: Coherence {
            log: row.cell_term + context_term - total_term - row.context_cell_term,
            freedom: row.cells * row.contexts.len() as f64,
        },
    };
    if !parameters.is_valid(coherences, row.sum, parameters.attach_coherence) {
        return None;
    }
    Some(coherences.likelihood_gain() + parameters.prior_gain_of_attaching(row.sum))
}

/// A way up the grammar, from an AND symbol to one that it can be reduced to.
#[derive(Clone, Copy)]
struct Path {
    top: And,
    /// The probability that `top` expands along the path, with siblings that fit the context.
    probability: f64,
    /// How many symbols of the context those siblings account for, on each side.
    matched: BySide<usize>,
}

/// A column sum of the derived expression-context matrix (appendix A.2): how often `and` is expected in
/// `context` when the grammar expands the reduced corpus.
///
/// The symbol either stands in the corpus itself, or is inside a parent. There its sibling is its nearest
/// neighbour on one side, and the rest of the context is asked of the parent in the same way.
fn derived_count(and: And, context: Context, state: &State) -> f64 {
    let State { groups, table, .. } = state;
    let width = table.context_width();
    let mut expected = 0.0;
    let mut paths = vec![Path {
        top: and,
        probability: 1.0,
        matched: BySide::default(),
    }];
    for index in 0..MOST_PATHS {
        let Some(&path) = paths.get(index) else {
            break;
        };
        let wanted = BySide {
            left: &context.left[path.matched.left..width],
            right: &context.right[path.matched.right..width],
        };
        // The whole context is inside the top symbol, so every occurrence of that counts.
        if wanted.left.is_empty() && wanted.right.is_empty() {
            expected += path.probability * groups.total(path.top);
            continue;
        }

        let top = path.top.symbol();
        let mut in_corpus = 0;
        for (seen, count) in table.contexts_of_and(top) {
            if seen.left.starts_with(wanted.left) && seen.right.starts_with(wanted.right) {
                in_corpus += count;
            }
        }
        expected += path.probability * f64::from(in_corpus);

        for &parent in groups.parents(top) {
            let sibling = parent.sibling();
            let mut longer = Path {
                top: parent.and,
                probability: path.probability * groups.probability(parent, top),
                matched: path.matched,
            };
            if let Some(&neighbour) = wanted[sibling.side].first() {
                longer.probability *= groups.probability(sibling, neighbour);
                longer.matched[sibling.side] += 1;
            }
            if longer.probability * groups.total(longer.top) >= LEAST_EXPECTED {
                paths.push(longer);
            }
        }
    }
    expected
}

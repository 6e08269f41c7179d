//! What a fragment would add to the log posterior (appendix A), found without substituting it.
//!
//! Let the fragment have n Or symbols and make R reductions, and let f(x) be x ln x. The logarithm of the paper's
//! likelihood gain is
//!
//! ```text
//!   Σ f(uses of a leaf under an Or symbol) − n f(R)
//! + Σ f(sum of a column of the context matrix) − Σ f(cell of that matrix)
//! ```
//!
//! The first line is what the choices of the Or symbols cost. The second is what the start symbol gains, as the
//! shapes in one column become one. The prior adds α for each symbol by which the grammar shrinks.

use super::occurrences::{Occurrences, Place};
use crate::learners::common::numbers::count_ln_count;
use crate::learners::common::symbols::Sym;

/// An Or rule has its left-hand side and one leaf.
const SIZE_OF_AN_OR_RULE: f64 = 2.0;

/// A cell of the context matrix. Shapes are distinct and a context is the whole rest of one, so each cell is one
/// reduction in one shape.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cell {
    context_key: u64,
    count: u32,
    shape_length: usize,
}

/// The use of a leaf in one reduction.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct LeafUse {
    /// Which Or symbol chooses it.
    offset: usize,
    leaf: Sym,
    count: u32,
}

/// The log posterior gain of a fragment of `length` Or symbols whose configurations begin at these `places`, which
/// must be in order.
pub(super) fn posterior_gain(
    occurrences: &Occurrences<'_>,
    places: impl IntoIterator<Item = Place>,
    length: usize,
    alpha: f64,
) -> f64 {
    let mut cells = Vec::new();
    let mut leaf_uses = Vec::new();
    let mut first_free = Place::default();
    for place in places {
        // Reduction goes from the left, so of two configurations that overlap, the first wins.
        if place < first_free {
            continue;
        }
        first_free = place.after(length);
        let shape = occurrences.shape_at(place);
        cells.push(Cell {
            context_key: occurrences.context_key(place, length),
            count: shape.count,
            shape_length: shape.symbols.len(),
        });
        let configuration = &occurrences.symbols_from(place)[..length];
        for (offset, &leaf) in configuration.iter().enumerate() {
            leaf_uses.push(LeafUse {
                offset,
                leaf,
                count: shape.count,
            });
        }
    }
    cells.sort_unstable();
    leaf_uses.sort_unstable();

    // The And rule.
    let reductions: u32 = cells.iter().map(|cell| cell.count).sum();
    let mut likelihood_gain = -(length as f64) * count_ln_count(reductions);
    let mut symbols_saved = -(length as f64 + 1.0);

    // The Or rules.
    for uses in leaf_uses.chunk_by(|a, b| a.offset == b.offset && a.leaf == b.leaf) {
        likelihood_gain += count_ln_count(uses.iter().map(|leaf_use| leaf_use.count).sum());
        symbols_saved -= SIZE_OF_AN_OR_RULE;
    }

    // The start rules. Those of one column give way to one rule, in which the root stands for `length` symbols.
    for column in cells.chunk_by(|a, b| a.context_key == b.context_key) {
        let together = count_ln_count(column.iter().map(|cell| cell.count).sum());
        let apart: f64 = column.iter().map(|cell| count_ln_count(cell.count)).sum();
        likelihood_gain += together - apart;
        let old_size = 1 + column[0].shape_length;
        let new_size = old_size + 1 - length;
        symbols_saved += (column.len() * old_size - new_size) as f64;
    }
    likelihood_gain + alpha * symbols_saved
}

#[cfg(test)]
mod tests {
    use super::super::memory::Memory;
    use super::*;
    use crate::corpus::Corpus;

    /// The closed form of appendix A against the posterior itself, before and after.
    #[test]
    fn the_gain_is_the_change_in_the_posterior() {
        const ALPHA: f64 = 1.5;
        let text = "a x s\na y s\na y s\nb x s\nt b y\nt a x\nt a x\nt a x\nb t";
        let [a, x, _s, y, b] = std::array::from_fn(Sym::from_index);
        let ors = vec![vec![a, b], vec![x, y]];
        let before = Memory::of(&Corpus::from_text(text));
        let mut after = before.clone();
        after.substitute(ors.clone());
        let change = after.log_posterior(ALPHA) - before.log_posterior(ALPHA);
        assert!(change > 1.0);

        let occurrences = Occurrences::new(before.shapes());
        let places = occurrences.matches(&ors, None);
        let gain = posterior_gain(&occurrences, places, ors.len(), ALPHA);
        assert!((gain - change).abs() < 1e-9);

        after.delete(0);
        assert_eq!(after.shapes(), before.shapes());
    }
}

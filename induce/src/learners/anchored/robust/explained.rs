//! How much of a rule's weight other rules already give. This stands in for redundancy (Definition 4), which
//! needs to know for sure what is valid.

use rustc_hash::FxHashMap;

use crate::learners::anchored::estimate::Estimate;
use crate::learners::common::symbols::{Nonterminal, Sym};

/// The left-hand side and the weight of a rule.
#[derive(Clone, Copy)]
pub(super) struct Parent {
    pub(super) lhs: Nonterminal,
    pub(super) weight: f64,
}

/// The rules that have been found so far, none of which has a word.
pub(super) struct ShorterRules<'a> {
    estimate: &'a Estimate,
    nonterminals: Vec<Nonterminal>,
    by_rhs: FxHashMap<&'a [Sym], Vec<Parent>>,
}

/// For each span, by its start and end, the inside weight of each nonterminal.
type Insides = FxHashMap<(usize, usize), Vec<f64>>;

/// A row of nonterminals over the beginning of a span.
struct Prefix {
    symbols: Vec<Sym>,
    end: usize,
    /// The product of their inside weights.
    weight: f64,
}

impl<'a> ShorterRules<'a> {
    pub(super) fn of(estimate: &'a Estimate) -> Self {
        let mut by_rhs: FxHashMap<&[Sym], Vec<Parent>> = FxHashMap::default();
        for (rule, weight) in estimate.weights.iter() {
            let parent = Parent {
                lhs: rule.lhs,
                weight,
            };
            by_rhs.entry(&rule.rhs).or_default().push(parent);
        }
        Self {
            estimate,
            nonterminals: estimate.nonterminals(),
            by_rhs,
        }
    }

    /// The rules with this right-hand side.
    pub(super) fn parents(&self, rhs: &[Sym]) -> &[Parent] {
        self.by_rhs.get(rhs).map_or(&[], Vec::as_slice)
    }

    /// The summed weight with which each nonterminal derives a string of anchors' nonterminals. This is the inside
    /// algorithm, for strings that are no longer than the rank.
    pub(super) fn inside_weights(&self, string: &[usize]) -> Vec<f64> {
        let mut insides = Insides::default();
        for (start, &anchor) in string.iter().enumerate() {
            insides.insert((start, start + 1), self.over_one(anchor));
        }
        for width in 2..=string.len() {
            for start in 0..=string.len() - width {
                let end = start + width;
                insides.insert((start, end), self.over_span(start, end, &insides));
            }
        }
        insides.remove(&(0, string.len())).unwrap_or_default()
    }

    /// Over one symbol stands its own nonterminal, or any above that. One step will do, since the weight of an
    /// estimated unary rule is that of all chains between its two sides.
    fn over_one(&self, anchor: usize) -> Vec<f64> {
        let own = self.estimate.nonterminal_of(anchor);
        let mut inside = vec![0.0; self.nonterminals.len()];
        inside[self.estimate.position(own)] = 1.0;
        for parent in self.parents(&[own.symbol()]) {
            inside[self.estimate.position(parent.lhs)] += parent.weight;
        }
        inside
    }

    /// Tries every row of two or more nonterminals that covers the span. `insides` has all narrower spans.
    fn over_span(&self, start: usize, end: usize, insides: &Insides) -> Vec<f64> {
        let mut inside = vec![0.0; self.nonterminals.len()];
        let mut stack = vec![Prefix {
            symbols: Vec::new(),
            end: start,
            weight: 1.0,
        }];
        while let Some(prefix) = stack.pop() {
            if prefix.end == end {
                for parent in self.parents(&prefix.symbols) {
                    inside[self.estimate.position(parent.lhs)] += parent.weight * prefix.weight;
                }
            }
            for next_end in prefix.end + 1..=end {
                let Some(weights) = insides.get(&(prefix.end, next_end)) else {
                    continue;
                };
                for (next, &weight) in self.nonterminals.iter().zip(weights) {
                    if weight > 0.0 {
                        stack.push(Prefix {
                            symbols: [&prefix.symbols[..], &[next.symbol()]].concat(),
                            end: next_end,
                            weight: prefix.weight * weight,
                        });
                    }
                }
            }
        }
        inside
    }
}

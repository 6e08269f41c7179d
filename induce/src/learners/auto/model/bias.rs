//! Changes to the objective that guide the construction of a first grammar. Finished grammars are compared without any.

use super::rule::Symbol;

/// What a phrase pays for having some word as its first symbol, and as its last.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct EdgeCosts {
    pub(crate) first: f64,
    pub(crate) last: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Bias {
    /// The share of the cost of spelling that is waived.
    pub(crate) spelling_discount: f64,
    /// One for each word, or none at all.
    pub(crate) edge_costs: Vec<EdgeCosts>,
}

impl Bias {
    pub(super) fn spelling_weight(&self) -> f64 {
        1.0 - self.spelling_discount
    }

    /// What each use of a rule pays for the words at its edges.
    pub(crate) fn cost_of_use(&self, rhs: &[Symbol]) -> f64 {
        if self.edge_costs.is_empty() {
            return 0.0;
        }
        let costs = |symbol: Symbol| match symbol.word() {
            Some(word) => self.edge_costs[word],
            None => EdgeCosts::default(),
        };
        costs(rhs[0]).first + costs(rhs[rhs.len() - 1]).last
    }
}

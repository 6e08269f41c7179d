//! A lean of the objective, which guides a young grammar. The finished ones are compared without any.

use super::rule::Symbol;

#[derive(Clone, Debug, Default)]
pub(crate) struct Bias {
    /// The share of the cost of spelling that is waived.
    pub(crate) spelling_discount: f64,
    /// For each word, what a phrase pays for beginning with it, and for ending with it. It may be empty.
    pub(crate) edge_costs: Vec<[f64; 2]>,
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
        let costs = |symbol: Symbol| symbol.word().map_or([0.0; 2], |word| self.edge_costs[word]);
        costs(rhs[0])[0] + costs(rhs[rhs.len() - 1])[1]
    }
}

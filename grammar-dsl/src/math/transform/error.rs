//! The limits of the transformations.

use crate::math::Grammar;
use crate::math::chart::LARGEST_CYCLE;

/// The most rules that a transformation makes. The figure is a round one that bounds memory.
pub const MAX_RULES: usize = 5_000_000;

/// Why a grammar has no such form.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TransformError {
    /// A sum over trees of this nonterminal is infinite, or could not be computed.
    #[error("the weights of the trees of {0} have no finite sum")]
    Divergent(String),
    /// More nonterminals lie on one cycle than a dense matrix can hold.
    #[error("{0} nonterminals lie on one cycle, and the limit is {LARGEST_CYCLE}")]
    CycleTooLarge(usize),
    /// The result would pass [`MAX_RULES`].
    #[error("the result would have more than {MAX_RULES} rules")]
    TooManyRules,
    /// The start symbol derives nothing.
    #[error("{0} derives no sentence")]
    NoSentences(String),
    /// Bottom-up weights are quotients of expected counts.
    #[error("the expected size of a tree is infinite, so there are no bottom-up weights")]
    InfiniteExpectation,
}

/// Fails unless each of these sums, one for each nonterminal, is finite.
pub(super) fn check_finite(grammar: &Grammar, sums: &[f64]) -> Result<(), TransformError> {
    for id in grammar.nonterminals() {
        if !sums[id.index()].is_finite() {
            return Err(TransformError::Divergent(grammar.name(id).to_owned()));
        }
    }
    Ok(())
}

//! What can be asked of a sentence, and why it may not be possible.

use crate::math::TerminalId;
use crate::math::transform::MAX_RULES;

/// What a sentence must be like. The default asks nothing. A word with spaces counts as its parts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conditions {
    /// The fewest words.
    pub min_length: usize,
    /// The most words.
    pub max_length: Option<usize>,
    /// The first words, in the ids of the grammar's [`Tokens`](crate::math::Tokens).
    pub prefix: Vec<TerminalId>,
}

/// Why there is nothing to draw from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConditionError {
    /// The conditions have probability 0, or less than a floating-point number holds.
    #[error("no sentence meets these conditions")]
    NoSentence,
    /// The product grows with the square of the length.
    #[error(
        "these conditions take more than the limit of {MAX_RULES} rules; ask for shorter sentences"
    )]
    TooLarge,
}

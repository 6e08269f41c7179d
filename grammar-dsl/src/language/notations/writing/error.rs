//! Why writing failed.

use crate::math::transform::TransformError;

/// Why a grammar cannot be written in a notation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The notation has no way to write this word, given here as `.pcfg` spells it.
    #[error("the word {word} cannot be written: {reason}")]
    Word {
        /// The word.
        word: String,
        /// What stands in the way.
        reason: &'static str,
    },
    /// The notation cannot express the empty string, and the grammar has no other sentence.
    #[error("the only sentence is the empty one, which this format cannot express")]
    OnlyEmpty,
    /// The grammar could not be brought into the shape that the notation needs.
    #[error(transparent)]
    Transform(#[from] TransformError),
}

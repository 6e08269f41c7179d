//! The forms of one grammar that the steps of parsing share.

use super::binary::BinaryGrammar;
use super::dense_layout::DenseLayout;
use crate::math::Grammar;

/// A grammar, with what was worked out from its shape before any sentence came.
#[derive(Clone, Copy)]
pub(super) struct Prepared<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) binary: &'a BinaryGrammar,
    /// Set if the dense kernel suits the grammar.
    pub(super) dense: Option<DenseLayout>,
}

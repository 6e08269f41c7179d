//! Merges repeated rules, and drops useless ones.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::error::TransformError;
use crate::math::{Grammar, GrammarBuilder, NonterminalId, Symbol};

/// The grammar with each repeated rule written once, with the sum of its weights. Symbols keep
/// their ids, and no other rule is dropped.
pub fn merged(grammar: &Grammar) -> Grammar {
    let mut weights: IndexMap<(NonterminalId, &[Symbol]), f64, FxBuildHasher> = IndexMap::default();
    for rule in grammar.rules() {
        *weights.entry((rule.lhs, &rule.rhs)).or_default() += rule.weight;
    }
    let mut builder = GrammarBuilder::with_symbols_of(grammar);
    for ((lhs, rhs), weight) in weights {
        builder.add_rule(lhs, rhs.iter().copied(), weight);
    }
    builder.build(grammar.start())
}

/// The rules that some sentence uses, each once. It is an error if there is none.
pub(super) fn useful_part(grammar: &Grammar) -> Result<Grammar, TransformError> {
    let useful = merged(&grammar.trimmed());
    if useful.rules().is_empty() {
        let start = grammar.name(grammar.start());
        return Err(TransformError::NoSentences(start.to_owned()));
    }
    Ok(useful)
}

//! A user's grammar, as the starting point of a learner.

use grammar_dsl::expectation::Expectations;
use grammar_dsl::{Grammar, transform};

use crate::learners::LearnError;

/// The grammar without empty rules, which no learner here works with, and each rule's expected count in so
/// many sentences.
pub(crate) fn with_counts(
    saved: &Grammar,
    sentences: f64,
) -> Result<(Grammar, Vec<f64>), LearnError> {
    let unsuitable = |error: transform::TransformError| {
        LearnError::Unsuitable(format!("cannot go on from that grammar: {error}"))
    };
    let grammar = transform::without_empty_rules(&saved.normalized())
        .map_err(unsuitable)?
        .filtered(|_, rule| !rule.rhs.is_empty())
        .trimmed()
        .normalized();
    let expectations = Expectations::of(&grammar);
    let count = |id| {
        Some(expectations.rule_count(id))
            .filter(|count| count.is_normal())
            .unwrap_or(grammar.rule(id).weight)
            * sentences
    };
    let counts = grammar.rule_ids().map(count).collect();
    Ok((grammar, counts))
}

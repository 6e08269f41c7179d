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
    let grammar = transform::without_empty_rules(&saved.normalized()).map_err(|error| {
        LearnError::Unsuitable(format!("cannot go on from that grammar: {error}"))
    })?;
    // The start symbol keeps an empty rule if the language has the empty sentence.
    let grammar = grammar.filtered(|_, rule| !rule.rhs.is_empty());
    let grammar = grammar.trimmed().normalized();

    let expectations = Expectations::of(&grammar);
    let mut counts = Vec::new();
    for id in grammar.rule_ids() {
        let expected = expectations.rule_count(id);
        // Where the expectation diverges or vanishes, the rule's weight stands in for it.
        let for_each_sentence = if expected.is_normal() {
            expected
        } else {
            grammar.rule(id).weight
        };
        counts.push(for_each_sentence * sentences);
    }
    Ok((grammar, counts))
}

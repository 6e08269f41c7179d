//! Finds the unary rules again, after EM has worked on the grammar with those multiplied out.
//!
//! There, `A -> B` shows as a copy under A of each rule of B, with all rates scaled by one factor. B's anchor gives
//! that factor, since A can yield the anchor in no other way.

use grammar_dsl::TerminalId;

use crate::learners::anchored::estimate::Estimate;
use crate::learners::common::rules::RuleCounts;
use crate::learners::common::symbols::{Nonterminal, Sym};

// These were chosen by trial.
/// This share of the child's rates must be found again under the parent.
const LEAST_AGREEMENT: f64 = 0.85;
/// A copy counts in full even if it is too rare by this factor, since rates are noisy.
const TOLERANCE: f64 = 1.5;
/// If the parent has a rule over this many times as often as the child explains, the rule is the parent's alone.
const PARENTS_OWN: f64 = 4.0;

struct UnaryRule {
    parent: Nonterminal,
    child: Nonterminal,
    rate: f64,
}

/// Adds the unary rules that the `unpruned` rates show. Where many words are shared, one can seem to be there by
/// chance, so the estimate must still be `acceptable` after each.
pub(super) fn add_unary_rules(
    estimate: &mut Estimate,
    unpruned: &RuleCounts,
    acceptable: impl Fn(&Estimate) -> bool,
) {
    for unary in find(estimate, unpruned) {
        let before = estimate.weights.clone();
        // A rule that belongs to the parent alone is under the child only as a remnant of smoothing.
        let scale = unary.rate / unpruned.total(unary.child);
        for (rule, rate) in estimate.weights.iter_mut() {
            if rule.lhs == unary.child
                && before.count(unary.parent, &rule.rhs) > PARENTS_OWN * scale * *rate
            {
                *rate = 0.0;
            }
        }
        estimate
            .weights
            .add(unary.parent, &[unary.child.symbol()], unary.rate);
        if !acceptable(estimate) {
            estimate.weights = before;
        }
    }
}

fn find(estimate: &Estimate, unpruned: &RuleCounts) -> Vec<UnaryRule> {
    let mut found: Vec<UnaryRule> = Vec::new();
    for (anchor, &word) in estimate.anchors.iter().enumerate() {
        let child = estimate.nonterminal_of(anchor);
        // A nonterminal that would stand only under unary rules is not in a minimal grammar (Lemma 9).
        let mut rules = estimate.weights.used();
        if !rules.any(|(rule, _)| rule.rhs.contains(&child.symbol())) {
            continue;
        }
        for parent in estimate.nonterminals() {
            let yields_anchor = estimate.weights.count(parent, &[Sym::of_word(word)]) > 0.0;
            let has_reverse = found
                .iter()
                .any(|rule| rule.parent == child && rule.child == parent);
            if parent == child || !yields_anchor || has_reverse {
                continue;
            }
            if let Some(rate) = rate_of_unary_rule(parent, child, word, unpruned) {
                found.push(UnaryRule {
                    parent,
                    child,
                    rate,
                });
            }
        }
    }
    found
}

/// The rate of `parent -> child`, if the parent has copies of the child's rules in the same proportion as it has
/// the child's anchor.
fn rate_of_unary_rule(
    parent: Nonterminal,
    child: Nonterminal,
    anchor: TerminalId,
    rates: &RuleCounts,
) -> Option<f64> {
    let anchor = [Sym::of_word(anchor)];
    let scale = rates.count(parent, &anchor) / rates.count(child, &anchor);
    let mut agreeing = 0.0;
    for (rule, rate) in rates.of(child) {
        let shown_by_copy = TOLERANCE * rates.count(parent, &rule.rhs) / scale;
        agreeing += rate.min(shown_by_copy);
    }
    let total = rates.total(child);
    (agreeing >= LEAST_AGREEMENT * total).then_some(scale * total)
}

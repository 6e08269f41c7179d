//! The expectations of one grammar, computed together.

use super::branching::BranchingProcess;
use super::system::System;
use super::termination::{endless_probabilities, is_supercritical};
use crate::math::{Grammar, NonterminalId, Rule, RuleId, TerminalId};

/// What a grammar does on average.
///
/// Each nonterminal's weights count in proportion, as they do when sampling. Where derivations may
/// fail to end, the expectations are over those that do end. A value is infinite where its sum
/// diverges, and NaN where a system of thousands of equations could not be solved.
///
/// ```
/// use grammar_dsl::{Grammar, expectation::Expectations};
///
/// let grammar: Grammar = "S -> S 'ha' [0.5] | 'ha' [0.5]".parse()?;
/// assert_eq!(Expectations::of(&grammar).length(grammar.start()), 2.0);
/// # Ok::<(), grammar_dsl::InvalidGrammar>(())
/// ```
#[derive(Clone, Debug)]
pub struct Expectations {
    /// For each nonterminal, the probability that a derivation from it does not end.
    endless: Vec<f64>,
    lengths: Vec<f64>,
    entropies: Vec<f64>,
    nonterminal_counts: Vec<f64>,
    rule_counts: Vec<f64>,
    word_counts: Vec<f64>,
    bottom_up_weights: Vec<f64>,
    supercritical: Vec<Vec<NonterminalId>>,
    critical: Vec<Vec<NonterminalId>>,
}

impl Expectations {
    /// Analyses a grammar.
    pub fn of(grammar: &Grammar) -> Self {
        let normalized = grammar.normalized();
        let system = System::new(&normalized);
        let endless = endless_probabilities(&system);
        let mut supercritical = Vec::new();
        for members in &system.components {
            if endless[members[0].index()] > 0.0 && is_supercritical(&system, members) {
                supercritical.push(members.clone());
            }
        }

        // The probabilities of ending are the inside weights, so this is the grammar given that the
        // derivation ends.
        let ending: Vec<f64> = endless.iter().map(|endless| 1.0 - endless).collect();
        let consistent = normalized.renormalized_by(&ending);
        let consistent_system = System::new(&consistent);
        let process = BranchingProcess::new(&consistent_system);

        let nonterminal_counts = process.expected_counts();
        let rule_counts = rule_counts(&consistent, &nonterminal_counts);
        let mut expectations = Self {
            endless,
            lengths: process.expected_sums(|rule| rule.terminals().count() as f64),
            // Entropy is the mean of `-ln P(tree)`, which is the sum of `-ln weight` over its
            // rules.
            entropies: process.expected_sums(|rule| -rule.weight.ln()),
            word_counts: word_counts(&consistent, &rule_counts),
            bottom_up_weights: bottom_up_weights(&consistent, &rule_counts, &nonterminal_counts),
            nonterminal_counts,
            rule_counts,
            supercritical,
            critical: process.critical_components(),
        };
        if ending.iter().any(|probability| probability.is_nan()) {
            expectations.mark_all_unknown();
        }
        expectations
    }

    /// Every other value rests on the termination probabilities, so none is known without them.
    fn mark_all_unknown(&mut self) {
        self.lengths.fill(f64::NAN);
        self.entropies.fill(f64::NAN);
        self.nonterminal_counts.fill(f64::NAN);
        self.rule_counts.fill(f64::NAN);
        self.word_counts.fill(f64::NAN);
        self.bottom_up_weights.fill(f64::NAN);
    }

    /// The probability that a derivation from the nonterminal ends.
    pub fn termination_probability(&self, id: NonterminalId) -> f64 {
        1.0 - self.endless[id.index()]
    }

    /// Whether derivations from the nonterminal end with probability 1.
    pub fn is_consistent(&self, id: NonterminalId) -> bool {
        self.endless[id.index()] == 0.0
    }

    /// The expected number of words under the nonterminal.
    pub fn length(&self, id: NonterminalId) -> f64 {
        self.lengths[id.index()]
    }

    /// The entropy of the nonterminal's trees, in nats.
    pub fn entropy(&self, id: NonterminalId) -> f64 {
        self.entropies[id.index()]
    }

    /// The expected number of times that the nonterminal occurs in the tree of a sentence.
    pub fn nonterminal_count(&self, id: NonterminalId) -> f64 {
        self.nonterminal_counts[id.index()]
    }

    /// The expected number of uses of the rule in the tree of a sentence.
    pub fn rule_count(&self, id: RuleId) -> f64 {
        self.rule_counts[id.index()]
    }

    /// The expected number of times that the word occurs in a sentence.
    pub fn word_count(&self, id: TerminalId) -> f64 {
        self.word_counts[id.index()]
    }

    /// The rule's weight in Clark's bottom-up form (2021, section 2.1): its expected count over the
    /// product of those of its children. There is none if a count is infinite.
    pub fn bottom_up_weight(&self, id: RuleId) -> Option<f64> {
        let weight = self.bottom_up_weights[id.index()];
        // A rule that is used gets 0 only through division by an infinite count.
        let is_meaningful = weight > 0.0 || self.rule_count(id) == 0.0;
        (weight.is_finite() && is_meaningful).then_some(weight)
    }

    /// The groups of mutually recursive nonterminals that multiply faster than they end.
    pub fn runaway_groups(&self) -> &[Vec<NonterminalId>] {
        &self.supercritical
    }

    /// The groups that multiply exactly as fast as they end: their trees are finite, but have no
    /// finite mean size.
    pub fn critical_groups(&self) -> &[Vec<NonterminalId>] {
        &self.critical
    }
}

/// `E(A -> α) = E(A) × weight(A -> α)`: Clark (2021, section 2.1), where every `I` is 1.
fn rule_counts(grammar: &Grammar, nonterminal_counts: &[f64]) -> Vec<f64> {
    let count = |rule: &Rule| {
        // A rule of weight 0 is never used, even if its nonterminal's count is infinite.
        if rule.weight > 0.0 {
            rule.weight * nonterminal_counts[rule.lhs.index()]
        } else {
            0.0
        }
    };
    grammar.rules().iter().map(count).collect()
}

fn word_counts(grammar: &Grammar, rule_counts: &[f64]) -> Vec<f64> {
    let mut counts = vec![0.0; grammar.terminals().len()];
    for (rule, count) in grammar.rules().iter().zip(rule_counts) {
        for word in rule.terminals() {
            counts[word.index()] += count;
        }
    }
    counts
}

/// `θ(A -> B C) = E(A -> B C) / (E(B) × E(C))`, from the same section.
fn bottom_up_weights(
    grammar: &Grammar,
    rule_counts: &[f64],
    nonterminal_counts: &[f64],
) -> Vec<f64> {
    let mut weights = Vec::with_capacity(rule_counts.len());
    for (rule, &count) in grammar.rules().iter().zip(rule_counts) {
        // The children of an unused rule may have counts of 0 too.
        if count == 0.0 {
            weights.push(0.0);
            continue;
        }
        let mut weight = count;
        for child in rule.nonterminals() {
            weight /= nonterminal_counts[child.index()];
        }
        weights.push(weight);
    }
    weights
}

//! Algorithm 2 for a finite sample: the rules over nonterminals, from the shortest to the longest.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::contexts::Contexts;
use super::explained::ShorterRules;
use super::lexicon::Lexicon;
use super::renyi::{Bound, Estimator};
use super::{DONE_WITH_ANCHORS, DONE_WITH_RULES};
use crate::corpus::Corpus;
use crate::learners::Run;
use crate::learners::anchored::estimate::Estimate;
use crate::learners::common::rules::Rule;

/// Fewer occurrences than this are no evidence for a rule. It was chosen by trial.
const LEAST_EVIDENCE: f64 = 3.0;
/// A rule is redundant unless other rules leave this share of its weight. It too was chosen by trial.
const LEAST_UNEXPLAINED: f64 = 0.65;
/// The most rules of one length, so that data outside the class cannot make parsing endless.
pub(super) const MOST_RULES: usize = 4000;

/// A rule that the corpus may have.
struct Candidate {
    bound: Bound,
    /// How much of the bound's weight the shorter rules give.
    explained_by_shorter: f64,
}

type Candidates = BTreeMap<Rule, Candidate>;

/// A rule that is valid and not redundant.
struct Accepted {
    rule: Rule,
    /// The parts of its bound's evidence and weight that no other rule explains.
    evidence: f64,
    weight: f64,
}

/// Adds the rules of up to `rank` nonterminals, with their bottom-up weights. Returns those that were left out, and
/// that other rules derive.
pub(super) fn add_rules(
    estimate: &mut Estimate,
    corpus: &Corpus,
    contexts: &Contexts,
    lexicon: &Lexicon,
    rank: usize,
    run: &Run<'_>,
) -> FxHashSet<Rule> {
    let estimator = Estimator::new(corpus, contexts, lexicon);
    let anchor_count = estimate.anchors.len();
    let mut redundant = FxHashSet::default();
    for length in 1..=rank {
        if run.is_cancelled() {
            break;
        }
        let share = length as f64 / rank as f64;
        let done = DONE_WITH_ANCHORS + share * (DONE_WITH_RULES - DONE_WITH_ANCHORS);
        run.report(
            done,
            format_args!("rules of {length} for {anchor_count} anchors"),
        );

        let shorter = ShorterRules::of(estimate);
        let candidates = candidates_of_length(length, estimate, &estimator, &shorter, run);
        let mut accepted = Vec::new();
        for (rule, candidate) in &candidates {
            let by_general = explained_by_a_more_general_rule(rule, &candidates, &shorter);
            let explained = candidate.explained_by_shorter.max(by_general);
            let Bound { evidence, weight } = candidate.bound;
            let unexplained_share = 1.0 - explained / weight;
            if evidence >= LEAST_EVIDENCE && unexplained_share > LEAST_UNEXPLAINED {
                accepted.push(Accepted {
                    rule: rule.clone(),
                    evidence: evidence * unexplained_share,
                    weight: weight * unexplained_share,
                });
            } else if explained > 0.0 {
                redundant.insert(rule.clone());
            }
        }

        accepted.sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
        accepted.truncate(MOST_RULES);
        for Accepted { rule, weight, .. } in accepted {
            estimate.weights.add(rule.lhs, &rule.rhs, weight);
        }
    }
    redundant
}

/// For each string of anchors that has evidence under some nonterminal, its rule under every nonterminal.
fn candidates_of_length(
    length: usize,
    estimate: &Estimate,
    estimator: &Estimator<'_>,
    shorter: &ShorterRules<'_>,
    run: &Run<'_>,
) -> Candidates {
    let nonterminals = estimate.nonterminals();
    let mut candidates = Candidates::new();
    for (string, counts) in estimator.strings_of_length(length) {
        if run.is_cancelled() {
            break;
        }
        let bounds = estimator.bounds(&string, &counts);
        if bounds.iter().all(|bound| bound.evidence < LEAST_EVIDENCE) {
            continue;
        }
        let rhs = estimate.symbols_of(&string);
        let inside_weights = shorter.inside_weights(&string);
        for (position, &lhs) in nonterminals.iter().enumerate() {
            let is_identity = rhs == [lhs.symbol()];
            if is_identity {
                continue;
            }
            let candidate = Candidate {
                bound: bounds[position],
                explained_by_shorter: inside_weights[position],
            };
            candidates.insert(Rule::new(lhs, &rhs), candidate);
        }
    }
    candidates
}

/// The most weight that a rule gets from a candidate of its own length and one unary rule, as `A -> B C` does from
/// `A -> X C` and `X -> B`.
fn explained_by_a_more_general_rule(
    rule: &Rule,
    candidates: &Candidates,
    shorter: &ShorterRules<'_>,
) -> f64 {
    let mut most: f64 = 0.0;
    for (offset, &child) in rule.rhs.iter().enumerate() {
        for parent in shorter.parents(&[child]) {
            let mut general = rule.clone();
            general.rhs[offset] = parent.lhs.symbol();
            if let Some(candidate) = candidates.get(&general)
                && candidate.bound.evidence >= LEAST_EVIDENCE
            {
                most = most.max(parent.weight * candidate.bound.weight);
            }
        }
    }
    most
}

//! Algorithms 1 and 2, with the paper's own estimators.

mod anchors;
mod sample;

use grammar_dsl::TerminalId;

use super::estimate::Estimate;
use crate::corpus::Corpus;
use crate::learners::common::shortest::Chart;
use crate::learners::common::symbols::Sym;
use crate::learners::{LearnError, Run};
use crate::message::{Hint, Message};
use sample::Sample;

/// Algorithm 2 tries every possible rule. With more than this many, it would run for too long.
const MOST_CANDIDATES: f64 = 2e7;

/// Algorithm 2, on the anchors of Algorithm 1.
pub(super) fn estimate(
    corpus: &Corpus,
    rank: usize,
    run: &Run<'_>,
) -> Result<Estimate, LearnError> {
    let sample = Sample::new(corpus);
    let selection = anchors::select(&sample, run);
    let anchor_count = selection.anchors.len();
    let candidates = (anchor_count as f64).powi(rank as i32 + 1);
    if candidates > MOST_CANDIDATES {
        let cause =
            format!("{anchor_count} anchors make too many rules of rank {rank} to try; lower ");
        return Err((Message::from(cause) + Hint::OptionName("rank")).into());
    }

    let mut estimate = Estimate::new(corpus, selection.anchors);
    for rule in selection.lexical_rules {
        // θ([[a]] → b) = E(b) exp(−R(a ‖ b)).
        let anchor = sample.of_word(estimate.anchors[rule.anchor]);
        let weight = sample.weight(anchor, &[rule.word]);
        let lhs = estimate.nonterminal_of(rule.anchor);
        estimate
            .weights
            .add(lhs, &[Sym::of_word(rule.word)], weight);
    }

    // The lexical rules are checked for redundancy together with the unary ones.
    let mut checked = 0;
    for length in 1..=rank {
        let done = length as f64 / (rank + 1) as f64;
        run.report(
            done,
            format_args!("rules of {length} for {anchor_count} anchors"),
        );
        add_rules_of_length(&mut estimate, &sample, length, run);
        let rule_count = estimate.weights.len();
        estimate.drop_redundant((checked..rule_count).rev());
        checked = rule_count;
    }
    Ok(estimate)
}

/// Adds each rule with so many nonterminals on the right that has a finite divergence, and that the shorter rules
/// do not derive. No nonterminal gets a rule to itself, since it derives itself with no rule at all.
fn add_rules_of_length(estimate: &mut Estimate, sample: &Sample<'_>, length: usize, run: &Run<'_>) {
    let mut parents = vec![(estimate.start(), sample.of_start())];
    for (anchor, &word) in estimate.anchors.iter().enumerate() {
        parents.push((estimate.nonterminal_of(anchor), sample.of_word(word)));
    }
    let shorter_rules = estimate.trie();
    let mut chart = Chart::default();
    for string in all_strings(estimate.anchors.len(), length) {
        if run.is_cancelled() {
            return;
        }
        let rhs = estimate.symbols_of(&string);
        let words: Vec<TerminalId> = string
            .iter()
            .map(|&anchor| estimate.anchors[anchor])
            .collect();
        let expected_apart: f64 = words.iter().map(|&word| sample.expected(word)).product();
        chart.fill(&shorter_rules, &rhs, length, None);
        for &(lhs, anchor) in &parents {
            if chart.derives(lhs.symbol()) {
                continue;
            }
            // θ = exp(PMI(v) − R(a ‖ v)), where exp(PMI(v)) is E(v) over the product of E(b) for the words b of v.
            let weight = sample.weight(anchor, &words) / expected_apart;
            if weight > 0.0 {
                estimate.weights.add(lhs, &rhs, weight);
            }
        }
    }
}

/// Every string of so many anchors. They are the digits of each number in the base `anchor_count`, lowest first.
fn all_strings(anchor_count: usize, length: usize) -> impl Iterator<Item = Vec<usize>> {
    let length = length as u32;
    (0..anchor_count.pow(length)).map(move |number| {
        let digit = |place| number / anchor_count.pow(place) % anchor_count;
        (0..length).map(digit).collect()
    })
}

//! Prepares an estimate for EM, which can starve a rule but cannot make one. So every rule that the estimates may
//! have missed gets a little weight.

use grammar_dsl::TerminalId;
use rustc_hash::FxHashSet;

use super::lexicon::{Entry, Lexicon};
use super::rules::MOST_RULES;
use crate::corpus::Corpus;
use crate::learners::anchored::estimate::Estimate;
use crate::learners::common::rules::Rule;
use crate::learners::common::symbols::Sym;

/// The share of a word's count, or of a nonterminal's weight, that is spread over all its possible rules. It was
/// chosen by trial.
const SMOOTHING: f64 = 0.02;
/// The least weight of a binary rule that a ternary one may stand in for. It too was chosen by trial.
const WEIGHT_OF_A_SHORTCUT: f64 = 0.02;

/// Adds the lexical rules, and the binary rules that are not known to be `redundant`.
///
/// The unary rules go, and are multiplied into the lexical ones. That way each nonterminal's rules are judged in its
/// own contexts, whereas under a unary rule weight can drift between parent and child at almost no cost.
pub(super) fn smooth(
    estimate: &mut Estimate,
    corpus: &Corpus,
    lexicon: &Lexicon,
    redundant: &FxHashSet<Rule>,
) {
    let expected = replace_unary_rules_by_words(estimate, corpus, lexicon);
    add_one_word_sentences(estimate, corpus);
    add_all_binary_rules(estimate, &expected, redundant);
    add_shortcuts(estimate);
}

/// Returns how often each anchor's nonterminal yields a word in one sentence, on average.
fn replace_unary_rules_by_words(
    estimate: &mut Estimate,
    corpus: &Corpus,
    lexicon: &Lexicon,
) -> Vec<f64> {
    let start = estimate.start();
    let mut unary = estimate.weights.clone();
    unary.retain(|rule, _| rule.rhs.len() == 1 && rule.lhs != start);
    estimate.weights.retain(|rule, _| rule.rhs.len() > 1);

    let mut expected = vec![0.0; lexicon.anchors.len()];
    for (index, entry) in lexicon.entries.iter().enumerate() {
        let word = TerminalId::from_index(index);
        let rhs = [Sym::of_word(word)];
        let shares = smoothed_shares(entry, lexicon.anchors.contains(&word));
        for (anchor, share) in shares.into_iter().enumerate() {
            // A lexical rule's bottom-up weight is its expected count in one sentence (section 2.1).
            let weight = share * entry.count / corpus.len() as f64;
            let child = estimate.nonterminal_of(anchor);
            expected[anchor] += weight;
            estimate.weights.add(child, &rhs, weight);
            for (rule, unary_weight) in unary.iter() {
                if *rule.rhs == [child.symbol()] {
                    estimate.weights.add(rule.lhs, &rhs, unary_weight * weight);
                }
            }
        }
    }
    expected
}

/// The share of a word under each anchor's nonterminal.
fn smoothed_shares(entry: &Entry, is_anchor: bool) -> Vec<f64> {
    // Only its anchor ties a nonterminal to its place, so an anchor stays wholly under its own.
    if is_anchor {
        return entry.shares.iter().map(|share| share.round()).collect();
    }
    // The rarer a word is, the less is known of it. So one more occurrence is spread too.
    let extra = (SMOOTHING + 1.0 / entry.count) / entry.shares.len() as f64;
    entry.shares.iter().map(|share| share + extra).collect()
}

/// These are what the start symbol's unary rules multiply out to.
fn add_one_word_sentences(estimate: &mut Estimate, corpus: &Corpus) {
    let start = estimate.start();
    let weight = 1.0 / corpus.len() as f64;
    for words in corpus.sentences() {
        if let [only] = *words {
            estimate.weights.add(start, &[Sym::of_word(only)], weight);
        }
    }
}

/// Unless there would be too many.
///
/// In bottom-up form, `A -> B C` has the expected count θ E(B) E(C) (section 2.1). With the same θ for all B and C,
/// a nonterminal's new rules so have θ (Σ E(B))² in all, and θ is chosen to make that [`SMOOTHING`].
fn add_all_binary_rules(estimate: &mut Estimate, expected: &[f64], redundant: &FxHashSet<Rule>) {
    let anchor_count = estimate.anchors.len();
    if anchor_count.pow(3) > MOST_RULES {
        return;
    }
    let weight = SMOOTHING / expected.iter().sum::<f64>().powi(2);
    for lhs in estimate.nonterminals() {
        for right in 0..anchor_count {
            for left in 0..anchor_count {
                let rhs = estimate.symbols_of(&[left, right]);
                if !redundant.contains(&Rule::new(lhs, &rhs)) {
                    estimate.weights.add(lhs, &rhs, weight);
                }
            }
        }
    }
}

/// Ternary rules stand in for a binary rule that the estimates missed. So `A -> B C D` and `X -> B C` give
/// `A -> X D` a little weight, and likewise on the right.
fn add_shortcuts(estimate: &mut Estimate) {
    let rules = || estimate.weights.used().map(|(rule, _)| rule);
    let binary: Vec<&Rule> = rules()
        .filter(|rule| rule.rhs.len() == 2 && rule.lhs != estimate.start())
        .collect();
    let mut shortcuts = Vec::new();
    for rule in rules() {
        let [first, second, third] = *rule.rhs else {
            continue;
        };
        for pair in &binary {
            if *pair.rhs == [first, second] {
                shortcuts.push(Rule::new(rule.lhs, &[pair.lhs.symbol(), third]));
            }
            if *pair.rhs == [second, third] {
                shortcuts.push(Rule::new(rule.lhs, &[first, pair.lhs.symbol()]));
            }
        }
    }
    for rule in shortcuts {
        let position = estimate.weights.add(rule.lhs, &rule.rhs, 0.0);
        estimate.weights[position] = estimate.weights[position].max(WEIGHT_OF_A_SHORTCUT);
    }
}

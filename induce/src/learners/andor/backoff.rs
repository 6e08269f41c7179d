//! A back-off for text in which most sentences have a shape of their own. The paper has none.
//!
//! Start rules that list the shapes seen would miss most new sentences. So the start symbol also gets a Markov
//! chain over classes of words, whose weight is taken from theirs by absolute discounting.

use grammar_dsl::Cancel;

use super::chain::{self, WordPairs};
use crate::learners::common::rules::{Rule, RuleCounts};
use crate::learners::common::symbols::{FreshSymbols, Nonterminal};

/// Counts can be fractions. A shape with less than this, which rounds to 1, has been seen once.
const RECURRING: f64 = 1.5;

// These were chosen by trial.
/// With more than this share of sentences in a shape of their own, a back-off is needed.
const MOST_UNSEEN: f64 = 0.2;
/// Fewer sentences say too little about what comes next.
const LEAST_SENTENCES: f64 = 30.0;
/// A shape that was seen once stays only among the first so many, which are the commonest and then the shortest.
const FEW_SHAPES: usize = 200;
/// What each shape that stays gives up of its count.
const DISCOUNT: f64 = 0.6;

pub(super) fn is_needed(rules: &RuleCounts, start: Nonterminal) -> bool {
    rules.total(start) >= LEAST_SENTENCES && unseen_share(rules, start) > MOST_UNSEEN
}

/// What to tell the user of a back-off.
pub(super) fn note(rules: &RuleCounts, start: Nonterminal) -> String {
    let percent = 100.0 * unseen_share(rules, start);
    format!(
        "{percent:.0}% of the sentences have a shape of their own, so the start symbol backs off to a Markov chain"
    )
}

/// Good and Turing's estimate of the share of new sentences that no start rule would fit: the number of shapes that
/// were seen once, over the number of sentences.
fn unseen_share(rules: &RuleCounts, start: Nonterminal) -> f64 {
    let seen_once = rules
        .of(start)
        .filter(|&(_, count)| count > 0.0 && count < RECURRING)
        .count();
    let sentences = rules.total(start).max(f64::MIN_POSITIVE);
    (seen_once as f64 / sentences).min(1.0)
}

/// The rules with the back-off, whose symbols are taken from `fresh`.
pub(super) fn with_backoff(
    rules: &RuleCounts,
    start: Nonterminal,
    mut fresh: FreshSymbols,
    pairs: &WordPairs,
    cancel: &Cancel,
) -> RuleCounts {
    let mut all = RuleCounts::default();
    let mut shapes: Vec<(&Rule, f64)> = Vec::new();
    for (rule, count) in rules.used() {
        if rule.lhs == start {
            shapes.push((rule, count));
        } else {
            all.add(rule.lhs, &rule.rhs, count);
        }
    }
    shapes.sort_by(|(a, count_of_a), (b, count_of_b)| {
        let commonest_first = count_of_b.total_cmp(count_of_a);
        commonest_first.then(a.rhs.len().cmp(&b.rhs.len()))
    });

    let backoff = fresh.nonterminal();
    for (rank, (shape, count)) in shapes.into_iter().enumerate() {
        if count >= RECURRING || rank < FEW_SHAPES {
            let discount = DISCOUNT * count.min(1.0);
            all.add(start, &shape.rhs, count - discount);
            all.add(start, &[backoff.symbol()], discount);
        } else {
            all.add(start, &[backoff.symbol()], count);
        }
    }
    chain::add_rules(&mut all, backoff, fresh, pairs, cancel);
    // Some fragments were only in shapes that have gone.
    all.reachable_from(start)
}

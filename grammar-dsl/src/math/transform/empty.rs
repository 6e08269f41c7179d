//! Removes empty rules.
//!
//! Let `e(A)` be the total weight of the trees of `A` without a word. In the new grammar, `A` has
//! only its other trees. A rule gets a variant for each set of children that may be left out, and
//! leaving out `B` multiplies the weight by `e(B)`.
//!
//! That alone keeps every sentence's weight, but the weights of `A` would no longer sum to 1. So
//! each variant is also divided by `1 - e(A)`, and multiplied by `1 - e(B)` for each child `B` that
//! stays. Within a tree these factors cancel, all but the root's, which a new start rule puts back.

use super::binarize::binarized_where;
use super::error::{TransformError, check_finite};
use super::tidy::{merged, useful_part};
use crate::math::expectation::inside_weights;
use crate::math::{Grammar, GrammarBuilder, Rule, Structure, Symbol};

/// A rule has a variant for each subset of its nullable symbols, so one with more than this is
/// split first. Eight variants are few enough to read, and most rules keep their shape.
const MOST_NULLABLE: usize = 3;

/// The grammar without empty rules. If the empty string is a sentence, a new start symbol has the
/// only one.
pub fn without_empty_rules(grammar: &Grammar) -> Result<Grammar, TransformError> {
    let grammar = with_few_nullable_children(&useful_part(grammar)?);
    let empty_weights = inside_weights(&grammar.without_words());
    check_finite(&grammar, &empty_weights)?;

    let nonempty = nonempty_part(&grammar, &empty_weights);
    let empty_sentence = empty_weights[grammar.start().index()];
    if empty_sentence == 0.0 {
        Ok(nonempty)
    } else {
        Ok(with_empty_sentence(&nonempty, empty_sentence))
    }
}

fn with_few_nullable_children(grammar: &Grammar) -> Grammar {
    let structure = Structure::of(grammar);
    binarized_where(grammar, |rule| {
        let nullable = rule.nonterminals().filter(|&id| structure.is_nullable(id));
        nullable.count() > MOST_NULLABLE
    })
}

/// The grammar of the sentences that have a word, given that they do.
fn nonempty_part(grammar: &Grammar, empty_weights: &[f64]) -> Grammar {
    let mut builder = GrammarBuilder::with_symbols_of(grammar);
    for rule in grammar.rules() {
        for variant in variants(rule, empty_weights) {
            if !variant.rhs.is_empty() {
                builder.add_rule(rule.lhs, variant.rhs, variant.weight);
            }
        }
    }
    merged(&builder.build(grammar.start()).trimmed())
}

/// A rule with some of its nullable children left out.
struct Variant {
    rhs: Vec<Symbol>,
    weight: f64,
}

/// Builds the variants from left to right. Each nullable child doubles their number.
fn variants(rule: &Rule, empty_weights: &[f64]) -> Vec<Variant> {
    let mut variants = vec![Variant {
        rhs: Vec::new(),
        weight: rule.weight / nonempty_share(empty_weights[rule.lhs.index()]),
    }];
    for &child in &rule.rhs {
        let empty = match child {
            Symbol::Nonterminal(id) => empty_weights[id.index()],
            Symbol::Terminal(_) => 0.0,
        };
        let mut without_child = Vec::new();
        for variant in &mut variants {
            if empty > 0.0 {
                without_child.push(Variant {
                    rhs: variant.rhs.clone(),
                    weight: variant.weight * empty,
                });
            }
            variant.rhs.push(child);
            variant.weight *= nonempty_share(empty);
        }
        variants.append(&mut without_child);
    }
    variants
}

/// Adds a start symbol that chooses between the old one and the empty string.
fn with_empty_sentence(grammar: &Grammar, empty_weight: f64) -> Grammar {
    let old_start = grammar.start();
    let mut builder = GrammarBuilder::with_symbols_of(grammar);
    let start = builder.fresh_nonterminal(&format!("{}0", grammar.name(old_start)));
    builder.add_rule(start, [old_start.into()], nonempty_share(empty_weight));
    builder.add_rule(start, [], empty_weight);
    for rule in grammar.rules() {
        builder.add_rule(rule.lhs, rule.rhs.iter().copied(), rule.weight);
    }
    builder.build(start).trimmed()
}

/// `1 - e`. Any positive number cancels as well, so 1 serves where that is not positive.
fn nonempty_share(empty: f64) -> f64 {
    if empty < 1.0 { 1.0 - empty } else { 1.0 }
}

//! Removes empty rules.

use super::binarize::binarized_where;
use super::{TransformError, finite, merged, useful_part};
use crate::math::expectation::inside_weights;
use crate::math::{Grammar, GrammarBuilder, Structure, Symbol};

/// A rule has a variant for each subset of its nullable symbols, so one with more is split first.
const MAX_NULLABLE: usize = 3;

/// The grammar without empty rules. If the empty string is a sentence, a new start symbol has the
/// only one.
pub fn without_empty_rules(grammar: &Grammar) -> Result<Grammar, TransformError> {
    let (rest, empty) = nonempty_part(grammar)?;
    if empty == 0.0 {
        return Ok(rest);
    }
    let mut builder = GrammarBuilder::with_symbols_of(&rest);
    let start = builder.fresh_nonterminal(&format!("{}0", rest.name(rest.start())));
    builder.add_rule(start, [rest.start().into()], nonempty_share(empty));
    builder.add_rule(start, [], empty);
    for rule in rest.rules() {
        builder.add_rule(rule.lhs, rule.rhs.iter().copied(), rule.weight);
    }
    Ok(builder.build(start).trimmed())
}

/// The grammar of the sentences that have a word, given that they do, and the weight of the empty one.
fn nonempty_part(grammar: &Grammar) -> Result<(Grammar, f64), TransformError> {
    let useful = useful_part(grammar)?;
    let structure = Structure::of(&useful);
    let grammar = binarized_where(&useful, |rule| {
        rule.nonterminals()
            .filter(|&id| structure.is_nullable(id))
            .count()
            > MAX_NULLABLE
    });
    let empties = empty_weights(&grammar)?;
    let mut builder = GrammarBuilder::with_symbols_of(&grammar);
    for rule in grammar.rules() {
        // Dividing by the parent's share, and multiplying by the children's, cancels within a tree,
        // and keeps weights that summed to 1 doing so.
        let mut variants = vec![(
            Vec::new(),
            rule.weight / nonempty_share(empties[rule.lhs.index()]),
        )];
        for &symbol in &rule.rhs {
            let empty = symbol.nonterminal().map_or(0.0, |id| empties[id.index()]);
            let vanishing = if empty > 0.0 { &variants[..] } else { &[] };
            let without: Vec<(Vec<Symbol>, f64)> = vanishing
                .iter()
                .map(|(rhs, weight)| (rhs.clone(), weight * empty))
                .collect();
            for (rhs, weight) in &mut variants {
                rhs.push(symbol);
                *weight *= nonempty_share(empty);
            }
            variants.extend(without);
        }
        for (rhs, weight) in variants.into_iter().filter(|(rhs, _)| !rhs.is_empty()) {
            builder.add_rule(rule.lhs, rhs, weight);
        }
    }
    Ok((
        merged(&builder.build(grammar.start()).trimmed()),
        empties[grammar.start().index()],
    ))
}

/// For each nonterminal, the total weight of its trees without a word.
fn empty_weights(grammar: &Grammar) -> Result<Vec<f64>, TransformError> {
    finite(grammar, inside_weights(&grammar.without_words()))
}

/// Any positive number keeps the sentences' weights, so 1 serves where nothing is left.
fn nonempty_share(empty: f64) -> f64 {
    if empty < 1.0 { 1.0 - empty } else { 1.0 }
}

//! What stands before and after each nonterminal, to tell apart those that yield the same.

use grammar_dsl::{Grammar, Symbol};
use indexmap::IndexMap;

use super::spelling::spelled;
use super::yields::Yields;
use crate::learners::tidy::rule_frequencies;

/// A nonterminal at the edge of a rule has the neighbours of the rule's left side, up to so many levels above.
const LEVELS: usize = 4;
/// Rarer neighbours would not be in a name anyway.
const NEIGHBOURS_KEPT: usize = 6;

#[derive(Clone, Copy)]
pub(super) enum Side {
    Before,
    After,
}

/// The commonest pieces on one side of a nonterminal, each with its share of the uses, the largest first.
pub(super) type Neighbours = IndexMap<String, f64>;

/// The neighbours of every nonterminal on one side.
pub(super) fn neighbours_of(grammar: &Grammar, yields: &[Yields], side: Side) -> Vec<Neighbours> {
    let frequencies = rule_frequencies(grammar);
    let mut neighbours = vec![Neighbours::new(); yields.len()];
    for _ in 0..LEVELS {
        neighbours = one_level_further(grammar, &frequencies, yields, side, &neighbours);
    }
    neighbours
}

/// The neighbours inside the rules, and at the edge of a rule the `known` ones of its left side.
fn one_level_further(
    grammar: &Grammar,
    frequencies: &[f64],
    yields: &[Yields],
    side: Side,
    known: &[Neighbours],
) -> Vec<Neighbours> {
    let mut found = vec![Neighbours::new(); yields.len()];
    let mut uses = vec![0.0; yields.len()];
    for (rule, &frequency) in grammar.rules().iter().zip(frequencies) {
        if frequency <= 0.0 {
            continue;
        }
        for (position, symbol) in rule.rhs.iter().enumerate() {
            let Some(id) = symbol.nonterminal() else {
                continue;
            };
            uses[id.index()] += frequency;
            let neighbours = &mut found[id.index()];
            let beside = match side {
                Side::Before => rule.rhs[..position].last(),
                Side::After => rule.rhs.get(position + 1),
            };
            if let Some(piece) =
                beside.and_then(|&symbol| nearest_piece(grammar, yields, symbol, side))
            {
                *neighbours.entry(piece).or_default() += frequency;
            } else {
                for (piece, share) in &known[rule.lhs.index()] {
                    *neighbours.entry(piece.clone()).or_default() += frequency * share;
                }
            }
        }
    }
    for (neighbours, uses) in found.iter_mut().zip(uses) {
        neighbours.sort_by(|_, a, _, b| b.total_cmp(a));
        neighbours.truncate(NEIGHBOURS_KEPT);
        for frequency in neighbours.values_mut() {
            *frequency /= uses;
        }
    }
    found
}

/// The piece that a symbol on one side of a phrase typically has next to that phrase.
fn nearest_piece(
    grammar: &Grammar,
    yields: &[Yields],
    symbol: Symbol,
    side: Side,
) -> Option<String> {
    match (symbol, side) {
        (Symbol::Terminal(word), _) => Some(spelled(grammar.word(word))),
        (Symbol::Nonterminal(id), Side::Before) => yields[id.index()].typical().last().cloned(),
        (Symbol::Nonterminal(id), Side::After) => yields[id.index()].typical().first().cloned(),
    }
}

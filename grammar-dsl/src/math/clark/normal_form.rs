//! The normal form of section 4.

use crate::math::{Grammar, Rule, RuleId, Symbol};

/// Why a rule is not in normal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Irregularity {
    /// It derives the empty string.
    Empty,
    /// It has a word among other symbols.
    WordInLongRule,
    /// The start symbol rewrites to a word.
    LexicalStart,
    /// The start symbol is on its right-hand side.
    UsesStart,
    /// It has more symbols than the rank.
    TooLong,
}

pub(super) fn irregular_rules(grammar: &Grammar, rank: usize) -> Vec<(RuleId, Irregularity)> {
    let irregularity = |rule: &Rule| match *rule.rhs {
        _ if rule.weight == 0.0 => None,
        [] => Some(Irregularity::Empty),
        [Symbol::Terminal(_)] => {
            (rule.lhs == grammar.start()).then_some(Irregularity::LexicalStart)
        }
        _ if rule.terminals().next().is_some() => Some(Irregularity::WordInLongRule),
        _ if rule.rhs.contains(&grammar.start().into()) => Some(Irregularity::UsesStart),
        _ => (rule.rhs.len() > rank).then_some(Irregularity::TooLong),
    };
    grammar
        .rule_ids()
        .filter_map(|id| Some((id, irregularity(grammar.rule(id))?)))
        .collect()
}

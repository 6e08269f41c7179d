//! Removes useless rules, but none that the user keeps.

use grammar_dsl::{Grammar, NonterminalId, Rule, Structure};

use super::{is_among, rules_of};

/// [`Grammar::trimmed`], except that the `kept` nonterminals stay whole, along with what they use.
pub(in crate::learners) fn trimmed(grammar: &Grammar, kept: &[String]) -> Grammar {
    if kept.is_empty() {
        return grammar.trimmed();
    }
    let is_kept = is_among(grammar, kept);
    let structure = Structure::of_positive_rules(grammar);
    let can_stay = |rule: &Rule| {
        let is_productive =
            rule.weight > 0.0 && rule.nonterminals().all(|id| structure.is_productive(id));
        // Only a kept rule leads to an unproductive nonterminal, and would name an undefined one if that lost its rules.
        is_kept[rule.lhs.index()] || is_productive || !structure.is_productive(rule.lhs)
    };
    let mut is_reached = vec![false; is_kept.len()];
    let mut pending: Vec<NonterminalId> = grammar
        .nonterminals()
        .filter(|id| is_kept[id.index()])
        .collect();
    pending.push(grammar.start());
    while let Some(id) = pending.pop() {
        if is_reached[id.index()] {
            continue;
        }
        is_reached[id.index()] = true;
        for rule in rules_of(grammar, id).filter(|rule| can_stay(rule)) {
            pending.extend(rule.nonterminals());
        }
    }
    grammar.filtered(|_, rule| is_reached[rule.lhs.index()] && can_stay(rule))
}

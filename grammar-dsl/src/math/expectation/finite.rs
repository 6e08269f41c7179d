//! Whether a language is finite.

use super::system::System;
use crate::math::structure::reachable_from;
use crate::math::{Grammar, Rule};

/// Whether the grammar gives only finitely many sentences a probability above 0. It does unless
/// some useful nonterminal derives itself with a word beside it.
pub fn is_language_finite(grammar: &Grammar) -> bool {
    let system = System::new(grammar);
    let is_useful = reachable_from(grammar, grammar.start(), |rule| system.is_live(rule));
    // For each nonterminal of the components so far, whether it derives more than the empty string.
    let mut has_words = vec![false; is_useful.len()];
    for members in &system.components {
        if !is_useful[members[0].index()] {
            continue;
        }
        // The members derive each other, so if one has words, all do.
        let some_rule_has_words = system
            .live_rules_of_all(members)
            .any(|rule| children_with_words(rule, &has_words) > 0);
        if !some_rule_has_words {
            continue;
        }
        for id in members {
            has_words[id.index()] = true;
        }
        // A recursive child is now one with words. With a second beside it, each round adds a word.
        for rule in system.live_rules_of_all(members) {
            if system.recursive_children(rule) > 0 && children_with_words(rule, &has_words) > 1 {
                return false;
            }
        }
    }
    true
}

/// How many symbols of the rule are words, or can derive one.
fn children_with_words(rule: &Rule, has_words: &[bool]) -> usize {
    let nonterminals = rule.nonterminals().filter(|id| has_words[id.index()]);
    rule.terminals().count() + nonterminals.count()
}
